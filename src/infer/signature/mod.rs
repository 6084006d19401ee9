//! The ways in which each predicate is used, in the terms that PlDoc has for them.
//!
//! PlDoc's modes and types are coarser than patterns. So a line is first made from a pattern, and
//! then turned back into the pattern of all that it says, for which its verdict is found anew.

mod names;
mod vocabulary;

pub use vocabulary::Type;

use rayon::prelude::*;

use super::claims::{Claim, Claims};
use crate::analysis::{Analysis, Results, Table};
use crate::domain::types::{Lattice, Ty, Typing};
use crate::domain::{Domain, Memoised, PatternId, Values};
use crate::fixpoint::Semantics;
use crate::load::{ArgumentMode, Predicate, PredicateId};
use crate::program::Expr;
use crate::syntax::Atom;
use crate::system::{Determinism, MetaArgument};
use crate::threads::InBatches;

/// One way in which a predicate is used. It displays as a PlDoc line.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Signature {
    /// An index into [`Analysis::predicates`].
    pub predicate: usize,
    /// Of every call in the program's runs that has these modes and types.
    pub determinism: Determinism,
    /// False if every such call throws or loops.
    pub returns: bool,
    /// The determinism is that of any call with these modes and types, made or not.
    pub(crate) is_whole: bool,
    pub(crate) name: Atom,
    /// Without the two lists of a grammar rule.
    pub(crate) arguments: Vec<Argument>,
    pub(crate) is_grammar_rule: bool,
}

/// What a line says of one argument.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Argument {
    pub mode: ArgumentMode,
    /// Of an input at the call, and of any other argument after it.
    pub ty: Type,
    pub name: String,
}

/// The modes and types of a call as a line gives them.
type Usage = Vec<(ArgumentMode, Type)>;

/// A line, before it is known whether another says as much.
struct Draft {
    usage: Usage,
    /// The calls that it was made for.
    call: PatternId,
    claim: Claim,
}

/// The lines of each predicate that is reached.
pub fn lines(
    results: &Results,
    analysis: &Analysis,
    table: &Table,
    claims: &Claims,
) -> Vec<Signature> {
    let of_predicate = |semantics: &mut Semantics, (at, id): (usize, PredicateId)| {
        let (predicate, regions) = (&results.project.predicates[id], &results.program.regions);
        semantics.enter_region(&regions[regions.of_predicate(id)]);
        let mut usages: Vec<Usage> =
            table.rows(id).iter().map(|row| usage(predicate, row.call, semantics)).collect();
        usages.sort_unstable();
        usages.dedup();
        let drafts =
            usages.into_iter().filter_map(|usage| Draft::new(id, usage, claims, semantics));
        let drafts = merged(id, drafts.collect(), claims, semantics);
        let mut lines = Vec::new();
        for draft in &drafts {
            if !drafts.iter().any(|other| other.subsumes(draft, semantics)) {
                lines.push(draft.signature(at, predicate, semantics));
            }
        }
        names::give(results.project, id, &mut lines);
        lines
    };
    let ids =
        analysis.predicates.par_iter().map(|predicate| predicate.id).enumerate().in_batches(64);
    ids.map_init(|| results.semantics(), of_predicate).flatten_iter().collect()
}

/// Joins the lines that differ in types of one family only, as long as that costs no determinism.
fn merged(
    predicate: PredicateId,
    drafts: Vec<Draft>,
    claims: &Claims,
    semantics: &mut Semantics,
) -> Vec<Draft> {
    let mut merged: Vec<Draft> = Vec::new();
    for draft in drafts {
        let mut candidates = merged.iter().enumerate();
        let joined = candidates.find_map(|(at, known)| {
            let usage = known.joined(&draft, semantics.lattice())?;
            let joined = Draft::new(predicate, usage, claims, semantics)?;
            (joined.determinism() == draft.determinism()).then_some((at, joined))
        });
        match joined {
            Some((at, joined)) => merged[at] = joined,
            None => merged.push(draft),
        }
    }
    merged.sort_by(|a, b| a.usage.cmp(&b.usage));
    merged.dedup_by(|a, b| a.usage == b.usage);
    merged
}

/// How many arguments are written.
fn written(predicate: &Predicate) -> usize {
    predicate.arity.saturating_sub(if predicate.is_grammar_rule { 2 } else { 0 })
}

