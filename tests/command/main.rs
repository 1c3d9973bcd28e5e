//! The `wakelab` command, run as a user runs it.

// What the tests work with.
mod desk;
mod files;
mod numbers;
mod outcome;
mod recorded_run;
#[cfg(unix)]
mod running;
mod schema;
mod small_cases;

// The tests.
mod adjoint;
mod bad_input;
mod case_text;
mod doubts;
mod edits;
#[cfg(unix)]
mod external;
mod gradients;
mod identify;
mod invariance;
mod journal;
mod linear;
mod manual;
mod names;
mod ora;
mod own;
mod physics;
#[cfg(unix)]
mod resume;
mod runs;
mod saved;
#[cfg(unix)]
mod slurm;
mod stability;
mod stored_files;
mod structure;
mod sweep_tables;
mod sweeps;
mod verify;
mod vibration;
mod wake;

pub(crate) use files::walk;
