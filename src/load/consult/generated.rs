//! The clauses that `library(record)` and `library(persistency)` make of their directives.
//!
//! They are written out as text and read, and then stand where the directive does.

use std::sync::Arc;

use super::{Loader, Place};
use crate::load::ModuleId;
use crate::load::draft::declared;
use crate::load::scan::Sentence;
use crate::load::terms::directive_goal;
use crate::syntax::{Atom, Dialect, Node, Reader, Settings, Span, Term, canonical};

/// `name:type=default`, in which only the name is needed.
struct Field {
    name: &'static str,
    type_text: Option<String>,
    default: String,
    starts_unbound: bool,
}

impl Loader<'_> {
    /// Loads what `expand` writes for each of the terms that a directive declares.
    pub(super) fn expand_each(
        &mut self,
        subjects: &Term,
        from: ModuleId,
        place: &Place,
        expand: fn(&Term) -> Option<String>,
    ) {
        for (qualifier, subject) in declared(subjects) {
            let module = self.draft.module_for(qualifier, from);
            let (text, settings) =
                (expand(subject).unwrap_or_default(), Settings::new(Dialect::Swi));
            let mut inner = Place::new(place.file, module, place.is_conditional());
            let mut reader = Reader::new(&text, subject.span.source);
            for read in std::iter::from_fn(|| reader.next_term(&settings)).flatten() {
                let variables: Arc<[_]> = vec![None; read.variables.len()].into();
                let term = placed_at(&read.term, subject.span);
                match directive_goal(&term) {
                    Some(goal) => self.follow_directive(goal, &variables, &mut inner),
                    None => {
                        let id = self.add_sentence(&Sentence { term, variables }, &inner);
                        id.inspect(|id| self.draft.project.predicates[*id].is_generated = true);
                    }
                }
            }
        }
    }
}

fn placed_at(term: &Term, span: Span) -> Term {
    let node = match &term.node {
        Node::Compound(name, args) => {
            Node::Compound(*name, args.iter().map(|arg| placed_at(arg, span)).collect())
        }
        other => other.clone(),
    };
    Term { node, span }
}

/// `:- record point(x:integer=0, y)`.
pub fn record(record: &Term) -> Option<String> {
    let (name, fields) = fields(record)?;
    let atom = |text: String| Atom::new(&text).to_string();
    let whole = |value: &dyn Fn(usize) -> String| goal(name, (0..fields.len()).map(value));
    let (plain, [default, is, make, data, set, set_all]) = (
        whole(&|at| format!("F{at}")),
        ["default_~", "is_~", "make_~", "~_data", "set_~_field", "set_~_fields"]
            .map(|it| atom(it.replace('~', name))),
    );
    let tests = fields.iter().enumerate().filter_map(|(at, field)| {
        let test = format!("error:is_of_type({}, F{at})", field.type_text.as_ref()?);
        Some(if field.starts_unbound {
            format!(", (var(F{at}) -> true ; {test})")
        } else {
            format!(", {test}")
        })
    });
    let mut text = format!(
        "{default}({}).
        {is}(Record) :- var(Record), !, fail.
        {is}({plain}) :- true{}.
        {make}(Fields, Record) :- {make}(Fields, Record, []).
        {make}(Fields, Record, Rest) :- {default}(Old), {set_all}(Fields, Old, Record, Rest).
        {set_all}(Fields, Old, New) :- {set_all}(Fields, Old, New, []).
        {set_all}([], Record, Record, []).
        {set_all}([Field|Fields], Old, New, Rest) :-
            ( {set}(Field, Old, Next) -> {set_all}(Fields, Next, New, Rest)
            ; Rest = [Field|Others], {set_all}(Fields, Old, New, Others) ).\n",
        whole(&|at| fields[at].default.clone()),
        tests.collect::<String>(),
    );
    for (at, field) in fields.iter().enumerate() {
        let (own, number, test) = (field.name, at + 1, field.test("Value"));
        let [get, put, keep] = [
            format!("{name}_{own}"),
            format!("set_{own}_of_{name}"),
            format!("nb_set_{own}_of_{name}"),
        ]
        .map(atom);
        let changed =
            whole(&|other| if other == at { "Value".to_owned() } else { format!("F{other}") });
        // The type may be another record, which the library tests with that one's `is_` predicate.
        if let Some(other) = field.type_text.as_ref().filter(|it| !it.contains(['(', '\''])) {
            text += &format!(":- public({}/1).\n", atom(format!("is_{other}")));
        }
        let (option, own) = (goal(own, ["Value".to_owned()]), Atom::new(own));
        text += &format!(
            "{get}({plain}, F{at}).
            {data}({own}, Record, Value) :- {get}(Record, Value).
            {put}(Value, {plain}, {changed}) :- {test}.
            {put}(Value, Record) :- {test}, setarg({number}, Record, Value).
            {keep}(Value, Record) :- {test}, nb_setarg({number}, Record, Value).
            {set}({option}, {plain}, {changed}) :- {test}.\n"
        );
    }
    Some(text)
}

