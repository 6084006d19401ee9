% GNU Prolog needs the quotes, and SWI-Prolog an encoding.
top :- p('é').
p(_).
