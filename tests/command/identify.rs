//! `wakelab identify`, on one made-up signal in many layouts.

mod analysis;
mod doubts;
mod instruments;
mod layouts;
mod made_up;
mod summaries;
