//! Sharing groups, with cliques where there would be too many.
//!
//! A connected set of more than [`BUDGET`] groups becomes one clique, which stands for all its
//! subsets. That is a closure operator, so operations stay monotone and solvers still agree.

use rustc_hash::FxHashSet;

use super::Sharing;
use crate::domain::set::{Images, Set};

/// How many groups may be connected by common variables.
const BUDGET: usize = 127;
/// The most variables whose subsets are within the budget.
const SMALL_CLIQUE: usize = (BUDGET + 1).ilog2() as usize;

/// For each run-time variable, the set of variables in whose terms it may occur.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Groups {
    /// Sorted. None meets a clique.
    groups: Vec<Set>,
    /// Sorted, disjoint, and larger than [`SMALL_CLIQUE`].
    cliques: Vec<Set>,
    has_overflowed: bool,
}

impl Groups {
    pub fn take_overflow(&mut self) -> bool {
        std::mem::take(&mut self.has_overflowed)
    }

    /// The groups and the cliques, for people.
    pub fn numbers(&self) -> (Vec<Vec<usize>>, Vec<Vec<usize>>) {
        let sorted = |sets: &[Set]| {
            let mut sets: Vec<Vec<usize>> = sets.iter().map(Set::numbers).collect();
            sets.sort_unstable();
            sets
        };
        (sorted(&self.groups), sorted(&self.cliques))
    }

    fn sets(&self) -> impl Iterator<Item = &Set> {
        self.groups.iter().chain(&self.cliques)
    }

    /// Replaces what meets `variables` by the groups that `compute` makes of it. If that is a
    /// clique, or `compute` gives up, all of it becomes one clique.
    fn replace(&mut self, variables: &Set, compute: impl FnOnce(&[Set]) -> Option<Vec<Set>>) {
        let relevant: Vec<Set> =
            self.groups.extract_if(.., |group| group.meets(variables)).collect();
        let has_clique = self.cliques.iter().any(|clique| clique.meets(variables));
        match (!has_clique).then(|| compute(&relevant)).flatten() {
            Some(groups) => self.groups.extend(groups),
            None => {
                self.has_overflowed = true;
                self.cliques.push(Set::union_of(&relevant).union(&self.sharers(variables)));
            }
        }
        self.normalise();
    }

    /// Restores the invariants.
    fn normalise(&mut self) {
        for clique in self.cliques.extract_if(.., |clique| clique.len() <= SMALL_CLIQUE) {
            let members: Vec<Set> = clique.iter().map(Set::single).collect();
            self.groups.extend(unions(&members).into_iter().flatten());
        }
        self.groups.sort_unstable();
        self.groups.dedup();
        if self.cliques.is_empty() && self.groups.len() <= BUDGET {
            return;
        }
        // Each connected set of variables, with its number of groups; a clique has too many.
        let mut components: Vec<(Set, usize)> = Vec::new();
        let sized = self
            .cliques
            .iter()
            .map(|clique| (clique, BUDGET + 1))
            .chain(self.groups.iter().map(|group| (group, 1)));
        for (set, size) in sized {
            let met = components.extract_if(.., |(component, _)| component.meets(set));
            let merged = met
                .fold((set.clone(), size), |(all, sum), (set, size)| (all.union(&set), sum + size));
            components.push(merged);
        }
        let mut cliques: Vec<Set> =
            components.into_iter().filter(|(_, size)| *size > BUDGET).map(|(set, _)| set).collect();
        cliques.sort_unstable();
        self.has_overflowed |= cliques.iter().any(|clique| !self.cliques.contains(clique));
        self.groups.retain(|group| !cliques.iter().any(|clique| clique.meets(group)));
        self.cliques = cliques;
    }
}

/// All unions of some of the groups, unless they are more than the budget.
fn unions(groups: &[Set]) -> Option<Vec<Set>> {
    let mut all: Vec<Set> = Vec::new();
    for group in groups {
        if all.binary_search(group).is_err() {
            let grown: Vec<Set> = all.iter().map(|other| other.union(group)).collect();
            all.extend(grown.into_iter().chain([group.clone()]));
            all.sort_unstable();
            all.dedup();
            if all.len() > BUDGET {
                return None;
            }
        }
    }
    Some(all)
}

