grade(Grade) :- Grade is excellent.
pad(Pad) :- plus(9, - 7, Pad).
size(N) :- atom_length([a], N0), length(abc, N), N0 > 0.
