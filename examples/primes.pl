% The sieve of Eratosthenes, over lists.

:- initialization(top).

top :-
    range(2, 60, Candidates),
    sieve(Candidates, Primes),
    Primes = [2, 3, 5, 7, 11|_].

range(Low, High, []) :-
    Low > High.
range(Low, High, [Low|Numbers]) :-
    Low =< High,
    Next is Low+1,
    range(Next, High, Numbers).

sieve([], []).
sieve([Prime|Candidates], [Prime|Primes]) :-
    strike(Candidates, Prime, Left),
    sieve(Left, Primes).

% Drops the multiples of a prime.
strike([], _, []).
strike([N|Ns], Prime, Left) :-
    N mod Prime =:= 0,
    strike(Ns, Prime, Left).
strike([N|Ns], Prime, [N|Left]) :-
    N mod Prime =\= 0,
    strike(Ns, Prime, Left).
