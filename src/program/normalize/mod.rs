//! From the text of one predicate to goals of the normal form.

mod bindings;
mod builtin;
mod call;
mod control;
mod database;
mod higher_order;
mod inspection;
mod lambda;
mod scope;
mod setting;
mod shape;
mod tabling;
mod unfixed;

pub(super) use scope::{UNKNOWN_MODULE, is_seen_from, seen_from};
pub(super) use setting::{Definition, Setting};
pub(super) use shape::{Skeleton, Version, placed};

use super::compile::lower::{Block, Draft, Item, Lowered, Nested, Place, lower};
use super::compile::synthetic;
use super::compile::unit::{Effects, Request, Unit};
use super::reuse::Lookups;
use super::{Action, Construct, Expr, NameUse, Unknown, Usage};
use crate::load::{self, Assumption, Directive, ModuleId};
use crate::syntax::{Atom, Constant, Span, Term, VarId};
use crate::system::{Determinism, Kind};
use bindings::{Bindings, names_in};
use lambda::lambda_header;

/// A clause with more variables is not looked into.
const VARIABLE_LIMIT: usize = 10_000;
/// Nor is one in which more are live at once.
const WIDTH_LIMIT: usize = 1_100;
/// How many closures may be opened within one clause. Each may hold two more.
const CLOSURE_FUEL: usize = 10_000;

/// Normalises the clauses of a definition, or of one version of it.
pub(super) fn clauses(
    setting: &Setting,
    definition: Definition,
    version: Option<&Version>,
    refused: &[Request],
) -> Unit {
    let (mut unit, lookups) = (Unit::default(), Lookups::new(setting.notes_lookups));
    let text = setting.text(definition);
    for (index, clause) in text.clauses().iter().enumerate() {
        if version.is_none_or(|version| version.may_match(&clause.head)) {
            let mut lowered = |is_too_large| {
                let module = match definition {
                    Definition::Predicate(_) => clause.module,
                    Definition::Model { caller, .. } => caller,
                };
                let normalizer =
                    Normalizer::new(setting, &mut unit, &lookups, module, &clause.variables);
                let mut normalizer = Normalizer { version, refused, ..normalizer };
                let draft = normalizer.clause(definition, index, clause, is_too_large)?;
                Some(lower(draft, &mut unit))
            };
            let is_too_wide = |(clause, goals): &Lowered| {
                goals
                    .iter()
                    .map(|goal| &goal.frame)
                    .chain([&clause.frame])
                    .any(|frame| frame.width() > WIDTH_LIMIT)
            };
            let clause = match lowered(clause.variables.len() > VARIABLE_LIMIT) {
                Some(clause) if is_too_wide(&clause) => lowered(true),
                clause => clause,
            };
            unit.clauses.extend(clause);
        }
    }
    if let Definition::Predicate(id) = definition {
        let predicate = &setting.project.predicates[id];
        if predicate.is_dynamic || predicate.is_open {
            synthetic::other_clauses(setting, id, &mut unit);
        }
        if predicate.has_moded_table() {
            synthetic::tabled_answers(setting, id, &mut unit);
        }
    }
    Unit { lookups: lookups.into_vec(), ..unit }
}

/// Adds a clause without arguments that runs a directive.
pub(super) fn directive(
    setting: &Setting,
    directive: &Directive,
    refused: &[Request],
    unit: &mut Unit,
) {
    let lookups = Lookups::default();
    let normalizer =
        Normalizer::new(setting, unit, &lookups, directive.module, &directive.variables);
    let mut normalizer = Normalizer { refused, has_unfixed: true, ..normalizer };
    let head = Term::constant(Constant::Nil, directive.term.span);
    normalizer.whole_body(&head, &directive.term, Context::new(Scope::Module(directive.module)));
    let place = Place::in_module(directive.module, directive.term.span);
    let items = normalizer.items;
    let draft =
        Draft { place, is_matching: false, head: Box::default(), items, exit: Box::default() };
    let clause = lower(draft, unit);
    unit.clauses.push(clause);
}

/// The state of normalising one clause.
struct Normalizer<'a> {
    setting: &'a Setting<'a>,
    unit: &'a mut Unit,
    /// All that is read of the project, but for the clause and what a snapshot holds, is noted.
    lookups: &'a Lookups,
    /// See [`super::Clause::module`].
    module: ModuleId,
    /// The version of the procedure that the clause belongs to.
    version: Option<&'a Version>,
    /// The versions that it must do without.
    refused: &'a [Request],
    names: &'a [Option<Atom>],
    bindings: Bindings,
    /// The goals of the innermost block so far.
    items: Vec<Item>,
    /// The variables whose values are changed in place.
    mutated: Vec<VarId>,
    /// See [`Normalizer::has_unfixed_terms`].
    has_unfixed: bool,
    /// The variables that stand for such terms.
    stand_ins: Vec<VarId>,
    marks: u32,
    fuel: usize,
    open_lambdas: usize,
}

