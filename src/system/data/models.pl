% Library predicates that are best described by clauses, which are analysed as the user's are.
%
% A line `%! Name/Arity: Module...` opens a model and names the modules that define the predicate;
% `system` stands for the built-ins of any dialect. A goal in a model is first looked for among the
% models of the same module, so helpers carry a header too.
%
% A model is not an implementation. With its cuts ignored, it makes at least the calls that the
% real predicate makes and has at least its successes; with its cuts, it proves no bound on the
% number of solutions that the real one breaks. Three goals exist only here:
%
%     '$unknown'(T)   binds and aliases the variables of T in any way, exactly once
%     '$may_fail'     succeeds once or not at all
%     '$many'         succeeds once or more

%! append/3: lists system
append([], Ys, Ys).
append([X|Xs], Ys, [X|Zs]) :-
    append(Xs, Ys, Zs).

%! append/2: lists
append([], []).
append([Xs|Xss], Ys) :-
    append(Xs, Rest, Ys),
    append(Xss, Rest).

%! prefix/2: lists system
prefix(Prefix, Xs) :-
    append(Prefix, _, Xs).

%! suffix/2: system
suffix(Suffix, Xs) :-
    append(_, Suffix, Xs).

%! member/2: lists system aggregate swi_option
member(X, [X|_]).
member(X, [_|Xs]) :-
    member(X, Xs).

%! memberchk/2: lists system
memberchk(X, Xs) :-
    member(X, Xs),
    !.

%! select/3: lists system swi_option
select(X, [X|Xs], Xs).
select(X, [Y|Xs], [Y|Ys]) :-
    select(X, Xs, Ys).

%! selectchk/3: lists
selectchk(X, Xs, Ys) :-
    select(X, Xs, Rest),
    !,
    Ys = Rest.

%! select/4: lists
select(X, [X|Xs], Y, [Y|Xs]).
select(X, [Z|Xs], Y, [Z|Ys]) :-
    select(X, Xs, Y, Ys).

%! selectchk/4: lists
selectchk(X, Xs, Y, Ys) :-
    select(X, Xs, Y, Ys),
    !.

%! nextto/3: lists
nextto(X, Y, [X, Y|_]).
nextto(X, Y, [_|Zs]) :-
    nextto(X, Y, Zs).

%! same_length/2: lists
same_length([], []).
same_length([_|Xs], [_|Ys]) :-
    same_length(Xs, Ys).

%! reverse/2: lists system
% The result is unified last: inside the loop, a mismatch would pass for an endless search.
reverse(Xs, Ys) :-
    reversed_onto(Xs, [], Reversed),
    Ys = Reversed.

%! reversed_onto/3: lists system
reversed_onto([], Ys, Ys).
reversed_onto([X|Xs], Ys, Zs) :-
    reversed_onto(Xs, [X|Ys], Zs).

%! last/2: lists system
last([X|Xs], Last) :-
    last_after(Xs, X, Last).

%! last_after/3: lists system
last_after([], X, X).
last_after([X|Xs], _, Last) :-
    last_after(Xs, X, Last).

%! nth0/3: lists system
nth0(Index, Xs, X) :-
    nth_from(0, Index, Xs, X, _).

%! nth1/3: lists system
nth1(Index, Xs, X) :-
    nth_from(1, Index, Xs, X, _).

%! nth/3: system
nth(Index, Xs, X) :-
    nth_from(1, Index, Xs, X, _).

%! nth0/4: lists
nth0(Index, Xs, X, Rest) :-
    nth_from(0, Index, Xs, X, Rest).

%! nth1/4: lists
nth1(Index, Xs, X, Rest) :-
    nth_from(1, Index, Xs, X, Rest).

%! nth_from/5: lists system
nth_from(Base, Index, Xs, X, Rest) :-
    (   var(Index)
    ->  position(Xs, Base, Found, X, Rest),
        Index = Found
    ;   integer(Index),
        '$may_fail',
        position(Xs, Base, Index, X, Rest)
    ->  true
    ).