/// `:- persistent fact(name:atom)`. Its file may hold any facts of those types.
pub fn persistent(fact: &Term) -> Option<String> {
    let (name, fields) = fields(fact)?;
    let each = |text: &dyn Fn(usize, &Field) -> String| {
        fields.iter().enumerate().map(|(at, field)| text(at, field) + ", ").collect::<String>()
    };
    let head =
        |prefix| goal(&format!("{prefix}{name}"), (0..fields.len()).map(|at| format!("F{at}")));
    let (fact, tests) = (head(""), each(&|at, field| field.test(&format!("F{at}"))));
    let [add, add_first, remove, remove_all] =
        ["assert_", "asserta_", "retract_", "retractall_"].map(head);
    Some(format!(
        ":- dynamic({}/{}).
        :- ignore(({}{tests}assertz({fact}))).
        {add} :- {tests}assertz({fact}).
        {add_first} :- {tests}asserta({fact}).
        {remove} :- retract({fact}).
        {remove_all} :- retractall({fact}).",
        Atom::new(name),
        fields.len(),
        each(&|at, _| format!("read(F{at})")),
    ))
}

fn goal(name: &str, args: impl IntoIterator<Item = String>) -> String {
    let args: Vec<String> = args.into_iter().collect();
    if args.is_empty() {
        Atom::new(name).to_string()
    } else {
        format!("{}({})", Atom::new(name), args.join(", "))
    }
}

fn fields(subject: &Term) -> Option<(&'static str, Vec<Field>)> {
    let (name, fields) = subject.parts()?;
    Some((name, fields.iter().map(Field::read).collect::<Option<_>>()?))
}

impl Field {
    fn read(term: &Term) -> Option<Field> {
        let text = |term: &Term| canonical(term, &[], Dialect::Swi);
        // The fields of a persistent fact need no names.
        Some(match term.parts().or(term.as_var().map(|_| ("_", &[][..])))? {
            ("=", [field, default]) => {
                // The defaults of several fields may have a variable in common.
                let count = default.subterms().filter_map(Term::as_var).map(|it| it.index() + 1);
                let names =
                    (0..count.max().unwrap_or(0)).map(|at| Some(Atom::new(&format!("D{at}"))));
                let starts_unbound = default.as_var().is_some();
                let default = canonical(default, &Vec::from_iter(names), Dialect::Swi);
                Field { default, starts_unbound, ..Field::read(field)? }
            }
            (":", [field, type_term]) => {
                let is_any = matches!(type_term.parts(), Some(("any", [])));
                Field { type_text: (!is_any).then(|| text(type_term)), ..Field::read(field)? }
            }
            (name, _) => {
                Field { name, type_text: None, default: "_".to_owned(), starts_unbound: true }
            }
        })
    }

    /// The goal that throws unless a value is of its type.
    fn test(&self, value: &str) -> String {
        self.type_text
            .as_ref()
            .map_or("true".to_owned(), |it| format!("error:must_be({it}, {value})"))
    }
}
