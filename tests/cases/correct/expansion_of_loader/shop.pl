:- module(shop, [main/0]).

main :- open_now, writeln(yes).

open_now when staffed.
hour(9).
staffed when hour(9).
