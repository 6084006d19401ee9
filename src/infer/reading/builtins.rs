//! Built-ins: the tests that are understood, and the rest by their modes.

use super::Reader;
use super::arithmetic::Relation;
use super::frame::Frame;
use super::matching::Manner;
use crate::domain::Values;
use crate::domain::types::{Case, Compounds, Ty};
use crate::infer::behaviour::{Behaviour, Test};
use crate::infer::logic::{Formula, Key, Sorts};
use crate::program::{Expr, checked_kind};
use crate::syntax::{Atom, Constant};
use crate::system::{Builtin, Condition, Determinism, Kind, Role};

impl Reader<'_> {
    pub(super) fn builtin(
        &mut self,
        frame: &mut Frame,
        builtin: &Builtin,
        args: &[Expr],
    ) -> Behaviour {
        match (builtin.name, args) {
            ("is", [result, expression]) => return self.is(frame, result, expression),
            ("compare", [order, left, right]) if frame.is_output(args, 0) => {
                return self.order(frame, builtin, order, [left, right]);
            }
            _ => {}
        }
        let mut counts =
            self.counts(frame, builtin, args).meet(Behaviour::of(as_written(builtin, args)));
        counts.fails &= !self.cannot_fail(frame, builtin, args);
        counts.fails |= self.typings.project.features.may_make_fail(builtin);
        let Some(Test { holds, fails }) = self.test(frame, builtin.name, args) else {
            return self.described(frame, builtin, args, counts);
        };
        let holds = self.formulas.and(holds, Formula::known(counts.answers));
        let fails = self.formulas.and(fails, Formula::known(counts.fails));
        Test { holds, fails }.behaviour(&mut self.formulas)
    }

    /// `compare(Order, X, Y), step(Order, X, Y)` may count on `X == Y` where `Order` is `=`.
    fn order(
        &mut self,
        frame: &mut Frame,
        builtin: &Builtin,
        order: &Expr,
        [left, right]: [&Expr; 2],
    ) -> Behaviour {
        let same = self.compare(frame, left, right, Manner::Inspecting).0;
        let formulas = &mut self.formulas;
        let ty = formulas.terms.lattice.of_kind(&builtin.arguments[0].kind);
        let term = formulas.terms.local(Some(ty));
        let [is_equal, differs] = formulas.is(term, Key::Constant(Constant::Atom(Atom::new("="))));
        let if_equal = formulas.and(is_equal, same.holds);
        let answers = formulas.or_both(if_equal, differs, same.fails);
        let comparison =
            Behaviour { answers: formulas.doubt(answers), ..Behaviour::counted(Determinism::Det) };
        let assignment = self.assign(frame, order, term);
        comparison.then(assignment, &mut self.formulas)
    }

    /// What the types or the text of a call tell of its failing, where no mode can.
    fn cannot_fail(&mut self, frame: &Frame, builtin: &Builtin, args: &[Expr]) -> bool {
        match (builtin.name, args) {
            ("arg", [Expr::Constant(Constant::Integer(number @ 1..)), term, _]) => {
                frame.is_output(args, 2) && self.has_argument(frame, term, *number)
            }
            // A list passes for a dict, but any function fails on it.
            (".default" | ".put", [dict, _, _]) => {
                let lattice = &mut *self.formulas.terms.lattice;
                let (ty, lists) = (frame.type_of(dict, lattice), lattice.list_of(Ty::ANY));
                frame.is_output(args, 2) && lattice.meet(ty, lists).is_none()
            }
            ("absolute_file_name", [_, _, options]) => {
                frame.is_output(args, 1)
                    && ["solutions", "file_errors", "expand"]
                        .iter()
                        .all(|it| lacks_option(options, it))
            }
            _ => false,
        }
    }

    /// Whether every functor of a term's type has an argument of this number.
    fn has_argument(&mut self, frame: &Frame, term: &Expr, number: i64) -> bool {
        let lattice = &mut *self.formulas.terms.lattice;
        let ty = frame.type_of(term, lattice);
        let node = lattice.alternatives(ty);
        let has_it = |case: &Case| case.arity() as i64 >= number && !case.is_dict();
        matches!(node.compounds, Compounds::Cases(_)) && node.cases().iter().all(has_it)
    }

    /// What all the modes that apply say together.
    fn counts(&mut self, frame: &Frame, builtin: &Builtin, args: &[Expr]) -> Behaviour<bool> {
        let lattice = &mut *self.formulas.terms.lattice;
        let mut is_met = |(at, condition): (usize, &Condition)| match condition {
            Condition::Free => frame.is_output(args, at),
            Condition::Is(Kind::Any) => true,
            Condition::Is(kind) => {
                let (own, wanted) = (frame.type_of(&args[at], lattice), lattice.of_kind(kind));
                lattice.is_exact(kind) && lattice.join(own, wanted) == wanted
            }
        };
        let modes = builtin.modes.iter();
        let modes = modes.filter(|mode| mode.conditions.iter().enumerate().all(&mut is_met));
        let counts = modes.map(|mode| Behaviour::of(mode.determinism));
        counts.fold(Behaviour::of(Determinism::Nondet), Behaviour::meet)
    }

    /// A built-in that binds nothing, and whose outcome depends on its arguments alone.
    fn test(&mut self, frame: &mut Frame, name: &str, args: &[Expr]) -> Option<Test> {
        Some(match (name, args) {
            ("fail" | "false", []) => Test::FALSE,
            ("==", [left, right]) => self.compare(frame, left, right, Manner::Inspecting).0,
            ("\\==", [left, right]) => {
                self.compare(frame, left, right, Manner::Inspecting).0.negated()
            }
            ("\\=", [left, right]) => {
                let operands = frame.operands.clone();
                let Behaviour { answers, fails, .. } = self.unification(frame, left, right);
                frame.operands = operands;
                Test { holds: fails, fails: answers }
            }
            ("callable", [term]) => self.callable(frame, term),
            ("is_dict", [term]) if self.is_dict(frame, term) => Test::TRUE,
            ("is_list" | "ground" | "is_dict" | "cyclic_term", [_]) | ("=@=", [_, _]) => {
                self.uninterpreted(frame, Atom::new(name), args)
            }
            ("\\=@=", [_, _]) => self.uninterpreted(frame, Atom::new("=@="), args).negated(),
            (_, [term]) => self.has_sort(frame, term, self.sorts_of(name)?),
            (_, [_, _]) if name.starts_with('@') => {
                self.compare_terms(frame, Relation::named(name)?, args)
            }
            (_, [_, _]) => self.compare_numbers(frame, Relation::named(name)?, args),
            _ => return None,
        })
    }

    /// The terms that a type test accepts.
    fn sorts_of(&self, name: &str) -> Option<Sorts> {
        Some(match name {
            "nonvar" => !Sorts::VAR,
            "atom" if self.typings.project.dialect.profile().has_dicts => Sorts::ATOM,
            "atom" => Sorts::ATOM | Sorts::NIL,
            "number" => Sorts::NUMBER,
            "integer" => Sorts::INTEGER,
            "float" => Sorts::FLOAT,
            "rational" => Sorts::INTEGER | Sorts::RATIONAL,
            "string" => Sorts::STRING,
            "atomic" => !(Sorts::VAR | Sorts::COMPOUND),
            "compound" => Sorts::COMPOUND,
            _ => return None,
        })
    }

    pub(super) fn has_sort(&mut self, frame: &mut Frame, term: &Expr, sorts: Sorts) -> Test {
        let formulas = &mut self.formulas;
        let operand = frame.build(term, &mut formulas.terms);
        let ty = frame.type_of(term, formulas.terms.lattice);
        let now = Sorts::of(formulas.terms.lattice, ty);
        let [holds, fails] = [sorts, !sorts].map(|sorts| {
            if !now.meets(sorts) {
                return Formula::FALSE;
            } else if !operand.is_stale {
                return formulas.within(operand.term, sorts);
            }
            let was_bound = formulas.within(operand.term, sorts & !Sorts::VAR);
            let was_unbound = formulas.within(operand.term, Sorts::VAR);
            formulas.or_both(was_bound, was_unbound, Formula::MAYBE)
        });
        Test { holds, fails }
    }

    fn is_dict(&mut self, frame: &Frame, term: &Expr) -> bool {
        let lattice = &mut *self.formulas.terms.lattice;
        let (own, dicts) = (frame.type_of(term, lattice), lattice.of_kind(&Kind::Dict));
        lattice.join(own, dicts) == dicts
    }

    /// A dict is a compound that is not callable.
    fn callable(&mut self, frame: &mut Frame, term: &Expr) -> Test {
        let atoms = self.sorts_of("atom").unwrap_or(Sorts::ATOM);
        let Test { holds, fails } = self.has_sort(frame, term, atoms | Sorts::COMPOUND);
        let ty = frame.type_of(term, self.formulas.terms.lattice);
        let lattice = &*self.formulas.terms.lattice;
        let has_dicts = lattice.alternatives(ty).cases().iter().any(Case::is_dict);
        if !has_dicts && !Sorts::whole(lattice, ty).meets(Sorts::COMPOUND) {
            return Test { holds, fails };
        }
        let compound = self.has_sort(frame, term, Sorts::COMPOUND).holds;
        let dict = self.uninterpreted(frame, Atom::new("is_dict"), std::slice::from_ref(term));
        Test { holds, fails: self.formulas.or_both(fails, compound, dict.holds) }
    }

    /// A goal of which nothing is known but that it does the same with the same arguments.
    pub(super) fn uninterpreted(&mut self, frame: &mut Frame, name: Atom, args: &[Expr]) -> Test {
        let goal = frame.build(&Expr::Compound(name, args.into()), &mut self.formulas.terms);
        if goal.is_stale {
            return Test::UNKNOWN;
        }
        let [holds, fails] = self.formulas.outcomes(goal.term);
        Test { holds, fails }.doubted(&mut self.formulas)
    }

    fn described(
        &mut self,
        frame: &mut Frame,
        builtin: &Builtin,
        args: &[Expr],
        mut counts: Behaviour<bool>,
    ) -> Behaviour {
        let is_output = |at: &usize| builtin.arguments[*at].role == Role::Output;
        let fills_outputs = (0..args.len()).filter(is_output).all(|at| frame.is_output(args, at));
        let is_bound = |at: &usize| {
            is_output(at) || !fills_outputs && builtin.flows.iter().any(|flow| flow.binds(*at))
        };
        let bound = || (0..args.len()).filter(is_bound).map(|at| &args[at]);
        if counts.answers && self.wakes(frame, bound()) {
            counts = Behaviour::of(Determinism::Nondet);
        }
        let mut behaviour = counts.map(Formula::maybe);
        for (argument, arg) in builtin.arguments.iter().zip(args) {
            let ty = self.formulas.terms.lattice.of_kind(&argument.kind);
            behaviour.answers = self.narrowed(frame, behaviour.answers, arg, ty);
        }
        bound().for_each(|term| frame.bind(term, &self.formulas.terms));
        behaviour
    }

    /// Adds to the condition for an answer that an argument can come to be of a type.
    pub(super) fn narrowed(
        &mut self,
        frame: &Frame,
        answers: Formula,
        arg: &Expr,
        ty: Ty,
    ) -> Formula {
        let formulas = &mut self.formulas;
        let var = arg
            .as_var()
            .filter(|var| ty != Ty::ANY && frame.ty(*var) != ty && !frame.is_free(*var));
        let Some(operand) = var.and_then(|var| frame.operands[var.index()]) else { return answers };
        let whole = Sorts::whole(formulas.terms.lattice, ty) | Sorts::VAR;
        let keys: Vec<_> = Sorts::keys_of(formulas.terms.lattice, ty).collect();
        let mut fits = formulas.within(operand.term, whole);
        for key in keys {
            let [is, _] = formulas.is(operand.term, key);
            fits = formulas.or(fits, is);
        }
        formulas.and(answers, fits)
    }

    /// Whether binding some terms may wake a goal.
    pub(super) fn wakes<'t>(
        &self,
        frame: &Frame,
        mut terms: impl Iterator<Item = &'t Expr>,
    ) -> bool {
        frame.may_wake && terms.any(|term| frame.may_be_constrained(term))
    }
}

/// What the text of a call tells, where no mode can.
fn as_written(builtin: &Builtin, args: &[Expr]) -> Determinism {
    match (builtin.name, args) {
        // It fails only with the goal of a `~@`, and a call that spells one out is no built-in.
        ("format", [_, _]) => Determinism::Det,
        // A type of the program's own may have several clauses.
        ("is_of_type", [ty, _]) if checked_kind(ty).is_some() => Determinism::Semidet,
        ("absolute_file_name", [_, a, b])
            if [a, b].iter().any(|it| lacks_option(it, "solutions")) =>
        {
            Determinism::Semidet
        }
        _ => Determinism::Nondet,
    }
}

/// Whether a term is a list of options, none of which can have this name.
fn lacks_option(options: &Expr, name: &str) -> bool {
    let Expr::Compound(functor, cell) = options else { return false };
    let [Expr::Compound(option, value), rest] = &cell[..] else { return false };
    *functor == Atom::cons()
        && value.len() == 1
        && option.as_str() != name
        && (*rest == Expr::Constant(Constant::Nil) || lacks_option(rest, name))
}
