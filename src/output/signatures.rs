//! Signatures as PlDoc, and how many documented ones are proved.

use std::fmt::{self, Display, Formatter};
use std::time::Duration;

use serde_json::json;

use super::{BOLD, DIM, FORMAT_VERSION, json, line, text};
use crate::analysis::Options;
use crate::infer::{Argument, Documented, Signature, Signatures, Type};
use crate::load::{ArgumentMode, Project};
use crate::syntax::{self, Atom};
use crate::system::Determinism;

/// The determinisms that say something, and so can go unproved.
const CLAIMS: [Determinism; 4] =
    [Determinism::Det, Determinism::Semidet, Determinism::Multi, Determinism::Failure];

/// The lines under the name of each file. All of it is Prolog comments.
pub fn text(signatures: &Signatures, options: &Options) -> String {
    let Signatures { analysis, lines } = signatures;
    let mut out = String::new();
    line!(out, "{DIM}% entries: {}{DIM:#}", text::entries(&analysis.entry_rules, options));
    let mut place = None;
    for own in lines.chunk_by(|a, b| a.predicate == b.predicate) {
        let predicate = &analysis.predicates[own[0].predicate];
        let (file, module) = (&predicate.file, &predicate.module);
        if place.replace((file, module)) != Some((file, module)) {
            let heading = format!("{file}, module {}", Atom::new(module)).replace('\n', " ");
            line!(out, "\n{BOLD}% {heading}{BOLD:#}\n");
        }
        for signature in own {
            line!(out, "{signature}");
            if signature.determinism == Determinism::Failure && !signature.is_whole {
                line!(out, "{DIM}%  Proved only of the calls that the program makes.{DIM:#}");
            }
        }
        if own.iter().all(|signature| !signature.returns) {
            line!(out, "{DIM}%  Never returns: it throws or loops.{DIM:#}");
        }
    }
    text::caveats(analysis, &mut out);
    out
}

/// The object of `analyze`, with the lines under `signatures`.
pub fn json(signatures: &Signatures, options: &Options, load: Option<Duration>) -> String {
    let Signatures { analysis, lines } = signatures;
    let lines = lines.iter().map(|line| {
        let it = &analysis.predicates[line.predicate];
        json!({"module": it.module, "name": it.name, "arity": it.arity, "text": line.to_string()})
    });
    let more = json!({"signatures": lines.collect::<Vec<_>>()});
    json::analysis_with(analysis, options, load, Some(more))
}

/// The modes that are not proved, and then the share of those that are.
pub fn documented_text(project: &Project, modes: &[Documented]) -> String {
    if modes.is_empty() {
        return "No PlDoc line has a determinism.\n".to_owned();
    }
    let mut out = String::new();
    for mode in modes.iter().filter(|mode| !mode.is_proved()) {
        let (file, (line, _)) =
            (&project.source(mode.span.source).path, project.position(mode.span));
        let [declared, inferred] = [mode.declared, mode.inferred].map(Determinism::as_str);
        let name = project.indicator(mode.predicate);
        let types = mode.lacking_types.iter().map(|(at, ty)| format!("A{}:{ty}", at + 1));
        let advice = match types.collect::<Vec<_>>().join(", ") {
            types if types.is_empty() => types,
            types => format!("; it holds for {types}"),
        };
        let file = file.display();
        line!(
            out,
            "{file}:{line}: {name} is documented {declared}, proved only {inferred}{advice}"
        );
    }
    let [documented, proved, share, typed] = ["documented", "proved", "share", "with types"];
    line!(out, "\n{BOLD}{:<16}{documented:>10}{proved:>8}{share:>8}{typed:>12}{BOLD:#}", "");
    let mut row = |title: &str, wanted: &[Determinism]| {
        let own = || modes.iter().filter(|mode| wanted.contains(&mode.declared));
        let (count, proved) = (own().count(), own().filter(|mode| mode.is_proved()).count());
        let typed = proved + own().filter(|mode| !mode.lacking_types.is_empty()).count();
        if count > 0 {
            let [share, typed] = [proved, typed].map(|it| 100.0 * it as f64 / count as f64);
            line!(out, "{title:<16}{count:>10}{proved:>8}{share:>7.1}%{typed:>11.1}%");
        }
    };
    let all = [&CLAIMS[..], &[Determinism::Nondet]].concat();
    all.iter().for_each(|determinism| row(determinism.as_str(), &[*determinism]));
    row("all but nondet", &CLAIMS);
    row("all", &all);
    out
}

pub fn documented_json(project: &Project, modes: &[Documented]) -> String {
    let rows = modes.iter().map(|mode| {
        let types = mode.lacking_types.iter();
        let types = types.map(|(at, ty)| json!({"argument": at + 1, "type": ty.to_string()}));
        json!({
            "predicate": project.indicator(mode.predicate),
            "file": project.source(mode.span.source).path.display().to_string(),
            "line": project.position(mode.span).0,
            "declared": mode.declared,
            "inferred": mode.inferred,
            "proved": mode.is_proved(),
            "holds_for": types.collect::<Vec<_>>(),
        })
    });
    json::text(&json!({"version": FORMAT_VERSION, "documented": rows.collect::<Vec<_>>()}))
}

impl Display for Signature {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        if self.arguments.is_empty() {
            write!(out, "%! {}", syntax::operand(self.name))?;
        } else {
            let arguments: Vec<String> = self.arguments.iter().map(Argument::to_string).collect();
            write!(out, "%! {}({})", self.name, arguments.join(", "))?;
        }
        let rule = if self.is_grammar_rule { "//" } else { "" };
        write!(out, "{rule} is {}.", self.determinism.as_str())
    }
}

impl Display for Argument {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let Argument { mode, name, ty } = self;
        let indicator = match mode {
            ArgumentMode::Input => '+',
            ArgumentMode::Output => '-',
            ArgumentMode::Meta => ':',
            _ => '?',
        };
        match (indicator, ty.name()) {
            (_, "any") | ('+' | '?', "nonvar") => write!(out, "{indicator}{name}"),
            _ => write!(out, "{indicator}{name}:{ty}"),
        }
    }
}

impl Display for Type {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match self {
            Type::List(element) if **element != Type::Any => write!(out, "list({element})"),
            Type::OneOf(atoms) if self.name() == "oneof" => {
                let atoms: Vec<String> = atoms.iter().copied().map(syntax::operand).collect();
                write!(out, "oneof([{}])", atoms.join(","))
            }
            _ => out.write_str(self.name()),
        }
    }
}
