//! What is known of the functions that arithmetic evaluates.

/// Whether the value of a function is an integer, given whether those of all its arguments are.
pub fn yields_integer(name: &str, arity: usize, of_integers: impl FnOnce() -> bool) -> bool {
    match (name, arity) {
        ("//" | "mod" | "rem" | "div" | ">>" | "<<" | "/\\" | "\\/" | "xor", 2)
        | ("\\" | "msb" | "random", 1) => true,
        ("+" | "-" | "*" | "min" | "max" | "gcd", 2)
        | ("+" | "-" | "abs" | "sign", 1)
        | ("integer" | "truncate" | "round" | "floor" | "ceiling", 1) => of_integers(),
        _ => false,
    }
}

/// Whether the value of a function can differ for the same arguments.
pub fn is_impure_function(name: &str) -> bool {
    matches!(name, "random" | "random_float" | "cputime" | "realtime")
}
