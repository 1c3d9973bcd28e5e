//! The solver's and the controller's hot paths: `cargo bench --bench kernels`.
//!
//! Each figure is the best of several timings, and the two sides of a ratio are timed in turn, so
//! that a busy machine harms both alike.

use std::hint::black_box;
use std::time::Instant;

use pulp::{Arch, Simd, WithSimd};
use wakelab_controller::{Agent, Channel, Learner, Lorenz, Problem, QLearning};
use wakelab_solver::polar::{Actuation, Boundary, Discretisation, Flow, Grid};
use wakelab_solver::{InstructionSet, Precision, Resolution};

const ROUNDS: usize = 9;
const REYNOLDS: f64 = 200.0;
/// The grid points times the steps in one timing of a preset.
const POINT_STEPS: usize = 30_000_000;

/// The least seconds that each job takes.
fn best_times<const N: usize>(mut jobs: [&mut dyn FnMut(); N]) -> [f64; N] {
    let mut best = [f64::INFINITY; N];
    for _ in 0..ROUNDS {
        for (job, best) in jobs.iter_mut().zip(&mut best) {
            let start = Instant::now();
            job();
            *best = best.min(start.elapsed().as_secs_f64());
        }
    }
    best
}

/// Steps as a run does, which reads the forces after each step.
fn advance(flow: &mut Flow, steps: usize) {
    for _ in 0..steps {
        let boundary = Boundary {
            stream_speed: flow.time().min(1.0),
            stream_angle: 0.1,
            ..Boundary::default()
        };
        flow.step(&boundary).expect("the time step is stable");
        black_box(flow.forces());
    }
}

/// A flow in single precision on a grid of this size.
fn flow_on(rings: usize, angles: usize) -> Flow {
    let grid = Grid { rings, angles, outer_radius: 80.0, wall_slope: 0.9, wake: None };
    let time_step = grid.stable_time_step(REYNOLDS, Actuation::default());
    Flow::new(
        REYNOLDS,
        Discretisation { grid, time_step, precision: Precision::Single, wall_speed: 0.0 },
        &[],
    )
    .expect("the grid is allowed")
}

/// Independent fused multiply-adds, enough to fill the pipelines. It returns the number of operations.
struct Peak;

impl WithSimd for Peak {
    type Output = f64;
    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> f64 {
        const STEPS: usize = 2_000_000;
        let factor = simd.splat_f32s(black_box(0.5));
        let mut sums = black_box([simd.splat_f32s(1.0); 12]);
        for _ in 0..STEPS {
            for sum in &mut sums {
                *sum = simd.mul_add_f32s(*sum, factor, factor);
            }
        }
        (2 * STEPS * size_of_val(&black_box(sums)) / size_of::<f32>()) as f64
    }
}

/// The floating-point operations for each grid point and step: 2.5 transforms at the customary 5·log₂N,
/// 8 around them, and 74 for each of the 2/3 rows of modes in the radial sweeps.
fn operations(grid: &Grid) -> f64 {
    12.5 * (grid.angles as f64).log2() + 8.0 + 74.0 * 2.0 / 3.0
}

fn presets() {
    println!("Instructions: {:?}", InstructionSet::fastest());
    for resolution in [Resolution::Draft, Resolution::Standard, Resolution::Fine] {
        let discretisation = Discretisation::preset(resolution, REYNOLDS, Actuation::default());
        let grid = discretisation.grid;
        let mut flow = Flow::new(REYNOLDS, discretisation, &[]).expect("presets are allowed");
        let steps = POINT_STEPS / (grid.rings * grid.angles);
        let mut peak_operations = 0.0;
        let mut run_peak = || peak_operations = Arch::new().dispatch(Peak);
        let [stepping, peak_seconds] =
            best_times([&mut || advance(&mut flow, steps), &mut run_peak]);
        let per_point = stepping / (steps * grid.rings * grid.angles) as f64;
        let mut peak = peak_operations / peak_seconds;
        if discretisation.precision == Precision::Double {
            // A vector has half as many lanes.
            peak /= 2.0;
        }
        println!(
            "{resolution:?}, {} × {}: {:.3} ms per D/U, {:.2} ns per point and step, {:.0}% of the core's {:.0} Gflop/s",
            grid.rings,
            grid.angles,
            1e3 * stepping / steps as f64 / flow.time_step(),
            1e9 * per_point,
            100.0 * operations(&grid) / per_point / peak,
            1e-9 * peak,
        );
    }
}

