//! The table of settings. Flags, files, sliders, scans and checkpoints all ask it.
//!
//! An entry gives the help, the names in Rust, the type, the default, the range of a number, and its [`Spec`].
//! The flag is the first name in lower case with hyphens, and the key in JSON and RON is the second.

use serde::{Deserialize, Serialize};
use strum::{Display, IntoStaticStr, VariantArray};

use super::{
    Start,
    setting_spec::{Applies, Role, Spec, Value, settings},
};
use crate::{
    model::{CRITICAL_TEMPERATURE, Couplings, Geometry, Lattice, Order, Shape},
    sampler::{Algorithm, BoxField, FarSampler},
    support::named::serde_by_name,
};

settings! {
    /// The algorithm
    Algorithm, algorithm: Algorithm = Algorithm::Clock;
    Spec::new(Role::Method, Applies::Always, "Algorithm", "algorithm")
        .meaning("All sample the same distribution. They differ in what a move costs and how often it succeeds.");

    /// The lattice
    #[serde(default)]
    Lattice, lattice: Lattice = Lattice::Triangular;
    Spec::new(Role::Sample, Applies::UnlessDefault, "Lattice", "lattice")
        .meaning("The pattern of the sites decides the order that the dipoles find.");

    /// The boundary
    #[serde(default)]
    Shape, shape: Shape = Shape::Periodic;
    Spec::new(Role::Sample, Applies::UnlessDefault, "Shape", "shape")
        .meaning("Free edges carry poles, which the spins avoid by running along them.");

    /// The side L. If periodic, it is even for square and kagome, and a multiple of 3 for honeycomb
    Size, size: usize = 64, in Geometry::MIN_SIZE as f64..=Geometry::MAX_SIZE as f64;
    Spec::new(Role::Sample, Applies::Always, "Size", "L")
        .meaning("The lattice has L × L sites, with L from 4 to 2048. A new size starts afresh, and snaps to the lattice.");

    /// The share of spins that is removed at random
    #[serde(default)]
    Vacancies, vacancies: f64 = 0.0, in 0.0..=0.9;
    Spec::new(Role::Sample, Applies::WithVacancies, "Vacancies", "vacancies")
        .meaning("The share of the spins that is removed at random.");

    /// Which spins are removed, whatever the seed is
    #[serde(default)]
    VacancySeed, vacancy_seed: u64 = 0, in 0.0..=u64::MAX as f64;
    Spec::new(Role::Sample, Applies::WithVacancies, "Vacancy seed", "vacancy-seed").meaning("Which spins are removed.");

    /// The temperature, in units of the dipolar coupling of two neighbours at g = 1
    Temperature, temperature: f64 = CRITICAL_TEMPERATURE, in 0.01..=100.0;
    Spec::new(Role::Temperature, Applies::Always, "Temperature", "T")
        .meaning("Below T_c the spins order. At T_c, fluctuations come in every size and decay most slowly.");

    /// The box's radius in lattice constants, for clock, SCO and Tomita
    BoxRadius, box_radius: f64 = 11.0, in 0.0..=f64::MAX;
    Spec::new(Role::Method, Applies::WithBox, "Box radius", "r_box")
        .meaning("Spins within r_box act together, through one exact field. Further ones are looked at only now and then.");

    /// Overrelaxation sweeps before each random sweep; cluster has none
    OrRatio, or_ratio: u32 = 10, in 0.0..=1000.0;
    Spec::new(Role::Method, Applies::WithOverrelaxation, "OR ratio", "OR ratio")
        .keeping_sampler()
        .meaning("Overrelaxation sweeps before each random sweep. Such a move reflects a spin about its field: a large \
                  step that costs no energy.");

    /// How far factors are picked
    FarSampler, far_sampler: FarSampler = FarSampler::FukuiTodo;
    Spec::new(Role::Method, Applies::WithBox, "Far sampler", "far-sampler")
        .meaning("How the few far spins that matter to a move are found. The chain is the same in law.");

    /// How the box's field is computed
    BoxField, box_field: BoxField = BoxField::Rows;
    Spec::new(Role::Method, Applies::WithBox, "Box field", "box-field")
        .meaning("How the field of the box is computed. The chain is the same.");

    /// Far sites are grouped in K×K tiles
    FarBlock, far_block: usize = 1, in 1.0..=16.0;
    Spec::new(Role::Method, Applies::WithBox, "Far block", "K")
        .meaning("Far spins are grouped in K × K tiles, each of which acts as one factor.");

    /// Tomita's rate of events, α̃
    TomitaAlpha, tomita_alpha: f64 = 0.7, in 0.01..=100.0;
    Spec::new(Role::Method, Applies::WithAlpha, "Tomita α", "α")
        .meaning("More events on each far spin bring the acceptance closer to that of Metropolis, and cost more.");

    /// The strength g of the dipolar coupling. At 0, a positive exchange gives the XY model
    #[serde(default = "full_strength")]
    Dipolar, dipolar: f64 = 1.0, in 0.0..=100.0;
    Spec::new(Role::Coupling, Applies::UnlessDefault, "Dipolar g", "g")
        .meaning("The strength of the dipolar coupling. At 0, a positive J gives the textbook XY model.");

    /// Nearest-neighbour exchange, in the units of T
    Exchange, exchange: f64 = 0.0, in -100.0..=100.0;
    Spec::new(Role::Coupling, Applies::Always, "Exchange J", "J")
        .meaning("A coupling between nearest neighbours. Positive J aligns them, and negative J opposes them.");

    /// A uniform field along x, in the units of T
    FieldX, field_x: f64 = 0.0, in -100.0..=100.0;
    Spec::new(Role::Field, Applies::Always, "Field h_x", "h_x").meaning("A uniform field along x.");

    /// A uniform field along y, in the units of T
    FieldY, field_y: f64 = 0.0, in -100.0..=100.0;
    Spec::new(Role::Field, Applies::Always, "Field h_y", "h_y").meaning("A uniform field along y.");

    /// What m measures: the pattern of the dipolar ground state, or the mean spin
    #[serde(default)]
    Order, order: Order = Order::Lattice;
    Spec::new(Role::Order, Applies::UnlessDefaultWithDipoles, "m measures", "order")
        .meaning("The pattern that m, the correlations and the vortices refer to. It turns uniform when g goes to 0.");

    /// The seed of the random numbers
    Seed, seed: u64 = fresh_seed(), in 0.0..=u64::MAX as f64;
    Spec::new(Role::Beginning, Applies::Always, "Seed", "seed")
        .meaning("The same seed and settings give the same chain, here and in `dipolab run`.");

    /// The first state
    Start, start: Start = Start::Random;
    Spec::new(Role::Beginning, Applies::Always, "Start", "start").meaning("The first state.");
}

serde_by_name!(Setting);

/// Short enough to type, and to survive JSON readers that hold every number as a float.
fn fresh_seed() -> u64 {
    crate::platform::entropy() >> 32
}

fn full_strength() -> f64 {
    1.0
}

impl Settings {
    pub(crate) fn geometry(&self) -> Geometry {
        Geometry::new(self.size, self.lattice, self.shape).with_order(self.order)
    }

    /// The Hamiltonian.
    pub(crate) fn couplings(&self) -> Couplings {
        Couplings::with_strength(self.geometry(), self.dipolar, self.exchange, [self.field_x, self.field_y])
    }
}
