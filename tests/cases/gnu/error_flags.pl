% With the flag, d/0 fails.
top :- set_prolog_flag(os_error, fail), d.
d :- delete_file('no such file').
