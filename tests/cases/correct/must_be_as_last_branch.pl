% The last branch is there to throw.
%! size(+List, -Size:integer) is det.
size(List, Size) :- ( is_list(List) -> length(List, Size) ; must_be(list, List) ).
