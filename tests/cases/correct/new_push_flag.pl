% The flag holds between the two directives.
:- push_prolog_flag(double_quotes, codes).
top :- "a" = [_].
:- pop_prolog_flag(double_quotes).
