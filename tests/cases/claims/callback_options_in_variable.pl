% bye/0 is called, by an option that is held in a variable.
top :- options(Options), thread_create(true, T, Options), thread_join(T).
options([at_exit(bye)]).
bye :- print(bye), nl.
