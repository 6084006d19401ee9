% Soufflé's keywords, and the macros of its preprocessor.
top :- linux(a), unix(a), fold(a), recursive_iteration_cnt(a).
linux(_).
unix(_).
fold(_).
recursive_iteration_cnt(_).
