//! The library as its users see it, held against reference numbers.

mod corners;
mod correlations;
mod cross_check;
mod geometry;
mod memory;
mod plain_metropolis;
mod reference;

use dipolab::{Algorithm, BoxField, FarSampler, Settings, Simulation, Summary};

fn settings(algorithm: Algorithm, size: usize, temperature: f64, box_radius: f64, or_ratio: u32) -> Settings {
    let mut settings = Settings::default();
    settings.algorithm = algorithm;
    settings.size = size;
    settings.temperature = temperature;
    settings.box_radius = box_radius;
    settings.or_ratio = or_ratio;
    settings.seed = 1;
    settings
}

/// All but clusters, which dipoles pin. Those need runs of their own length.
fn local_algorithms() -> impl Iterator<Item = Algorithm> + Clone {
    Algorithm::all().filter(|&algorithm| algorithm != Algorithm::Cluster)
}

/// The same settings with each far sampler and each box field, where those apply.
fn variants(settings: &Settings) -> Vec<Settings> {
    if ![Algorithm::Clock, Algorithm::Sco, Algorithm::Tomita].contains(&settings.algorithm) {
        return vec![settings.clone()];
    }
    let variant = |far_sampler, box_field| {
        let mut variant = settings.clone();
        (variant.far_sampler, variant.box_field) = (far_sampler, box_field);
        variant
    };
    [FarSampler::FukuiTodo, FarSampler::Thinning]
        .into_iter()
        .flat_map(|sampler| [variant(sampler, BoxField::Rows), variant(sampler, BoxField::Cached)])
        .collect()
}

/// Equilibrates with the heat bath, and then measures with `settings`.
fn equilibrated(settings: &Settings) -> Simulation {
    let mut quick = settings.clone();
    (quick.algorithm, quick.or_ratio, quick.start) = (Algorithm::HeatBath, 3, dipolab::Start::Ordered);
    let mut simulation = Simulation::new(quick).expect("valid settings");
    simulation.warm_up(2 * (settings.size * settings.size) as u64 + 200);
    simulation.reconfigure(settings.clone()).expect("valid settings");
    simulation
}

fn measure(settings: &Settings, sweeps: u64) -> Summary {
    let mut simulation = equilibrated(settings);
    simulation.run(sweeps);
    simulation.summary()
}

/// A run's own error, but at most `ratio` times the reference's. The ratios are fixed just above what a
/// correct chain gives, so that a wrong one cannot widen its own tolerance.
fn capped(error: Option<f64>, ratio: f64, reference_error: f64) -> Option<f64> {
    error.map(|error| error.min(ratio * reference_error))
}

/// How many combined standard errors apart two values are. A wrong chain can bring a large error of
/// its own, so callers bound that by a fixed number, or have it [`capped`].
fn sigmas_apart(mean: Option<f64>, error: Option<f64>, (expected, expected_error): (f64, f64)) -> f64 {
    (mean.expect("a mean") - expected).abs() / error.expect("an error").hypot(expected_error)
}
