//! What is known of the functions that arithmetic evaluates: `data/functions.txt`.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

/// What holds of the value of a function.
#[derive(Clone, Copy, Default)]
struct Function {
    is_integer: bool,
    is_integral: bool,
    is_changing: bool,
}

pub fn is_function(name: &str, arity: usize) -> bool {
    function(name, arity).is_some()
}

/// Whether the value of a function is an integer, given whether those of all its arguments are.
pub fn yields_integer(name: &str, arity: usize, of_integers: impl FnOnce() -> bool) -> bool {
    function(name, arity).is_some_and(|it| it.is_integer || it.is_integral && of_integers())
}

/// Whether the value of a function can differ for the same arguments.
pub fn is_impure_function(name: &str) -> bool {
    (0..=1).any(|arity| function(name, arity).is_some_and(|it| it.is_changing))
}

/// The name and arity of each such function.
pub fn changing_functions() -> impl Iterator<Item = (&'static str, usize)> {
    functions().iter().filter(|(_, function)| function.is_changing).map(|(key, _)| *key)
}

fn function(name: &str, arity: usize) -> Option<Function> {
    functions().get(&(name, arity)).copied()
}

fn functions() -> &'static FxHashMap<(&'static str, usize), Function> {
    static ALL: LazyLock<FxHashMap<(&str, usize), Function>> = LazyLock::new(|| {
        let mut all = FxHashMap::<_, Function>::default();
        for mut words in include_str!("data/functions.txt").lines().map(str::split_ascii_whitespace)
        {
            let Some(arity) = words.next().and_then(|it| it.parse().ok()) else { continue };
            let property = words.next();
            for name in words {
                let function = all.entry((name, arity)).or_default();
                function.is_integer |= property == Some("integer");
                function.is_integral |= property == Some("integral");
                function.is_changing |= property == Some("changing");
            }
        }
        all
    });
    &ALL
}
