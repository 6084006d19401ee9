//! The parts of written terms that a run may not see as they are written.
//!
//! Each gives way to a variable of which nothing is known, but that it may have the variables and
//! the names of what is written.

use super::{Context, Normalizer};
use crate::load::{Clause, text_of};
use crate::program::{Action, Content, Expr, NameUse, Unknown};
use crate::syntax::{Atom, Node, Term};
use crate::system::{Determinism, Kind};

/// A new variable, and the term that it stands for.
pub(super) type StandIn = (Term, Term);

impl Normalizer<'_> {
    /// Whether a clause has anything that this file deals with.
    pub(super) fn has_unfixed_terms(&self, clause: &Clause) -> bool {
        let changeable = self.setting.survey.changeable(self.module);
        clause.terms().flat_map(Term::subterms).any(|term| match &term.node {
            Node::Compound(name, args) => {
                self.is_expanded(*name, args.len())
                    || (name.as_str(), args.len()) == ("t", 5)
                    || changeable
                        .is_some_and(|it| (0..args.len()).any(|at| it.has(*name, args, at)))
            }
            _ => calls_its_arguments(term),
        })
    }

    /// The arguments of a goal, as far as they are certain when it is called.
    pub(super) fn fixed(&mut self, terms: &[Term], context: Context) -> Vec<Term> {
        if !self.has_unfixed {
            return terms.to_vec();
        }
        let mut stand_ins = Vec::new();
        let fixed = terms.iter().map(|term| self.with_stand_ins(term, &mut stand_ins)).collect();
        self.add_stand_ins(&stand_ins, Determinism::Det);
        self.call_formatted(terms, context);
        fixed
    }

    /// In the head of a rewritten predicate, `rdf:type` may become an atom. Such an argument gives
    /// way to a variable, which is to be unified with some term of the same variables.
    pub(super) fn without_prefixes(&mut self, head: &mut [Term]) -> Vec<(Term, Term)> {
        let is_prefixed = |term: &Term| matches!(term.parts(), Some((":", [prefix, _])) if prefix.as_atom().is_some());
        let prefixed = head.iter_mut().filter(|it| it.subterms().any(is_prefixed));
        let replace = |argument: &mut Term| {
            let variable = self.bindings.fresh(argument.span);
            (variable.clone(), std::mem::replace(argument, variable))
        };
        prefixed.map(replace).collect()
    }

    pub(super) fn unify_expanded(&mut self, variable: &Term, written: &Term) {
        let (left, like) = (self.expr(variable), self.expr(written));
        let right = Expr::holding(Kind::Nonvar, like.variables(), Content::Term(like));
        self.push(Action::Unify(left, right), written.span);
    }

    /// A term with a variable for each part that is expanded, and each argument that may change in place.
    pub(super) fn with_stand_ins(&mut self, term: &Term, found: &mut Vec<StandIn>) -> Term {
        let changeable = self.setting.survey.changeable(self.module);
        let (elements, tail) = term.elements();
        let is_changeable =
            |name, args: &[Term], at| changeable.is_some_and(|it| it.has(name, args, at));
        if !elements.is_empty() && !is_changeable(Atom::cons(), &[], 0) {
            let elements: Vec<Term> =
                elements.into_iter().map(|it| self.with_stand_ins(it, found)).collect();
            return crate::load::list(
                elements.into_iter(),
                self.with_stand_ins(tail, found),
                term.span,
            );
        }
        let Node::Compound(name, args) = &term.node else { return term.clone() };
        if self.is_expanded(*name, args.len()) {
            let message = "what this is expanded to is taken to name no predicate";
            self.assume(term.span, "expanded-term", message.to_owned());
            return self.stand_in(term, found);
        }
        if (name.as_str(), args.len()) == ("t", 5) && self.setting.has_assocs(self.module) {
            let message = "if this is used as an assoc, it is taken to be balanced";
            self.assume(term.span, "written-assoc", message.to_owned());
        }
        let args = args.iter().enumerate().map(|(at, arg)| match is_changeable(*name, args, at) {
            true if arg.as_var().is_none_or(|var| !self.stand_ins.contains(&var)) => {
                self.stand_in(arg, found)
            }
            _ => self.with_stand_ins(arg, found),
        });
        Term { node: Node::Compound(*name, args.collect()), span: term.span }
    }

    /// A quasi-quotation, or the use of a macro.
    fn is_expanded(&self, name: Atom, arity: usize) -> bool {
        name == Atom::quasi_quotation()
            || self.setting.project.features.has_macros && (name.as_str(), arity) == ("#", 1)
    }

    pub(super) fn stand_in(&mut self, written: &Term, found: &mut Vec<StandIn>) -> Term {
        let variable = self.bindings.fresh(written.span);
        self.stand_ins.extend(variable.as_var());
        found.push((variable.clone(), written.clone()));
        variable
    }

    /// Adds the goals that tie new variables to the terms that they stand for.
    pub(super) fn add_stand_ins(&mut self, stand_ins: &[StandIn], count: Determinism) {
        for (variable, written) in stand_ins {
            let terms: [Expr; 2] = [self.expr(variable), self.expr(written)];
            let [variable, written_term] = terms.clone();
            self.push(Action::Unknown(Unknown::Effect(count), terms.clone().into()), written.span);
            self.push(Action::Names(NameUse::Same, terms.into()), written.span);
            self.push(Action::Names(NameUse::Same, [written_term, variable].into()), written.span);
        }
    }

    /// Wherever a format with `~@` or `~W` stands before a term, that term has goals.
    pub(super) fn call_formatted(&mut self, terms: &[Term], context: Context) {
        let inner = terms.iter().flat_map(Term::subterms).filter_map(Term::callable);
        let rows = inner.filter(|(name, _)| *name != Atom::cons()).map(|(_, args)| args);
        let pairs = rows.chain([terms]).flat_map(|row| row.windows(2));
        for pair in pairs.filter(|pair| calls_its_arguments(&pair[0])).collect::<Vec<_>>() {
            self.call_any_within(&pair[1], context, pair[0].span);
        }
    }
}

/// `~@` calls a goal, and `~W` has options that may name one.
fn calls_its_arguments(format: &Term) -> bool {
    text_of(format)
        .is_some_and(|text| text.contains('~') && (text.contains("~@") || text.contains("~W")))
}
