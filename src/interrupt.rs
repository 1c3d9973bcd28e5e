//! Ctrl-C and the other signals that ask the command to stop.

use std::io;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use signal_hook::{consts, flag};

use crate::trouble::{Result, Trouble, TroubleKind};

/// A flag that asks the work to save and stop. A second Ctrl-C ends the command at once, unless it
/// `has_rig`, which that would leave running.
pub fn stop_flag(has_rig: bool) -> Result<Arc<AtomicBool>> {
    let stop = Arc::default();
    register(&stop, has_rig).map_err(|error| {
        Trouble::new(TroubleKind::Failed, format!("cannot catch signals: {error}"))
    })?;
    Ok(stop)
}

fn register(stop: &Arc<AtomicBool>, has_rig: bool) -> io::Result<()> {
    if !has_rig {
        flag::register_conditional_shutdown(consts::SIGINT, 1, stop.clone())?;
    }
    flag::register(consts::SIGINT, stop.clone())?;
    flag::register(consts::SIGTERM, stop.clone())?;
    #[cfg(unix)]
    {
        // Past a limit on file size, a write should fail as it does on a full disk.
        flag::register(consts::SIGXFSZ, Arc::default())?;
        // A lost terminal must close the rig; but not under `nohup`, which leaves no terminal here.
        if has_rig && io::IsTerminal::is_terminal(&io::stderr()) {
            flag::register(consts::SIGHUP, stop.clone())?;
        }
    }
    Ok(())
}
