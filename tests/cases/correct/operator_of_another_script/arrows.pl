:- module(arrows, []).
:- op(700, xfx, user:(~>)).
