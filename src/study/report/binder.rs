//! T_c from the Binder cumulant, which at T_c does not depend on L, but for corrections to scaling.

use serde::Serialize;

use super::{
    Transition, advice,
    kind::Kind,
    size_scan::{AtTemperature, BINDER, Pair, ReweightedSize, SizeScan},
};
use crate::{
    curves::CRITICAL_BINDERS,
    figure::{Axis, Figure, Mark, NEUTRAL, Point, Series, Style},
    stats::{Estimate, Replicas, consensus, falling_crossing, least_squares_of_replicas, windows},
};

/// Crossings near T_c as L^(−θ), with θ = 1/ν + ω. These θ span every likely ω, from none on.
const DRIFT_POWERS: [f64; 4] = [1.0, 1.5, 2.0, 3.0];

#[derive(Clone, Debug, Serialize)]
pub struct Crossing {
    pub sizes: [usize; 2],
    pub temperature: Estimate,
    /// U₄ there.
    pub binder: Estimate,
    #[serde(skip)]
    replicas: Replicas,
}

impl<'a> Pair<'a> {
    /// Each size against the largest that is at most half of it. Closer sizes cross at too flat an
    /// angle, and are used only if there are no others.
    fn all(members: &'a [ReweightedSize<'a>]) -> Vec<Self> {
        let with_half = |large: &'a ReweightedSize<'a>| {
            Some(Self { small: members.iter().rfind(|small| 2 * small.size <= large.size)?, large })
        };
        let pairs: Vec<_> = members.iter().filter_map(with_half).collect();
        match members {
            [small, .., large] if pairs.is_empty() => vec![Self { small, large }],
            _ => pairs,
        }
    }

    fn crossing(self) -> Option<Crossing> {
        self.large.pieces.iter().find_map(|piece| {
            let difference = |sample: &AtTemperature| {
                let small = self.small.at(sample.temperature)?.map(BINDER);
                Some((sample.temperature, sample.moments.map(BINDER).minus(&small)))
            };
            let differences: Vec<_> = piece.iter().map(difference).collect();
            differences.split(Option::is_none).find_map(|unbroken| {
                let replicas = falling_crossing(&unbroken.iter().flatten().copied().collect::<Vec<_>>())?;
                let binder = Replicas::of(|left_out| {
                    Some(BINDER(self.small.at(*replicas.get(left_out))?.get(left_out)))
                })?;
                CRITICAL_BINDERS.contains(&binder.value).then(|| Crossing {
                    sizes: [self.small.size, self.large.size],
                    temperature: replicas.estimate(),
                    binder: binder.estimate(),
                    replicas,
                })
            })
        })
    }
}

impl Crossing {
    /// The mean of 1/L over its two sizes.
    fn inverse_size(&self) -> f64 {
        0.5 * self.sizes.iter().map(|&size| 1.0 / size as f64).sum::<f64>()
    }

    /// A lone crossing does not show how far it is from T_c. It lies in the critical region of its larger lattice,
    /// which for ν = 1 is about T/L wide.
    fn with_unknown_drift(&self) -> Option<Estimate> {
        let (temperature, error) = self.temperature.pair()?;
        Some(Estimate::new(temperature, error.hypot(temperature / self.sizes[1] as f64)))
    }

    /// The distance from T_c, up to a factor. It is (L₁^(−ω) − L₂^(−ω))/(L₂^(1/ν) − L₁^(1/ν)), here
    /// with ν = 1 and divided by ω, so that pairs of any ratio can be fitted together.
    fn drift(&self, power: f64) -> f64 {
        let ([small, large], omega) = (self.sizes.map(|size| size as f64), power - 1.0);
        let gap = if omega == 0.0 {
            (large / small).ln()
        } else {
            (small.powf(-omega) - large.powf(-omega)) / omega
        };
        gap / (large - small)
    }
}

