//! How a predicate is to be called, from what is written about it. Runs no analysis.

use crate::load::{Key, PredicateId, Project, Target, quoted};
use crate::syntax::{Span, pretty};
use crate::system::{self, Builtin, Condition, Kind, MetaArgument, Role};

/// A head with a description in the place of each argument.
pub struct Usage {
    pub name: String,
    pub arguments: Vec<String>,
    /// Such as `// is det`.
    pub ending: String,
}

/// What is written about the predicates that a project can call.
pub struct Manual<'a> {
    project: &'a Project,
}

impl<'a> Manual<'a> {
    pub fn of(project: &'a Project) -> Manual<'a> {
        Manual { project }
    }

    /// The comment that has a predicate's first PlDoc line, as it is written.
    pub fn comment(&self, id: PredicateId) -> Option<&'a str> {
        let (project, header) = (self.project, self.project.documentation(id).first()?.span);
        let comments = &project.source(header.source).comments;
        let mut rest = comments[comments.partition_point(|it| it.end <= header.start)..].iter();
        let mut block = *rest.next()?;
        for next in rest {
            let gap = project.text(Span { start: block.end, end: next.start, ..block });
            if !matches!(gap, "" | "\n") {
                break;
            }
            block.end = next.end;
        }
        Some(project.text(block).trim_end())
    }

    pub fn usage(&self, key: Key, target: Target) -> Usage {
        let (arguments, ending) = match target {
            Target::Defined(id) => self.of_defined(id),
            _ => (self.of_system(key, target), String::new()),
        };
        Usage { name: quoted(key.name), arguments, ending }
    }

    /// What Hornscope knows of a built-in or of a library's predicate.
    pub fn description(&self, key: Key, target: Target) -> Option<&'static Builtin> {
        let Target::System { module, name, .. } = target else { return None };
        system::builtin(module, name.as_str(), key.arity, self.project.dialect)
    }

    fn of_defined(&self, id: PredicateId) -> (Vec<String>, String) {
        let (predicate, mode) =
            (&self.project.predicates[id], self.project.documentation(id).first());
        let in_heads = |at: usize| {
            predicate.clauses.iter().find_map(|clause| {
                clause.variables[clause.head.callable()?.1.get(at)?.as_var()?.index()]
            })
        };
        let argument = |at: usize| {
            let declared = mode.map(|mode| &mode.arguments[at]);
            let name = declared.and_then(|it| it.name).or_else(|| in_heads(at));
            let name = name.map_or(format!("A{}", at + 1), |it| it.as_str().to_owned());
            let ty = declared.and_then(|it| it.type_term.as_ref());
            let ty = ty.map_or(String::new(), |ty| format!(":{}", pretty(ty, &[])));
            format!("{}{name}{ty}", declared.map_or("", |it| it.mode.as_str()))
        };
        let (lists, rule) = if predicate.is_grammar_rule { (2, "//") } else { (0, "") };
        let determinism = mode.and_then(|it| it.determinism);
        let determinism = determinism.map_or(String::new(), |it| format!(" is {}", it.as_str()));
        let arguments = (0..predicate.arity.saturating_sub(lists)).map(argument);
        (arguments.collect(), rule.to_owned() + &determinism)
    }

    fn of_system(&self, key: Key, target: Target) -> Vec<String> {
        let (meta, description) =
            (self.project.meta_arguments(target), self.description(key, target));
        let argument =
            |at: usize| match (meta.get(at), description.and_then(|it| it.arguments.get(at))) {
                (Some(MetaArgument::Closure(0) | MetaArgument::Existential), _) => {
                    ":Goal".to_owned()
                }
                (Some(MetaArgument::Closure(_)), _) => ":Closure".to_owned(),
                (Some(MetaArgument::Grammar), _) => ":Grammar".to_owned(),
                (_, None) => "?any".to_owned(),
                (_, Some(argument)) => match argument.role {
                    Role::Input => format!("+{}", kind_words(&argument.kind)),
                    Role::Inspected => format!("@{}", kind_words(&argument.kind)),
                    Role::Output => format!("?{}", kind_words(&argument.kind)),
                },
            };
        (0..key.arity).map(argument).collect()
    }
}

impl Usage {
    /// A line for each kind of call of which a description tells the number of solutions.
    pub fn modes_of(name: &str, description: &Builtin) -> Vec<Usage> {
        let condition = |condition: &Condition| match condition {
            Condition::Free => "--".to_owned(),
            Condition::Is(Kind::Any) => "?".to_owned(),
            Condition::Is(kind) => format!("+{}", kind_words(kind)),
        };
        let modes = description.modes.iter().map(|mode| {
            let mut arguments: Vec<String> = mode.conditions.iter().map(condition).collect();
            arguments.resize(description.arguments.len(), "?".to_owned());
            let ending = format!(" is {}", mode.determinism.as_str());
            Usage { name: name.to_owned(), arguments, ending }
        });
        modes.collect()
    }
}

impl std::fmt::Display for Usage {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        let Usage { name, arguments, ending } = self;
        match arguments.is_empty() {
            true => write!(out, "{name}{ending}"),
            false => write!(out, "{name}({}){ending}", arguments.join(", ")),
        }
    }
}

/// A kind as PlDoc would write a type.
fn kind_words(kind: &Kind) -> String {
    let all = |kinds: &[Kind]| kinds.iter().map(kind_words).collect::<Vec<_>>();
    match kind {
        Kind::Exactly(constant) => constant.to_string(),
        Kind::List(element) if **element == Kind::Any => "list".to_owned(),
        Kind::List(element) => format!("list({})", kind_words(element)),
        Kind::Term(name, kinds) => format!("{name}({})", all(kinds).join(",")),
        Kind::Either(kinds) => all(kinds).join("|"),
        _ => kind.to_string(),
    }
}
