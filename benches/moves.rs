//! The time of a move, of a measurement and of the set-up. Throughput is in attempted moves.
//!
//! `cargo bench --bench moves`, or with a filter such as `-- size/clock`.

use std::time::{Duration, Instant};

use criterion::{BenchmarkGroup, Criterion, SamplingMode, Throughput, measurement::WallTime};
use dipolab::{
    Algorithm::{self, *},
    BoxField, FarSampler, Settings, Simulation, Start,
};

fn settings(algorithm: Algorithm, size: usize, box_radius: f64, or_ratio: u32) -> Settings {
    let mut settings = Settings::default();
    (settings.algorithm, settings.size, settings.box_radius, settings.or_ratio) =
        (algorithm, size, box_radius, or_ratio);
    (settings.seed, settings.start) = (1, Start::Ordered);
    settings
}

/// Costs depend on the local order only, which a few heat-bath sweeps settle.
fn warmed(settings: &Settings) -> Simulation {
    let mut bath = settings.clone();
    (bath.algorithm, bath.or_ratio) = (HeatBath, 1);
    let mut simulation = Simulation::new(bath).expect("valid settings");
    simulation.warm_up(if settings.size > 128 { 40 } else { 600 });
    simulation.reconfigure(settings.clone()).expect("valid settings");
    simulation
}

fn cycle(group: &mut BenchmarkGroup<'_, WallTime>, name: &str, settings: &Settings, measured: bool) {
    group.throughput(Throughput::Elements(
        (settings.size * settings.size) as u64 * (u64::from(settings.or_ratio) + 1),
    ));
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
        (thinning.far_sampler, cached.box_field) = (FarSampler::Thinning, BoxField::Cached);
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

/// To compare with `size/heat-bath`, whose cheap moves make measuring weigh most.
fn measuring(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("measured");
    for size in [64, 127, 128, 400, 512] {
        cycle(&mut group, &format!("heat-bath/{size}"), &settings(HeatBath, size, 11.0, 10), true);
    }
}

fn setting_up(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("set-up");
    for algorithm in [Metropolis, Clock, HeatBath] {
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
    for benchmarks in [methods, sizes, measuring, setting_up] {
        benchmarks(&mut criterion);
    }
    criterion.final_summary();
}