%! position/5: lists system
position([X|Xs], Index, Index, X, Xs).
position([Y|Xs], Here, Index, X, [Y|Ys]) :-
    succ(Here, Next),
    position(Xs, Next, Index, X, Ys).

%! delete/3: lists system
% Systems differ in which elements they drop; none binds anything to find out.
delete([], _, []).
delete([X|Xs], Unwanted, Ys) :-
    (   '$may_fail'
    ->  Ys = Rest
    ;   Ys = [X|Rest]
    ),
    delete(Xs, Unwanted, Rest).

%! subtract/3: lists system
subtract([], _, []).
subtract([X|Xs], Ys, Zs) :-
    (   memberchk(X, Ys)
    ->  Zs = Rest
    ;   Zs = [X|Rest]
    ),
    subtract(Xs, Ys, Rest).

%! intersection/3: lists
intersection([], _, []).
intersection([X|Xs], Ys, Zs) :-
    (   memberchk(X, Ys)
    ->  Zs = [X|Rest]
    ;   Zs = Rest
    ),
    intersection(Xs, Ys, Rest).

%! union/3: lists
union([], Ys, Ys).
union([X|Xs], Ys, Zs) :-
    (   memberchk(X, Ys)
    ->  Zs = Rest
    ;   Zs = [X|Rest]
    ),
    union(Xs, Ys, Rest).

%! subset/2: lists
subset([], _).
subset([X|Xs], Ys) :-
    memberchk(X, Ys),
    subset(Xs, Ys).

%! permutation/2: lists system
permutation(Xs, Ys) :-
    shuffled(Xs, Shuffled),
    Ys = Shuffled.

%! shuffled/2: lists system
shuffled([], []).
shuffled([X|Xs], Ys) :-
    shuffled(Xs, Rest),
    select(X, Ys, Rest).

%! pairs_keys_values/3: pairs assoc
pairs_keys_values([], [], []).
pairs_keys_values([Key-Value|Pairs], [Key|Keys], [Value|Values]) :-
    pairs_keys_values(Pairs, Keys, Values).

%! pairs_keys/2: pairs
pairs_keys(Pairs, Keys) :-
    pairs_keys_values(Pairs, Keys, _).

%! pairs_values/2: pairs
pairs_values(Pairs, Values) :-
    pairs_keys_values(Pairs, _, Values).

%! map_list_to_pairs/3: pairs
map_list_to_pairs(_, [], []).
map_list_to_pairs(Goal, [X|Xs], [Key-X|Pairs]) :-
    call(Goal, X, Key),
    map_list_to_pairs(Goal, Xs, Pairs).

%! ord_union/3: ordsets
ord_union([], Ys, Ys).
ord_union([X|Xs], Ys, Zs) :-
    merged(Ys, X, Xs, Zs).

%! merged/4: ordsets
merged([], X, Xs, [X|Xs]).
merged([Y|Ys], X, Xs, [Z|Zs]) :-
    (   X == Y
    ->  Z = X,
        ord_union(Xs, Ys, Zs)
    ;   X @< Y
    ->  Z = X,
        merged(Xs, Y, Ys, Zs)
    ;   Z = Y,
        merged(Ys, X, Xs, Zs)
    ).

%! ord_add_element/3: ordsets
ord_add_element([], X, [X]).
ord_add_element([Y|Ys], X, Zs) :-
    (   X == Y
    ->  Zs = [Y|Ys]
    ;   X @< Y
    ->  Zs = [X, Y|Ys]
    ;   Zs = [Y|Rest],
        ord_add_element(Ys, X, Rest)
    ).

%! ord_del_element/3: ordsets
ord_del_element([], _, []).
ord_del_element([Y|Ys], X, Zs) :-
    (   X == Y
    ->  Zs = Ys
    ;   X @< Y
    ->  Zs = [Y|Ys]
    ;   Zs = [Y|Rest],
        ord_del_element(Ys, X, Rest)
    ).

%! ord_subtract/3: ordsets
ord_subtract(Xs, Ys, Zs) :-
    (   Ys == []
    ->  Zs = Xs
    ;   Xs = [],
        Zs = []
    ;   Xs = [X|Rest],
        without(Ys, X, Rest, Zs)
    ).

