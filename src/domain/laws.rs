//! Every domain is a lattice, and every operation is monotone: what lets the solvers agree.

use fastrand::Rng;

use super::sharing::SetSharing;
use super::types::Types;
use super::{Depth, Domain, Outline, Values, depth, ground, inst, pos};
use crate::load::{self, Input, LoadOptions};
use crate::program::{self, ClauseId, CompileOptions, Expr, Program};
use crate::syntax::{Atom, Constant, dict_functor};
use crate::system::Kind;

const CASES: u64 = 500;

/// Something that can happen to a tuple of terms.
#[derive(Debug)]
enum Step {
    Unify(Expr, Expr),
    Narrow(Expr, Kind),
    Blur(Vec<Expr>),
}

/// Makes patterns of `width` terms, and steps over those and two new variables.
struct Sampler<D> {
    domain: D,
    random: Rng,
    width: usize,
}

impl<D: Domain> Sampler<D> {
    fn term(&mut self, depth: usize) -> Expr {
        let (name, arity) = match self.random.u8(..if depth == 0 { 8 } else { 15 }) {
            0..5 => return Expr::var(self.random.usize(..self.width + 2)),
            5 => return Expr::Constant(Constant::Nil),
            6 => return Expr::Constant(Constant::Integer(self.random.i64(0..2))),
            7 => {
                return Expr::Constant(Constant::Atom(Atom::new(
                    ["a", "b"][self.random.usize(..2)],
                )));
            }
            8..11 => (Atom::cons(), 2),
            11 => (Atom::new("f"), 1),
            14 => (dict_functor([Atom::new("k")]), 2),
            _ => (Atom::new("tree"), 2),
        };
        Expr::Compound(name, (0..arity).map(|_| self.term(depth - 1)).collect())
    }

    fn terms(&mut self, depth: usize) -> Vec<Expr> {
        (0..self.width).map(|_| self.term(depth)).collect()
    }

    fn steps(&mut self) -> Vec<Step> {
        let list = |kind| Kind::List(Box::new(kind));
        let kinds = [
            Kind::Ground,
            Kind::Integer,
            Kind::Nonvar,
            Kind::Dict,
            list(Kind::Any),
            list(Kind::Integer),
        ];
        let step = |_| match self.random.u8(..6) {
            0 => Step::Narrow(self.term(0), kinds[self.random.usize(..kinds.len())].clone()),
            1 => Step::Blur(self.terms(0)),
            _ => Step::Unify(Expr::var(self.random.usize(..self.width + 2)), self.term(3)),
        };
        (0..3).map(step).collect()
    }

    fn run(&mut self, from: &D::Pattern, steps: &[Step], result: &[Expr]) -> Option<D::Pattern> {
        let domain = &mut self.domain;
        let mut state = domain.open(from, self.width + 2);
        let succeeds = steps.iter().all(|step| match step {
            Step::Unify(left, right) => {
                left.equate(right, &mut |left, right| domain.unify(&mut state, left, right))
            }
            Step::Narrow(term, kind) => {
                let value = domain.values().of_kind(kind);
                domain.blur(&mut state, std::slice::from_ref(term));
                domain.narrow(&mut state, term, value)
            }
            Step::Blur(terms) => {
                domain.blur(&mut state, terms);
                true
            }
        });
        succeeds.then(|| domain.close(state, result))?
    }

    fn pattern(&mut self) -> D::Pattern {
        loop {
            let (steps, result) = (self.steps(), self.terms(2));
            if let Some(pattern) = self.run(&D::Pattern::default(), &steps, &result) {
                return pattern;
            }
        }
    }

    fn combine(
        &mut self,
        from: &D::Pattern,
        args: &[Expr],
        answer: &D::Pattern,
    ) -> Option<D::Pattern> {
        let mut state = self.domain.open(from, self.width + 2);
        self.domain
            .combine(&mut state, args, answer)
            .then(|| self.domain.close(state, &Expr::vars(self.width + 2)))?
    }