/// How a goal is to be read.
#[derive(Clone, Copy)]
struct Context {
    scope: Scope,
    /// It is a goal of the clause's own text, and gets a mark.
    is_marked: bool,
    /// See [`Action::Call`].
    is_quiet: bool,
    /// Its closures and asserted clauses belong to the caller's module, which is not known.
    is_transparent: bool,
}

/// Where the name of a goal is looked up.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Scope {
    Module(ModuleId),
    /// Within the clauses that describe a library.
    Model(&'static str),
    /// A module that is not loaded, as seen from one that is.
    Foreign(ModuleId, Atom),
    /// A module that is not known before the run.
    Unknown,
}

impl Context {
    fn new(scope: Scope) -> Context {
        Context { scope, is_marked: false, is_quiet: false, is_transparent: false }
    }

    /// The context of the closures among a goal's arguments.
    fn of_arguments(self) -> Context {
        let scope = if self.is_transparent { Scope::Unknown } else { self.scope };
        Context { scope, is_transparent: false, ..self }
    }

    fn unmarked(self) -> Context {
        Context { is_marked: false, ..self }
    }
}

impl<'a> Normalizer<'a> {
    fn new(
        setting: &'a Setting,
        unit: &'a mut Unit,
        lookups: &'a Lookups,
        module: ModuleId,
        names: &'a [Option<Atom>],
    ) -> Self {
        let bindings = Bindings::new(names.len(), setting.options.is_literal);
        let (items, mutated) = (Vec::new(), Vec::new());
        Normalizer {
            setting,
            unit,
            lookups,
            module,
            version: None,
            refused: &[],
            names,
            bindings,
            items,
            mutated,
            has_unfixed: false,
            stand_ins: Vec::new(),
            marks: 0,
            fuel: CLOSURE_FUEL,
            open_lambdas: 0,
        }
    }

    /// `None` if the head cannot match the shape of the version.
    fn clause(
        &mut self,
        definition: Definition,
        index: usize,
        clause: &load::Clause,
        is_too_large: bool,
    ) -> Option<Draft> {
        let (source, scope) = match definition {
            Definition::Predicate(id) => (Some((id, index)), Scope::Module(clause.module)),
            Definition::Model { module, .. } => (None, Scope::Model(module)),
        };
        let place = Place { source, ..Place::in_module(self.module, clause.span) };
        let written = clause.head.callable().map_or(&[][..], |(_, args)| args);
        if is_too_large {
            let arity = self.version.map_or(written.len(), |version| version.parameters);
            return Some(self.too_large(clause, arity, place));
        }
        let id = source.map(|(id, _)| id);
        let predicate = id.map(|id| &self.setting.project.predicates[id]);
        let tabling = predicate.and_then(|predicate| predicate.tabling.as_deref());
        let tabling = tabling.unwrap_or(&[]);
        self.has_unfixed = id.is_some() && self.has_unfixed_terms(clause);
        let mut stand_ins = Vec::new();
        let mut fixed: Vec<Term> = match self.has_unfixed {
            true => written.iter().map(|arg| self.with_stand_ins(arg, &mut stand_ins)).collect(),
            false => written.to_vec(),
        };
        let is_rewritten = predicate.is_some_and(|it| it.is_rewritten);
        let prefixed = if is_rewritten { self.without_prefixes(&mut fixed) } else { Vec::new() };
        let (mut parameters, equations) = match self.version {
            Some(version) => self.bindings.enter(version, &fixed)?,
            None => (fixed, Vec::new()),
        };
        // With modes, the clause runs on a copy of the call, and the table answers.
        let answers = parameters.clone();
        let is_moded = predicate.is_some_and(load::Predicate::has_moded_table);
        if is_moded {
            parameters.iter_mut().for_each(|it| *it = self.bindings.fresh(it.span));
        }
        let head = self.exprs(&parameters);
        if is_moded {
            self.copy(&parameters, &answers, clause.head.span);
        }
        for (left, right) in equations {
            let unify = Action::Unify(self.expr(&left), self.expr(&right));
            self.push(unify, clause.head.span);
        }
        prefixed.iter().for_each(|(variable, written)| self.unify_expanded(variable, written));
        for stand_in in stand_ins.chunks(1) {
            let may_clash = self.bindings.is_seen_term(self.bindings.walk(&stand_in[0].1));
            self.add_stand_ins(
                stand_in,
                if may_clash { Determinism::Semidet } else { Determinism::Det },
            );
        }
        // If it turns out not to be tabled, its clauses get the caller's values after all.
        if is_moded && predicate.is_some_and(|it| it.is_open) {
            let both = self.exprs(&[&parameters[..], &answers].concat());
            self.push(Action::blur(both), clause.head.span);
        }
        if let Some(id) = id {
            self.mutated = self.setting.survey.mutated_variables(self.setting.project, id, clause);
        }

        let bound = self.bindings.mark();
        let context = Context {
            is_marked: id.is_some_and(|id| self.setting.options.marks.are_in(id)),
            is_transparent: predicate.is_some_and(|it| it.is_transparent && it.meta.is_none()),
            ..Context::new(scope)
        };
        if self.has_unfixed {
            self.call_formatted(written, context.unmarked());
        }
        let is_written = |goal: &&Term| !matches!(goal.parts(), Some(("true", [])));
        if let Some(guard) = &clause.guard {
            Some(guard).filter(is_written).inspect(|guard| self.body(guard, context));
            self.push(Action::Cut, clause.head.span);
        }
        if is_written(&&clause.body) {
            self.whole_body(&clause.head, &clause.body, context);
        }
        if let Some(id) = id.filter(|_| is_moded) {
            self.aggregate(id, tabling, [&parameters, &answers], place.span);
        }
        let exit =
            if self.bindings.mark() == bound { head.clone() } else { self.exprs(&parameters) };
        let items = std::mem::take(&mut self.items);
        Some(Draft { place, is_matching: clause.guard.is_some(), head, items, exit })
    }

