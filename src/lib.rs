//! Exact Monte Carlo for plane rotators with dipolar coupling on triangular, square, honeycomb and kagome
//! lattices, periodic or with free edges.
//!
//! Fill in [`Settings`], run a [`Simulation`], and read its [`Summary`]:
//!
//! ```
//! use dipolab::{Settings, Simulation};
//!
//! let mut settings = Settings::default(); // the clock method, at the critical temperature
//! settings.size = 16;
//! settings.seed = 1;
//!
//! let mut simulation = Simulation::new(settings)?;
//! simulation.warm_up(2_000);
//! simulation.run(20_000);
//!
//! let summary = simulation.summary();
//! println!("U₄ = {}", summary.binder);
//! assert!(summary.tau_reliable);
//! # Ok::<(), dipolab::SettingsError>(())
//! ```
//!
//! The command line is built on the rest, so a program can do what it does:
//!
//! | For | Use |
//! |---|---|
//! | checkpoints, a run's [`Series`], its [`Progress`], and stopping it | [`Run`] |
//! | a grid of runs in a folder, on all cores | [`Scan`] |
//! | fits and figures from such folders | [`Report`] |
//! | the error and τ of any series | [`estimate`] |
//! | the names, ranges and units of everything | [`SettingInfo`], [`ObservableInfo`] |
//!
//! With `default-features = false`, the crate needs no graphics libraries.

#![cfg_attr(
    not(feature = "gui"),
    allow(dead_code, unused_imports, reason = "some items serve only the window")
)]
#![cfg_attr(
    target_family = "wasm",
    allow(dead_code, unused_imports, unused_variables, reason = "some items serve only the desktop")
)]
#![cfg_attr(test, allow(clippy::disallowed_methods, reason = "tests set up their own files"))]

// Each module imports only from those above it.
mod support;

mod platform;

mod model;

mod stats;

mod fourier;

mod random;

mod field;

mod far;

mod sampler;

mod engine;

mod views;

mod figure;

mod curves;

mod files;

mod study;

mod api;

#[cfg(any(feature = "gui", target_family = "wasm"))]
mod live;

#[cfg(feature = "gui")]
mod app;

#[cfg(not(target_family = "wasm"))]
#[doc(hidden)]
pub mod cli;

pub use api::{
    Error, Event, Figure, FigurePoint, ObservableInfo, Report, Scan, ScanOptions, Series, SettingInfo,
    ValueKind,
};
pub use engine::{
    Acceptance, Cost, FinalState, Measurement, Moment, Observable, Progress, Run, Settings, SettingsError,
    Simulation, Start, Summary,
};
pub use model::{CRITICAL_TEMPERATURE, Lattice, Order, Shape};
pub use sampler::{Algorithm, BoxField, FarSampler};
pub use stats::{Estimate, SeriesEstimate, estimate};

const VERSION: &str = env!("CARGO_PKG_VERSION");
