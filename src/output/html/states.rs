//! The states before the goals, as the page shows them.
//!
//! A large program has millions of texts in them, of which few differ. So each is kept once.

use crate::analysis::{self, Options, StateAt};
use crate::domain::Mode;
use crate::error::Error;
use crate::interner::Interner;
use crate::load::{PredicateId, Project};
use crate::syntax::Span;

pub struct States {
    texts: Interner<Box<str>>,
    /// For each predicate of the project, its goals that are reached.
    goals: Vec<Vec<Goal>>,
}

pub(super) struct Goal {
    pub span: Span,
    /// What relates the variables, and then the name, mode and value of each.
    pub texts: Box<[TextId]>,
}

crate::id::id! {
    /// One of the texts of [`States`]. Its number depends on the threads.
    TextId
}

impl States {
    pub fn new(project: &Project, options: &Options) -> Result<States, Error> {
        let texts = Interner::default();
        let goals = analysis::all_states(project, options, || texts.clone(), goal)?;
        Ok(States { texts, goals })
    }

    pub(super) fn of(&self, predicate: PredicateId) -> &[Goal] {
        &self.goals[predicate.index()]
    }

    pub(super) fn text(&self, id: TextId) -> &str {
        &self.texts[id.index()]
    }
}

fn goal(texts: &mut Interner<Box<str>>, state: &StateAt) -> Goal {
    let StateAt { span, names, description, .. } = *state;
    let variables = names.iter().zip(&description.args).enumerate().map(|(at, (name, mode))| {
        let mode = if *mode == Mode::Nonvar { Mode::Any } else { *mode }.as_str();
        [name.as_str(), mode, description.types.as_ref().map_or(mode, |types| &types[at])]
    });
    let (variables, whole) = (Vec::from_iter(variables), description.text_with_names(names));
    let own = [relations(&whole, &variables)].into_iter().chain(variables.concat());
    Goal { span, texts: own.map(|text| TextId::new(texts.intern(text.into()))).collect() }
}

/// What the text of a state says beyond the value of each variable.
fn relations<'t>(text: &'t str, variables: &[[&str; 3]]) -> &'t str {
    let values = variables.iter().map(|[name, _, value]| format!("{name}: {value}"));
    let values = format!("({})", values.collect::<Vec<_>>().join(", "));
    if text == "true" { "" } else { text.strip_prefix(&values).unwrap_or(text).trim() }
}
