:- module(shapes_sides, [sides/3]).

sides(square(Side), Side, Side).
