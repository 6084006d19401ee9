% The result of max/2 is bound to max(_, _) before the goal runs.
top :- aggregate_all(max(Price, Item), offer(Item, Price, Best), Best).

offer(pen, 2, _).
offer(ink, 5, _).
