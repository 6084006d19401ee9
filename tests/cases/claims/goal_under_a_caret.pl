% Some libraries take `^` off a goal that they declare as a plain one.
top :-
    aggregate_all(set(Name), Age^age(Name, Age), _),
    aggregate_all(count, Who, Town^home(Who, Town), _),
    forall(group_by(Kind, Pet, Owner^pet(Owner, Kind, Pet), _), true).

age(ann, 30).
home(ann, york).
pet(ann, cat, tom).
