% The loader turns the check off before it loads the facts.
load_facts(File) :- style_check(-discontiguous), consult(File).
