//! Small random Prolog programs, each with `top/0`.
//!
//! A program is only as good a test as the calls that it completes, so goals lean to what succeeds:
//! new variables for results, numbers for arithmetic, and recursion that ends.

#[allow(dead_code, reason = "only real runs use it")]
pub mod rich;

use fastrand::Rng;

/// The text of the program that `seed` stands for.
pub fn program(seed: u64) -> String {
    Generator::new(seed).program()
}

struct Generator {
    rng: Rng,
    /// The arity of `p0`, `p1` and so on.
    arities: Vec<usize>,
    features: Features,
    extras: Option<rich::Extras>,
    scope: Scope,
}

struct Features {
    database: bool,
    coroutines: bool,
    cycles: bool,
}

/// What is known of the clause that is being written.
#[derive(Default)]
struct Scope {
    /// The first predicate that it may call freely; calls go one way, so that they end.
    first_callee: usize,
    variables: usize,
    /// Variables that probably hold numbers.
    numbers: Vec<String>,
}

const CONSTANTS: [&str; 10] = ["a", "b", "[]", "0", "1", "2", "1", "2.5", "\"s\"", "nv"];
const TYPE_TESTS: [&str; 11] = [
    "var", "var", "nonvar", "nonvar", "ground", "atom", "atomic", "integer", "number", "compound",
    "is_list",
];

/// Predicates and clauses.
impl Generator {
    fn new(seed: u64) -> Generator {
        let mut rng = Rng::with_seed(seed);
        let arities = (0..rng.usize(3..=6)).map(|_| rng.usize(1..=3)).collect();
        // Many programs go without the constructs that cost precision everywhere, since a vague
        // pattern is never wrong.
        let features = Features {
            database: rng.u8(..3) == 0,
            coroutines: rng.u8(..4) == 0,
            cycles: rng.bool(),
        };
        Generator { rng, arities, features, extras: None, scope: Scope::default() }
    }

    fn program(&mut self) -> String {
        let mut lines = Vec::new();
        if self.features.database {
            lines.push(":- dynamic fact/2.".to_owned());
        }
        for predicate in (0..self.arities.len()).rev() {
            lines.push(self.top_clause(predicate));
        }
        lines.push("top.".to_owned());
        for predicate in 0..self.arities.len() {
            lines.extend(self.predicate(predicate));
        }
        lines.push("seen(_, _, _).\n".to_owned());
        lines.join("\n")
    }

    /// Tries every solution of a few calls, and shows `seen/3` what they left behind.
    fn top_clause(&mut self, predicate: usize) -> String {
        self.scope = Scope::default();
        let first = self.atom(predicate, None, Self::argument);
        let body = [first, self.goal(1), self.observation(), self.call(), self.observation()];
        let body = body.join(", ");
        format!("top :- catch(catch(({body}), ball(_), true), error(_, _), true), fail.")
    }

    fn predicate(&mut self, predicate: usize) -> Vec<String> {
        let mut clauses = match self.rng.u8(..8) {
            0 | 1 => self.list_recursion(predicate),
            2 => self.counted_recursion(predicate),
            _ => (0..self.rng.usize(1..=3)).map(|_| self.plain_clause(predicate)).collect(),
        };
        if self.rng.bool() {
            self.enter(predicate);
            clauses.push(format!("{}.", self.atom(predicate, None, Self::variable)));
        }
        clauses
    }

    fn plain_clause(&mut self, predicate: usize) -> String {
        self.enter(predicate);
        let head = self.atom(predicate, None, Self::parameter);
        let goals = self.rng.usize(..=3);
        clause(&head, &self.repeat(goals, |this| this.goal(2)))
    }

    fn list_recursion(&mut self, predicate: usize) -> Vec<String> {
        self.enter(predicate);
        let base = format!("{}.", self.atom(predicate, Some("[]"), Self::parameter));
        self.enter(predicate);
        let (element, rest) = (self.fresh(), "Rest");
        let head = self.atom(predicate, Some(&format!("[{element}|{rest}]")), Self::parameter);
        // Without the test, an unbound list would grow until the run's budget was spent.
        let guard = if self.rng.u8(..5) == 0 { "true" } else { "is_list(Rest)" };
        let mut body = [self.goal(1), self.atom(predicate, Some(rest), Self::argument)];
        self.rng.shuffle(&mut body);
        vec![base, format!("{head} :- {guard}, {}.", body.join(", "))]
    }

    /// Counts down, through itself or an earlier predicate, which makes the recursion mutual.
    fn counted_recursion(&mut self, predicate: usize) -> Vec<String> {
        self.enter(predicate);
        let head = self.atom(predicate, Some("N"), Self::parameter);
        let callee = if self.rng.u8(..3) == 0 { self.rng.usize(..=predicate) } else { predicate };
        let (goal, call) = (self.goal(1), self.atom(callee, Some("M"), Self::argument));
        let step = format!("{head} :- integer(N), N > 0, M is N-1, {goal}, {call}.");
        vec![step, self.plain_clause(predicate)]
    }

