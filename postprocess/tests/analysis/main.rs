//! The analyses of series and fields, on made-up data whose answers are known.

mod drift;
mod mean_flow;
mod mesh;
mod modes;
mod oscillation;
mod outline;
mod peaks;
mod polar;
mod spectrum;
mod streamlines;
mod sweep;
mod text_table;
mod transient;
mod wake;