fn usage(predicate: &Predicate, call: PatternId, semantics: &mut Semantics) -> Usage {
    let Memoised { domain: types, patterns, .. } = semantics.types();
    let call = &patterns[call.index()];
    let is_alone = |at| (0..predicate.arity).all(|other| other == at || !call.may_share(at, other));
    let is_meta = |at| predicate.meta.as_ref().is_some_and(|meta| meta[at] != MetaArgument::Data);
    let arguments = call.types().iter().enumerate().map(|(at, ty)| match *ty {
        _ if at >= written(predicate) => (ArgumentMode::Either, Type::Any),
        _ if is_meta(at) => (ArgumentMode::Meta, Type::Any),
        Ty::ANY if call.is_free(at) && is_alone(at) => (ArgumentMode::Output, Type::Any),
        Ty::ANY => (ArgumentMode::Either, Type::Any),
        ty => (ArgumentMode::Input, Type::of(types.values(), ty)),
    });
    arguments.collect()
}

/// The pattern of all the calls that have some modes and types.
fn pattern(
    usage: impl Iterator<Item = (ArgumentMode, Type)>,
    semantics: &mut Semantics,
) -> Option<PatternId> {
    let usage: Usage = usage.collect();
    let (types, args) = (&mut semantics.types().domain, Expr::vars(usage.len()));
    let mut state = types.open(&Typing::default(), usage.len());
    let bound = args.iter().zip(&usage).filter(|(_, (mode, _))| *mode != ArgumentMode::Output);
    types.blur(&mut state, &bound.map(|(arg, _)| arg.clone()).collect::<Vec<_>>());
    for (arg, (_, ty)) in args.iter().zip(&usage) {
        let ty = ty.terms(types.values());
        types.narrow(&mut state, arg, ty).then_some(())?;
    }
    let pattern = types.close(state, &args)?;
    Some(semantics.types().intern(pattern))
}

impl Draft {
    fn new(
        predicate: PredicateId,
        usage: Usage,
        claims: &Claims,
        semantics: &mut Semantics,
    ) -> Option<Draft> {
        let call = pattern(usage.iter().cloned(), semantics)?;
        let printed = usage.iter().map(|(mode, ty)| (*mode, ty.clone().worded()));
        let claim = claims.of(predicate, pattern(printed, semantics)?, semantics);
        Some(Draft { usage, call, claim })
    }

    fn determinism(&self) -> Determinism {
        self.claim.summary.counts.determinism()
    }

    /// The usage of both, if they have the same modes and determinism.
    fn joined(&self, other: &Draft, lattice: &mut Lattice) -> Option<Usage> {
        let pairs = || self.usage.iter().zip(&other.usage);
        let is_alike =
            self.determinism() == other.determinism() && pairs().all(|(a, b)| a.0 == b.0);
        let joined = pairs().map(|((mode, a), (_, b))| Some((*mode, a.join(b, lattice)?)));
        is_alike.then(|| joined.collect())?
    }

    /// Whether it speaks of more calls than another line, and says as much of them.
    fn subsumes(&self, other: &Draft, semantics: &mut Semantics) -> bool {
        let is_wider = if self.call == other.call {
            self.usage < other.usage
        } else {
            semantics.is_within(other.call, self.call)
        };
        is_wider && self.determinism().implies(other.determinism())
    }

    fn signature(&self, at: usize, predicate: &Predicate, semantics: &mut Semantics) -> Signature {
        let Memoised { domain: types, patterns, .. } = semantics.types();
        let lattice = types.values();
        let arguments =
            self.usage[..written(predicate)].iter().enumerate().map(|(at, (mode, ty))| {
                let after = self.claim.successes.iter().map(|it| patterns[it.index()].types()[at]);
                let ty = match mode {
                    ArgumentMode::Input | ArgumentMode::Meta => ty.clone(),
                    _ if self.determinism() == Determinism::Failure => Type::Any,
                    _ => after
                        .reduce(|all, one| lattice.join(all, one))
                        .map_or(Type::Any, |ty| Type::of(lattice, ty)),
                };
                Argument { mode: *mode, ty: ty.worded(), name: String::new() }
            });
        let counts = self.claim.summary.counts;
        Signature {
            predicate: at,
            determinism: self.determinism(),
            returns: counts.answers || counts.fails,
            is_whole: self.claim.is_whole,
            name: predicate.name,
            arguments: arguments.collect(),
            is_grammar_rule: predicate.is_grammar_rule,
        }
    }
}
