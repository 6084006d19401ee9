% Loaded after names.pl, whose flag holds in all modules.
known(Token(tea)).
