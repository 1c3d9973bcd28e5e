//! The cases that tests use when the physics does not matter.

/// A run through every stage, on a coarse grid. Most of its time goes to the figures and the film.
pub const SMALL: &str = r#"
[plant]
reynolds = 100
resolution = "draft"
grid = { rings = 32, angles = 36, outer_radius = 20 }
gusts = { angle = 5 }

[actuator]
min = -0.12
max = 0
step = 0.04
lag = 0.1
noise = 0.001

[[sensors]]
noise = 0.001
delay = 0.5

[controllers.q-learning]
samples = 700
hash_samples = 150

[controllers.policy-iteration]
samples = 700
hash_samples = 150
rounds = 2

[evaluation]
settle = 30
average = 90
learning_curves = 1

[output]
snapshot_interval = 0.375
snapshot_span = 90
checkpoint_seconds = 0.02
"#;

/// Lorenz under one constant action, which takes a few milliseconds to simulate.
pub const TINY: &str = "[plant]\nkind = 'lorenz'\n[controllers.constant]\naction = -2\n[evaluation]\nbaselines = ['null']\nstarts = 3\n";
