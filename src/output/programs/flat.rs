//! The rewritten program as flat Datalog over 1 (ground) and 0 (not ground), for outside engines.
//!
//! Its least model is the monovariant Pos result: each relation holds the models of a formula.
//! What is known of a copy depends on a whole formula and not on one model, so `findall/3`,
//! `copy_term/2`, `var/1` and the database say nothing here.

use rustc_hash::FxHashSet;

use super::magic::state_names;
use super::names::{Names, Spelling};
use crate::error::Error;
use crate::load::{PredicateId, Project};
use crate::magic::{self, Literal, Rule};
use crate::output::line;
use crate::program::{Action, Expr, Origin, Point, Program, Usage, Var};
use crate::system::Flow;

/// A rule over more variables has too many instances to run.
pub const WIDTH_LIMIT: usize = 20;

/// The engine that is to read it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Syntax {
    Asp,
    Souffle,
}

const RESERVED: &[&str] = &["not", "bit", "both"];
/// With the macros that the C preprocessor has on some machines, since Soufflé runs that first.
const SOUFFLE_KEYWORDS: &str = "\
    as min max sum mean count range cat ord strlen substr match contains nil true false band \
    bor bxor bnot bshl bshr bshru land lor lxor lnot autoinc to_float to_number to_string \
    to_unsigned input output printsize inline no_inline magic no_magic override overridable \
    btree btree_delete brie eqrel stateful debug_delta fold recursive_iteration_cnt plan choice \
    number symbol unsigned float itou itof utoi utof ftoi ftou linux unix i386 sun sparc mips";

pub fn program(project: &Project, program: &Program, syntax: Syntax) -> Result<String, Error> {
    refuse_wide(project, program)?;
    let versioned: FxHashSet<PredicateId> = program
        .procedures
        .iter()
        .filter_map(|procedure| match procedure.origin {
            Origin::Predicate(id, Some(_)) => Some(id),
            _ => None,
        })
        .collect();
    let is_reserved = |name: &str, _| {
        RESERVED.contains(&name)
            || syntax == Syntax::Souffle && SOUFFLE_KEYWORDS.split(' ').any(|word| word == name)
    };
    let spelling = Spelling {
        spell: &identifier,
        is_reserved: &is_reserved,
        overloads: syntax == Syntax::Asp,
    };
    let mut names = Names::new(project, program, spelling, &|id| versioned.contains(&id));
    let states = state_names(program, &mut names);

    let mut writer = Writer {
        program,
        names: &names,
        states: &states,
        body: Vec::new(),
        spare: 0,
        out: String::new(),
    };
    writer.declarations(project, syntax);
    for rule in magic::original(program) {
        magic::supplement(program, &magic::guard(program, rule), true, &mut |rule| {
            writer.rule(&rule)
        });
    }
    writer.fold_versions(&versioned);
    Ok(writer.out)
}

fn refuse_wide(project: &Project, program: &Program) -> Result<(), Error> {
    let heads = program.clauses.iter().map(|clause| (clause, clause.frame.width()));
    let goals =
        program.goals.iter().map(|goal| (&program.clauses[goal.clause], goal.frame.width()));
    let Some((clause, width)) = heads.chain(goals).find(|(_, width)| *width > WIDTH_LIMIT) else {
        return Ok(());
    };
    let mut name = program.name(project, clause.procedure);
    if let Some((id, number)) = clause.source {
        let span = project.predicates[id].clauses[number].span;
        name = format!(
            "clause {} of {name} ({}:{})",
            number + 1,
            project.source(span.source).path.display(),
            project.position(span).0
        );
    }
    Err(Error::TooWide { clause: name, width, limit: WIDTH_LIMIT })
}

fn identifier(name: &str) -> String {
    let name: String =
        name.chars().map(|c| if c.is_ascii_alphanumeric() { c } else { '_' }).collect();
    if name.starts_with(|c: char| c.is_ascii_lowercase()) { name } else { format!("p{name}") }
}

