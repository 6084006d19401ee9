% Types of lambda terms. Type variables are Prolog variables, so almost everything is aliased.

:- initialization(top).

top :-
    type_of(fun(f, fun(g, fun(x, app(name(f), app(name(g), name(x)))))), [], Compose),
    Compose = arrow(arrow(_, _), _),
    type_of(let(id, fun(x, name(x)), pair(app(name(id), int(1)), name(id))), [], Pair),
    Pair = both(int, _),
    \+ type_of(fun(x, app(name(x), name(x))), [], _).

type_of(int(_), _, int).
type_of(name(Name), Context, Type) :-
    declared(Name, Context, Scheme),
    instance_of(Scheme, Type).
type_of(fun(Name, Body), Context, arrow(From, To)) :-
    type_of(Body, [Name-mono(From)|Context], To).
type_of(app(Function, Argument), Context, To) :-
    type_of(Function, Context, FunctionType),
    type_of(Argument, Context, From),
    unify_with_occurs_check(FunctionType, arrow(From, To)).
type_of(pair(Left, Right), Context, both(A, B)) :-
    type_of(Left, Context, A),
    type_of(Right, Context, B).
type_of(let(Name, Value, Body), Context, Type) :-
    type_of(Value, Context, General),
    type_of(Body, [Name-poly(Context, General)|Context], Type).

declared(Name, [Name-Found|_], Scheme) :-
    !,
    Scheme = Found.
declared(Name, [_|Context], Scheme) :-
    declared(Name, Context, Scheme).

% The copy renames only the variables that the context does not hold.
instance_of(mono(Type), Type).
instance_of(poly(Context, General), Type) :-
    copy_term(Context-General, Context-Type).
