//! The `hornscope` command.

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// `mi_option_purge_delay` of `mimalloc.h`, which the bindings leave out.
const PURGE_DELAY: libmimalloc_sys::mi_option_t = 15;

fn main() -> std::process::ExitCode {
    let status = hornscope::run_command_line();
    // The system takes all pages back at once, so the allocator need not return each on exit.
    // SAFETY: it takes no pointer, and a thread that still reads the old delay does no harm.
    unsafe { libmimalloc_sys::mi_option_set(PURGE_DELAY, -1) };
    status
}