    fn enter(&mut self, predicate: usize) {
        self.scope = Scope { first_callee: predicate + 1, ..Scope::default() };
    }

    /// A head or a call, whose first argument may be given.
    fn atom(
        &mut self,
        predicate: usize,
        first: Option<&str>,
        make: fn(&mut Self) -> String,
    ) -> String {
        let mut arguments = Vec::from_iter(first.map(str::to_owned));
        arguments.extend(self.repeat(self.arities[predicate] - arguments.len(), make));
        format!("p{predicate}({})", arguments.join(", "))
    }
}

/// Goals.
impl Generator {
    fn goal(&mut self, depth: usize) -> String {
        if let Some(goal) = self.extra_goal() {
            return goal;
        }
        match self.rng.u8(..26) {
            0..=5 => self.call(),
            6..=9 => self.unification(),
            10 | 11 => self.arithmetic(),
            12 | 13 => self.inspection(),
            14 => self.test(),
            15 => "!".to_owned(),
            16 | 17 => self.closure(),
            18 => self.observation(),
            19 | 20 if self.features.database => self.database(),
            21 | 22 if self.features.coroutines => self.coroutine(),
            _ if depth > 0 => self.control(depth - 1),
            _ => self.unification(),
        }
    }

    fn call(&mut self) -> String {
        match self.callee() {
            Some(callee) => self.atom(callee, None, Self::argument),
            None => self.unification(),
        }
    }

    fn callee(&mut self) -> Option<usize> {
        self.rng.choice(self.scope.first_callee..self.arities.len())
    }

    fn observation(&mut self) -> String {
        format!("seen({})", self.repeat(3, Self::old).join(", "))
    }

    fn unification(&mut self) -> String {
        match self.rng.u8(..8) {
            0 if self.features.cycles => {
                let template = self.pick(&["# = f(#)", "# = g(#, $v)", "# = [$t|#]"]);
                let variable = self.variable();
                self.fill(&template.replace('#', &variable))
            }
            0..=2 => self.fill("$o = $v"),
            _ => self.fill("$v = $t"),
        }
    }

    fn test(&mut self) -> String {
        if self.rng.u8(..3) > 0 {
            return format!("{}({})", self.pick(&TYPE_TESTS), self.old());
        }
        self.one_of(&["$o == $t", "$o \\== $t", "$o \\= $t", "$o @< $t", "$i < $i", "$i >= $i"])
    }

    fn arithmetic(&mut self) -> String {
        let template = self.pick(&["$i+$i", "$i-1", "$i*$i", "$i/2", "max($i, 1.5)", "$i mod 2"]);
        let (value, result) = (self.fill(template), self.variable());
        self.scope.numbers.push(result.clone());
        format!("{result} is {value}")
    }

    fn inspection(&mut self) -> String {
        self.one_of(&[
            "copy_term($t, $v)",
            "copy_term($o, $n)",
            "functor($v, g, 2)",
            "functor(f($o), $v, $n)",
            "arg($n, g($o, $t), $v)",
            "g($o, $t) =.. $v",
            "$v =.. [f, $t]",
            "term_variables($t, $v)",
            "length($l, $v)",
            "length($v, 2)",
            "sort($l, $v)",
            "msort($l, $n)",
            "keysort([b-$t, a-$o], $v)",
            "compare($n, $o, $t)",
            "member($v, $l)",
            "memberchk($t, $l)",
            "append($l, $t, $v)",
            "append($n, $v, $l)",
            "select($v, $l, $n)",
            "reverse($l, $v)",
            "nth1($n, $l, $v)",
            "between(1, 2, $v)",
            "atom_codes(ab, $v)",
        ])
    }

    fn closure(&mut self) -> String {
        if self.rng.u8(..3) == 0 {
            return self.one_of(&[
                "maplist([X, Y]>>(Y = f(X)), $l, $v)",
                "maplist([X]>>(X = $o), $l)",
                "call({$o}/[X]>>(X = $o), $t)",
                "foldl([X, Y, g(X, Y)]>>true, $l, $t, $v)",
                "maplist(=($v), $l)",
            ]);
        }
        let Some(callee) = self.callee() else { return self.inspection() };
        let missing = self.rng.usize(1..=self.arities[callee]);
        let closure = match self.repeat(self.arities[callee] - missing, Self::argument) {
            given if given.is_empty() => format!("p{callee}"),
            given => format!("p{callee}({})", given.join(", ")),
        };
        let templates: &[&str] = match missing {
            1 => &["call(#, $a)", "maplist(#, $l)", "include(#, $l, $n)", "exclude(#, $l, $n)"],
            2 => &["call(#, $a, $a)", "maplist(#, $l, $n)", "convlist(#, $l, $n)"],
            _ => &["call(#, $a, $a, $a)", "foldl(#, $l, $a, $n)", "maplist(#, $l, $n, $n)"],
        };
        let goal = self.one_of(templates);
        if self.rng.u8(..5) == 0 {
            let name = format!("G{}", self.rng.u16(..));
            return format!("{name} = {closure}, {}", goal.replace('#', &name));
        }
        goal.replace('#', &closure)
    }

