//! The directives of standard libraries that generate predicates, or rewrite clauses.

use super::declare::{Property, declared, indicated, meta};
use super::{Draft, Variables};
use crate::load::terms::{Key, build, conjunction, conjuncts, is_ground, unqualified};
use crate::load::{Clause, DeclaredSetting, Directive, GapCause, ModuleId};
use crate::syntax::{Atom, Span, Term};
use crate::system::MetaArgument;

impl Draft {
    /// Declares what a library's directive generates. Gives whether the goal is such a directive.
    pub fn generate(&mut self, goal: &Term, variables: &Variables, module: ModuleId) -> bool {
        let Some((name, arguments)) = goal.parts() else { return false };
        match (name, arguments) {
            ("setting", [name, type_term, default, _]) => {
                let (qualifier, name) = unqualified(name);
                let module = self.module_for(qualifier, module);
                let declared = name.as_atom().map(|name| DeclaredSetting {
                    module,
                    name,
                    type_term: type_term.clone(),
                });
                self.project.settings.extend(declared);
                // The library keeps the default, which may name a predicate.
                if is_ground(name) && default.callable().is_some() {
                    let keep =
                        build("set_setting_default", [name.clone(), default.clone()], goal.span);
                    let library = build("settings", [], goal.span);
                    let term = build(":", [library, keep], goal.span);
                    let variables = variables.clone();
                    self.project.directives.push(Directive { term, module, variables });
                }
            }
            ("lazy_list_iterator", [iterator, ..]) => {
                self.generate_iterator(iterator, goal, module)
            }
            ("foreign", [template] | [template, _]) => {
                self.generate_each(template, module, |head| {
                    Key::of_head(head).into_iter().collect()
                });
            }
            ("chr_constraint" | "constraints" | "coinductive" | "block", [subjects]) => {
                self.declare_existing(subjects, module, |it| {
                    (it.is_open, it.is_hook) = (true, true)
                });
                if name != "coinductive" {
                    self.declare_existing(subjects, module, |it| it.is_delayed = true);
                }
                self.interface_mut(module).uses_chr |= name.contains("constraint");
                self.assume(
                    "generated-code",
                    goal.span,
                    format!("the code that `{name}` generates is not followed"),
                );
            }
            ("arithmetic_function", [function]) => {
                self.project.features.functions.extend(indicated(unqualified(function).1));
                self.declare_property(function, module, |it| {
                    Some((indicated(it)?.extended(1), Property::Hook))
                });
            }
            ("attribute", [_]) => {
                for (name, arity) in
                    [("get_atts", 2), ("get_atts", 3), ("put_atts", 2), ("put_atts", 3)]
                {
                    let accessor =
                        self.define_open(module, Key { name: Atom::new(name), arity }, goal.span);
                    (accessor.is_hook, accessor.is_delayed) = (true, true);
                }
            }
            ("quasi_quotation_syntax", [syntax]) => {
                self.declare_property(syntax, module, |it| {
                    Some((Key::of_head(it)?.extended(4), Property::Hook))
                });
            }
            ("html_meta", [heads]) => {
                self.declare_property(heads, module, |it| meta(it, html_specifier))
            }
            ("rdf_meta", [heads]) => {
                self.declare_property(heads, module, |it| {
                    Some((indicated(it)?, Property::Rewritten))
                });
                self.assume("goal-expansion", goal.span, "`prefix:name` is not expanded to an IRI");
            }
            ("use_foreign_library", [_] | [_, _]) => self.load_foreign_code(module, goal.span),
            ("use_package", [_]) => self.leave_gap(module, GapCause::GeneratedCode, goal.span),
            _ => return false,
        }
        true
    }

    pub fn load_foreign_code(&mut self, module: ModuleId, span: Span) {
        if self.project.source(span.source).is_users {
            self.unsettled.foreign_code.get_or_insert(span);
        }
        self.project.modules[module].has_foreign_code = true;
        self.leave_gap(module, GapCause::ForeignCode, span);
        self.assume(
            "foreign-code",
            span,
            "foreign code is taken not to call back into the program",
        );
    }

    fn generate_each(&mut self, subjects: &Term, from: ModuleId, generated: fn(&Term) -> Vec<Key>) {
        for (qualifier, subject) in declared(subjects) {
            let module = self.module_for(qualifier, from);
            for key in generated(subject) {
                // Generated code that goes unused is no fault of the program.
                self.define_open(module, key, subject.span).is_hook = true;
            }
        }
        let message = "the predicates that are generated here may succeed with anything";
        self.assume("generated-code", subjects.span, message);
    }

    /// `lazy_list_iterator(Iterator, Next, GetNext, TestEnd)` defines a closure that runs two goals.
    fn generate_iterator(&mut self, iterator: &Term, goal: &Term, module: ModuleId) {
        self.generate_each(iterator, module, |it| {
            Key::of_head(it).iter().flat_map(|key| [key.extended(2), key.extended(3)]).collect()
        });
        let called = goal.subterms().filter_map(Key::of_head);
        self.properties.extend(called.map(|key| (module, key, Property::Hook)));
    }
}

fn html_specifier(term: &Term) -> MetaArgument {
    match term.parts() {
        Some(("html", [])) => MetaArgument::Qualified,
        _ => MetaArgument::from_term(term),
    }
}

/// A clause that calls what a CHR rule calls: its first constraint is the head, and the others,
/// which are open predicates, stand before the guard and the body. `None` for any other term.
pub fn chr_rule(whole: &Clause) -> Option<Clause> {
    let mut rule = &whole.head;
    while let Some(("@", [_, inner]) | ("pragma", [inner, _])) = rule.parts() {
        rule = inner;
    }
    let ("<=>" | "==>", [heads, body]) = rule.parts()? else { return None };
    let heads = match heads.parts() {
        Some(("\\", [kept, removed])) => [conjuncts(kept), conjuncts(removed)].concat(),
        _ => conjuncts(heads),
    };
    let mut goals = heads.into_iter().map(|head| match head.parts() {
        Some(("#", [constraint, _])) => constraint.clone(),
        _ => head.clone(),
    });
    let head = goals.next()?;
    let body = match body.parts() {
        Some(("|", [guard, body])) => {
            conjunction(goals.chain([guard.clone()]).collect(), body.clone())
        }
        _ => conjunction(goals.collect(), body.clone()),
    };
    Some(Clause { head, body, ..whole.clone() })
}