%! without/4: ordsets
without([], X, Xs, [X|Xs]).
without([Y|Ys], X, Xs, Zs) :-
    (   X == Y
    ->  ord_subtract(Xs, Ys, Zs)
    ;   X @< Y
    ->  Zs = [X|Rest],
        ord_subtract(Xs, [Y|Ys], Rest)
    ;   without(Ys, X, Xs, Zs)
    ).

%! empty_assoc/1: assoc
empty_assoc(t).

%! get_assoc/3: assoc
get_assoc(Key, Tree, Value) :-
    nonvar(Tree),
    entry(Tree, Own, Found),
    Own == Key,
    '$may_fail',
    !,
    Value = Found.

%! put_assoc/4: assoc
put_assoc(Key, Old, Value, New) :-
    is_tree(Old),
    branch_over(t(Key, Value, =, Old, t), Tree),
    !,
    New = Tree.

%! get_assoc/5: assoc
get_assoc(Key, Old, Value, New, NewValue) :-
    get_assoc(Key, Old, Value),
    put_assoc(Key, Old, NewValue, New).

%! del_assoc/4: assoc
del_assoc(Key, Old, Value, New) :-
    get_assoc(Key, Old, Value),
    tree_over(Old, Tree),
    !,
    New = Tree.

%! list_to_assoc/2: assoc
list_to_assoc(Pairs, Tree) :-
    chained(Pairs, Chain),
    tree_over(Chain, Made),
    !,
    Tree = Made.

%! assoc_to_list/2: assoc
assoc_to_list(Tree, Pairs) :-
    pairs_in(Tree, Pairs, []).

%! assoc_to_keys/2: assoc
assoc_to_keys(Tree, Keys) :-
    pairs_in(Tree, Pairs, []),
    pairs_keys_values(Pairs, Keys, _).

%! assoc_to_values/2: assoc
assoc_to_values(Tree, Values) :-
    pairs_in(Tree, Pairs, []),
    pairs_keys_values(Pairs, _, Values).

%! gen_assoc/3: assoc
gen_assoc(Key, Tree, Value) :-
    entry(Tree, Key, Value).

%! entry/3: assoc
entry(t(Key, Value, _, _, _), Key, Value).
entry(t(_, _, _, Left, _), Key, Value) :-
    entry(Left, Key, Value).
entry(t(_, _, _, _, Right), Key, Value) :-
    entry(Right, Key, Value).

%! pairs_in/3: assoc
pairs_in(t, Pairs, Pairs).
pairs_in(t(Key, Value, _, Left, Right), Pairs, Rest) :-
    pairs_in(Right, Later, Rest),
    pairs_in(Left, Pairs, [Key-Value|Later]).

%! chained/2: assoc
chained([], t).
chained([Key-Value|Pairs], t(Key, Value, =, t, Right)) :-
    chained(Pairs, Right).

%! is_tree/1: assoc
% A term that has the type of a tree is taken to be balanced, as those are that the library makes.
is_tree(Tree) :-
    (   has_tree_shape(Tree)
    ->  true
    ;   '$may_fail'
    ).

%! has_tree_shape/1: assoc
has_tree_shape(Tree) :-
    nonvar(Tree),
    (   Tree = t
    ->  true
    ;   Tree = t(_, _, _, Left, Right),
        has_tree_shape(Left),
        has_tree_shape(Right)
    ).

%! tree_over/2: assoc
% Any tree that is made of the entries and the subtrees of another.
tree_over(Old, Old).
tree_over(_, t).
tree_over(t(_, _, _, Left, Right), Tree) :-
    ( tree_over(Left, Tree) ; tree_over(Right, Tree) ).
tree_over(Old, Tree) :-
    branch_over(Old, Tree).

%! branch_over/2: assoc
branch_over(Old, t(Key, Value, Balance, Left, Right)) :-
    entry(Old, Key, Value),
    ( Balance = (<) ; Balance = (-) ; Balance = (=) ; Balance = (>) ),
    tree_over(Old, Left),
    tree_over(Old, Right).

