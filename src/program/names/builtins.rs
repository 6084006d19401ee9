//! How built-ins move names between their arguments.

use super::Flow;
use super::goals::region;
use super::path::{Arity, Calling, Path, Paths, Position, Qualifier};
use super::search::{Name, QuestionId, Subject};
use super::sources::{self, Source};
use crate::program::{Expr, Point, Program};
use crate::syntax::{Atom, Constant};
use crate::system::{self, Builtin, Kind, Role};

/// A question at one argument of a built-in.
struct Arrival<'a, 'f> {
    flow: &'a mut Flow<'f>,
    program: &'a Program,
    question: QuestionId,
    point: Point,
    args: &'a [Expr],
    at: usize,
    path: Path,
}

impl Flow<'_> {
    pub(super) fn ask_builtin(
        &mut self,
        program: &Program,
        question: QuestionId,
        (builtin, args): (&Builtin, &[Expr]),
        (point, at): (Point, usize),
        path: Path,
    ) {
        Arrival { flow: self, program, question, point, args, at, path }.follow(builtin);
    }
}

impl Arrival<'_, '_> {
    fn follow(&mut self, builtin: &Builtin) {
        match (builtin.name, self.args) {
            ("=..", [_, list]) => self.univ(list),
            ("functor" | "compound_name_arity", _) => self.name_of(0, 1),
            ("compound_name_arguments", [_, name, _]) => {
                self.name_of(0, 1);
                self.arguments_in(0, 2, Position { name: name.as_atom(), ..Position::UNKNOWN });
            }
            ("arg" | "setarg" | "nb_setarg" | "nb_linkarg", [number, ..]) => {
                let at = match number {
                    Expr::Constant(Constant::Integer(number)) => usize::try_from(number - 1).ok(),
                    _ => None,
                };
                self.part_of(1, 2, Position { at, ..Position::UNKNOWN });
            }
            ("get_dict" | "b_set_dict" | "nb_set_dict" | "nb_link_dict", [key, _, _]) => {
                self.part_of(1, 2, value_of(key));
                self.key_of(1, 0);
            }
            (".key" | ".get" | ".default", [_, function, _]) => {
                let key = if let Expr::Compound(_, args) = function { &args[0] } else { function };
                self.part_of(0, 2, value_of(key));
                if builtin.name == ".default" && self.at == 2 {
                    let default = self.flow.search.paths.scattered(self.path);
                    self.ask(1, default);
                }
            }
            ("put_dict", [key, _, _, _]) => {
                self.part_of(3, 2, value_of(key));
                self.key_of(3, 0);
                self.alike(&[1, 3]);
            }
            (":<" | ">:<" | "unify_with_occurs_check", _) => self.alike(&[0, 1]),
            ("strip_module", _) => {
                self.part_of(0, 2, Position::of(Atom::new(":"), 1));
                self.alike(&[0, 2]);
            }
            ("atom_concat", [prefix, suffix, _]) if self.at == 2 => {
                self.built(prefix.as_atom(), suffix.as_atom())
            }
            ("atomic_list_concat", [parts, .., _]) if self.at == self.args.len() - 1 => {
                let parts = parts.elements().0;
                self.built(
                    parts.first().copied().and_then(Expr::as_atom),
                    parts.last().copied().and_then(Expr::as_atom),
                )
            }
            // A thread that has ended has its ball in its status.
            ("thread_join" | "thread_property", [_, _]) if self.at == 1 => {
                let throws = Source::Throws(region(self.program, self.point));
                self.flow.search.ask_pool(self.question, throws, self.path);
                self.described(builtin);
            }
            ("current_predicate", _) => self.enumerated(),
            // They bind nothing, or only variables to variables, or are followed as `NameUse::Read`.
            ("==" | "same_term" | "term_variables" | "clause" | "rule", _) => {}
            _ if sources::is_keyed(builtin) => self.keyed(sources::key(builtin, self.args)),
            _ => self.described(builtin),
        }
    }

    fn described(&mut self, builtin: &Builtin) {
        let alike = builtin.flows.iter().find_map(|flow| match *flow {
            system::Flow::Elements { from, to } | system::Flow::Copy { from, to } => {
                Some([from, to])
            }
            _ => None,
        });
        if let Some(pair) = alike.filter(|pair| pair.contains(&self.at)) {
            return self.alike(&pair);
        }
        if builtin.hands_out {
            self.flow.answer_from_outside(
                region(self.program, self.point),
                self.question,
                self.path,
                false,
            );
        }
        // What the system makes of a ground term is text, and such a name is not followed.
        let is_moved = |kind: &Kind| builtin.is_derived || !kind.is_ground();
        let is_linked = |at: usize| {
            let argument = &builtin.arguments[at];
            let may_give = builtin.is_derived
                || argument.role == Role::Output
                || builtin.flows.iter().any(|flow| flow.binds(at));
            may_give && argument.kind.may_hold_names() && is_moved(&argument.kind)
        };
        if is_linked(self.at) {
            let (paths, own) = (self.flow.search.paths.through(builtin.name, self.path), self.at);
            for other in (0..self.args.len()).filter(|at| *at != own && is_linked(*at)) {
                paths.iter().for_each(|path| self.ask(other, *path));
            }
        }
    }

