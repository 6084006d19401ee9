% Compiles a small imperative language for a stack machine, and runs the result.
% Jumps hold variables until the assembler reaches their labels.

:- initialization(top).

top :-
    Factorial = [ set(n, 5), set(product, 1),
                  while(n, [set(product, product*n), set(n, n-1)]) ],
    phrase(block(Factorial), Symbolic),
    assemble(Symbolic, 0, Code),
    run(Code, 0, [], [], Store),
    memberchk(product-120, Store).

block([]) --> [].
block([Statement|Statements]) --> statement(Statement), block(Statements).

statement(set(Name, Value)) -->
    expression(Value),
    [store(Name)].
statement(while(Test, Body)) -->
    [label(Start)],
    expression(Test),
    [jump_if_zero(End)],
    block(Body),
    [jump(Start), label(End)].

expression(N) --> { integer(N) }, [push(N)].
expression(Name) --> { atom(Name) }, [load(Name)].
expression(A-B) --> expression(A), expression(B), [subtract].
expression(A*B) --> expression(A), expression(B), [multiply].

assemble([], _, []).
assemble([label(Label)|Symbolic], Address, Code) :-
    !,
    Label = Address,
    assemble(Symbolic, Address, Code).
assemble([Instruction|Symbolic], Address, [Instruction|Code]) :-
    Next is Address+1,
    assemble(Symbolic, Next, Code).

run(Code, Address, Stack0, Store0, Store) :-
    (   nth0(Address, Code, Instruction)
    ->  Following is Address+1,
        execute(Instruction, Following, Next, Stack0-Store0, Stack1-Store1),
        run(Code, Next, Stack1, Store1, Store)
    ;   Store = Store0
    ).

execute(push(N), Next, Next, Stack-Store, [N|Stack]-Store).
execute(load(Name), Next, Next, Stack-Store, [N|Stack]-Store) :-
    memberchk(Name-N, Store).
execute(store(Name), Next, Next, [N|Stack]-Store, Stack-[Name-N|Store]).
execute(subtract, Next, Next, [B, A|Stack]-Store, [N|Stack]-Store) :-
    N is A-B.
execute(multiply, Next, Next, [B, A|Stack]-Store, [N|Stack]-Store) :-
    N is A*B.
execute(jump(Target), _, Target, State, State).
execute(jump_if_zero(Target), Following, Next, [N|Stack]-Store, Stack-Store) :-
    ( N =:= 0 -> Next = Target ; Next = Following ).