struct Writer<'a> {
    program: &'a Program,
    names: &'a Names<'a>,
    states: &'a [String],
    /// The body of the rule being written, and how many variables it has besides the frame's.
    body: Vec<String>,
    spare: usize,
    out: String,
}

impl Writer<'_> {
    fn declarations(&mut self, project: &Project, syntax: Syntax) {
        let (program, names) = (self.program, self.names);
        let comment = if syntax == Syntax::Asp { "%" } else { "//" };
        line!(self.out, "{comment} 1 is ground. call_p holds the calls of p, and p its successes.");
        let mut declared = FxHashSet::default();
        let mut declare = |out: &mut String, name: &str, arity: usize, is_shown: bool| {
            let columns: Vec<String> = (1..=arity).map(|at| format!("a{at}: number")).collect();
            match (syntax, is_shown) {
                _ if !declared.insert((name.to_owned(), arity)) => {}
                (Syntax::Asp, false) => line!(out, "#defined {name}/{arity}."),
                (Syntax::Asp, true) => line!(out, "#defined {name}/{arity}. #show {name}/{arity}."),
                (Syntax::Souffle, false) => line!(out, ".decl {name}({})", columns.join(", ")),
                (Syntax::Souffle, true) => {
                    line!(out, ".decl {name}({})\n.output {name}", columns.join(", "))
                }
            }
        };
        for id in project.predicate_ids() {
            let (pair, arity) = (names.predicate(id), project.predicates[id].arity);
            line!(self.out, "{comment} {} is {}", pair.answer, project.indicator(id));
            [&pair.answer, &pair.call]
                .iter()
                .for_each(|name| declare(&mut self.out, name, arity, project.is_users(id)));
        }
        for id in program.procedure_ids() {
            let (pair, arity) = (names.procedure(id), program.procedures[id].arity);
            [&pair.answer, &pair.call]
                .iter()
                .for_each(|name| declare(&mut self.out, name, arity, false));
        }
        for (point, name) in self.states.iter().enumerate() {
            declare(&mut self.out, name, program.live(Point::new(point)), false);
        }
        declare(&mut self.out, "bit", 1, false);
        declare(&mut self.out, "both", 3, false);
        line!(self.out, "\nbit(0). bit(1).\nboth(0,0,0). both(0,1,0). both(1,0,0). both(1,1,1).\n");
    }

    fn rule(&mut self, rule: &Rule) {
        let program = self.program;
        let (head, terms): (&str, Vec<Expr>) = match (rule.head, &rule.body[..]) {
            (Literal::State(first), [] | [Literal::CallHead(_)]) => {
                let clause = &program.clauses[program.goals[first].clause];
                self.bind(0..clause.frame.width());
                if !rule.body.is_empty() {
                    self.atom(&self.names.procedure(clause.procedure).call, &clause.head);
                }
                (
                    &self.states[first.index()],
                    clause.frame.keep.iter().copied().map(Expr::Var).collect(),
                )
            }
            (head, &[Literal::State(point), ..]) => {
                let goal = &program.goals[point];
                self.atom(&self.states[point.index()], &Expr::vars(program.live(point)));
                self.bind(program.live(point)..goal.frame.width());
                match (head, &goal.action) {
                    (Literal::State(next), action) if self.effect(action, goal.frame.width()) => (
                        &self.states[next.index()],
                        goal.frame.keep.iter().copied().map(Expr::Var).collect(),
                    ),
                    (Literal::CallGoal(_), Action::Call { procedure, args, .. }) => {
                        (&self.names.procedure(*procedure).call, args.to_vec())
                    }
                    (Literal::Stored(_), Action::Store(store, args)) => {
                        (&self.names.procedure(*store).answer, args.to_vec())
                    }
                    (Literal::Head(clause), Action::Exit(args)) => (
                        &self.names.procedure(program.clauses[clause].procedure).answer,
                        args.to_vec(),
                    ),
                    _ => return self.body.clear(),
                }
            }
            _ => return,
        };
        self.finish(head, &terms);
    }

    /// Adds what a goal makes of groundness. False if it cannot succeed.
    fn effect(&mut self, action: &Action, width: usize) -> bool {
        match action {
            Action::Call { procedure, args, usage: Usage::Keep, .. } => {
                self.atom(&self.names.procedure(*procedure).answer, args)
            }
            Action::Unify(left, right) => {
                return left.equate(right, &mut |left, right| {
                    self.equal(&left.variables(), &right.variables())
                });
            }
            Action::Builtin(builtin, args) => {
                for (_, arg) in builtin
                    .arguments
                    .iter()
                    .zip(args)
                    .filter(|(argument, _)| argument.kind.is_ground())
                {
                    self.equal(&arg.variables(), &[]);
                }
                for (flow, rest) in builtin.flows.iter().zip(width..) {
                    match *flow {
                        Flow::Same(left, right) => {
                            _ = self.equal(&args[left].variables(), &args[right].variables())
                        }
                        Flow::Part { part, wholes } | Flow::Within { part, wholes } => {
                            self.bind(rest..rest + 1);
                            self.equal(
                                &wholes
                                    .iter()
                                    .flat_map(|at| args[at].variables())
                                    .collect::<Vec<_>>(),
                                &[args[part].variables(), vec![Var::new(rest)]].concat(),
                            );
                        }
                        Flow::Elements { .. } | Flow::Copy { .. } => {}
                    }
                }
                return !builtin.never_succeeds;
            }
            _ => {}
        }
        true
    }

    /// A predicate's relations are the union of those of its versions.
    fn fold_versions(&mut self, versioned: &FxHashSet<PredicateId>) {
        for id in self.program.procedure_ids() {
            let procedure = &self.program.procedures[id];
            let Origin::Predicate(predicate, shape) = &procedure.origin else { continue };
            let (own, folded, parameters) = (
                self.names.procedure(id),
                self.names.predicate(*predicate),
                Expr::vars(procedure.arity),
            );
            for (own, folded) in [(&own.call, &folded.call), (&own.answer, &folded.answer)] {
                if versioned.contains(predicate) {
                    self.atom(own, &parameters);
                    self.bind(procedure.arity..shape.as_ref().map_or(0, |shape| shape.variables));
                    self.finish(
                        folded,
                        shape.as_ref().map_or(&parameters, |shape| &shape.arguments),
                    );
                }
            }
        }
    }

    fn bind(&mut self, variables: std::ops::Range<usize>) {
        self.body.extend(variables.map(|var| format!("bit(X{var})")));
    }

    fn equal(&mut self, left: &[Var], right: &[Var]) -> bool {
        let equation = format!("{} = {}", self.groundness(left), self.groundness(right));
        self.body.push(equation);
        true
    }

    /// A Datalog term that is 1 if all the variables are.
    fn groundness(&mut self, variables: &[Var]) -> String {
        let all = variables.iter().map(|var| format!("X{}", var.0)).reduce(|all, var| {
            self.spare += 1;
            self.body.push(format!("both({all},{var},G{})", self.spare));
            format!("G{}", self.spare)
        });
        all.unwrap_or_else(|| "1".to_owned())
    }

    fn applied(&mut self, name: &str, terms: &[Expr]) -> String {
        let args: Vec<String> =
            terms.iter().map(|term| self.groundness(&term.variables())).collect();
        format!("{name}({})", args.join(","))
    }

    fn atom(&mut self, name: &str, terms: &[Expr]) {
        let atom = self.applied(name, terms);
        self.body.push(atom);
    }

    fn finish(&mut self, head: &str, terms: &[Expr]) {
        let head = self.applied(head, terms);
        line!(
            self.out,
            "{head}{}{}.",
            if self.body.is_empty() { "" } else { " :- " },
            self.body.join(", ")
        );
        (self.body, self.spare) = (Vec::new(), 0);
    }
}
