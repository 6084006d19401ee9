//! Timing whole processes.

use std::ffi::OsStr;
use std::fs::File;
use std::io::{Read, Seek};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use wait4::Wait4;

/// How long a peer may take on one program, in seconds, unless `HORNSCOPE_LIMIT` says otherwise.
const PEER_LIMIT: &str = "20";

/// A command that can be run again and again.
pub struct Job(Command);

/// One run, or the median of several.
#[derive(Clone)]
pub struct Sample {
    pub seconds: f64,
    pub megabytes: f64,
    pub status: i32,
    pub output: String,
}

impl Job {
    pub fn hornscope<S: AsRef<OsStr>>(args: impl IntoIterator<Item = S>) -> Job {
        let mut command = Command::new(env!("CARGO_BIN_EXE_hornscope"));
        command.args(args);
        Job(command)
    }

    /// Another program, run in `folder` and stopped if it takes too long.
    pub fn peer(program: impl AsRef<OsStr>, args: &[&str], folder: &Path) -> Job {
        let limit = std::env::var("HORNSCOPE_LIMIT").unwrap_or_else(|_| PEER_LIMIT.to_owned());
        let mut command = Command::new("timeout");
        command.args(["--signal=KILL", &limit]).arg(program).args(args).current_dir(folder);
        Job(command)
    }

    pub fn run(&mut self) -> Sample {
        let mut file: File = tempfile::tempfile().unwrap();
        self.0.stdin(Stdio::null()).stdout(file.try_clone().unwrap()).stderr(Stdio::null());
        let start = Instant::now();
        let usage =
            self.0.spawn().and_then(|mut child| child.wait4()).expect("the program can be started");
        let seconds = start.elapsed().as_secs_f64();
        let mut output = Vec::new();
        file.rewind().and_then(|()| file.read_to_end(&mut output)).unwrap();
        let (megabytes, status) =
            (usage.rusage.maxrss as f64 / 1e6, usage.status.code().unwrap_or(-1));
        Sample { seconds, megabytes, status, output: String::from_utf8_lossy(&output).into_owned() }
    }
}

/// Runs the jobs by turns, so that drift in the machine's speed falls on all alike.
pub fn side_by_side<const N: usize>(mut jobs: [Job; N], runs: usize) -> [Vec<Sample>; N] {
    let mut samples = [(); N].map(|()| Vec::new());
    for _ in 0..runs {
        jobs.iter_mut().zip(&mut samples).for_each(|(job, samples)| samples.push(job.run()));
    }
    samples
}

pub fn median(samples: &[Sample], figure: impl Fn(&Sample) -> f64) -> f64 {
    let mut figures: Vec<f64> = samples.iter().map(figure).collect();
    figures.sort_by(f64::total_cmp);
    figures[figures.len() / 2]
}

pub fn seconds(samples: &[Sample]) -> f64 {
    median(samples, |sample| sample.seconds)
}

pub fn peak(samples: &[Sample]) -> f64 {
    samples.iter().map(|sample| sample.megabytes).fold(0.0, f64::max)
}

pub fn geometric_mean(figures: impl Iterator<Item = f64> + Clone) -> f64 {
    (figures.clone().map(f64::ln).sum::<f64>() / figures.count() as f64).exp()
}

/// A figure from the `stats` of Hornscope's JSON.
pub fn stat(sample: &Sample, name: &str) -> f64 {
    let (_, stats) = sample.output.rsplit_once("\"stats\":").expect("the output has stats");
    let stats: serde_json::Value =
        serde_json::from_str(stats.trim_end().strip_suffix('}').unwrap()).unwrap();
    stats[name].as_f64().unwrap()
}
