//! The controller's tests, in one binary, since each binary adds to the time of a build.

mod actions;
mod estimates;
mod hashing;
mod learners;
mod linear;
mod network;
mod ora;
mod pid;
mod toy_plants;