fn two_cores() {
    const STEPS: usize = 4000;
    let mut serial = [flow_on(80, 96), flow_on(80, 96)];
    let mut parallel = [flow_on(80, 96), flow_on(80, 96)];
    let mut run_in_turn = || {
        for flow in &mut serial {
            advance(flow, STEPS);
        }
    };
    let mut run_together = || {
        let [first, second] = &mut parallel;
        rayon::join(|| advance(first, STEPS), || advance(second, STEPS));
    };
    let [one_by_one, together] = best_times([&mut run_in_turn, &mut run_together]);
    println!("Two flows on two cores: {:.2} times as fast", one_by_one / together);

    let mut plain = flow_on(512, 512);
    let mut threaded = flow_on(512, 512);
    threaded.set_threads(2);
    let [one, two] =
        best_times([&mut || advance(&mut plain, 150), &mut || advance(&mut threaded, 150)]);
    println!("One 512 × 512 flow on two cores: {:.2} times as fast", one / two);
}

fn ten_times_the_points() {
    for grids in [[(80, 96), (240, 320)], [(160, 192), (480, 640)]] {
        let [small_bytes, large_bytes] = grids.map(|(rings, angles)| {
            allocation_counter::measure(|| drop(flow_on(rings, angles))).bytes_max as f64
        });
        let [mut small, mut large] = grids.map(|(rings, angles)| flow_on(rings, angles));
        let [short, long] =
            best_times([&mut || advance(&mut small, 1000), &mut || advance(&mut large, 100)]);
        println!(
            "From {:?} to {:?}: a step costs {:.1} times as much, in {:.1} times the memory",
            grids[0],
            grids[1],
            10.0 * long / short,
            large_bytes / small_bytes
        );
    }
}

fn hash_table() {
    const ACTIONS: usize = 1_000_000;
    let channel = Channel { min: -26.0, max: 26.0, step: Some(4.0), penalty: 0.1 };
    let problem = Problem {
        channels: vec![channel],
        sensors: 1,
        interval: 0.025,
        wait: 0,
        lift_penalty: 0.0,
        confined: false,
        mirror: None,
    };
    let training = QLearning::default()
        .learn(&mut Lorenz::new(10.0, 28.0, 8.0 / 3.0, 0.025), &problem, 1)
        .expect("Lorenz can be learned");
    let mut agent = Agent::new(&training.policy, &problem);
    let mut act = || {
        for sample in 0..ACTIONS {
            // The readings sweep over the range of Lorenz's x.
            black_box(agent.act(&[(sample % 37) as f64 - 18.0]));
        }
    };
    let allocations = allocation_counter::measure(&mut act).count_total;
    let [seconds] = best_times([&mut act]);
    let keys = training.policy.keys().unwrap_or(0);
    println!(
        "An action from a table of {keys} keys and 14 delays: {:.0} ns, {allocations} allocations",
        1e9 * seconds / ACTIONS as f64
    );
}

fn main() {
    // `cargo test --all-targets` runs this too, but without `--bench`.
    if std::env::args().any(|argument| argument == "--bench") {
        let pool =
            rayon::ThreadPoolBuilder::new().num_threads(2).build().expect("two threads can start");
        pool.install(|| {
            presets();
            two_cores();
            ten_times_the_points();
            hash_table();
        });
    }
}
