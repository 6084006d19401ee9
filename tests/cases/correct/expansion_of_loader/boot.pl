% The hook makes a clause of `Head when Body`, in each file that run/1 loads.
:- op(1150, xfx, user:(when)).

rewritten(when(Head, Body), (Head :- Body)).

user:term_expansion(Term, Clause) :- rewritten(Term, Clause).

run(File) :- load_files(File, []), shop:main.
