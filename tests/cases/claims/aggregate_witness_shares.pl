% An unbound witness is not copied, so the arguments of both/2 share.
top :- aggregate_all(max(X, W), member(X, [1]), Max), both(Max, W).
both(max(_, A), B) :- ( A == B -> print(same) ; print(apart) ), nl.