    /// `Term =.. [Name|Arguments]`.
    fn univ(&mut self, list: &Expr) {
        let name = list.elements().0.first().copied().and_then(Expr::as_atom);
        let element = Position::of(Atom::cons(), 0);
        let paths = &mut self.flow.search.paths;
        if self.at == 1 {
            for inner in paths.below(self.path, element) {
                let paths = &mut self.flow.search.paths;
                let whole = paths.above(inner, Position::UNKNOWN);
                let wanted = [Some(whole), rebuilt(paths, inner)];
                wanted.into_iter().flatten().for_each(|path| self.ask(0, path));
            }
            return;
        }
        if let Some(path) = rebuilt(paths, self.path) {
            self.flow.ask_first_element(self.program, self.question, (self.point, 1), path);
        }
        self.arguments_in(0, 1, Position { name, ..Position::UNKNOWN });
    }

    /// One argument is the name of another.
    fn name_of(&mut self, term: usize, name: usize) {
        if [term, name].contains(&self.at)
            && let Some(path) = rebuilt(&mut self.flow.search.paths, self.path)
        {
            self.ask(term + name - self.at, path);
        }
    }

    /// One argument is a list of the arguments of another.
    fn arguments_in(&mut self, term: usize, list: usize, position: Position) {
        let element = Position::of(Atom::cons(), 0);
        let (from, to, other) = match self.at {
            at if at == term => (position, element, list),
            at if at == list => (element, position, term),
            _ => return,
        };
        for inner in self.flow.search.paths.below(self.path, from) {
            let path = self.flow.search.paths.above(inner, to);
            self.ask(other, path);
        }
    }

    fn part_of(&mut self, whole: usize, part: usize, position: Position) {
        if self.at == part {
            let path = self.flow.search.paths.above(self.path, position);
            self.ask(whole, path);
        } else if self.at == whole {
            let paths = self.flow.search.paths.below(self.path, position);
            paths.into_iter().for_each(|path| self.ask(part, path));
        }
    }

    /// One argument is a key of another, unless it is written out.
    fn key_of(&mut self, dict: usize, key: usize) {
        if self.args[key].as_var().is_some() {
            self.part_of(dict, key, Position::UNKNOWN);
        }
    }

    /// Some arguments have the same names in the same places.
    fn alike(&mut self, arguments: &[usize]) {
        let own = self.at;
        for other in arguments.iter().filter(|at| **at != own && arguments.contains(&own)) {
            self.ask(*other, self.path);
        }
    }

    /// The argument is a name that starts or ends as given.
    fn built(&mut self, prefix: Option<Atom>, suffix: Option<Atom>) {
        let Some(calling) = self.flow.search.paths.at_top(self.path) else { return };
        let is_telling = |part: &Atom| part.as_str().contains(char::is_alphanumeric);
        let prefix = prefix.filter(is_telling).map(|it| Name::Prefix(it, calling));
        if let Some(name) = prefix.or(suffix.filter(is_telling).map(|it| Name::Suffix(it, calling)))
        {
            self.flow.answer(self.question, name);
        }
    }

    /// `current_predicate(Name/0), call(Name)` may call any predicate of its module.
    fn enumerated(&mut self) {
        let (live, calling) =
            (self.program.live(self.point), self.flow.search.paths.calling(self.path));
        let name = match &self.args[self.at] {
            Expr::Compound(slash, parts) if slash.as_str() == "/" => &parts[0],
            other => other,
        };
        let is_new = |term: &Expr| term.as_var().is_some_and(|var| var.index() >= live);
        if is_new(name)
            && self.args.iter().all(|it| self.args.len() == 1 || is_new(it))
            && calling.qualifier != Qualifier::Any
        {
            self.flow.answer(self.question, Name::Prefix(Atom::new(""), calling));
        }
    }

    fn keyed(&mut self, key: Option<Atom>) {
        let region = region(self.program, self.point);
        let Flow { search, .. } = self.flow;
        let unknown =
            if key.is_some() { Source::Keyed(region, None) } else { Source::AnyKeyed(region) };
        if key.is_some() {
            search
                .include(self.question, Subject::Sent(Source::Keyed(region, key), None, self.path));
        }
        match key {
            Some(_) if !search.paths.calling(self.path).is_pooled => {
                search.include(self.question, Subject::Sent(unknown, None, self.path));
            }
            _ => search.ask_pool(self.question, unknown, self.path),
        }
    }

    fn ask(&mut self, at: usize, path: Path) {
        self.flow.ask(self.program, self.question, (self.point, at), path);
    }
}

/// The path to the name of a term that is built anew, if `path` can end at the term itself.
fn rebuilt(paths: &mut Paths, path: Path) -> Option<Path> {
    let calling = paths.at_top(path)?;
    Some(paths.new_path(&[], Calling { arity: calling.arity.max(Arity::Rebuilt), ..calling }))
}

fn value_of(key: &Expr) -> Position {
    key.as_atom().map_or(Position::UNKNOWN, |key| Position::of(key, 0))
}
