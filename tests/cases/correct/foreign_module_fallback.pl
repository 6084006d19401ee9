% No text defines the module host, so its goal need not be a call of user:report/1.
report(Text) :- host:report(note(Text)).
