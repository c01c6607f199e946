//! The process's own affairs: its environment, signals and exit status.

use std::{
    process::ExitCode,
    sync::{
        Arc, LazyLock,
        atomic::{AtomicBool, AtomicUsize, Ordering},
    },
};

use signal_hook::{
    consts::{SIGINT, SIGTERM},
    flag,
};
use wgpu_perlin::Error;

/// A subcommand's exit status, or why it failed.
pub type Outcome = Result<ExitCode, Error>;

/// The signal that asked the process to stop, or 0.
static SIGNAL: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);

/// Must run before any thread is started.
pub fn prepare() {
    // Mesa asks libwayland for a display even when none is wanted, and without this variable
    // libwayland prints an "error" line. Pointed at no socket, it fails in silence.
    if cfg!(target_os = "linux")
        && !std::env::var_os("XDG_RUNTIME_DIR").is_some_and(|path| std::path::Path::new(&path).is_absolute())
    {
        #[expect(unsafe_code, reason = "libwayland has no other switch")]
        // SAFETY: this is the first thing that `main` does, so no other thread can be reading the environment.
        unsafe {
            std::env::set_var("XDG_RUNTIME_DIR", "/nonexistent");
        }
    }
    // With a handler, passing a limit on file size is an error to report, and not sudden death.
    #[cfg(unix)]
    let _ = flag::register(signal_hook::consts::SIGXFSZ, Arc::default());
}

#[cfg(unix)]
#[expect(unsafe_code, reason = "no safe call reads what a signal does")]
fn is_ignored(signal: i32) -> bool {
    // SAFETY: all zeros is a valid `sigaction`, and with no new action the call only writes to it.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &raw mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    }
}

/// Lets Ctrl-C, SIGTERM and SIGHUP end the work at its next band, so that it cleans up. A second one kills.
pub fn catch_signals() {
    let asked = Arc::new(AtomicBool::new(false));
    // A terminal that closes sends SIGHUP. Under `nohup` it is ignored, and must stay so.
    #[cfg(unix)]
    let hangup = Some(signal_hook::consts::SIGHUP).filter(|&signal| !is_ignored(signal));
    #[cfg(not(unix))]
    let hangup = None;
    for signal in [SIGINT, SIGTERM].into_iter().chain(hangup) {
        // If a handler cannot be set, the signal just keeps its usual effect.
        let _ = flag::register_conditional_default(signal, asked.clone());
        let _ = flag::register(signal, asked.clone());
        let _ = flag::register_usize(signal, SIGNAL.clone(), signal as usize);
    }
}

pub fn is_stopping() -> bool {
    SIGNAL.load(Ordering::Relaxed) != 0
}

/// Says why a subcommand failed, and gives the exit status.
pub fn conclude(outcome: Outcome) -> ExitCode {
    let status = outcome.unwrap_or_else(|error| {
        let message = match error {
            Error::Cancelled => "interrupted; no unfinished file was kept".into(),
            _ => error.to_string().replace(char::is_control, " "),
        };
        let _ = std::io::Write::write_all(&mut std::io::stderr(), format!("error: {message}\n").as_bytes());
        if error.is_bad_input() { 2 } else { 3 }.into()
    });
    match SIGNAL.load(Ordering::Relaxed) {
        0 => status,
        signal => {
            // A shell ends its loop only if the child died of the signal, and not if it exited.
            let _ = signal_hook::low_level::emulate_default_handler(signal as i32);
            (128 + signal as u8).into()
        }
    }
}