    fn whole_body(&mut self, head: &Term, body: &Term, context: Context) {
        if self.setting.compiles_lambdas(self.module)
            && body.subterms().any(|term| lambda_header(term).is_some())
        {
            let body = self.detach_lambdas(body, [head, body]);
            return self.body(&body, context);
        }
        self.body(body, context);
    }

    /// Stands in for a clause by what any clause with its names could do.
    fn too_large(&mut self, clause: &load::Clause, arity: usize, place: Place) -> Draft {
        let message = "this clause has too many variables, and may do anything".to_owned();
        self.assume(place.span, "large-clause", message);
        let shape = self.version.into_iter().flat_map(|version| &version.terms);
        let names = names_in(clause.terms().chain(shape).flat_map(Term::subterms));
        self.effects().delays = true;
        let head = Expr::vars(arity);
        let text = Expr::holding(Kind::Any, head.iter().filter_map(Expr::as_var).collect(), names);
        let supplied = head.iter().cloned().chain([text.clone()]).collect();
        self.push(Action::Names(NameUse::Supplied { count: arity }, supplied), place.span);
        self.call_names(NameUse::CalledWithin, [text].into(), place.span);
        self.push(Action::Unknown(Unknown::OtherClauses, head.clone()), place.span);
        let items = std::mem::take(&mut self.items);
        Draft { place, is_matching: false, head: head.clone(), items, exit: head }
    }

    fn effects(&mut self) -> &mut Effects {
        self.unit.effects_in(self.module)
    }

    fn push(&mut self, action: Action, span: Span) {
        self.items.push(Item::Plain(action, span));
    }

    /// Calls a procedure without arguments, for the calls that it makes.
    fn effect(&mut self, request: Request, span: Span) {
        let procedure = self.unit.request(request);
        self.push(Action::call(procedure, Box::default(), Usage::Effect), span);
    }

    /// Calls, with any arguments, the predicates whose names turn out to flow to some terms.
    fn call_names(&mut self, name_use: NameUse, terms: Box<[Expr]>, span: Span) {
        self.push(Action::Names(name_use, terms), span);
        self.effect(Request::UnknownGoal, span);
    }

    /// The goals that `build` adds, apart from the others. What they bind is forgotten afterwards.
    fn block(&mut self, build: impl FnOnce(&mut Self)) -> Block {
        let outer = std::mem::take(&mut self.items);
        let mark = self.bindings.mark();
        build(self);
        let bindings = self.bindings.undo(mark);
        Block { items: std::mem::replace(&mut self.items, outer), bindings }
    }

    fn nest(
        &mut self,
        construct: Construct,
        blocks: Vec<Block>,
        usage: Usage,
        context: Context,
        span: Span,
    ) {
        let Context { is_quiet, .. } = context;
        let nested = Nested {
            construct,
            blocks,
            usage,
            leading: Vec::new(),
            template: None,
            is_quiet,
            span,
        };
        self.items.push(Item::Nested(Box::new(nested)));
    }

    /// A term as data.
    fn expr(&mut self, term: &Term) -> Expr {
        self.bindings.expr(term)
    }

    fn exprs(&mut self, terms: &[Term]) -> Box<[Expr]> {
        terms.iter().map(|term| self.expr(term)).collect()
    }

    fn assume(&mut self, span: Span, kind: &'static str, message: String) {
        self.unit.assumptions.push(Assumption { span, kind, message, is_change: false });
    }
}
