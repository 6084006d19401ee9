% What each part of a pattern claims about the arguments of a real call or exit.

:- module(claims, [holds/2]).

:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(ordsets)).

%!  holds(+Snapshot, +Claim) is semidet.
%
%   Snapshot is Arguments-Constrained. Nothing in it is bound, and it may be cyclic.

holds(Arguments-Constrained, args(Modes)) :-
    maplist(has_mode(Constrained), Modes, Arguments).
holds(Arguments-_, pos(Formula)) :-
    groups(Arguments, Groups),
    foldl(add_unions, Groups, [[]], Instances),
    forall(member(Unground, Instances), true_with(Formula, Unground)).
holds(Arguments-_, integers(Tests)) :-
    forall(member(At-Test, Tests), ( nth1(At, Arguments, Term), integer(Term), passes(Test, Term) )).
holds(Arguments-_, sharing(Listed, Cliques)) :-
    groups(Arguments, Groups),
    forall(member(Group, Groups), allowed(Group, Listed, Cliques)).
holds(Arguments-_, aliases(Pairs)) :-
    groups(Arguments, Groups),
    forall(( member(Group, Groups), member(I, Group), member(J, Group), I < J ),
           ( memberchk([I, J], Pairs) ; memberchk([J, I], Pairs) )).
holds(Arguments-_, linear(Positions)) :-
    forall(( member(At, Positions), nth1(At, Arguments, Term) ), linear([], Term, [], _)).
holds(Arguments-_, equal(Pairs)) :-
    forall(member([I, J], Pairs), ( nth1(I, Arguments, X), nth1(J, Arguments, Y), X == Y )).
holds(Arguments-_, types(inst, Words)) :-
    maplist(has_inst, Words, Arguments).
holds(Arguments-_, types(depth, Shapes)) :-
    foldl(has_shape, Shapes, Arguments, [], Named),
    forall(( member(V-X, Named), member(W-Y, Named), V == W ), X == Y).
holds(Arguments-_, types(types, Types)) :-
    maplist(has_type(outermost, []), Types, Arguments).

has_mode(_, any, _).
has_mode(_, ground, Term) :- ground(Term).
has_mode(_, nonvar, Term) :- nonvar(Term).
has_mode(Constrained, free, Term) :- var(Term), \+ among(Term, Constrained).

passes(=(Other), Integer) :- Integer =:= Other.
passes(>=(Least), Integer) :- Integer >= Least.
passes(=<(Most), Integer) :- Integer =< Most.
passes(in(Integers), Integer) :- memberchk(Integer, Integers).

among(X, Xs) :-
    member(Y, Xs),
    X == Y,
    !.

% For each variable, the positions of the arguments that hold it.
groups(Arguments, Groups) :-
    term_variables(Arguments, Variables),
    maplist(term_variables, Arguments, Contents),
    maplist(group(Contents), Variables, All),
    sort(All, Groups).

group(Contents, Variable, Group) :-
    findall(At, ( nth1(At, Contents, Content), among(Variable, Content) ), Group).

% Whichever variables an instance leaves unbound, its unground arguments are a union of groups.
add_unions(Group, Unions0, Unions) :-
    maplist(ord_union(Group), Unions0, Larger),
    append(Unions0, Larger, All),
    sort(All, Unions).

true_with(true, _).
true_with(ground(At), Unground) :- \+ memberchk(At, Unground).
true_with(not(F), Unground) :- \+ true_with(F, Unground).
true_with(and(F, G), Unground) :- true_with(F, Unground), true_with(G, Unground).
true_with(or(F, G), Unground) :- ( true_with(F, Unground) -> true ; true_with(G, Unground) ).
true_with(implies(F, G), Unground) :- ( true_with(F, Unground) -> true_with(G, Unground) ; true ).
true_with(iff(F, G), Unground) :-
    ( true_with(F, Unground) -> true_with(G, Unground) ; \+ true_with(G, Unground) ).

allowed(Group, Listed, _) :-
    member(Set, Listed),
    sort(Set, Group).
allowed(Group, _, Cliques) :-
    member(Clique, Cliques),
    subset(Group, Clique).

% No variable is met twice. One that lies under a cycle would be met without end.
linear(Ancestors, Term, Seen0, Seen) :-
    (   var(Term)
    ->  \+ among(Term, Seen0),
        Seen = [Term|Seen0]
    ;   ground(Term)
    ->  Seen = Seen0
    ;   \+ ( member(Ancestor, Ancestors), same_term(Ancestor, Term) ),
        compound_name_arguments(Term, _, Parts),
        foldl(linear([Term|Ancestors]), Parts, Seen0, Seen)
    ).