/// Where the crossings tend: by every power of [`DRIFT_POWERS`], with and without the smallest
/// sizes, and also if the drift has already ended. `None` for a single crossing.
fn infinite_lattice(crossings: &[Crossing]) -> Option<Estimate> {
    let [_, .., last] = crossings else { return None };
    let limit = |window: &[Crossing], power: f64| {
        let datum = |crossing: &Crossing| ([1.0, crossing.drift(power)], crossing.replicas);
        Some(least_squares_of_replicas(&window.iter().map(datum).collect::<Vec<_>>())?[0])
    };
    let fits = windows(crossings, 3).flat_map(|window| DRIFT_POWERS.map(|power| limit(window, power)));
    let (mean, error) = consensus(fits.flatten().chain([last.temperature]))?.pair()?;
    // Small lattices cannot know the limit better than the largest pair knows its own crossing.
    Some(Estimate::new(mean, error.max(last.temperature.error?)))
}

impl Transition {
    /// That of the largest sizes, which are least affected by corrections to scaling.
    pub fn crossing_temperature(&self) -> Option<Estimate> {
        self.binder_crossings
            .last()
            .filter(|_| self.kind == Kind::PowerLaw)
            .map(|crossing| crossing.temperature)
    }

    /// Returns why larger sizes than those of the last crossing have none, if there are such sizes.
    pub(super) fn find_binder_crossings(&mut self, sizes: &SizeScan) -> Option<String> {
        let mut failed = None;
        for pair in Pair::all(&sizes.members) {
            let crossing = pair.crossing();
            failed = crossing.is_none().then(|| failed.unwrap_or(pair));
            self.binder_crossings.extend(crossing);
        }
        failed.map(|pair| advice::for_pair(sizes, pair))
    }

    /// For a power-law transition.
    pub(super) fn extrapolate_binder_crossings(&mut self) {
        self.infinite_lattice_temperature = infinite_lattice(&self.binder_crossings);
        self.temperature =
            self.infinite_lattice_temperature.or_else(|| self.binder_crossings.last()?.with_unknown_drift());
        self.is_extrapolated = self.infinite_lattice_temperature.is_some();
        for (rank, crossing) in self.binder_crossings.clone().into_iter().rev().enumerate() {
            let [small, large] = crossing.sizes;
            self.add_finding(
                format!("T_c by Binder crossing, L = {small} and {large}"),
                crossing.temperature,
            );
            if rank == 0 {
                let unknown = || "unknown: one crossing does not show its drift with L".into();
                let limit = self.infinite_lattice_temperature.map_or_else(unknown, |limit| limit.to_string());
                self.add_finding("T_c of the infinite lattice, from the drift of the crossings", limit);
            }
        }
    }

    pub(super) fn add_binder_figures(&mut self, sizes: &SizeScan) {
        if !sizes.is_temperature_scan() && self.binder_crossings.is_empty() {
            return;
        }
        let mut figure = sizes.figure("Binder crossing", Axis::linear("U₄"), BINDER);
        for (colour, member) in sizes.members.iter().enumerate() {
            let points = member.runs.iter().filter_map(|run| {
                Point::estimated(
                    run.settings().temperature,
                    run.summary.binder,
                    !run.summary.tau_reliable || member.is_disputed(run),
                )
            });
            let series =
                Series::new(format!("L = {}, measured", member.size), colour, Style::Markers, points);
            figure.series.push(Series { in_legend: member.pieces.is_empty(), ..series });
        }
        let close_up = self.crossing_temperature().and_then(|estimate| {
            let x = estimate.mean?;
            figure.marks.push(Mark { x, label: format!("T_c = {estimate}"), colour: NEUTRAL });
            Some(Figure {
                title: "Binder crossing, close up".into(),
                x: Axis::linear("T").spanning(0.985 * x, 1.015 * x),
                ..figure.clone()
            })
        });
        self.figures.push(figure);
        self.figures.extend(close_up);
        self.figures.extend(self.drift_figure());
    }

    fn drift_figure(&self) -> Option<Figure> {
        let limit = self.infinite_lattice_temperature?;
        let (x, y) = (Axis::linear("1/L, the mean of the pair"), Axis::linear("T of the crossing"));
        let mut figure = Figure::new("Crossings against 1/L", x, y);
        let points = self
            .binder_crossings
            .iter()
            .filter_map(|c| Point::estimated(c.inverse_size(), c.temperature, false));
        figure.series.push(Series::new("Binder crossings", 0, Style::Joined, points));
        let name = format!("infinite lattice: {limit}");
        figure.series.push(Series::new(name, 1, Style::Markers, Point::estimated(0.0, limit, false)));
        Some(figure)
    }
}