%! $option/4: swi_option
% `option(Name(Value), Options)` is `'$option'(Name, Name(Found), Found, Options)` and `Value = Found`.
'$option'(Name, Pattern, Value, Options) :-
    (   is_dict(Options)
    ->  get_dict(Name, Options, Value)
    ;   member(Pattern, Options)
    ->  true
    ;   member(Name = Value, Options)
    ->  true
    ).

%! $select_option/5: swi_option
'$select_option'(Name, Pattern, Value, Options, Rest) :-
    (   is_dict(Options)
    ->  del_dict(Name, Options, Value, Rest)
    ;   select(Pattern, Options, Others)
    ->  Rest = Others
    ;   select(Name = Value, Options, Others)
    ->  Rest = Others
    ).

%! group_pairs_by_key/2: pairs
group_pairs_by_key([], []).
group_pairs_by_key([Key-Value|Pairs], [Key-[Value|Values]|Groups]) :-
    values_of(Key, Pairs, Values, Rest),
    group_pairs_by_key(Rest, Groups).

%! values_of/4: pairs
values_of(Key, Pairs, Values, Rest) :-
    (   Pairs = [Other-Value|Later],
        Other == Key,
        Values = [Value|More]
    ->  values_of(Key, Later, More, Rest)
    ;   Values = [],
        Rest = Pairs
    ).

%! transpose_pairs/2: pairs
transpose_pairs(Pairs, Transposed) :-
    pairs_keys_values(Pairs, Keys, Values),
    pairs_keys_values(Flipped, Values, Keys),
    keysort(Flipped, Transposed).

%! max_member/2: lists
max_member(Member, Xs) :-
    one_of(Xs, Member).

%! min_member/2: lists
min_member(Member, Xs) :-
    one_of(Xs, Member).

%! one_of/2: lists
one_of([X|Xs], Member) :-
    length(Xs, _),
    member(Found, [X|Xs]),
    !,
    ( var(Member) -> true ; '$may_fail' ),
    Member = Found.

%! sequence/4: dcg_high_order
sequence(Item, Items, S0, S) :-
    (   Items = [First|Others],
        call(Item, First, S0, S1),
        sequence(Item, Others, S1, S)
    ;   Items = [],
        S = S0
    ).

%! sequence/5: dcg_high_order
% A separator that no item follows is left, or makes it fail.
sequence(Item, Separator, Items, S0, S) :-
    (   Items = [First|Others],
        call(Item, First, S0, S1),
        (   phrase(Separator, S1, S2),
            sequence(Item, Separator, Others, S2, S)
        ;   Others = [],
            S = S1
        )
    ;   Items = [],
        S = S0
    ),
    '$may_fail'.

%! sequence/7: dcg_high_order
sequence(Start, Item, Separator, End, Items, S0, S) :-
    phrase(Start, S0, S1),
    sequence(Item, Separator, Items, S1, S2),
    phrase(End, S2, S3),
    !,
    S = S3.

%! optional/4: dcg_high_order
optional(Match, Default, S0, S) :-
    (   phrase(Match, S0, S1)
    ->  S = S1
    ;   phrase(Default, S0, S1)
    ->  S = S1
    ).

%! made_of/2: aggregate
% At most one solution, in which Part has no variable that Whole has not.
made_of(Whole, Part) :-
    '$unknown'(Term),
    term_variables(Term, Some),
    term_variables(Whole, All),
    all_among(Some, All),
    '$may_fail',
    !,
    Part = Term.

%! all_among/2: aggregate
all_among([], _).
all_among([X|Xs], Ys) :-
    member(X, Ys),
    all_among(Xs, Ys).

%! maplist/2: apply system
maplist(_, []).
maplist(Goal, [A|As]) :-
    call(Goal, A),
    maplist(Goal, As).

%! maplist/3: apply system
maplist(_, [], []).
maplist(Goal, [A|As], [B|Bs]) :-
    call(Goal, A, B),
    maplist(Goal, As, Bs).

