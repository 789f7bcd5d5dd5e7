//! Ctrl-C while the command writes: it still ends the command, but leaves no temporary file.

use express_runtime::__command::abandon_saves;
use std::sync::{Mutex, Once};

/// Held during work that an interrupt must wait for.
static UNINTERRUPTIBLE: Mutex<()> = Mutex::new(());

/// Call this before saving. Until then, an interrupt needs no handler.
pub fn watch() {
    static HANDLER: Once = Once::new();
    // Without a handler saving is still atomic, so a failure here is no reason to stop.
    HANDLER.call_once(|| drop(install_handler()));
}

/// Lets `work` finish before an interrupt takes effect. It is for short work on several files,
/// which would be inconsistent if it were stopped halfway.
pub fn deferred<T>(work: impl FnOnce() -> T) -> T {
    watch();
    let _guard = UNINTERRUPTIBLE.lock();
    work()
}

fn clean_up_and(exit: impl FnOnce()) {
    let _guard = UNINTERRUPTIBLE.lock();
    abandon_saves(exit);
}

/// The command ends by the signal itself, so that a shell's loop stops too.
#[cfg(unix)]
fn install_handler() -> std::io::Result<()> {
    use signal_hook::consts::{SIGINT, SIGTERM};
    use signal_hook::low_level::emulate_default_handler;
    let mut signals = signal_hook::iterator::Signals::new([SIGINT, SIGTERM])?;
    let wait = move || {
        for signal in signals.forever() {
            clean_up_and(|| drop(emulate_default_handler(signal)));
        }
    };
    std::thread::Builder::new().spawn(wait).map(drop)
}

#[cfg(windows)]
fn install_handler() -> Result<(), ctrlc::Error> {
    /// What Windows itself gives a program that Ctrl-C ends.
    const STATUS_CONTROL_C_EXIT: i32 = 0xC000_013A_u32.cast_signed();
    ctrlc::set_handler(|| clean_up_and(|| std::process::exit(STATUS_CONTROL_C_EXIT)))
}

#[cfg(not(any(unix, windows)))]
fn install_handler() -> std::io::Result<()> {
    Ok(())
}
