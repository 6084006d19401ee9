//! Hornscope against itself.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::command::{programs, stem, suite, text};
use crate::measure::{Job, geometric_mean, median, side_by_side, stat};
use crate::peers::{bench_programs, groundness_folder, swi_library};
use crate::{large, row};

const DOMAINS: [&str; 7] = ["pos", "ground", "inst", "depth", "sharing", "shfr", "types"];

fn solve(path: &str, args: &[&str]) -> Job {
    Job::hornscope([&["analyze", path, "--stats", "--format", "json"], args].concat())
}

/// The time that magic takes to solve, over that of the top-down solver.
pub fn engines() -> Result<(), &'static str> {
    let (programs, library) = (bench_programs()?, swi_library()?);
    for domain in DOMAINS {
        let ratio = |path: &str, entry: &[&str], runs| {
            let jobs = ["magic", "top-down"].map(|engine| {
                solve(path, &[&["--domain", domain, "--engine", engine], entry].concat())
            });
            let [magic, top_down] = side_by_side(jobs, runs)
                .map(|samples| median(&samples, |sample| stat(sample, "solve_ms")));
            [magic, top_down]
        };
        let times: Vec<[f64; 2]> =
            programs.iter().map(|path| ratio(text(path), &["--entry", "top/0"], 5)).collect();
        let mean = geometric_mean(times.iter().map(|[magic, top_down]| magic / top_down));
        let total = |side: usize| times.iter().map(|pair| pair[side]).sum::<f64>();
        let [magic, top_down] = ratio(&library, &[], 1);
        println!(
            "  {domain}: bench {:.1} / {:.1} ms in all, mean ratio {mean:.2}; library {magic:.0} / {top_down:.0} ms, ratio {:.2}",
            total(0),
            total(1),
            magic / top_down
        );
    }
    Ok(())
}

/// What the rewrite costs in size, and what it loses without the caller's context.
pub fn rewrite() -> Result<(), &'static str> {
    let programs = bench_programs()?;
    let paths = || programs.iter().map(|path| text(path));
    let clauses = |args: &[&str]| {
        let outputs = paths().map(|path| Job::hornscope([args, &[path]].concat()).run().output);
        let count = |output: String| {
            (
                output.lines().filter(|line| !line.is_empty() && !line.starts_with(":- ")).count(),
                output.len(),
            )
        };
        outputs
            .map(count)
            .fold((0, 0), |(clauses, bytes), (more, longer)| (clauses + more, bytes + longer))
    };
    for (form, args) in [
        ("source, with its directives", &["read"][..]),
        ("section 9", &["magic"]),
        ("supplementary", &["magic", "--supplementary"]),
    ] {
        let (clauses, bytes) = clauses(args);
        println!("  {form}: {clauses} clauses, {} kB", bytes / 1000);
    }
    for (domain, flags) in
        DOMAINS.iter().flat_map(|domain| [(domain, &[][..]), (domain, &["--no-specialize"])])
    {
        let args = [
            "compare",
            "--entry",
            "top/0",
            "--domain",
            domain,
            "--left",
            "magic:mono",
            "--right",
            "magic:multi",
            "--format",
            "json",
        ];
        let output: Value = serde_json::from_str(
            &Job::hornscope(args.into_iter().chain(flags.iter().copied()).chain(paths()))
                .run()
                .output,
        )
        .unwrap();
        let runs = output["runs"].as_array().unwrap();
        let [mono, multi] = ["left", "right"]
            .map(|side| runs.iter().map(|run| run[side]["ground"].as_u64().unwrap()).sum::<u64>());
        println!(
            "  {domain} {}: {mono} ground arguments with mono, {multi} with multi",
            flags.concat()
        );
    }
    Ok(())
}

/// Ten copies of SWI-Prolog's library against one, and one core against two.
pub fn scale() -> Result<(), &'static str> {
    let (library, folder) = (swi_library()?, tempfile::tempdir().unwrap());
    (0..10).for_each(|copy| {
        copy_renamed(Path::new(&library), &folder.path().join(format!("copy{copy}")), copy)
    });
    let [one, ten] = [folder.path().join("copy0"), folder.path().to_owned()]
        .map(|path| Job::hornscope(["analyze", text(&path)]));
    row("ten copies", ["one", "ten"], &[side_by_side([one, ten], 3)]);

    for (command, runs) in [("analyze", 5), ("check", 3)] {
        let jobs = ["2", "1"].map(|jobs| Job::hornscope([command, &library, "--jobs", jobs]));
        let samples = side_by_side(jobs, runs);
        let is_identical = samples.iter().flatten().all(|it| it.output == samples[0][0].output);
        let output = if is_identical { "with identical output" } else { "WITH DIFFERENT OUTPUT" };
        row(&format!("cores in {command}, {output}"), ["two", "one"], &[samples]);
    }
    Ok(())
}