    fn database(&mut self) -> String {
        self.one_of(&[
            "assertz(fact($t, $o))",
            "asserta(fact($o, $t))",
            "assertz(fact($t, $t)), fact($v, $n)",
            "( fact($v, $v) ; true )",
            "( retract(fact($v, $n)) -> true ; true )",
            "retractall(fact($t, _))",
        ])
    }

    fn coroutine(&mut self) -> String {
        let goal = if self.rng.bool() { self.call() } else { self.unification() };
        let templates =
            ["freeze($v, (#))", "freeze($o, (#))", "when(ground($o), (#))", "dif($v, $t), #"];
        self.one_of(&templates).replace('#', &goal)
    }

    fn control(&mut self, depth: usize) -> String {
        let template = self.pick(&[
            "( # ; # )",
            "( # ; # )",
            "( $c -> # ; # )",
            "( $c -> # ; # )",
            "( # -> # ; # )",
            "( # *-> # ; # )",
            "\\+ ( #, $c )",
            "\\+ \\+ ( # )",
            "once(( # ))",
            "ignore(( # ))",
            "forall(( # ), ( # ))",
            "findall($t, ( # ), $n)",
            "findall($o, ( #, # ), $v)",
            "bagof($o, ( # ), $n)",
            "setof($t, $o^( # ), $n)",
            "aggregate_all(count, ( # ), $n)",
            "catch(( #, throw(ball($t)) ), ball($v), ( # ))",
            "catch(( # ), error($n, _), ( # ))",
            "( $c -> throw(ball($t)) ; # )",
        ]);
        let mut pieces = template.split('#');
        let mut goal = self.fill(pieces.next().unwrap_or_default());
        for piece in pieces {
            goal += &self.goal(depth);
            goal += &self.fill(piece);
        }
        goal
    }
}

/// Terms.
impl Generator {
    fn one_of(&mut self, templates: &[&'static str]) -> String {
        let template = self.pick(templates);
        self.fill(template)
    }

    /// Replaces each `$` and the letter after it with a term or a test.
    fn fill(&mut self, template: &str) -> String {
        let mut pieces = template.split('$');
        let mut text = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            let (letter, rest) = piece.split_at(1);
            text += &match letter {
                "a" => self.argument(),
                "c" => self.test(),
                "i" => self.number(),
                "l" => self.list(1),
                "n" => self.fresh(),
                "o" => self.old(),
                "t" => self.term(2),
                "v" => self.variable(),
                _ => panic!("no placeholder is named ${letter}"),
            };
            text += rest;
        }
        text
    }

    /// An argument of a head: mostly one that matches anything.
    fn parameter(&mut self) -> String {
        match self.rng.u8(..10) {
            0..=5 => self.fresh(),
            6 => self.old(),
            _ => self.term(2),
        }
    }

    fn argument(&mut self) -> String {
        match self.rng.u8(..10) {
            0..=4 => self.variable(),
            5 | 6 => self.list(1),
            7 => self.number(),
            _ => self.term(2),
        }
    }

    fn term(&mut self, depth: usize) -> String {
        match self.rng.u8(..if depth == 0 { 6 } else { 11 }) {
            0..=3 => self.variable(),
            4 | 5 => self.pick(&CONSTANTS).to_owned(),
            6 => format!("f({})", self.term(depth - 1)),
            7 | 8 => format!("g({}, {})", self.term(depth - 1), self.term(depth - 1)),
            9 => format!("[{}|{}]", self.term(depth - 1), self.variable()),
            _ => self.list(depth - 1),
        }
    }

    fn list(&mut self, depth: usize) -> String {
        let length = self.rng.usize(..=3);
        let elements = match self.rng.u8(..4) {
            0 => self.repeat(length, Self::number),
            _ => self.repeat(length, |this| this.term(depth)),
        };
        format!("[{}]", elements.join(", "))
    }

    fn number(&mut self) -> String {
        match self.rng.choice(&self.scope.numbers) {
            Some(variable) if self.rng.bool() => variable.clone(),
            _ if self.rng.u8(..12) == 0 => self.old(),
            _ => self.rng.u8(..4).to_string(),
        }
    }

    fn variable(&mut self) -> String {
        if self.rng.bool() { self.old() } else { self.fresh() }
    }

    fn old(&mut self) -> String {
        match self.rng.choice(0..self.scope.variables) {
            Some(index) => format!("V{index}"),
            None => self.fresh(),
        }
    }

    fn fresh(&mut self) -> String {
        self.scope.variables += 1;
        format!("V{}", self.scope.variables - 1)
    }

    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.rng.usize(..choices.len())]
    }

    fn repeat(&mut self, times: usize, make: impl Fn(&mut Self) -> String) -> Vec<String> {
        (0..times).map(|_| make(self)).collect()
    }
}

fn clause(head: &str, body: &[String]) -> String {
    match body {
        [] => format!("{head}."),
        _ => format!("{head} :- {}.", body.join(", ")),
    }
}
