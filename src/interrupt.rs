//! Ctrl-C and the other signals that ask the command to stop.

use std::io;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use signal_hook::{consts, flag};

use crate::trouble::{Result, Trouble, TroubleKind};

/// The exit status after a second Ctrl-C.
const ABORTED: i32 = 1;

/// A flag that asks the work to save and stop. A second Ctrl-C ends the command at once.
pub fn stop_flag() -> Result<Arc<AtomicBool>> {
    let stop = Arc::default();
    // This comes first, so that it sees the flag as it was before the signal.
    flag::register_conditional_shutdown(consts::SIGINT, ABORTED, Arc::clone(&stop))
        .map_err(cannot_catch)?;
    register(&stop).map_err(cannot_catch)?;
    Ok(stop)
}

/// As [`stop_flag`], but no Ctrl-C ends the command at once, since that would leave the rig running.
pub fn stop_flag_for_rig() -> Result<Arc<AtomicBool>> {
    let stop = Arc::default();
    register(&stop).map_err(cannot_catch)?;
    // A lost terminal must close the rig; but not under `nohup`, which leaves no terminal here.
    #[cfg(unix)]
    if io::IsTerminal::is_terminal(&io::stderr()) {
        flag::register(consts::SIGHUP, Arc::clone(&stop)).map_err(cannot_catch)?;
    }
    Ok(stop)
}

fn register(stop: &Arc<AtomicBool>) -> io::Result<()> {
    flag::register(consts::SIGINT, stop.clone())?;
    flag::register(consts::SIGTERM, stop.clone())?;
    // Past a limit on file size, a write should fail as it does on a full disk.
    #[cfg(unix)]
    flag::register(consts::SIGXFSZ, Arc::default())?;
    Ok(())
}

fn cannot_catch(error: io::Error) -> Trouble {
    Trouble::new(TroubleKind::Failed, format!("cannot catch signals: {error}"))
}
