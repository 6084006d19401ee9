% Loading the server is enough for the directive.
:- module(site, []).
:- use_module(library(http/http_server), [http_server/1]).
:- http_handler(root(.), home, []).

home(_Request).
