//! A progress bar, on a terminal only, once the work has lasted a second.

use std::io::IsTerminal;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

const DELAY: Duration = Duration::from_secs(1);
const TICK: Duration = Duration::from_millis(100);

/// The bar, for as long as there is work to show.
pub struct Progress(Arc<Mutex<Option<ProgressBar>>>);

impl Progress {
    pub fn start() -> Progress {
        let progress = Progress(Arc::default());
        if std::io::stderr().is_terminal() {
            let style =
                ProgressStyle::with_template("{spinner} {msg} [{bar:30}] {pos}/{len} {elapsed}");
            let bar = ProgressBar::with_draw_target(Some(0), ProgressDrawTarget::hidden());
            bar.set_style(
                style.unwrap_or_else(|_| ProgressStyle::default_bar()).progress_chars("=> "),
            );
            *progress.0.lock().unwrap_or_else(PoisonError::into_inner) = Some(bar);
            let late = Progress(progress.0.clone());
            _ = std::thread::Builder::new().spawn(move || {
                std::thread::sleep(DELAY);
                late.with(|bar| {
                    bar.set_draw_target(ProgressDrawTarget::stderr());
                    bar.enable_steady_tick(TICK);
                });
            });
        }
        progress
    }

    /// There are this many more steps to do.
    pub fn expect(&self, steps: usize) {
        self.with(|bar| bar.inc_length(steps as u64));
    }

    /// Does one step.
    pub fn step<T>(&self, label: &'static str, work: impl FnOnce() -> T) -> T {
        self.with(|bar| bar.set_message(label));
        let result = work();
        self.with(|bar| bar.inc(1));
        result
    }

    /// Takes the bar off the screen while something is printed.
    pub fn suspend(&self, print: impl FnOnce()) {
        match &*self.0.lock().unwrap_or_else(PoisonError::into_inner) {
            Some(bar) => bar.suspend(print),
            None => print(),
        }
    }

    pub fn finish(&self) {
        if let Some(bar) = self.0.lock().unwrap_or_else(PoisonError::into_inner).take() {
            bar.finish_and_clear();
        }
    }

    fn with(&self, act: impl FnOnce(&ProgressBar)) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).as_ref().map(act);
    }
}
