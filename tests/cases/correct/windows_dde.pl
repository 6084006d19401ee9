% These are built in on Windows.
ping(App) :- open_dde_conversation(App, system, H), close_dde_conversation(H).
