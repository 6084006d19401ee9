% A grammar of a few English sentences, with agreement, used to parse and to generate.

:- initialization(top).

top :-
    phrase(sentence(Tree), [the, old, pilot, that, sleeps, sees, some, boats]),
    phrase(sentence(Tree), Words),
    length(Words, 8).

sentence(s(Subject, Predicate)) -->
    noun_phrase(Number, Subject),
    verb_phrase(Number, Predicate).

noun_phrase(Number, np(Determiner, Adjectives, Noun, Clause)) -->
    word(determiner(Number), Determiner),
    adjectives(Adjectives),
    word(noun(Number), Noun),
    relative_clause(Number, Clause).

adjectives([Adjective|Adjectives]) -->
    word(adjective, Adjective),
    adjectives(Adjectives).
adjectives([]) --> [].

relative_clause(Number, that(Predicate)) --> [that], verb_phrase(Number, Predicate).
relative_clause(_, none) --> [].

verb_phrase(Number, vp(Verb, Object)) -->
    word(transitive(Number), Verb),
    noun_phrase(_, Object).
verb_phrase(Number, vp(Verb)) -->
    word(intransitive(Number), Verb).

word(Class, Word) --> [Word], { lexicon(Word, Class) }.

lexicon(the, determiner(_)).
lexicon(some, determiner(plural)).
lexicon(old, adjective).
lexicon(pilot, noun(singular)).
lexicon(boats, noun(plural)).
lexicon(sees, transitive(singular)).
lexicon(see, transitive(plural)).
lexicon(sleeps, intransitive(singular)).
lexicon(sleep, intransitive(plural)).
