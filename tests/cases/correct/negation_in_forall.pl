% A test under `\+` may fail for today's facts, in the generator of forall/2 as anywhere.
main :- forall(( late(Task), \+ skipped(Task) ), print(Task)).

late(b/2).
late(c/3).

skipped(a/1).
