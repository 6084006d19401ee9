//! The threads on which all work is done.
//!
//! Code recurses on the arguments of terms, whose nesting the reader bounds. These threads have
//! stacks for that bound; the memory is only reserved, and used as far as a term needs it.

use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError, mpsc};
use std::time::Duration;

use rayon::iter::{IndexedParallelIterator, MaxLen, MinLen};
use rayon::{ThreadBuilder, ThreadPool, ThreadPoolBuilder};
use thread_priority::{ThreadPriority, set_current_thread_priority};

pub const STACK_SIZE: usize = 512 << 20;
/// Work that is done sooner would gain less from a second thread than it costs to start one.
const ALONE: Duration = Duration::from_millis(5);

/// The threads of the pool that have not been started.
static WAITING: Mutex<Vec<ThreadBuilder>> = Mutex::new(Vec::new());
static POOL: OnceLock<Option<ThreadPool>> = OnceLock::new();
static BACKGROUND: OnceLock<Option<ThreadPool>> = OnceLock::new();

/// Sets the number of threads, if none has been started. Zero means one for each core.
pub fn configure(jobs: usize) -> Option<&'static ThreadPool> {
    let start = |thread: ThreadBuilder| match thread.index() {
        0 => start(thread),
        _ => {
            waiting().push(thread);
            Ok(())
        }
    };
    let builder = || ThreadPoolBuilder::new().num_threads(jobs).spawn_handler(start);
    POOL.get_or_init(|| builder().build().ok()).as_ref()
}

fn start(thread: ThreadBuilder) -> std::io::Result<()> {
    std::thread::Builder::new().stack_size(STACK_SIZE).spawn(|| thread.run()).map(drop)
}

fn waiting() -> MutexGuard<'static, Vec<ThreadBuilder>> {
    WAITING.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Does some work on those threads, or on this one if the system will not start any.
pub fn run<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    let Some(pool) = configure(0) else { return work() };
    match (pool.current_thread_index(), rayon::current_thread_index()) {
        (Some(_), _) => work(),
        (None, None) => run_outside(pool, work),
        // A thread of the caller's own pool would take on that pool's jobs while it waits, each on
        // top of the last, until its stack ran out.
        (None, Some(_)) => {
            let joined = std::thread::scope(|scope| scope.spawn(|| run_outside(pool, work)).join());
            joined.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        }
    }
}

/// Starts the other threads once the first has worked alone for a while.
fn run_outside<T: Send>(pool: &ThreadPool, work: impl FnOnce() -> T + Send) -> T {
    let (sender, receiver) = mpsc::sync_channel(1);
    let early = pool.in_place_scope(|scope| {
        scope.spawn(move |_| _ = sender.send(work()));
        let early = receiver.recv_timeout(ALONE).ok();
        if early.is_none() {
            // The work gets done with fewer threads too.
            waiting().drain(..).for_each(|thread| _ = start(thread));
        }
        early
    });
    early.or_else(|| receiver.recv().ok()).expect("the scope has passed on any panic")
}

/// Does some work on other threads, which give way to those of [`run`] where the system allows.
pub fn run_in_background<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    let start = || {
        let builder = ThreadPoolBuilder::new().num_threads(configure(0)?.current_num_threads());
        let give_way = |_| _ = set_current_thread_priority(ThreadPriority::Min);
        builder.stack_size(STACK_SIZE).start_handler(give_way).build().ok()
    };
    match BACKGROUND.get_or_init(start) {
        Some(pool) => pool.install(work),
        None => run(work),
    }
}

/// Returns to the system what work in the background has freed. The allocator would do that only
/// when those threads next have work.
pub fn give_back_memory() {
    let Some(Some(pool)) = BACKGROUND.get() else { return };
    // The first round ends only when all that was left to [`discard`] is freed.
    pool.broadcast(|_| ());
    // SAFETY: it takes no pointer, and any thread may call it at any time.
    pool.broadcast(|_| unsafe { libmimalloc_sys::mi_collect(true) });
}

/// Does two things, side by side if that is worth waking a thread for.
pub fn join_if<A: Send, B: Send>(
    is_worthwhile: bool,
    first: impl FnOnce() -> A + Send,
    second: impl FnOnce() -> B + Send,
) -> (A, B) {
    if is_worthwhile { rayon::join(first, second) } else { (first(), second()) }
}

/// Frees something large while the caller goes on.
pub fn discard<T: Send + 'static>(is_large: bool, value: T) {
    if is_large {
        rayon::spawn(move || drop(value));
    }
}

/// Sharing out items that differ much in cost.
pub trait InBatches: IndexedParallelIterator {
    /// Each task has `size` items or up to twice as many. Left to itself, rayon gives one thread a
    /// long stretch that no other can help with.
    fn in_batches(self, size: usize) -> MaxLen<MinLen<Self>> {
        self.with_min_len(size).with_max_len(2 * size)
    }
}

impl<I: IndexedParallelIterator> InBatches for I {}
