% These fail or succeed, and throw nothing.
main :-
    ( aggregate_all(count, member(_, [a]), none) -> nl ; true ),
    ( atom_length(a, -1) -> nl ; true ),
    numbervars(f(_), 1.0, _),
    uri_file_name(_, library(lists)).