    fn is_within(&mut self, lower: Option<D::Pattern>, upper: Option<D::Pattern>) -> bool {
        lower.is_none_or(|lower| {
            upper.is_some_and(|upper| self.domain.join(&lower, &upper) == upper)
        })
    }
}

fn obeys_the_laws<D: Domain>(domain: D, widths: &[usize]) {
    let mut sampler = Sampler { domain, random: Rng::with_seed(0), width: 0 };
    for seed in 0..CASES {
        (sampler.random, sampler.width) =
            (Rng::with_seed(seed), widths[seed as usize % widths.len()]);
        let [a, b, c] = [(); 3].map(|()| sampler.pattern());
        let domain = &mut sampler.domain;
        let (ab, bc) = (domain.join(&a, &b), domain.join(&b, &c));
        assert!(domain.join(&a, &a) == a, "seed {seed}: join is not idempotent");
        assert!(domain.join(&b, &a) == ab, "seed {seed}: join is not commutative");
        assert!(
            domain.join(&ab, &c) == domain.join(&a, &bc),
            "seed {seed}: join is not associative"
        );
        assert!(
            sampler.run(&ab, &[], &Expr::vars(sampler.width)) == Some(ab.clone()),
            "seed {seed}: not canonical"
        );

        let (steps, terms) = (sampler.steps(), sampler.terms(1));
        let (lower, upper) = (sampler.run(&a, &steps, &terms), sampler.run(&ab, &steps, &terms));
        assert!(sampler.is_within(lower, upper), "seed {seed}: not monotone: {steps:?}, {terms:?}");
        let (lower, upper) = (sampler.combine(&a, &terms, &c), sampler.combine(&ab, &terms, &bc));
        assert!(
            sampler.is_within(lower, upper),
            "seed {seed}: a return is not monotone: {terms:?}"
        );
        let mut finer = a.clone();
        for outline in [Outline::Classes, Outline::Modes].into_iter().filter(|_| D::HAS_OUTLINES) {
            let [lower, upper] = [&a, &ab].map(|it| sampler.domain.outline(it, outline).unwrap());
            let again = sampler.domain.outline(&lower, outline);
            assert!(again == Some(lower.clone()), "seed {seed}: an outline has a coarser one");
            assert!(sampler.is_within(Some(finer), again), "seed {seed}: an outline says more");
            finer = lower.clone();
            assert!(
                sampler.is_within(Some(lower), Some(upper)),
                "seed {seed}: outlines are not monotone"
            );
        }
    }
}

/// A program that recurses on the first argument of `tree/2`.
fn program() -> Program {
    let text = Input::Text { name: "tree.pl".into(), text: b"p(tree(L, _)) :- p(L).".to_vec() };
    program::compile(
        &load::load(&[text], &LoadOptions::default()).unwrap(),
        &CompileOptions::default(),
    )
    .unwrap()
}

#[test]
fn pos() {
    obeys_the_laws(pos::Pos::default(), &[1, 3, 4, 8, 22]);
}

#[test]
fn simple_pos() {
    let mut pos = pos::Pos::default();
    pos.set_simple(true);
    obeys_the_laws(pos, &[1, 3, 4, 8, 22]);
}

#[test]
fn ground() {
    obeys_the_laws(ground::Ground::default(), &[1, 3]);
}

#[test]
fn inst() {
    obeys_the_laws(inst::Inst::default(), &[1, 3]);
}

#[test]
fn depth() {
    (1..4).for_each(|depth| obeys_the_laws(depth::Terms::new(Depth::Fixed(depth)), &[1, 2, 3]));
}

#[test]
fn sharing() {
    obeys_the_laws(SetSharing::<false>::default(), &[2, 4, 12]);
}

#[test]
fn shfr() {
    obeys_the_laws(SetSharing::<true>::default(), &[2, 3, 4, 12]);
}

#[test]
fn types() {
    let mut types = Types::default();
    types.enter_region(program().region(ClauseId(0)));
    obeys_the_laws(types, &[1, 2, 3]);
}
