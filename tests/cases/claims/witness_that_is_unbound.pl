% The witness is the caller's own variable, and no copy.
top :- best(Witness, Own), Witness = a, show(Own).
best(Witness, Own) :- aggregate_all(max(X, W), member(X-W, [1-Own, 2-Own]), max(_, Witness)).
show(_).
