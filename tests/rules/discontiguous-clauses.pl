cat(tom).
dog(rex).
cat(kit).
colour(red).
colur(green).
colour(blue).
:- discontiguous bird/1.
bird(jay).
fish(cod).
bird(tit).
