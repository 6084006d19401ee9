//! Groups of clauses by their heads, so that a table of facts is not compared pair by pair.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHasher;

use crate::analysis::{NodeId, Typings};
use crate::domain::types::Ty;
use crate::program::Expr;

/// Fewer clauses are left to the search.
const SMALL: usize = 8;

/// The arguments that are bound in every call and in most heads.
pub struct Index(Vec<Column>);

struct Column {
    at: usize,
    /// It is ground in every call and in most heads, so all of it tells clauses apart.
    is_whole: bool,
}

impl Index {
    pub fn new(typings: &Typings, node: NodeId) -> Index {
        let procedure = typings.procedure(node);
        let count = procedure.clause_range().len();
        let types = typings.call(node).types().iter().enumerate();
        let bound = types.filter(|(_, ty)| count >= SMALL && **ty != Ty::ANY);
        let columns = bound.filter_map(|(at, ty)| {
            let fits_most = |column: &Column| {
                let heads = procedure.clauses().map(|clause| &typings.program.clauses[clause].head);
                let misfits = heads.filter(|head| !column.hash(head, &mut FxHasher::default()));
                misfits.count() <= count / SMALL
            };
            [ty.is_ground(), false]
                .map(|is_whole| Column { at, is_whole })
                .into_iter()
                .find(fits_most)
        });
        Index(columns.collect())
    }

    /// No call unifies with two heads that have different groups.
    pub fn group(&self, head: &[Expr]) -> Option<u64> {
        let mut hasher = FxHasher::default();
        let fits = !self.0.is_empty() && self.0.iter().all(|column| column.hash(head, &mut hasher));
        fits.then(|| hasher.finish())
    }
}

impl Column {
    /// False if the head has too little there.
    fn hash(&self, head: &[Expr], hasher: &mut FxHasher) -> bool {
        match &head[self.at] {
            Expr::Compound(name, args) if !self.is_whole => (name, args.len()).hash(hasher),
            term if is_spelt_out(term) => term.hash(hasher),
            _ => return false,
        }
        true
    }
}

fn is_spelt_out(term: &Expr) -> bool {
    match term {
        Expr::Constant(_) => true,
        Expr::Compound(_, args) => args.iter().all(is_spelt_out),
        Expr::Var(_) | Expr::Opaque(_) => false,
    }
}
