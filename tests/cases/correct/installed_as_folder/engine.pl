:- module(engine, [start_engine/1]).

start_engine(on).
