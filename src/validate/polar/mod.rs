//! The references of the flow past a cylinder, which the polar solver computes.

pub mod steady;
mod vibration;
mod wake;

use super::flow::Flow;

/// The flows that are run in time.
pub fn flows() -> Vec<Flow> {
    let mut flows = wake::flows();
    flows.extend(vibration::flows());
    flows
}
