% Calls library predicates with sample arguments, and prints a line for each model that misses a
% real answer, or that would prove a bound on solutions which the real predicate breaks. The models
% are facts, loaded beside this file:
%
%     model(Module, Name, Arity, Text)

:- use_module(samples).

:- dynamic model_clause/3.

main :-
    forall(model(Module, _, _, Text), load_model(Module, Text)),
    findall(Module:Name/Arity, real_predicate(Module, Name, Arity), Predicates),
    quietly(forall(member(Module:Name/Arity, Predicates), check(Module, Name, Arity))).

load_model(Module, Text) :-
    open_string(Text, In),
    repeat,
    read(In, Clause),
    (   Clause == end_of_file
    ->  !
    ;   ( Clause = (Head :- Body) -> true ; Head = Clause, Body = true ),
        assertz(model_clause(Module, Head, Body)),
        fail
    ).

% The first-order predicates among the models; the rest are helpers, or take goals.
real_predicate(Module, Name, Arity) :-
    model(Module, Name, Arity, _),
    '$find_library'(Module, Name, Arity, Module, File),
    use_module(File, []),
    functor(Head, Name, Arity),
    \+ predicate_property(Module:Head, meta_predicate(_)).

check(Module, Name, Arity) :-
    length(Kinds, Arity),
    maplist(=(list(any)), Kinds),
    forall(distinct(Fault, sampled_fault(Module:Name, Kinds, Call, Fault)),
           format(report, '~q: ~w in ~q~n', [Module:Name/Arity, Fault, Call])).

sampled_fault(Module:Name, Kinds, Call, Fault) :-
    sample_calls(Module:Name, Kinds, Call),
    acyclic_term(Call),
    outcome(Module:Name, Call, 3, Real),
    Goal =.. [Name|Call],
    fault(Real, Module, Goal, Fault).

fault(answers(Answers, _), Module, Goal, misses_an_answer) :-
    member(Answer, Answers),
    Goal =.. [_|Arguments],
    \+ may_answer(Module, Goal, Arguments, Answer).
fault(answers([_, _|_], _), Module, Goal, answers_too_seldom) :-
    certain_answers(Module, Goal, [_]).
fault(answers([], exhausted), Module, Goal, cannot_fail) :-
    certain_answers(Module, Goal, [_|_]).

% A search that runs out of inferences refutes nothing.
may_answer(Module, Goal, Arguments, Answer) :-
    Search = ( solve(Goal, Module, generous(Answer), _), Arguments =@= Answer ),
    catch(call_with_inference_limit(Search, 20000, _), error(_, _), fail).

% The answers of a model that reaches none of the goals which leave room for doubt.
certain_answers(Module, Goal, Answers) :-
    Search = findall(x, limit(2, solve(call(Goal), Module, exact, _)), Answers),
    catch(call_with_inference_limit(Search, 20000, Result), _, fail),
    Result \== inference_limit_exceeded.

%!  solve(+Goal, +Module, +Reading, +Choice) is nondet.
%
%   Reading is `exact`, or generous(Answer): cuts are ignored, and '$unknown'/1 tries the parts of
%   Answer.

solve((A, B), Module, Reading, Choice) :-
    !,
    solve(A, Module, Reading, Choice),
    solve(B, Module, Reading, Choice).
solve((If -> Then ; Else), Module, exact, Choice) :-
    !,
    (   solve(call(If), Module, exact, _)
    ->  solve(Then, Module, exact, Choice)
    ;   solve(Else, Module, exact, Choice)
    ).
solve((A ; B), Module, Reading, Choice) :-
    !,
    ( solve(A, Module, Reading, Choice) ; solve(B, Module, Reading, Choice) ).
solve((If -> Then), Module, Reading, Choice) :-
    !,
    solve((If -> Then ; fail), Module, Reading, Choice).
solve(call(Goal), Module, Reading, _) :-
    !,
    prolog_current_choice(Choice),
    solve(Goal, Module, Reading, Choice).
solve(!, _, Reading, Choice) :-
    !,
    ( Reading == exact -> prolog_cut_to(Choice) ; true ).
solve(Goal, _, Reading, _) :-
    memberchk(Goal, ['$may_fail', '$many', '$unknown'(_)]),
    !,
    ( Reading = generous(Answer) -> guess(Goal, Answer) ; throw(doubt) ).
solve(Goal, Module, Reading, _) :-
    functor(Goal, Name, Arity),
    (   model(Module, Name, Arity, _)
    ->  prolog_current_choice(Choice),
        model_clause(Module, Goal, Body),
        solve(Body, Module, Reading, Choice)
    ;   call(Goal)
    ).

guess('$may_fail', _).
guess('$many', _).
guess('$unknown'(Term), Answer) :-
    copy_term(Answer, Parts),
    member(Term, Parts).
