//! Closures from code that is not loaded.
//!
//! Such a closure is its caller's own, and names a predicate of ours only if we have handed that
//! name out: in an argument of an entry, of such a closure, or of a call to code that is not loaded.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::goals::region;
use super::path::{Arity, Calling, Qualifier};
use super::search::{POOL, Subject};
use super::sources::Source;
use super::{Flow, Site, SiteId};
use crate::load::{ModuleId, PredicateId};
use crate::program::{ProcedureId, Program, RegionId};

/// Which of the names that are handed out can come back, and with how many more arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct OfferKey {
    region: RegionId,
    form: Form,
    extra: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Form {
    /// Those that have their module with them.
    Qualified,
    /// The bare ones that a module has handed out itself.
    BareIn(ModuleId),
    /// All bare ones, each in the module that has handed it out.
    Bare,
}

/// Which of the names in the pool that have no qualifier a site may call.
#[derive(Clone, Copy, PartialEq)]
pub enum Bare {
    None,
    /// Those of the module in which it calls them.
    Own,
    /// If that module is not known, those of any.
    Anywhere,
}

/// The predicates that the names of an [`OfferKey`] stand for.
#[derive(Default)]
pub struct Offer {
    pub predicates: IndexSet<PredicateId, FxBuildHasher>,
    /// How many of the region's names have been looked at.
    seen: usize,
}

impl Flow<'_> {
    /// A site may be given a closure from outside.
    pub(super) fn open(&mut self, program: &Program, id: SiteId, calling: Calling, is_meta: bool) {
        let Site { point, extra, .. } = self.sites[id.index()];
        self.offer(program, id, calling, if is_meta { Bare::None } else { Bare::Own });
        self.search.open_regions.insert(region(program, point));
        let path = self.search.paths.pooling();
        (1..=extra).for_each(|at| self.ask(program, POOL, (point, at), path));
    }

    /// A site may call the names in the pool that have a qualifier, and perhaps the `bare` ones.
    pub(super) fn offer(&mut self, program: &Program, id: SiteId, calling: Calling, bare: Bare) {
        let Site { point, module, extra: added, .. } = self.sites[id.index()];
        let (region, extra) =
            (region(program, point), (calling.arity == Arity::Written).then_some(added));
        let written_in = match calling.qualifier {
            Qualifier::Module(name) => self.setting.project.module_named(module, name),
            Qualifier::None | Qualifier::Any => Some(module),
        };
        let forms = [
            Some((Form::Qualified, extra)),
            written_in.filter(|_| bare != Bare::None).map(|module| (Form::BareIn(module), extra)),
            (bare == Bare::Anywhere && calling.qualifier == Qualifier::Any)
                .then_some((Form::Bare, Some(added))),
        ];
        for (form, extra) in forms.into_iter().flatten() {
            let entry = self.offers.entry(OfferKey { region, form, extra });
            let (offer, site) = (entry.index(), &mut self.sites[id.index()]);
            entry.or_default();
            if !site.offers.contains(&offer) {
                site.offers.push(offer);
            }
        }
    }

    /// Looks up the names that have been handed out since the last time. False if there are none.
    pub(super) fn resolve_offers(
        &mut self,
        program: &Program,
        procedure: &impl Fn(PredicateId) -> Option<ProcedureId>,
    ) -> bool {
        let mut is_changed = false;
        while let Some(&region) = self.search.open_regions.get_index(self.regions_handed_out) {
            self.hand_out_entries(program, region, procedure);
            (self.regions_handed_out, is_changed) = (self.regions_handed_out + 1, true);
        }
        for at in 0..self.offers.len() {
            let key = self.offers.keys()[at];
            let Some(names) = self.search.pools.get(&key.region) else { continue };
            let seen = std::mem::replace(&mut self.offers[at].seen, names.len());
            for &(name, written, calling, module) in &names[seen..] {
                let is_bare = calling.qualifier == Qualifier::None;
                let is_offered = match key.form {
                    Form::Qualified => !is_bare,
                    Form::BareIn(own) => is_bare && own == module,
                    Form::Bare => is_bare,
                };
                let extra = key.extra.filter(|_| calling.arity == Arity::Written);
                let arity = extra.map(|extra| written + extra);
                let found =
                    is_offered.then(|| self.meanings(module, name, arity, calling.qualifier));
                for id in found.into_iter().flatten() {
                    self.offers[at].predicates.insert(id);
                    self.unlinked_outside.extend(self.called_from_outside.insert(id).then_some(id));
                }
            }
        }
        let found = std::mem::take(&mut self.unlinked_outside);
        is_changed |= !found.is_empty();
        for id in found {
            let Some(procedure) = procedure(id) else {
                self.unlinked_outside.push(id);
                continue;
            };
            self.pool_parameters(program, procedure);
            self.ask_again(program, Source::Calls(procedure));
        }
        is_changed
    }

    fn hand_out_entries(
        &mut self,
        program: &Program,
        region: RegionId,
        procedure: &impl Fn(PredicateId) -> Option<ProcedureId>,
    ) {
        let path = self.search.paths.pooling();
        self.search.question(Subject::Sent(Source::Outward(region), None, path));
        let entered = self.setting.entries.iter().map(|entry| entry.predicate);
        for id in entered.filter(|id| program.regions.of_predicate(*id) == region) {
            if let Some(procedure) = procedure(id) {
                self.pool_parameters(program, procedure);
            }
        }
    }

    pub(super) fn pool_parameters(&mut self, program: &Program, procedure: ProcedureId) {
        let path = self.search.paths.pooling();
        for at in 0..program.procedures[procedure].arity {
            self.hand_out(procedure, at, path);
        }
    }
}
