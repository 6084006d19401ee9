//! Where `style_check/1` has turned one of the compiler's warnings off.

use super::Context;
use super::control::arguments;
use crate::load::{Key, PredicateId, Source, Target, WrittenTerm, conjuncts, directive_goal};
use crate::syntax::Term;

/// Through how many calls a directive is followed.
const CALL_DEPTH: usize = 3;

/// One style, such as `singleton`.
pub struct Style<'c, 'a> {
    context: &'c Context<'a>,
    name: &'static str,
    /// `load(File) :- style_check(-singleton), consult(File)`.
    is_off_in_a_loader: bool,
}

impl<'c, 'a> Style<'c, 'a> {
    pub fn new(context: &'c Context<'a>, name: &'static str) -> Self {
        let mut style = Style { context, name, is_off_in_a_loader: false };
        let loads = |key: Key| {
            matches!(key.name.as_str(), "consult" | "load_files" | "ensure_loaded" | "[|]")
        };
        let mut loaders = context.system_calls().filter(|(_, call)| loads(call.key));
        style.is_off_in_a_loader =
            loaders.any(|(caller, _)| caller.and_then(|id| style.first_by(id, 0)) == Some(false));
        style
    }

    /// For each term of a file, whether the style is on.
    pub fn in_source(&self, source: &Source) -> Vec<bool> {
        let may_be_loaded_so = !source.is_module && source.loaded_by.is_none();
        let mut is_on = !(self.is_off_in_a_loader && may_be_loaded_so);
        let follow = |written: &WrittenTerm| {
            for goal in directive_goal(&written.term).map(conjuncts).unwrap_or_default() {
                let set = match self.context.target(written.module, goal) {
                    Target::Defined(id) => self.first_by(id, CALL_DEPTH),
                    _ => self.set_by(goal),
                };
                is_on = set.unwrap_or(is_on);
            }
            is_on
        };
        source.terms.iter().map(follow).collect()
    }

    /// What a predicate first sets it to, itself or by calls down to some depth.
    fn first_by(&self, id: PredicateId, depth: usize) -> Option<bool> {
        let text = self.context.references.of_caller(Some(id));
        let mut callees = text.calls.iter().filter(|_| depth > 0);
        (text.system.iter().find_map(|call| self.set_by(&call.term)))
            .or_else(|| callees.find_map(|call| self.first_by(call.callee, depth - 1)))
    }

    fn set_by(&self, goal: &Term) -> Option<bool> {
        let is_check = matches!(goal.parts(), Some(("style_check", [_])));
        let changes = arguments(goal).iter().filter(|_| is_check).flat_map(Term::subterms);
        let own = changes.filter_map(|change| match change.parts()? {
            (sign @ ("+" | "-"), [style]) if style.parts()?.0 == self.name => Some(sign == "+"),
            _ => None,
        });
        own.last()
    }
}