impl Sharing for Groups {
    fn open(&self, count: usize, width: usize) -> Groups {
        let groups = self.groups.iter().cloned().chain((count..width).map(Set::single)).collect();
        Groups { groups, cliques: self.cliques.clone(), has_overflowed: false }
    }

    fn project(&self, terms: &[Set]) -> Groups {
        let images = Images::of(terms);
        let image = |set: &Set| Some(images.image(set)).filter(|image| !image.is_empty());
        let mut projected =
            Groups { groups: self.groups.iter().filter_map(image).collect(), ..Groups::default() };
        for clique in &self.cliques {
            let members: Vec<Set> =
                clique.iter().filter_map(|var| image(&Set::single(var))).collect();
            match unions(&members) {
                Some(groups) => projected.groups.extend(groups),
                None => projected.cliques.push(Set::union_of(&members)),
            }
        }
        projected.normalise();
        projected
    }

    fn join(&self, other: &Groups) -> Groups {
        let groups = [&self.groups[..], &other.groups].concat();
        let mut joined = Groups {
            groups,
            cliques: [&self.cliques[..], &other.cliques].concat(),
            has_overflowed: false,
        };
        joined.normalise();
        joined
    }

    fn nonground(&self) -> Set {
        Set::union_of(self.sets())
    }

    fn sharers(&self, variables: &Set) -> Set {
        Set::union_of(self.sets().filter(|set| set.meets(variables)))
    }

    fn ground(&mut self, variables: &Set) {
        self.groups.retain(|group| !group.meets(variables));
        if self.cliques.iter().any(|clique| clique.meets(variables)) {
            self.cliques.iter_mut().for_each(|clique| *clique = clique.minus(variables));
            self.normalise();
        }
    }

    fn merge(&mut self, sides: [&Set; 2], mixes: [bool; 2]) {
        self.replace(&sides[0].union(sides[1]), |relevant| {
            let [left, right] = [0, 1].map(|side| {
                let groups: Vec<Set> =
                    relevant.iter().filter(|group| group.meets(sides[side])).cloned().collect();
                if mixes[side] { unions(&groups) } else { Some(groups) }
            });
            let (left, right) = (left?, right?);
            let mut pairs = FxHashSet::default();
            for group in &left {
                pairs.extend(right.iter().map(|other| group.union(other)));
                if pairs.len() > 4 * BUDGET {
                    return None;
                }
            }
            Some(pairs.into_iter().collect())
        });
    }

    fn mix(&mut self, variables: &Set) {
        self.replace(variables, unions);
    }

    /// The run-time variables after the call are unions of those before it, in such sets of
    /// arguments as the answer allows. Two cannot come together within a linear argument.
    fn extend(&mut self, args: &[Set], answer: &Groups, linear: &Set) {
        let in_clique = |image: &Set| answer.cliques.iter().any(|clique| image.is_subset(clique));
        let may_grow = |image: &Set| {
            in_clique(image) || answer.groups.iter().any(|group| image.is_subset(group))
        };
        let (images, limit) = (Images::of(args), 2 * BUDGET + args.len());
        self.replace(&Set::union_of(args), |relevant| {
            let mut found: Vec<(Set, Set)> = Vec::new();
            let mut seen = FxHashSet::default();
            for group in relevant {
                let image = images.image(group);
                let exclusive = image.intersection(linear);
                // A union of earlier groups brings nothing new, as far as any can come together.
                if !may_grow(&image) || exclusive.is_empty() && seen.contains(group) {
                    continue;
                }
                let earlier = found.len();
                for at in 0..=earlier {
                    let grown = match found[..earlier].get(at) {
                        Some((_, other)) if other.meets(&exclusive) => continue,
                        Some((others, other)) => (others.union(group), other.union(&image)),
                        None => (group.clone(), image.clone()),
                    };
                    if !seen.contains(&grown.0) && may_grow(&grown.1) {
                        seen.insert(grown.0.clone());
                        found.push(grown);
                    }
                }
                if found.len() > limit {
                    return None;
                }
            }
            found.retain(|(_, image)| {
                in_clique(image) || answer.groups.binary_search(image).is_ok()
            });
            Some(found.into_iter().map(|(group, _)| group).collect())
        });
    }
}
