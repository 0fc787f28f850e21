//! Ctrl-C and the signals like it: the work is cancelled, and no temporary file stays behind.

use std::sync::{LazyLock, Mutex};
use std::time::Duration;
use std::{fs, process, thread};

use crate::api::Cancel;
use crate::api::front::locked;
use crate::files::temporary_files;

pub(super) const EXIT_STATUS: u8 = 130;

/// How long a command has to end by itself. One that waits for a pipe never sees the flag.
const GRACE: Duration = Duration::from_millis(150);

/// Raised by the first interrupt.
pub(super) static CANCEL: LazyLock<Cancel> = LazyLock::new(Cancel::new);

static LISTENER: Mutex<Option<Box<dyn FnOnce() + Send>>> = Mutex::new(None);

/// Must be called before any thread is started. If it fails, a signal ends the process as usual.
pub(super) fn watch() {
    // A write past a limit on file size then fails like any other, and is cleaned up.
    #[cfg(unix)]
    block(nix::sys::signal::SIGXFSZ);
    if ctrlc::try_set_handler(handle).is_err() {
        // The caller has us ignore some signal, as `nohup` does, so a hangup must not end the run.
        #[cfg(unix)]
        block(nix::sys::signal::SIGHUP);
        _ = ctrlc::set_handler(handle);
    }
}

#[cfg(unix)]
fn block(signal: nix::sys::signal::Signal) {
    _ = nix::sys::signal::SigSet::from(signal).thread_block();
}

/// Leaves it to `listener` to end the command after the next interrupt. A second one does not wait.
pub(super) fn hand_over(listener: impl FnOnce() + Send + 'static) {
    *locked(&LISTENER) = Some(Box::new(listener));
}

fn handle() {
    CANCEL.cancel();
    if let Some(listener) = locked(&LISTENER).take() {
        return listener();
    }
    thread::sleep(GRACE);
    let files = temporary_files();
    files.iter().for_each(|path| _ = fs::remove_file(path));
    process::exit(EXIT_STATUS.into());
}
