:- use_module(engine).
engine:limit(1).
