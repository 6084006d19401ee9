% The host that loads this file has declared `<-` in user.
main :- Total <- sum([1,2]), writeln(Total).
