//! The time of a move, of a measurement and of the set-up. Throughput is in attempted moves.
//!
//! `cargo bench --bench moves`, or with a filter such as `-- size/clock`.
#![allow(clippy::disallowed_methods, reason = "it is no part of the program")]

use std::time::{Duration, Instant};

use criterion::{BenchmarkGroup, Criterion, SamplingMode, Throughput, measurement::WallTime};
use dipolab::{
    Algorithm::{self, *},
    BoxField, FarSampler, Lattice, Settings, Shape, Simulation, Start,
};
use num_complex::Complex32;
use rustfft::FftPlanner;

fn settings(algorithm: Algorithm, size: usize, box_radius: f64, or_ratio: u32) -> Settings {
    let mut settings = Settings::default();
    settings.algorithm = algorithm;
    settings.size = size;
    settings.box_radius = box_radius;
    settings.or_ratio = or_ratio;
    settings.seed = 1;
    settings.start = Start::Ordered;
    settings
}

/// Costs depend on the local order only, which a few sweeps settle.
fn warmed(settings: &Settings) -> Simulation {
    let mut bath = settings.clone();
    bath.algorithm = Sublattice;
    bath.or_ratio = 1;
    let mut simulation = Simulation::new(bath).expect("valid settings");
    simulation.warm_up(if settings.size > 128 { 40 } else { 600 });
    simulation.reconfigure(settings.clone()).expect("valid settings");
    simulation
}

fn cycle(group: &mut BenchmarkGroup<'_, WallTime>, name: &str, settings: &Settings, measured: bool) {
    let mut plain = settings.clone();
    plain.algorithm = Metropolis;
    let spins = Simulation::new(plain).expect("valid settings").summary().spins;
    group.throughput(Throughput::Elements(spins as u64 * (u64::from(settings.or_ratio) + 1)));
    let mut simulation = None;
    group.sampling_mode(SamplingMode::Flat).bench_function(name, |bencher| {
        let simulation = simulation.get_or_insert_with(|| warmed(settings));
        bencher.iter(|| if measured { simulation.run(1) } else { simulation.warm_up(1) });
    });
}

fn methods(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("method");
    for algorithm in [Clock, Sco, Tomita] {
        let tuned = settings(algorithm, 64, 11.0, 10);
        let (mut thinning, mut cached) = (tuned.clone(), tuned.clone());
        thinning.far_sampler = FarSampler::Thinning;
        cached.box_field = BoxField::Cached;
        for (kind, settings) in [
            ("tuned", tuned),
            ("plain", settings(algorithm, 64, 0.0, 0)),
            ("thinning", thinning),
            ("cached", cached),
        ] {
            cycle(&mut group, &format!("{algorithm}/{kind}"), &settings, false);
        }
    }
    for (algorithm, or_ratio) in [(Metropolis, 10), (FftMetropolis, 10), (HeatBath, 10), (HeatBath, 0)] {
        cycle(
            &mut group,
            &format!("{algorithm}/or-{or_ratio}"),
            &settings(algorithm, 64, 0.0, or_ratio),
            false,
        );
    }
}

fn sizes(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("size");
    for algorithm in [Clock, Sco, Tomita, FftMetropolis, HeatBath] {
        for size in [64, 127, 128, 400, 512] {
            cycle(&mut group, &format!("{algorithm}/{size}"), &settings(algorithm, size, 11.0, 10), false);
        }
    }
}

/// At each size, the heat bath and then the sublattice sampler, without and with measuring.
fn sublattice(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("sublattice");
    for size in [4, 6, 8, 10, 22, 32, 48, 64, 94, 96, 128, 192, 254, 256, 512, 63, 127] {
        cycle(&mut group, &format!("{size}/heat-bath"), &settings(HeatBath, size, 0.0, 10), false);
        cycle(&mut group, &format!("{size}/moves"), &settings(Sublattice, size, 0.0, 10), false);
        cycle(&mut group, &format!("{size}/measured"), &settings(Sublattice, size, 0.0, 10), true);
    }
}

