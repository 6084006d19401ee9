cat(tom).
dog(rex).
cat(kit).
