% Libraries call these by their names, or from a list of options.
:- use_module(library(http/html_write)).
:- use_module(library(prolog_stream)).

top :-
    phrase(page(title(a), p(b)), _),
    open_prolog_stream(user, write, Out, []), write(Out, a), close(Out),
    term_string(a, _, [portray_goal(user:in_text)]),
    print_term(f(a), [write_options([portray_goal(user:in_layout)])]),
    tabled_call(user:kept(_)).

head(Head) --> html(head(Head)).
body(Body) --> html(body(Body)).
stream_write(_, _).
stream_close(_).
in_text(_, _).
in_layout(_, _).
kept(1).