% The domain `inst`.
has_inst(any, _).
has_inst(nv, Term) :- nonvar(Term).
has_inst(c, Term) :- ground(Term).
has_inst(int, Term) :- integer(Term).
has_inst(list, Term) :- is_list(Term).
has_inst(clist, Term) :- is_list(Term), ground(Term).
has_inst(intlist, Term) :- is_list(Term), maplist(integer, Term).

% The domain `depth`. Named pairs each variable of the pattern with what stands at its place.
has_shape(Shape, Term, Named0, Named) :-
    (   var(Shape)
    ->  Named = [Shape-Term|Named0]
    ;   Shape = Name:Inner
    ->  has_shape(Inner, Term, [Name-Term|Named0], Named)
    ;   memberchk(Shape, [any, nv, c, int, list, clist, intlist])
    ->  has_inst(Shape, Term),
        Named = Named0
    ;   ( Shape = atom(Literal) ; Shape = term(Literal) ; Literal = Shape )
    ->  same_functor(Literal, Term, Shapes, Parts),
        foldl(has_shape, Shapes, Parts, Named0, Named)
    ).

% The domain `types`. Self is the nearest rec/1, with the Self that held outside it. Assumed holds
% the compounds that are being checked against a rec/1, which is where a cyclic term comes round.
has_type(Self, Assumed, Type, Term) :-
    once(type(Type, Term, Self, Assumed)).

type(any, _, _, _).
type(var, Term, _, _) :- var(Term).
type(nonvar, Term, _, _) :- nonvar(Term).
type(ground, Term, _, _) :- ground(Term).
type(atomic, Term, _, _) :- atomic(Term).
type(atom, Term, _, _) :- ( atom(Term) ; Term == [] ).
type(integer, Term, _, _) :- integer(Term).
type(float, Term, _, _) :- float(Term).
type(number, Term, _, _) :- number(Term).
type(rational, Term, _, _) :- rational(Term).
type(string, Term, _, _) :- string(Term).
type(blob, Term, _, _) :- blob(Term, _), \+ atom(Term), Term \== [].
type(compound, Term, _, _) :- compound(Term).
type(dict, Term, _, _) :- is_dict(Term).
type(ground_dict, Term, _, _) :- is_dict(Term), ground(Term).
type(ground_compound, Term, _, _) :- compound(Term), ground(Term).
type([], Term, _, _) :- Term == [].
type(oneof(Constants), Term, _, _) :-
    member(Constant, Constants),
    same_constant(Constant, Term).
type(list(Element), Term, Self, Assumed) :-
    is_list(Term),
    maplist(has_type(Self, Assumed, Element), Term).
type([Head|Tail], Term, Self, Assumed) :-
    type(term([Head|Tail]), Term, Self, Assumed).
type(term(Shape), Term, Self, Assumed) :-
    same_functor(Shape, Term, Types, Parts),
    maplist(has_type(Self, Assumed), Types, Parts).
type(dict(Tag, Entries), Term, Self, Assumed) :-
    is_dict(Term),
    dict_pairs(Term, Own, Pairs),
    has_type(Self, Assumed, Tag, Own),
    same_length(Entries, Pairs),
    forall(member(Key-Type, Entries),
           ( memberchk(Key-Value, Pairs), has_type(Self, Assumed, Type, Value) )).
type((Left ; Right), Term, Self, Assumed) :-
    ( type(Left, Term, Self, Assumed) ; type(Right, Term, Self, Assumed) ).
type(self, Term, Recursive-Outer, Assumed) :-
    type(Recursive, Term, Outer, Assumed).
type(rec(Body), Term, Self, Assumed) :-
    (   member(Earlier-Other, Assumed),
        same_term(Other, Term),
        Earlier == Body
    ->  compound(Term)
    ;   type(Body, Term, rec(Body)-Self, [Body-Term|Assumed])
    ).

same_functor(Shape, Term, Shapes, Parts) :-
    (   compound(Shape)
    ->  compound(Term),
        compound_name_arguments(Shape, Name, Shapes),
        compound_name_arguments(Term, Name, Parts),
        same_length(Shapes, Parts)
    ;   same_constant(Shape, Term),
        Shapes = [],
        Parts = []
    ).

% Each program runs in a module of its own, which the analyser knows as `user`.
same_constant(Constant, Term) :-
    (   Constant == Term
    ->  true
    ;   Constant == user,
        atom(Term),
        sub_atom(Term, 0, _, _, 'program in ')
    ).
