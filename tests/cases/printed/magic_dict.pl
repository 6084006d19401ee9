% top/0 succeeds in the rewritten program too.
top :- p(_{a:1}).
p(_).
