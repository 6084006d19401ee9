//! Random programs that use much more of the language: the described built-ins and libraries,
//! modules, grammar rules, dicts, tables, flags, and terms that are changed or put aside.

use std::sync::LazyLock;

use super::Generator;

const BUILTINS: &str = include_str!("../../src/system/data/builtins.txt");
const SUMMARIES: &str = include_str!("../../src/dialect/swi/summaries.tsv");

/// The headings and modules whose predicates touch nothing outside the program.
const HEADINGS: [&str; 8] = [
    "% Type tests",
    "% Comparison",
    "% Arithmetic",
    "% Terms",
    "% Sorting",
    "% Atoms",
    "% Text",
    "% Dicts",
];
const MODULES: &str =
    "assoc dicts error heaps lists occurs ordsets pairs rbtrees strings swi_option terms ugraphs";

/// The predicates with a model that call a goal.
const CALLING: [&str; 14] = [
    "ignore(#)",
    "forall(#, $c)",
    "findall($t, #, $v, $l)",
    "aggregate_all(bag($t), #, $v)",
    "aggregate_all(set($o), #, $v)",
    "aggregate_all(max($i), #, $v)",
    "aggregate_all(max($i, $t), #, $v)",
    "aggregate_all(sum($i), #, $v)",
    "limit(1, #)",
    "offset(1, #)",
    "distinct($o, #)",
    "call_nth(#, $v)",
    "setup_call_cleanup($c, #, true)",
    "call_cleanup(#, $v = $t)",
];

/// What a program has beyond the core.
#[derive(Default)]
pub struct Extras {
    library: bool,
    grammar: bool,
    dicts: bool,
    changes: bool,
    globals: bool,
}

/// The text of the program that `seed` stands for, and that of the module `part_SEED` if it has one.
pub fn program(seed: u64) -> (String, Option<String>) {
    let mut this = Generator::new(seed);
    let mut one_in = |count: u8| this.rng.u8(..count) == 0;
    let [library, grammar, dicts, changes, globals] = [1, 3, 3, 4, 4].map(&mut one_in);
    let [has_module, has_table, checks_occurrence, has_codes] = [3, 4, 8, 6].map(one_in);
    this.extras = Some(Extras { library, grammar, dicts, changes, globals });

    let mut head = Vec::new();
    head.extend(checks_occurrence.then(|| ":- set_prolog_flag(occurs_check, true).".to_owned()));
    head.extend(has_codes.then(|| ":- set_prolog_flag(double_quotes, codes).".to_owned()));
    head.extend(has_module.then(|| format!(":- use_module(part_{seed}).")));
    let count = this.arities.len();
    let split = if has_module { this.rng.usize(1..count) } else { count };
    if has_table {
        let tabled = this.rng.usize(..split);
        let mut modes = vec!["_"; this.arities[tabled]];
        modes[0] = this.pick(&["_", "_", "_", "max", "first"]);
        head.push(format!(":- table p{tabled}({}).", modes.join(", ")));
    }
    let tops: Vec<String> = (0..count).rev().map(|it| this.top_clause(it)).collect();
    let text = [head, tops, vec!["top.".to_owned()], this.clauses(0..split)].concat().join("\n");

    let exports: Vec<String> =
        (split..count).map(|it| format!("p{it}/{}", this.arities[it])).collect();
    let header = format!(":- module(part_{seed}, [{}]).", exports.join(", "));
    (text, has_module.then(|| [vec![header], this.clauses(split..count)].concat().join("\n")))
}

impl Generator {
    /// Some predicates, and all that their goals may need beside them.
    fn clauses(&mut self, predicates: std::ops::Range<usize>) -> Vec<String> {
        let mut lines =
            Vec::from_iter(self.features.database.then(|| ":- dynamic fact/2.".to_owned()));
        predicates.for_each(|predicate| lines.extend(self.predicate(predicate)));
        for _ in 0..3 {
            self.enter(self.arities.len());
            let bodies = [
                "[$t]",
                "[]",
                "[$v], !",
                "{ $c }, [$o]",
                "\"s\"",
                "\\+ [a], [$v]",
                "( [a] -> [] ; [$t] )",
            ];
            let (head, first, second) =
                (self.parameter(), self.one_of(&bodies), self.one_of(&bodies));
            lines.push(format!("word({head}) --> {first}, {second}."));
        }
        lines.push("words([]) --> [].\nwords([W|Ws]) --> word(W), !, words(Ws).".to_owned());
        if self.extras.as_ref().is_some_and(|it| it.changes) {
            lines.push("poke(Cell, Value) :- setarg(1, Cell, Value).".to_owned());
        }
        lines.push("seen(_, _, _).\n".to_owned());
        lines
    }