%! maplist/4: apply system
maplist(_, [], [], []).
maplist(Goal, [A|As], [B|Bs], [C|Cs]) :-
    call(Goal, A, B, C),
    maplist(Goal, As, Bs, Cs).

%! maplist/5: apply system
maplist(_, [], [], [], []).
maplist(Goal, [A|As], [B|Bs], [C|Cs], [D|Ds]) :-
    call(Goal, A, B, C, D),
    maplist(Goal, As, Bs, Cs, Ds).

%! foldl/4: apply
foldl(_, [], State, State).
foldl(Goal, [A|As], State0, State) :-
    call(Goal, A, State0, State1),
    foldl(Goal, As, State1, State).

%! foldl/5: apply
foldl(_, [], [], State, State).
foldl(Goal, [A|As], [B|Bs], State0, State) :-
    call(Goal, A, B, State0, State1),
    foldl(Goal, As, Bs, State1, State).

%! foldl/6: apply
foldl(_, [], [], [], State, State).
foldl(Goal, [A|As], [B|Bs], [C|Cs], State0, State) :-
    call(Goal, A, B, C, State0, State1),
    foldl(Goal, As, Bs, Cs, State1, State).

%! scanl/4: apply
scanl(Goal, As, State, [State|States]) :-
    scanned(As, Goal, State, States).

%! scanned/4: apply
scanned([], _, _, []).
scanned([A|As], Goal, State0, [State|States]) :-
    call(Goal, A, State0, State),
    scanned(As, Goal, State, States).

%! include/3: apply
include(Goal, Xs, Included) :-
    partition(Goal, Xs, Included, _).

%! exclude/3: apply
exclude(Goal, Xs, Excluded) :-
    partition(Goal, Xs, _, Excluded).

%! partition/4: apply
partition(_, [], [], []).
partition(Goal, [X|Xs], Included, Excluded) :-
    (   call(Goal, X)
    ->  Included = [X|Ys],
        partition(Goal, Xs, Ys, Excluded)
    ;   Excluded = [X|Zs],
        partition(Goal, Xs, Included, Zs)
    ).

%! partition/5: apply
partition(_, [], [], [], []).
partition(Goal, [X|Xs], Less, Equal, Greater) :-
    call(Goal, X, Order),
    (   Order = (<),
        Less = [X|Rest],
        partition(Goal, Xs, Rest, Equal, Greater)
    ;   Order = (=),
        Equal = [X|Rest],
        partition(Goal, Xs, Less, Rest, Greater)
    ;   Order = (>),
        Greater = [X|Rest],
        partition(Goal, Xs, Less, Equal, Rest)
    ).

%! convlist/3: apply
convlist(_, [], []).
convlist(Goal, [X|Xs], Ys) :-
    (   call(Goal, X, Y)
    ->  Ys = [Y|Rest]
    ;   Ys = Rest
    ),
    convlist(Goal, Xs, Rest).

%! predsort/3: sort
% Any two elements may be compared, any number of times, and any may be dropped. Each further answer
% of a comparison may give another list, and so may an order that it leaves unbound.
predsort(Compare, Xs, Sorted) :-
    ( length(Xs, _) -> true ),
    compared(Compare, Xs),
    ( picked(Xs, Picked) -> Sorted = Picked ).

%! compared/2: sort
compared(Compare, Xs) :-
    (   '$may_fail'
    ->  true
    ;   element(Xs, X),
        element(Xs, Y),
        '$may_fail'
    ->  call(Compare, Order, X, Y),
        ( var(Order) -> '$many' ; true ),
        '$may_fail',
        compared(Compare, Xs)
    ).

%! picked/2: sort
picked(Xs, Picked) :-
    (   element(Xs, X),
        '$may_fail'
    ->  Picked = [X|Rest],
        picked(Xs, Rest)
    ;   Picked = []
    ).

%! element/2: sort
element([X|_], X).
element([_|Xs], X) :-
    element(Xs, X).

%! once/1: system
once(Goal) :-
    call(Goal),
    !.

%! ignore/1: system
ignore(Goal) :-
    (   call(Goal)
    ->  true
    ;   true
    ).

