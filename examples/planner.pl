% Plans a delivery by iterative deepening over actions that need, add and remove facts.

:- initialization(top).

top :-
    plan([robot(hall), parcel(store), empty], [parcel(office)], Plan),
    length(Plan, 5).

plan(State, Goals, Plan) :-
    between(0, 6, Length),
    length(Plan, Length),
    reaches(Plan, State, Goals),
    !.

reaches([], State, Goals) :-
    all_hold(Goals, State).
reaches([Action|Actions], State, Goals) :-
    action(Action, Needed, Added, Removed),
    all_hold(Needed, State),
    subtract(State, Removed, Kept),
    append(Added, Kept, Next),
    reaches(Actions, Next, Goals).

all_hold([], _).
all_hold([Fact|Facts], State) :-
    member(Fact, State),
    all_hold(Facts, State).

action(go(From, To), [robot(From)], [robot(To)], [robot(From)]) :-
    ( door(From, To) ; door(To, From) ).
action(lift, [robot(Room), parcel(Room), empty], [loaded], [parcel(Room), empty]).
action(drop, [robot(Room), loaded], [parcel(Room), empty], [loaded]).

door(hall, store).
door(hall, office).