    /// `None` for a program without extras, and now and then for the others.
    pub(super) fn extra_goal(&mut self) -> Option<String> {
        let Extras { library, grammar, dicts, changes, globals } = *self.extras.as_ref()?;
        Some(match self.rng.u8(..24) {
            0..=4 if library => self.described_goal(),
            5 | 6 if grammar => self.one_of(&[
                "phrase(word($a), $l, $v)",
                "phrase(word($t), $n)",
                "phrase(word($t), $v, $n), phrase(word($v), $o, $l)",
                "length(Ws, 2), phrase(words(Ws), $v)",
                "phrase(( word($v) ; [$t] ), $l, $n)",
            ]),
            7 | 8 if dicts => self.one_of(&[
                "$v = _{a: $t, b: $o}",
                "$v = t{a: $t}.put(b, $t)",
                "$n = _{a: $t, b: $t}.a",
                "$n = _{a: $o}.get(b, $t)",
                "( is_dict($o) -> true ; $v = t{a: $i} )",
                "get_dict($v, t{a: $t, b: $t}, $v)",
            ]),
            9 | 10 if changes => {
                // A variable that stands in the very place that is set would be overwritten.
                let (value, cell) = (self.term(1), self.fresh());
                let change = [
                    "poke(#, f($t))",
                    "poke(#, [$o])",
                    "nb_setarg(1, #, f($t))",
                    "setarg(1, #, 1)",
                ];
                let change = self.one_of(&change).replace('#', &cell);
                format!("{cell} = cell(g({value}, a)), {}, {change}", self.call())
            }
            11 | 12 if globals => self.one_of(&[
                "b_setval(k, $t)",
                // A bare variable would be the very place that `b_setval/2` overwrites.
                "nb_setval(k, f($t))",
                "b_setval(k, $o), b_getval(k, $v)",
                "( nb_current(k, $v) -> true ; true )",
                "recordz(k, $t, Record), recorded(k, $v, Record), erase(Record)",
            ]),
            13 if library => {
                let sinks = ["atom(#)", "string(#)", "codes(#)", "chars(#)", "codes(#, $v)"];
                let text = self.one_of(&["$v", "$n", "a", "\"a\"", "[a|$v]"]);
                let sink = self.one_of(&sinks).replace('#', &text);
                let goals = ["format(#, a, [])", "format(#, '~w', [$i])", "with_output_to(#, $c)"];
                self.one_of(&goals).replace('#', &sink)
            }
            14 if library => self.one_of(&CALLING).replace('#', &self.call()),
            15 if library => self.one_of(&[
                "compare($v, $o, $t)",
                "compare(Order, $o, $t), ( Order = (=) -> $o = $o ; true )",
                "predsort([O, X, Y]>>compare(O, X, Y), $l, $v)",
                "partition(==($o), $l, $v, $n)",
                "scanl([X, Y, g(X, Y)]>>true, $l, $t, $v)",
                "max_list([$i|$l], $v)",
            ]),
            _ => return None,
        })
    }

    fn described_goal(&mut self) -> String {
        let (name, arguments) = self.rng.choice(&*DESCRIBED).expect("the tables have lines");
        let arguments = arguments.iter().map(|argument| {
            let is_output = argument.starts_with('?') && self.rng.u8(..5) < 2;
            match argument[1..].split('(').next() {
                _ if is_output => self.variable(),
                _ if self.rng.u8(..5) == 0 => self.argument(),
                Some("integer" | "natural" | "number" | "evaluable") => self.number(),
                Some("text" | "atom" | "atomic" | "string") => {
                    self.one_of(&["a", "ab", "'1'", "\"s t\"", "1", "[]"])
                }
                Some("list") if self.rng.u8(..3) == 0 => self.fill("[a-$t, b-$o]"),
                Some("list") => self.list(1),
                _ => self.argument(),
            }
        });
        format!("'{}'({})", name.replace('\\', "\\\\"), arguments.collect::<Vec<_>>().join(", "))
    }
}

/// The name of each harmless predicate, and the role and kind of each of its arguments.
static DESCRIBED: LazyLock<Vec<(&str, Vec<&str>)>> = LazyLock::new(|| {
    let is_wanted = |module: &str| MODULES.split(' ').any(|it| it == module);
    let (mut is_harmless, mut lines) = (false, Vec::new());
    for paragraph in BUILTINS.split("[system iso]").next().unwrap_or_default().split("\n\n") {
        let module = paragraph.strip_prefix('[').and_then(|it| it.split_once(']'));
        is_harmless = HEADINGS.iter().any(|it| paragraph.starts_with(it))
            || module.is_some_and(|(module, _)| is_wanted(module))
            || is_harmless && !paragraph.starts_with(['%', '[']);
        let own =
            paragraph.lines().filter(|line| is_harmless && !line.starts_with(['%', '[', '.']));
        lines.extend(own.filter_map(|line| line.split_once('(')));
    }
    lines.extend(SUMMARIES.lines().filter_map(|line| {
        let (module, rest) = line.split_once(':')?;
        is_wanted(module).then_some((rest.split('\t').next()?, rest.split_once("\t(")?.1))
    }));
    lines.retain(|(name, rest)| !rest.contains("unfollowed") && *name != "set_random");
    lines
        .into_iter()
        .map(|(name, rest)| (name, arguments(rest)))
        .filter(|it| !it.1[0].is_empty())
        .collect()
});

/// Those before the parenthesis that closes them.
fn arguments(text: &str) -> Vec<&str> {
    let (mut depth, mut start, mut found) = (0, 0, Vec::new());
    for (at, c) in text.char_indices() {
        if depth == 0 && matches!(c, ',' | ')') {
            found.push(text[start..at].trim());
            start = at + 1;
        }
        depth += i32::from(c == '(') - i32::from(c == ')');
        if depth < 0 {
            break;
        }
    }
    found
}
