:- include(oldest).
side(left).
any(Thing).
side(right).
