//! The rewritten program, as Prolog that loads.

use indexmap::IndexMap;

use super::names::{Names, Spelling};
use crate::load::{Project, Target};
use crate::magic::{self, Literal, Rule};
use crate::output::line;
use crate::program::{Action, ClauseId, Content, Expr, Frame, Point, Program, Unknown, Usage, Var};
use crate::syntax::{self, Atom, Dialect, Span, Term, VarId};
use crate::system::{self, Kind, MetaArgument};

/// The form of Marriott et al.'s section 9, or with `is_supplementary` the one that is evaluated.
pub fn prolog(project: &Project, program: &Program, is_supplementary: bool) -> String {
    let is_reserved = |name: &str, arity| {
        let is_own = || !project.find(None, Atom::new(name), arity).is_empty();
        let is_systems = |dialect| {
            system::system_predicate(dialect, name, arity)
                .is_some_and(|it| it.module == "system" || !is_own())
        };
        is_systems(Dialect::Swi)
            || is_systems(project.dialect)
            || system::is_user_hook(name, arity)
            || [",", ":-", "-->", "=>", "==>", ":", "|", "[|]"].contains(&name)
    };
    let spelling = Spelling { spell: &str::to_owned, is_reserved: &is_reserved, overloads: true };
    let mut names = Names::new(project, program, spelling, &|_| false);
    let states: Vec<String> =
        if is_supplementary { state_names(program, &mut names) } else { Vec::new() };

    // Answers first, then calls, and the clauses of each relation together.
    let mut relations: IndexMap<(Atom, usize), Vec<(bool, String)>> = IndexMap::new();
    let mut rules = Vec::new();
    for rule in magic::original(program).map(|rule| magic::guard(program, rule)) {
        match is_supplementary {
            true => magic::supplement(program, &rule, true, &mut |rule| rules.push(rule)),
            false => rules.extend(magic::demand(program, rule)),
        }
    }
    let is_query = |clause: ClauseId| program.clauses[clause].procedure == Program::QUERY;
    rules.retain(|rule| !matches!(rule.head, Literal::Head(clause) if is_query(clause)));
    rules.sort_by_key(|rule| !is_supplementary && !matches!(rule.head, Literal::Head(_)));
    for rule in &rules {
        let clause = clause_of(program, rule.head);
        let mut printer = Printer {
            project,
            program,
            names: &names,
            states: &states,
            variables: IndexMap::new(),
            tests: is_query(clause).then(Vec::new),
        };
        let (key, text) = printer.rule(rule, clause);
        relations.entry(key).or_default().push((is_query(clause), text));
    }

    let mut out = String::new();
    let texts = || relations.values().flatten().map(|(_, text)| text);
    if project.dialect.is_lenient() && !texts().all(|text| text.is_ascii()) {
        line!(out, ":- encoding(utf8).");
    }
    if project.dialect.is_lenient()
        && program
            .goals
            .iter()
            .any(|goal| matches!(goal.action, Action::IsVar(_) | Action::Builtin(..)))
    {
        line!(out, ":- style_check(-no_effect).\n");
    }
    for mut clauses in relations.into_values() {
        clauses.sort_by_key(|(is_entry, _)| *is_entry);
        clauses.iter().for_each(|(_, text)| line!(out, "{text}"));
        line!(out);
    }
    out.pop();
    out
}

/// `append_2_1` holds before the first goal of the second clause of `append`.
pub(in crate::output) fn state_names(program: &Program, names: &mut Names) -> Vec<String> {
    let mut states = vec![String::new(); program.goals.len()];
    for procedure in program.procedure_ids() {
        for (clause, number) in program.procedures[procedure].clauses().zip(1..) {
            for (point, step) in program.clauses[clause].points().zip(1..) {
                let stem = format!("{}_{number}_{step}", names.procedure(procedure).answer);
                states[point.index()] = names.fresh(&stem, program.live(point));
            }
        }
    }
    states
}

fn clause_of(program: &Program, literal: Literal) -> ClauseId {
    match literal {
        Literal::Head(clause) | Literal::CallHead(clause) => clause,
        Literal::Goal(point)
        | Literal::CallGoal(point)
        | Literal::Stored(point)
        | Literal::State(point) => program.goals[point].clause,
    }
}

