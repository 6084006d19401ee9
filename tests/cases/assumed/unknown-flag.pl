% The value may be `true`.
top :- read(V), set_prolog_flag(occurs_check, V).