%! not/1: system
not(Goal) :-
    \+ call(Goal).

%! forall/2: system
forall(Condition, Action) :-
    \+ ( call(Condition), \+ call(Action) ).

%! findall/4: system
findall(Template, Goal, List, Tail) :-
    findall(Template, Goal, Found),
    append(Found, Tail, List).

%! apply/2: system
apply(Goal, []) :-
    call(Goal).
apply(Goal, [A]) :-
    call(Goal, A).
apply(Goal, [A, B]) :-
    call(Goal, A, B).
apply(Goal, [A, B, C]) :-
    call(Goal, A, B, C).
apply(Goal, [A, B, C, D]) :-
    call(Goal, A, B, C, D).
apply(Goal, [A, B, C, D, E|Rest]) :-
    strip_module(Goal, Module, Plain),
    Plain =.. Parts,
    append(Parts, [A, B, C, D, E|Rest], All),
    Extended =.. All,
    call(Module:Extended).

%! aggregate_all/3: aggregate
aggregate_all(Operation, Goal, Result) :-
    (   Operation = count
    ->  findall(x, Goal, Xs),
        length(Xs, Count),
        Result = Count
    ;   Operation = sum(X)
    ->  findall(X, Goal, Xs),
        total(Xs, 0, Result)
    ;   Operation = bag(X)
    ->  findall(X, Goal, Result)
    ;   Operation = set(X)
    ->  findall(X, Goal, Xs),
        sort(Xs, Result)
    ;   ( Operation = max(X) ; Operation = min(X) )
    ->  findall(X, Goal, Xs),
        extreme(Xs, X, Result)
    ;   Operation = max(X, Witness),
        Result = max(Best, Own)
    ->  findall(X-Witness, Goal, Pairs),
        witnessed(Pairs, Goal, Best, Own)
    ;   Operation = min(X, Witness),
        Result = min(Best, Own)
    ->  findall(X-Witness, Goal, Pairs),
        witnessed(Pairs, Goal, Best, Own)
    ;   compound(Operation),
        findall(Operation, Goal, Xs),
        made_of(Xs, Result),
        '$unknown'(Operation-Result),
        compound(Result)
    ).

%! extreme/3: aggregate
% With no solution, an expression that is not a variable is given back as it stands.
extreme([], Expression, Expression) :-
    nonvar(Expression).
extreme([X|Xs], _, Result) :-
    member(Best, [X|Xs]),
    '$may_fail',
    !,
    Result is Best.

%! witnessed/4: aggregate
% A witness that is unbound is not copied, and may be a variable of the goal.
witnessed(Pairs, Goal, Best, Witness) :-
    member(X-Own, Pairs),
    '$may_fail',
    !,
    _ is X,
    (   nonvar(Own)
    ->  true
    ;   '$unknown'(Own-Goal)
    ),
    Best-Witness = X-Own.

%! total/3: aggregate
total([], Sum, Sum).
total([X|Xs], Sum0, Sum) :-
    Sum1 is Sum0+X,
    total(Xs, Sum1, Sum).

%! setup_call_cleanup/3: system
setup_call_cleanup(Setup, Goal, Cleanup) :-
    once(Setup),
    call_cleanup(Goal, Cleanup).

%! call_cleanup/2: system
% The cleanup runs when the goal exits, fails, throws or is cut, so in any later state.
call_cleanup(Goal, Cleanup) :-
    (   '$unknown'(Cleanup),
        call(Cleanup),
        fail
    ->  true
    ;   true
    ),
    call(Goal),
    '$unknown'(Cleanup).

%! setup_call_catcher_cleanup/4: system
setup_call_catcher_cleanup(Setup, Goal, Catcher, Cleanup) :-
    once(Setup),
    (   '$unknown'(Catcher-Goal-Cleanup),
        call(Cleanup),
        fail
    ->  true
    ;   true
    ),
    call(Goal),
    '$unknown'(Catcher-Cleanup).

%! catch_with_backtrace/3: system
catch_with_backtrace(Goal, Ball, Recovery) :-
    catch(Goal, Ball, Recovery).