/// The dearer commands against those that they build on, on SWI-Prolog's library.
pub fn commands() -> Result<(), &'static str> {
    let library = swi_library()?;
    let jobs = ["analyze", "signatures"].map(|command| Job::hornscope([command, &library]));
    row("signatures", ["analyze", "signatures"], &[side_by_side(jobs, 3)]);
    let jobs =
        [Job::hornscope(["check", &library]), Job::hornscope(["report", &library, "--out", "-"])];
    let samples = side_by_side(jobs, 1);
    println!("  the page has {:.1} MB", samples[1][0].output.len() as f64 / 1e6);
    row("report", ["check", "report"], &[samples]);
    Ok(())
}

/// Copies a tree of Prolog files, with a number before the name of each module.
fn copy_renamed(from: &Path, to: &Path, copy: usize) {
    fs::create_dir_all(to).unwrap();
    for path in fs::read_dir(from).unwrap().map(|entry| entry.unwrap().path()) {
        let target = to.join(path.file_name().unwrap());
        if path.is_dir() {
            copy_renamed(&path, &target, copy);
        } else if path.extension().is_some_and(|extension| extension == "pl") {
            let source = String::from_utf8_lossy(&fs::read(&path).unwrap()).into_owned();
            let at = source.find("\n:- module(").map(|at| at + "\n:- module(".len());
            let renamed = match at.map(|at| source.split_at(at)) {
                Some((start, rest)) if rest.starts_with(char::is_lowercase) => {
                    format!("{start}c{copy}_{rest}")
                }
                _ => source,
            };
            fs::write(target, renamed).unwrap();
        }
    }
}

/// The slowest program of the public suites in each domain.
pub fn domains() -> Result<(), &'static str> {
    let all: Vec<PathBuf> =
        [bench_programs()?, programs(groundness_folder()?.join("benchmarks")), suite()].concat();
    for domain in DOMAINS {
        let runs: Vec<_> = all
            .iter()
            .map(|path| {
                (Job::hornscope(["analyze", text(path), "--domain", domain]).run(), stem(path))
            })
            .collect();
        let (slowest, name) =
            runs.iter().max_by(|a, b| a.0.seconds.total_cmp(&b.0.seconds)).unwrap();
        let done = runs.iter().filter(|(run, _)| [0, 1].contains(&run.status)).count();
        println!(
            "  {domain}: {done} of {} finish; the slowest, {name}, in {:.0} ms",
            all.len(),
            slowest.seconds * 1e3
        );
    }
    Ok(())
}

/// Programs that are large in one direction, in the slowest domain of each solver.
pub fn limits() -> Result<(), &'static str> {
    let folder = tempfile::tempdir().unwrap();
    for (name, program) in large::programs(1) {
        let path = folder.path().join(format!("{name}.pl"));
        fs::write(&path, program).unwrap();
        let [magic, top_down] = ["magic", "top-down"].map(|engine| {
            let runs = DOMAINS.map(|domain| {
                Job::hornscope([
                    "analyze",
                    text(&path),
                    "--entry",
                    "top/0",
                    "--engine",
                    engine,
                    "--domain",
                    domain,
                ])
                .run()
            });
            let (slowest, domain) = runs
                .iter()
                .zip(DOMAINS)
                .max_by(|a, b| a.0.seconds.total_cmp(&b.0.seconds))
                .unwrap();
            let (megabytes, failed) =
                (crate::measure::peak(&runs), runs.iter().filter(|run| run.status != 0).count());
            format!(
                "{engine} {:.2} s in pos, {:.2} s in {domain}, {megabytes:.0} MB, {failed} failed",
                runs[0].seconds, slowest.seconds
            )
        });
        println!("  {name}: {magic}; {top_down}");
    }
    Ok(())
}
