every(Thing).
