//! The types of dicts: compounds whose functor names their keys.

use std::collections::BTreeMap;

use super::lattice::Lattice;
use super::node::{Alternatives, Atomics, Compounds, Ty};
use crate::domain::Values;
use crate::domain::values::DictGoal;
use crate::syntax::{Atom, dict_functor, dict_keys, is_plain_key};
use crate::system::Kind;

/// A dict with more keys, made at run time, is any dict.
const KEYS: usize = 24;

/// The dicts with one set of keys.
#[derive(Clone)]
struct Dict {
    tag: Ty,
    values: BTreeMap<Atom, Ty>,
}

impl Lattice {
    pub(super) fn on_dicts(&mut self, goal: DictGoal<Ty>) -> Option<Ty> {
        let results: Vec<Ty> = match goal {
            DictGoal::Test(ty) => {
                let Some(dicts) = self.dicts(ty, false) else {
                    return Some(self.of_kind(&Kind::Dict));
                };
                dicts.iter().map(|dict| self.of_dict(dict)).collect()
            }
            DictGoal::Get { dict, key, takes_lists } => {
                let Some(dicts) = self.dicts(dict, takes_lists) else {
                    return Some(if dict.is_ground() { Ty::GROUND } else { Ty::ANY });
                };
                let key = self.alternatives(key);
                let may_be = |own: &Atom| key.atomics.has(Atomics::ATOM) || key.atoms.contains(own);
                let values = dicts.iter().flat_map(|dict| &dict.values);
                values.filter(|(own, _)| may_be(own)).map(|(_, value)| *value).collect()
            }
            DictGoal::Put { dict, key, value } => {
                let Alternatives { atomics, atoms, integers, compounds } = self.alternatives(key);
                let is_listed = *atomics == Atomics::NONE
                    && integers.is_empty()
                    && *compounds == Compounds::default();
                let new =
                    atoms.iter().map(|key| Dict { tag: Ty::ANY, values: [(*key, value)].into() });
                let new = (is_listed && atoms.iter().all(|key| is_plain_key(*key)))
                    .then(|| new.collect());
                self.merged(dict, new)
            }
            DictGoal::Merge { dict, new } => {
                let new = self.dicts(new, true);
                self.merged(dict, new)
            }
        };
        results.into_iter().reduce(|all, one| self.join(all, one))
    }

    fn merged(&mut self, old: Ty, new: Option<Vec<Dict>>) -> Vec<Ty> {
        let (Some(old), Some(new)) = (self.dicts(old, true), new) else {
            return vec![self.of_kind(&Kind::Dict)];
        };
        let pairs = old.iter().flat_map(|old| new.iter().map(move |new| (old.clone(), new)));
        let merged = pairs.map(|(mut dict, new)| {
            dict.values.extend(&new.values);
            if dict.values.len() > KEYS { self.of_kind(&Kind::Dict) } else { self.of_dict(&dict) }
        });
        merged.collect()
    }

    /// The dicts of a type, unless it may have any, or a list that stands for one.
    fn dicts(&mut self, ty: Ty, takes_lists: bool) -> Option<Vec<Dict>> {
        let node = self.alternatives(ty).clone();
        let has_lists = node.atomics.has(Atomics::NIL) || node.case(Atom::cons(), 2).is_some();
        if !matches!(node.compounds, Compounds::Cases(_)) || takes_lists && has_lists {
            return None;
        }
        let dicts = node.cases().iter().filter_map(|case| {
            let values = dict_keys(case.name)?.zip(case.args[1..].iter().copied());
            Some(Dict { tag: case.args[0], values: values.collect() })
        });
        Some(dicts.collect())
    }

    fn of_dict(&mut self, Dict { tag, values }: &Dict) -> Ty {
        let args: Vec<Ty> = [tag].into_iter().chain(values.values()).copied().collect();
        self.of_compound(dict_functor(values.keys().copied()), &args)
    }
}
