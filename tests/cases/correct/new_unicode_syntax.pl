% Subscripts, brackets and quotes beyond ASCII.
top :- p(_).
p(X₁) :- X⁰ = 1, X₁ is X⁰+1.
p(⟨a,b⟩).
p(«hello world»).
