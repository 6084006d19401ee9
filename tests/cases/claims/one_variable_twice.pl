% Both calls are listed as (var, var) that may share, and the row must hold for both.
top :- shut(A, A), shut(B, _), print(A-B).
shut(_, []).
