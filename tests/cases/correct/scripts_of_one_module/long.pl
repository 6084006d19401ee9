:- use_module(engine).
engine:limit(100).