/// Every algorithm on the XY model at T_BKT, without and with measuring, and clusters on dipoles.
fn xy(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("xy");
    for algorithm in Algorithm::all() {
        let mut xy = settings(algorithm, 128, 11.0, if algorithm == Cluster { 0 } else { 10 });
        (xy.dipolar, xy.exchange, xy.temperature) = (0.0, 1.0, 1.4654);
        cycle(&mut group, &format!("{algorithm}/moves"), &xy, false);
        cycle(&mut group, &format!("{algorithm}/measured"), &xy, true);
    }
    cycle(&mut group, "dipoles/cluster", &settings(Cluster, 128, 0.0, 0), false);
    cycle(&mut group, "dipoles/heat-bath", &settings(HeatBath, 128, 0.0, 10), false);
}

/// The cost of a spin on each lattice and shape. L = 96 fits them all.
fn geometries(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("geometry");
    let lattices = [Lattice::Triangular, Lattice::Square, Lattice::Honeycomb, Lattice::Kagome];
    let periodic = lattices.map(|lattice| (lattice, Shape::Periodic));
    let free = [
        (Lattice::Triangular, Shape::Cell),
        (Lattice::Triangular, Shape::Disc),
        (Lattice::Square, Shape::Disc),
    ];
    for algorithm in [Metropolis, Clock, Sco, Tomita, FftMetropolis, HeatBath, Sublattice] {
        for (lattice, shape) in periodic.into_iter().chain(free) {
            let mut settings = settings(algorithm, 96, 11.0, 10);
            (settings.lattice, settings.shape) = (lattice, shape);
            cycle(&mut group, &format!("{algorithm}/{lattice}/{shape}"), &settings, false);
        }
    }
}

/// What rustfft would need for the transforms of one sublattice sweep, even with no transposing.
fn library_transforms(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("rustfft");
    for size in [22, 64, 94, 128, 254] {
        let fft = FftPlanner::<f32>::new().plan_fft_forward(size / 2);
        let mut plane = vec![Complex32::ZERO; size * size / 4];
        let mut scratch = vec![Complex32::ZERO; fft.get_inplace_scratch_len()];
        // Two axes, there and back, for a quarter of the sites.
        group.throughput(Throughput::Elements(plane.len() as u64)).bench_function(
            size.to_string(),
            |bencher| {
                bencher.iter(|| (0..4).for_each(|_| fft.process_with_scratch(&mut plane, &mut scratch)));
            },
        );
    }
}

/// To compare with `size/heat-bath`.
fn measuring(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("measured");
    for size in [64, 127, 128, 400, 512] {
        cycle(&mut group, &format!("heat-bath/{size}"), &settings(HeatBath, size, 11.0, 10), true);
    }
}

/// A change of a setting at L = 1024, and the change back: two changes an iteration.
fn controls(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("control");
    let base = settings(Sublattice, 1024, 0.0, 10);
    let (mut warmer, mut with_exchange) = (base.clone(), base.clone());
    warmer.temperature = 0.9;
    with_exchange.exchange = 0.5;
    let mut simulation = None;
    for (name, changed) in [("temperature", warmer), ("exchange", with_exchange)] {
        group.sampling_mode(SamplingMode::Flat).bench_function(format!("sublattice/{name}"), |bencher| {
            let simulation =
                simulation.get_or_insert_with(|| Simulation::new(base.clone()).expect("valid settings"));
            bencher.iter(|| [&changed, &base].map(|settings| simulation.reconfigure(settings.clone())));
        });
    }
}

fn setting_up(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("set-up");
    for algorithm in [Metropolis, Clock, HeatBath, Sublattice] {
        group.sampling_mode(SamplingMode::Flat).bench_function(format!("{algorithm}/512"), |bencher| {
            // Each simulation is dropped before the next, which would otherwise share its couplings.
            bencher.iter_custom(|count| {
                let began = Instant::now();
                (0..count).for_each(|_| drop(Simulation::new(settings(algorithm, 512, 11.0, 10))));
                began.elapsed()
            });
        });
    }
}

fn main() {
    let brief = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_secs(1));
    let mut criterion = brief.configure_from_args();
    for benchmarks in
        [methods, sizes, sublattice, xy, geometries, library_transforms, measuring, controls, setting_up]
    {
        benchmarks(&mut criterion);
    }
    criterion.final_summary();
}
