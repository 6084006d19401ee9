:- module(graphs, [show_graph/1]).
show_graph(Graph) :- print(Graph).
