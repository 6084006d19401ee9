//! The modes of `:- mode`, `:- det` and Ciao's `:- pred`.

use super::{ArgumentMode, DeclaredArgument, DeclaredMode, ModeSource, determinism};
use crate::load::draft::{declared, indicated};
use crate::load::terms::{members, unqualified};
use crate::load::{Directive, Project};
use crate::syntax::{Atom, Term};
use crate::system::Determinism;

/// The parts of `Head :: Types : Call => Success + Computation # Comment`.
#[derive(Default)]
struct Assertion<'t> {
    types: Option<&'t Term>,
    call: Option<&'t Term>,
    success: Option<&'t Term>,
    computation: Option<&'t Term>,
}

/// The modes that one directive declares.
pub fn modes(project: &Project, directive: &Directive) -> Vec<DeclaredMode> {
    let each = |subjects, source| {
        let mode = |(qualifier, head)| of_head(project, directive, qualifier, head, source);
        declared(subjects).into_iter().filter_map(mode).collect()
    };
    match directive.term.parts() {
        Some(("mode", [subjects])) => each(subjects, ModeSource::Mode),
        Some(("det", [subjects])) => each(subjects, ModeSource::Det),
        Some(("pred", [assertion])) => Vec::from_iter(of_assertion(project, directive, assertion)),
        _ => Vec::new(),
    }
}

/// What a head of modes, or an indicator, says by itself.
fn of_head(
    project: &Project,
    directive: &Directive,
    qualifier: Option<Atom>,
    subject: &Term,
    source: ModeSource,
) -> Option<DeclaredMode> {
    let (head, determinism) = match subject.parts()? {
        ("is", [head, word]) => (head, word.parts().and_then(|(word, _)| determinism(word))),
        _ => (subject, (source == ModeSource::Det).then_some(Determinism::Det)),
    };
    let key = indicated(head)?;
    let arguments = match head.parts()? {
        ("/" | "//", [_, _]) => vec![DeclaredArgument::default(); key.arity],
        (_, modes) => {
            modes.iter().map(|mode| DeclaredArgument::read(mode, &directive.variables)).collect()
        }
    };
    let predicate = project.declared_in(directive.module, qualifier, key)?;
    Some(DeclaredMode { predicate, arguments, determinism, span: subject.span, source })
}

fn of_assertion(project: &Project, directive: &Directive, term: &Term) -> Option<DeclaredMode> {
    let mut assertion = Assertion::default();
    let (qualifier, head) = unqualified(assertion.take_apart(term));
    let mut mode = of_head(project, directive, qualifier, head, ModeSource::Pred)?;
    let arity = mode.arguments.len();
    let said = |part: Option<&Term>| part.map_or(Vec::new(), |it| properties(it, head, arity));
    for (at, property) in said(assertion.call) {
        let argument = &mut mode.arguments[at];
        match property.parts() {
            Some(("var", [])) => argument.mode = ArgumentMode::Unbound,
            Some(("ground" | "gnd", [])) => argument.mode = ArgumentMode::Ground,
            Some(("term" | "any", [])) => {}
            _ if argument.mode == ArgumentMode::Ground => argument.type_term = Some(property),
            _ => (argument.mode, argument.type_term) = (ArgumentMode::Input, Some(property)),
        }
    }
    for (at, property) in said(assertion.success).into_iter().chain(said(assertion.types)) {
        mode.arguments[at].type_term.get_or_insert(property);
    }
    let determinism = assertion.computation.and_then(computation);
    Some(DeclaredMode { determinism, span: term.span, ..mode })
}

impl<'t> Assertion<'t> {
    /// Notes the parts, and gives the head.
    fn take_apart(&mut self, mut term: &'t Term) -> &'t Term {
        while let Some((operator, [left, right])) = term.parts() {
            match operator {
                "#" => {}
                "+" => self.computation = Some(right),
                "=>" => self.success = Some(self.before_computation(right)),
                ":" => self.call = Some(self.before_computation(right)),
                "::" => self.types = Some(self.take_apart(right)),
                _ => break,
            }
            term = left;
        }
        term
    }

    fn before_computation(&mut self, term: &'t Term) -> &'t Term {
        let Some(("+", [properties, computation])) = term.parts() else { return term };
        self.computation = Some(computation);
        properties
    }
}

/// What `(list(A,num), var(B))` or `list(num) * var` says of each argument of `head`.
fn properties(term: &Term, head: &Term, arity: usize) -> Vec<(usize, Term)> {
    if term.subterms().all(|term| term.as_var().is_none()) {
        let factors = factors(term);
        let fits = factors.len() == arity;
        return factors.into_iter().cloned().enumerate().filter(|_| fits).collect();
    }
    let parameters = head.callable().map_or(&[][..], |(_, parameters)| parameters);
    let position = |term: &Term| {
        let var = term.as_var()?;
        let holds = |parameter: &Term| parameter.subterms().any(|it| it.as_var() == Some(var));
        parameters.iter().take(arity).position(holds)
    };
    let property = |goal: &Term| {
        let (name, arguments) = goal.callable()?;
        let rest = arguments.iter().filter(|argument| position(argument).is_none()).cloned();
        Some((arguments.iter().find_map(position)?, Term::apply(name, rest, goal.span)))
    };
    members(term).into_iter().filter_map(property).collect()
}

fn factors(term: &Term) -> Vec<&Term> {
    match term.parts() {
        Some(("*", [left, right])) => [factors(left), vec![right]].concat(),
        _ => vec![term],
    }
}

/// The determinism in a conjunction of computational properties.
fn computation(properties: &Term) -> Option<Determinism> {
    let words: Vec<_> = members(properties).iter().filter_map(|it| Some(it.parts()?.0)).collect();
    match (words.contains(&"not_fails"), words.contains(&"is_det")) {
        (true, true) => Some(Determinism::Det),
        (true, false) => Some(Determinism::Multi),
        (false, true) => Some(Determinism::Semidet),
        _ if words.contains(&"fails") => Some(Determinism::Failure),
        _ => words.into_iter().find_map(determinism),
    }
}
