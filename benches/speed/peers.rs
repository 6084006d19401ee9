//! Against CiaoPP, `pschachte/groundness` and SWI-Prolog.

use std::env::var_os;
use std::fs;
use std::path::{Path, PathBuf};

use crate::command::{programs, stem, text};
use crate::measure::{Job, Sample, geometric_mean, median, side_by_side, stat};
use crate::row;

pub fn bench_programs() -> Result<Vec<PathBuf>, &'static str> {
    var_os("HORNSCOPE_BENCH")
        .map(programs)
        .ok_or("HORNSCOPE_BENCH does not name the programs of SWI-Prolog/bench")
}

pub fn groundness_folder() -> Result<PathBuf, &'static str> {
    var_os("HORNSCOPE_GROUNDNESS")
        .map(PathBuf::from)
        .ok_or("HORNSCOPE_GROUNDNESS does not name a built pschachte/groundness")
}

fn swipl(goal: &str) -> Job {
    Job::peer("swipl", &["-q", "-f", "none", "-g", goal, "-t", "halt"], Path::new("."))
}

pub fn swi_library() -> Result<String, &'static str> {
    let home = swipl("current_prolog_flag(home, Home), write(Home)").run();
    if home.status == 0 { Ok(home.output + "/library") } else { Err("swipl is not installed") }
}

pub fn ciaopp_def() -> Result<(), &'static str> {
    ciaopp("analyze", &["-fmodes=def", "-ftypes=none"])
}

pub fn ciaopp_signatures() -> Result<(), &'static str> {
    ciaopp("signatures", &["-fmodes=shfr", "-ftypes=eterms", "-fana_nf=nf", "-fana_det=det"])
}

/// CiaoPP needs each program as a module that exports `top/0`, without `mode` directives.
fn ciaopp(command: &str, flags: &[&str]) -> Result<(), &'static str> {
    let ciaopp =
        var_os("HORNSCOPE_CIAOPP").ok_or("HORNSCOPE_CIAOPP does not name the ciaopp command")?;
    let folder = tempfile::tempdir().unwrap();
    let mut finished = Vec::new();
    for path in bench_programs()? {
        let (name, source) = (stem(&path), fs::read_to_string(&path).unwrap());
        let lines = source.lines().filter(|line| !line.replace(' ', "").starts_with(":-mode"));
        let module = format!(
            ":- module({name}, [top/0], [assertions, classic]).\n{}\n",
            lines.collect::<Vec<_>>().join("\n")
        );
        fs::write(folder.path().join(format!("{name}.pl")), module).unwrap();
        let mut peer =
            Job::peer(&ciaopp, &[&["-A", &format!("{name}.pl")], flags].concat(), folder.path());
        // The first run also fills its caches.
        let is_written = |entry: fs::DirEntry| {
            entry.file_name().to_str().is_some_and(|file| {
                file.starts_with(&format!("{name}_")) && file.ends_with("_co.pl")
            })
        };
        if peer.run().status == 0 && fs::read_dir(folder.path()).unwrap().flatten().any(is_written)
        {
            finished.push(side_by_side(
                [Job::hornscope([command, text(&path), "--entry", "top/0"]), peer],
                3,
            ));
        }
    }
    row(
        &format!("{command} on the {} programs that CiaoPP finishes", finished.len()),
        ["Hornscope", "CiaoPP"],
        &finished,
    );
    Ok(())
}

pub fn groundness() -> Result<(), &'static str> {
    let folder = groundness_folder()?;
    let mut finished = Vec::new();
    for path in programs(folder.join("benchmarks")) {
        let goal = format!("anz(['{}'])", text(&path));
        let dialects =
            [("swi", "--no-tty"), ("traditional", "--traditional")].map(|(dialect, flag)| {
                (
                    dialect,
                    Job::peer(
                        "swipl",
                        &[
                            flag,
                            "-q",
                            "-f",
                            "none",
                            "-p",
                            "foreign=.",
                            "-g",
                            &goal,
                            "-t",
                            "halt",
                            "analyze.pl",
                        ],
                        &folder,
                    ),
                )
            });
        let works = |(dialect, mut peer): (&'static str, Job)| {
            analysis_ms(&peer.run()).map(|_| (dialect, peer))
        };
        let Some((dialect, peer)) = dialects.into_iter().find_map(works) else { continue };
        // The peer starts from `goal/0`, where there is one.
        let args = [
            "analyze",
            text(&path),
            "--dialect",
            dialect,
            "--stats",
            "--format",
            "json",
            "--entry",
            "goal/0",
        ];
        let args = if Job::hornscope(args).run().status == 2 { &args[..7] } else { &args[..] };
        finished.push((stem(&path).to_owned(), side_by_side([Job::hornscope(args), peer], 5)));
    }
    let solving = finished.iter().map(|(name, [own, peer])| {
        (
            name,
            median(own, |sample| stat(sample, "solve_ms")),
            median(peer, |sample| analysis_ms(sample).unwrap()),
        )
    });
    let mut solving: Vec<_> = solving.collect();
    solving.sort_by(|a, b| b.2.total_cmp(&a.2));
    solving.truncate(5);
    solving.iter().for_each(|(name, own, peer)| {
        println!("  solving {name}: Hornscope {own:.2} ms; groundness {peer:.0} ms")
    });
    println!(
        "  solving those five: ratio {:.2}",
        geometric_mean(solving.iter().map(|(_, own, peer)| peer / own))
    );
    let samples: Vec<_> = finished.into_iter().map(|(_, samples)| samples).collect();
    row(
        &format!("analyze on the {} programs that it finishes", samples.len()),
        ["Hornscope", "groundness"],
        &samples,
    );
    Ok(())
}

/// The time that `groundness` reports for its own analysis, if it got that far.
fn analysis_ms(sample: &Sample) -> Option<f64> {
    let line = sample.output.lines().find(|line| line.contains("Total analysis time"))?;
    line.split_whitespace().find_map(|word| word.parse().ok()).filter(|_| sample.status == 0)
}

pub fn library() -> Result<(), &'static str> {
    let library = swi_library()?;
    let each = |goal: &str| {
        swipl(&format!(
            "forall(directory_member('{library}', File, [recursive(true), extensions([pl])]), ignore(catch(({goal}), _, true)))"
        ))
    };
    let read = each(
        "open(File, read, In), repeat, catch(read_term(In, Term, []), _, fail), Term == end_of_file, !, close(In)",
    );
    row(
        "analyze",
        ["read_term", "Hornscope"],
        &[side_by_side([read, Job::hornscope(["analyze", &library])], 7)],
    );
    let xref = each("xref_source(File, [silent(true)])");
    row(
        "check",
        ["Hornscope", "xref_source"],
        &[side_by_side([Job::hornscope(["check", &library]), xref], 3)],
    );

    let output: serde_json::Value = serde_json::from_str(
        &Job::hornscope(["analyze", &library, "--format", "json"]).run().output,
    )
    .unwrap();
    let [widened, all] =
        ["widened", "predicates"].map(|field| output[field].as_array().unwrap().len());
    println!("  widened in pos: {widened} of {all} predicates");
    Ok(())
}
