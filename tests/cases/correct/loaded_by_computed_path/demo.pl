:- module(demo, [demo/1]).
:- prolog_load_context(directory, Here), directory_file_path(Here, squares, Path), use_module(Path).

demo(Y) :- square(3, Y).
