% length/2 fails on what is no list.
top :- ( length(foo, _) -> true ; write(not_a_list) ).
