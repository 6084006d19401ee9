//! `bad-declaration`

use super::{Code, Rule, WARNING};
use crate::check::Finding;
use crate::check::fix::{Edit, Fix};
use crate::check::text::control::arguments;
use crate::check::text::spelling::nearest;
use crate::check::text::{Context, Declaration};
use crate::check::wording::{argument, counted};
use crate::load::{
    GapCause, Key, Loaded, ModuleId, Predicate, Problem, Target, WrittenImport, directive_goal,
    members,
};
use crate::syntax::{Constant, Dialect, Node, Term};
use crate::system::MetaArgument;

pub const RULE: Rule = Rule {
    name: "bad-declaration",
    summary: "A declaration names nothing, or contradicts the clauses.",
    explanation: "\
An export, or a `det`, `table` or `meta_predicate`, names a predicate that the module does not have,
and [cannot get unseen](projects.md#what-cannot-be-followed).
Or nothing uses a `dynamic` predicate, while another arity of it goes undeclared. Or a
`meta_predicate` gives a closure another number of arguments than it is called with, which `--fix`
corrects. Or an operator cannot be declared. Or `:- module` is not the first term of its file.

Correct the name or the arity, or delete the declaration.",
    example: "\
:- module(shapes, [area/3]).
:- public area/2.
area(square(Side), Area) :- Area is Side*Side.
",
    in_text: check,
    ..WARNING
};

fn check(context: &Context) -> Vec<Finding> {
    let (project, mut findings) = (context.project, Vec::new());
    for (_, goal) in context.directives() {
        let Some(("module", [_, exports, ..])) = goal.parts() else { continue };
        let module = project.source(goal.span.source).module;
        let each = |export: &Term| {
            of_absent(context, "exported", module, Key::of_indicator(export)?, export)
        };
        findings.extend(members(exports).into_iter().filter_map(each));
        findings.extend(of_late_header(context, goal));
    }
    for it in context.declarations(&["det", "table", "meta_predicate"]) {
        findings.extend(of_absent(
            context,
            &format!("declared `{}`", it.kind),
            it.module,
            it.key,
            it.subject,
        ));
        findings.extend(of_closures(context, &it));
    }
    let dynamic = context.declarations(&["dynamic", "thread_local"]);
    findings.extend(dynamic.iter().filter_map(|it| of_unused(context, it, &dynamic)));
    let operators = project.diagnostics.iter().filter(|it| it.problem == Problem::BadOperator);
    findings
        .extend(operators.map(|it| context.finding(Code::BadDeclaration, it.span, &it.message)));
    findings.extend(context.directives().filter_map(|(_, goal)| of_priority(context, goal)));
    findings
}

/// SWI-Prolog takes a later `:- module` for a call of a predicate that it does not have.
fn of_late_header(context: &Context, header: &Term) -> Option<Finding> {
    let project = context.project;
    let source =
        Some(project.source(header.span.source)).filter(|_| project.dialect == Dialect::Swi)?;
    let mut earlier = source.terms.iter().take_while(|it| it.term.span.end <= header.span.start);
    let first = earlier.find(|it| {
        let name = directive_goal(&it.term).and_then(Term::parts).map(|it| it.0);
        !it.is_conditional
            && !it.may_be_expanded()
            && !matches!(
                name,
                Some("encoding" | "expects_dialect" | "include" | "if" | "elif" | "else" | "endif")
            )
    })?;
    let message = "this does not make the file a module, since it is not its first term";
    let finding = context.finding(Code::BadDeclaration, header.span, message);
    Some(finding.with(project, first.term.span, "this comes before it").help("move it to the top"))
}

fn of_priority(context: &Context, goal: &Term) -> Option<Finding> {
    let ("op", [priority, _, _]) = goal.parts()? else { return None };
    let message = "an operator's priority is between 0 and 1200";
    matches!(priority.node, Node::Constant(Constant::Integer(..0 | 1201..)))
        .then(|| context.finding(Code::BadDeclaration, priority.span, message))
}

fn of_absent(
    context: &Context,
    how: &str,
    module: ModuleId,
    key: Key,
    subject: &Term,
) -> Option<Finding> {
    let project = context.project;
    // A clause that is asserted is no reason to declare another arity of a static predicate.
    let has_namesake = || {
        project.predicates.iter().any(|it| {
            (it.module, it.name) == (module, key.name)
                && it.arity != key.arity
                && it.is_as_written()
        })
    };
    let is_complete = project.modules[module].gap.is_none_or(|gap| {
        gap.cause == GapCause::SomeNames || gap.cause == GapCause::UnknownClause && has_namesake()
    });
    let is_absent = match project.resolve(module, key.name, key.arity) {
        Target::Defined(id) => project.predicates[id].span.start == project.predicates[id].span.end,
        // Nothing is autoloaded to be exported.
        Target::System { module: library, .. } => {
            how == "exported"
                && !matches!(library, "system" | "user")
                && !project.has_name(module, key)
                && !project.is_in_doubt(module, key)
        }
        Target::Undefined => !project.is_in_doubt(module, key),
    };
    // A term that cannot be read, or a branch for another system, may be its clause.
    let is_unread = || project.diagnostics.iter().any(|it| it.span.source == subject.span.source);
    // SWI-Prolog imports what is asked for by name, and foreign code need not export it.
    let may_be_imported = |it: &WrittenImport| {
        let is_incomplete =
            |from| matches!(from, Loaded::Module(id) if project.modules[id].is_incomplete());
        it.into == module && it.list.is_some() && is_incomplete(it.loaded) && it.takes(key)
    };
    if !is_complete || !is_absent || is_unread() || project.imports.iter().any(may_be_imported) {
        return None;
    }
    let own =
        || project.predicates.iter().filter(|it| it.module == module && !it.clauses.is_empty());
    let near =
        nearest(key.name.as_str(), own().map(|it| it.name.as_str())).unwrap_or(key.name.as_str());
    let finding = context.finding(
        Code::BadDeclaration,
        subject.span,
        format!("{key} is {how}, and is not defined"),
    );
    Some(
        match own()
            .filter(|it| it.name.as_str() == near)
            .min_by_key(|it| it.arity.abs_diff(key.arity))
        {
            Some(other) => finding.help(format!("did you mean {}?", other.key())),
            None => finding,
        },
    )
}

fn of_closures(context: &Context, declaration: &Declaration) -> Vec<Finding> {
    let project = context.project;
    let Some(Target::Defined(id)) = project.bound(declaration.module, declaration.key) else {
        return Vec::new();
    };
    let specifiers = arguments(declaration.subject)
        .iter()
        .enumerate()
        .filter(|_| declaration.kind == "meta_predicate");
    let finding = |(at, specifier): (usize, &Term)| {
        let MetaArgument::Closure(declared) = MetaArgument::from_term(specifier) else {
            return None;
        };
        let called = context.called.get(id, at).filter(|it| it.is_only_called)?;
        let extra = called.extra.filter(|extra| *extra != usize::from(declared) && *extra <= 9)?;
        let message = format!(
            "{} is declared to get {}, and gets {extra}",
            argument(project, id, at),
            counted(declared.into(), "more argument")
        );
        let finding = context.finding(Code::BadDeclaration, specifier.span, message).with(
            project,
            called.span,
            "it is called here",
        );
        let text = if called.is_grammar { "//".to_owned() } else { extra.to_string() };
        Some(finding.help(format!("write `{text}`")).fix(Fix::certain([Edit::new(
            project,
            specifier.span,
            text,
        )])))
    };
    specifiers.filter_map(finding).collect()
}

/// `:- dynamic seen/1`, where the program asserts and calls `seen/2`.
fn of_unused(context: &Context, declaration: &Declaration, all: &[Declaration]) -> Option<Finding> {
    let (project, &Declaration { module, key, subject, .. }) = (context.project, declaration);
    let Target::Defined(id) = project.bound(module, key)? else { return None };
    let predicate = &project.predicates[id];
    if !predicate.clauses.is_empty()
        || predicate.is_exported
        || predicate.is_open
        || predicate.is_hook
    {
        return None;
    }
    let is_undeclared = |other: &Predicate| {
        other.is_dynamic
            && !other.is_open
            && !all.iter().any(|it| (it.module, it.key) == (module, other.key()))
    };
    let other = (0..key.arity + 4).filter(|arity| *arity != key.arity).find_map(|arity| {
        match project.bound(module, Key { arity, ..key })? {
            Target::Defined(other) => Some(&project.predicates[other])
                .filter(|it| it.module == module && is_undeclared(it)),
            _ => None,
        }
    })?;
    let terms =
        context.sources().flat_map(|source| &source.terms).flat_map(|it| it.term.subterms());
    let is_used = terms
        .into_iter()
        .any(|term| Key::of_head(term) == Some(key) && !subject.span.contains(term.span));
    let message = format!(
        "{key} is declared `{}` and never used, while {} is not declared",
        declaration.kind,
        other.key()
    );
    (!is_used).then(|| {
        context.finding(Code::BadDeclaration, subject.span, message).with(
            project,
            other.span,
            "it is asserted here",
        )
    })
}
