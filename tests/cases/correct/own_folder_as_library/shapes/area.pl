% The folder above `shapes` is put on the library path by hand.
:- module(shapes_area, [area/2]).
:- use_module(library('shapes/sides.pl')).

area(Shape, Area) :- sides(Shape, Width, Height), Area is Width * Height.
