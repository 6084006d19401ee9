% The flag may not be set.
:- if(maybe).
:- set_prolog_flag(double_quotes, codes).
:- endif.
top.
