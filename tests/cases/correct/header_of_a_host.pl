% A plug-in. Its host has the header, which imports the HTTP libraries.
:- module(header_of_a_host, [handle/1]).
:- include(host(header)).
handle(Request) :- http_parameters(Request, [id(Id, [])]), print(Id).
