//! What the transpose of a step needs to know of the step.

use num_complex::Complex64;

use crate::motion::Motion;
use crate::polar::coupling::Jacobian;
use crate::polar::flow::Flow;
use crate::polar::kernel::Samples;

/// The flow at the end of one step.
pub struct Record {
    pub samples: Samples,
    pub motion: Motion,
    pub position: [f64; 2],
    pub blowing: Vec<Complex64>,
    pub surface_speed: f64,
    /// The stream in the body's frame.
    pub stream: Complex64,
    /// The direction of the stream in the laboratory's frame.
    pub direction: Complex64,
    /// The derivative of the body's equation, if the body is free.
    pub jacobian: Jacobian,
    /// The modes of the wall's vorticity that the blowing meets, if the body is free.
    pub wall_vorticity: Vec<Complex64>,
}

/// A stack of records. One that is popped keeps its memory for the next that is pushed.
#[derive(Default)]
pub struct Records {
    records: Vec<Record>,
    in_use: usize,
}

impl Records {
    /// Notes the step that `flow` is about to end. Its samples are still to be filled in.
    pub fn push(&mut self, flow: &Flow, motion: &Motion) -> &mut Record {
        if self.in_use == self.records.len() {
            self.records.push(Record {
                samples: flow.stepper.room_for_samples(),
                motion: Motion::Fixed,
                position: [0.0; 2],
                blowing: Vec::new(),
                surface_speed: 0.0,
                stream: Complex64::ZERO,
                direction: Complex64::ZERO,
                jacobian: Jacobian::default(),
                wall_vorticity: Vec::new(),
            });
        }
        self.in_use += 1;
        let record = &mut self.records[self.in_use - 1];
        record.motion = *motion;
        record.position = flow.body_position();
        record.blowing.clone_from(&flow.blowing);
        record.surface_speed = flow.surface_speed[0];
        record.stream = flow.stream[0];
        record.direction = flow.stream_direction();
        if let Motion::Free(spring, _) = motion {
            let modes = flow.grid().modes().min(flow.blowing.len() + 1);
            record.jacobian = flow.jacobian(spring);
            record.wall_vorticity.clear();
            record.wall_vorticity.extend((0..modes).map(|k| flow.wall_vorticity(k)));
        }
        record
    }

    /// The last step, which there must be.
    pub fn last(&self) -> &Record {
        &self.records[self.in_use - 1]
    }

    /// Forgets the last step.
    pub fn pop(&mut self) {
        self.in_use -= 1;
    }
}