%! with_mutex/2: system
with_mutex(_, Goal) :-
    once(Goal).

%! notrace/1: system
notrace(Goal) :-
    once(Goal).

%! sig_atomic/1: system
sig_atomic(Goal) :-
    once(Goal).

%! snapshot/1: system
snapshot(Goal) :-
    once(Goal).

%! transaction/1: system
transaction(Goal) :-
    once(Goal).

%! call_with_time_limit/2: time
call_with_time_limit(_, Goal) :-
    once(Goal).

%! time/1: prolog_statistics
time(Goal) :-
    call(Goal).

%! assertion/1: prolog_debug
% A hook may let the program go on after an assertion that does not hold.
assertion(Goal) :-
    (   call(Goal),
        fail
    ->  true
    ;   true
    ).

%! limit/2: solution_sequences
limit(_, Goal) :-
    call(Goal),
    '$may_fail'.

%! offset/2: solution_sequences
offset(_, Goal) :-
    call(Goal),
    '$may_fail'.

%! distinct/1: solution_sequences
distinct(Goal) :-
    call(Goal).

%! distinct/2: solution_sequences
distinct(_, Goal) :-
    call(Goal).

%! call_nth/2: solution_sequences
call_nth(Goal, Nth) :-
    call(Goal),
    '$unknown'(Count),
    integer(Count),
    Nth = Count.

%! call_dcg/3: system
% Unlike phrase/3 it takes any state, but so does the analysis of phrase/3.
call_dcg(Body, State0, State) :-
    phrase(Body, State0, State).

% A head that looks at the sink gives `atom(A)` a version, which knows whether `A` is unbound.

%! with_output_to/2: system
with_output_to([], _) :-
    throw(not_a_sink).
with_output_to(Sink, Goal) :-
    once(Goal),
    written_to(Sink).

%! format/3: system
format([], _, _) :-
    throw(not_a_sink).
format(Sink, Format, Arguments) :-
    format(Format, Arguments),
    written_to(Sink).

%! normalize_space/2: system
normalize_space([], _) :-
    throw(not_a_sink).
normalize_space(Sink, Text) :-
    text_to_string(Text, _),
    written_to(Sink).

%! format_time/3: system
format_time([], _, _) :-
    throw(not_a_sink).
format_time(Sink, Format, Time) :-
    format_time(Sink, Format, Time, posix).

%! format_time/4: system
format_time([], _, _, _) :-
    throw(not_a_sink).
format_time(Sink, _, Time, _) :-
    (   number(Time)
    ->  true
    ;   '$unknown'(Time)
    ),
    written_to(Sink).

%! written_to/1: system
written_to(atom(Atom)) :-
    !,
    (   var(Atom)
    ->  ( '$unknown'(Text), atom(Text) -> Atom = Text ; throw(not_an_atom) )
    ;   some_text(Atom)
    ).
written_to(string(String)) :-
    !,
    (   var(String)
    ->  ( '$unknown'(Text), string(Text) -> String = Text ; throw(not_a_string) )
    ;   some_text(String)
    ).
written_to(codes(Codes)) :-
    !,
    (   var(Codes)
    ->  written_to(atom(Atom)),
        atom_codes(Atom, Codes)
    ;   some_characters(Codes, [])
    ).
written_to(codes(Codes, Tail)) :-
    !,
    some_characters(Codes, Tail).
written_to(chars(Chars)) :-
    !,
    some_characters(Chars, []).
written_to(chars(Chars, Tail)) :-
    !,
    some_characters(Chars, Tail).
written_to(Stream) :-
    flush_output(Stream).

%! some_text/1: system
some_text(Text) :-
    nonvar(Text),
    '$unknown'(Text),
    ground(Text),
    '$may_fail'.

%! some_characters/2: system
some_characters(List, Tail) :-
    (   '$may_fail'
    ->  List = Tail
    ;   '$unknown'(Character),
        atom_length(Character, _),
        List = [Character|Rest],
        some_characters(Rest, Tail)
    ).