/// Turns one rule into text.
struct Printer<'a> {
    project: &'a Project,
    program: &'a Program,
    names: &'a Names<'a>,
    states: &'a [String],
    /// How often each variable of the clause occurs; `None` stands for none of the clause's.
    variables: IndexMap<(Option<Var>, usize), usize>,
    /// For an entry, what is known of its opaque terms. Each is written as a variable.
    tests: Option<Vec<Term>>,
}

impl Printer<'_> {
    fn rule(&mut self, rule: &Rule, clause: ClauseId) -> ((Atom, usize), String) {
        let is_exit =
            matches!((rule.head, &rule.body[..]), (Literal::Head(_), [Literal::State(_)]));
        let head = match self.program.clauses[clause].points().next_back().filter(|_| is_exit) {
            Some(exit) => self.goal(exit),
            None => self.literal(rule.head),
        };
        let head = head.unwrap_or_else(|| compound("true", []));
        let mut body: Vec<Term> =
            rule.body.iter().filter_map(|literal| self.literal(*literal)).collect();
        body.extend(self.tests.take().into_iter().flatten());

        let names = self.variable_names(clause);
        let text = |goal: &Term| {
            let plain = goal.as_atom().filter(|atom| atom.as_str().is_ascii());
            plain.map_or_else(
                || syntax::pretty_in(goal, &names, self.project.dialect),
                syntax::operand,
            )
        };
        let goals: Vec<String> = body.iter().map(text).collect();
        let neck = if goals.is_empty() { "" } else { " :- " };
        let text = syntax::terminated(format!("{}{neck}{}", text(&head), goals.join(", ")));
        (head.callable().map_or((Atom::cons(), 0), |(name, args)| (name, args.len())), text)
    }

    /// The source's names where they are fit for use, and `_` for what occurs once.
    fn variable_names(&self, clause: ClauseId) -> Vec<Option<Atom>> {
        let source = self.program.clauses[clause].source;
        let written =
            source.map_or(&[][..], |(id, at)| &self.project.predicates[id].clauses[at].variables);
        let mut spare = (1..)
            .map(|number| Atom::new(&format!("V{number}")))
            .filter(|name| !written.contains(&Some(*name)));
        let names = self.variables.iter().map(|((var, _), count)| {
            let name = var
                .and_then(|var| *written.get(var.index())?)
                .filter(|name| !name.as_str().starts_with('_'));
            if *count == 1 { Some(Atom::new("_")) } else { name.or_else(|| spare.next()) }
        });
        names.collect()
    }

    /// `None` for what has no meaning in the rewritten program, such as a cut.
    fn literal(&mut self, literal: Literal) -> Option<Term> {
        let program = self.program;
        Some(match literal {
            Literal::Head(id) | Literal::CallHead(id) => {
                let (clause, is_call) = (&program.clauses[id], literal == Literal::CallHead(id));
                let pair = self.names.procedure(clause.procedure);
                compound(
                    if is_call { &pair.call } else { &pair.answer },
                    self.terms(&clause.head, &clause.frame),
                )
            }
            Literal::State(point) => compound(
                &self.states[point.index()],
                self.terms(&Expr::vars(program.live(point)), &program.goals[point].frame),
            ),
            Literal::CallGoal(point) | Literal::Stored(point) => match &program.goals[point].action
            {
                Action::Call { procedure, args, .. } => compound(
                    &self.names.procedure(*procedure).call,
                    self.terms(args, &program.goals[point].frame),
                ),
                Action::Store(store, args) => compound(
                    &self.names.procedure(*store).answer,
                    self.terms(args, &program.goals[point].frame),
                ),
                _ => return None,
            },
            Literal::Goal(point) => self.goal(point)?,
        })
    }

    fn goal(&mut self, point: Point) -> Option<Term> {
        let goal = &self.program.goals[point];
        let frame = &goal.frame;
        Some(match &goal.action {
            Action::Call { usage: Usage::Effect, .. } => return None,
            Action::Call { procedure, args, usage, .. } => {
                let call =
                    compound(&self.names.procedure(*procedure).answer, self.terms(args, frame));
                match (usage, args.last()) {
                    (Usage::Negation, _) => compound("\\+", [call]),
                    (Usage::FindAll(list) | Usage::Bag { list, .. }, Some(template)) => {
                        let name =
                            if matches!(usage, Usage::Bag { .. }) { "bagof" } else { "findall" };
                        compound(name, [self.term(template, frame), call, self.term(list, frame)])
                    }
                    _ => call,
                }
            }
            Action::Exit(args) => compound(
                &self.names.procedure(self.program.clauses[goal.clause].procedure).answer,
                self.terms(args, frame),
            ),
            Action::Unify(left, right) => {
                compound("=", [self.term(left, frame), self.term(right, frame)])
            }
            Action::IsVar(term) => compound("var", [self.term(term, frame)]),
            Action::Builtin(builtin, args) => {
                compound(builtin.plain_name(), self.terms(args, frame))
            }
            Action::Copy(terms) => {
                let (from, to) = terms.split_at(terms.len() / 2);
                compound(
                    "copy_term",
                    [compound("t", self.terms(from, frame)), compound("t", self.terms(to, frame))],
                )
            }
            Action::Unknown(Unknown::Closure, args) => compound("call", self.terms(args, frame)),
            Action::Unknown(
                Unknown::System { name, arity, .. } | Unknown::Undefined { name, arity, .. },
                args,
            ) if *arity == args.len() && self.takes_data(*name, *arity) => {
                compound(name.as_str(), self.terms(args, frame))
            }
            _ => return None,
        })
    }

    /// Whether the terms of an unknown goal are its arguments, as they are not for closures.
    fn takes_data(&self, name: Atom, arity: usize) -> bool {
        let target = Target::in_library(self.project.dialect, "system", name, arity);
        self.project.meta_arguments(target).iter().all(|meta| *meta == MetaArgument::Data)
    }

    fn terms(&mut self, terms: &[Expr], frame: &Frame) -> Vec<Term> {
        terms.iter().map(|term| self.term(term, frame)).collect()
    }

    fn term(&mut self, term: &Expr, frame: &Frame) -> Term {
        match term {
            Expr::Var(var) => self.variable((Some(frame.scope[var.index()]), 0)),
            Expr::Constant(constant) => Term::constant(*constant, Span::default()),
            Expr::Compound(name, args) => {
                let (mut name, mut args) = (*name, self.terms(args, frame));
                if let Some(keys) = syntax::dict_keys(name) {
                    let entries = keys.zip(args.split_off(1));
                    args.extend(
                        entries.flat_map(|(key, value)| [compound(key.as_str(), []), value]),
                    );
                    name = Atom::dict();
                }
                Term { node: syntax::Node::Compound(name, args.into()), span: Span::default() }
            }
            Expr::Opaque(opaque) => {
                if let Content::Term(written) = &opaque.content {
                    return self.term(written, frame);
                }
                let key = (None, self.variables.len());
                if let Some(test) = type_test(&opaque.kind).filter(|_| self.tests.is_some()) {
                    let test = compound(test, [self.variable(key)]);
                    self.tests.get_or_insert_default().push(test);
                }
                self.variable(key)
            }
        }
    }

    fn variable(&mut self, key: (Option<Var>, usize)) -> Term {
        let entry = self.variables.entry(key);
        let var = VarId::new(entry.index());
        *entry.or_default() += 1;
        Term::var(var, Span::default())
    }
}

fn type_test(kind: &Kind) -> Option<&'static str> {
    Some(match kind {
        Kind::Any => return None,
        Kind::Integer | Kind::Natural => "integer",
        Kind::Float | Kind::Number => "number",
        Kind::Atom | Kind::Atomic | Kind::String => "atomic",
        _ if kind.is_ground() => "ground",
        _ => "nonvar",
    })
}

fn compound(name: &str, args: impl IntoIterator<Item = Term>) -> Term {
    Term::apply(Atom::new(name), args, Span::default())
}
