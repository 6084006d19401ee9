% The project is installed as the folder kit/ of some library.
:- use_module(library('kit/engine')).

main :- start_engine(State), print(State).
