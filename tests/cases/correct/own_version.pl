% The system expands the directive, and does not call version/1.
:- module(own_version, [version/1]).

version("1.0").

:- version(own_version(banner)).
