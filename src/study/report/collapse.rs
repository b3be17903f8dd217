//! Data collapse: with the right T_c and exponents, the curves of all sizes become one.

use std::fmt;

use super::{
    Transition,
    size_scan::{AtTemperature, PowersOfM, ReweightedSize, SizeScan},
};
use crate::{
    engine::{Channel, Means, Quantity},
    figure::{Axis, Figure, Point, Series, Style},
    stats::Estimate,
};

/// Curves are kept where |T/T_c − 1|·L is under this. The peak of χ lies near 2.
const SCALING_REGION: f64 = 5.0;
const MOST_POINTS_IN_A_PIECE: usize = 80;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Scaling {
    pub critical_temperature: f64,
    pub inverse_nu: f64,
    pub beta_over_nu: f64,
    pub gamma_over_nu: f64,
}

pub const COLLAPSED: [Quantity; 3] = [Quantity::Magnetization, Quantity::Susceptibility, Quantity::Binder];

/// An unbroken stretch of the reweighted curves of one size.
#[derive(Clone, Debug)]
struct Piece {
    size: f64,
    colour: usize,
    /// T, and the value of each of [`COLLAPSED`] there.
    rows: Vec<(f64, [Estimate; 3])>,
}

/// The curves near T_c, ready to be scaled in any way.
#[derive(Clone, Debug)]
pub struct Collapse {
    /// The report's own result.
    pub fitted: Scaling,
    pieces: Vec<Piece>,
}

impl fmt::Display for Scaling {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { critical_temperature, inverse_nu, beta_over_nu, gamma_over_nu } = self;
        write!(
            f,
            "T_c = {critical_temperature:.4}, 1/ν = {inverse_nu:.3}, β/ν = {beta_over_nu:.3}, γ/ν = {gamma_over_nu:.3}"
        )
    }
}

/// Reweighted to the temperature of `sample`.
fn estimate(quantity: Quantity, sample: &AtTemperature, spins: f64) -> Estimate {
    let value = |moments: &PowersOfM| {
        let of_channel = [Channel::M, Channel::M2, Channel::M4].into_iter().zip(moments.means).collect();
        let temperature = sample.temperature;
        quantity.at(&Means {
            of_channel,
            energy_origin: 0.0,
            spins,
            temperature,
            least_wave_number: f64::NAN,
        })
    };
    sample.moments.map(value).estimate()
}

impl Scaling {
    /// The power of L that takes the size out of a quantity, and how an axis says so.
    fn power(&self, quantity: Quantity) -> (f64, &'static str) {
        match quantity {
            Quantity::Magnetization => (self.beta_over_nu, "m·L^(β/ν)"),
            Quantity::Susceptibility => (-self.gamma_over_nu, "χ·L^(−γ/ν)"),
            _ => (0.0, quantity.spec().symbol),
        }
    }
}

impl Piece {
    fn all(member: &ReweightedSize, colour: usize, critical_temperature: f64) -> Vec<Self> {
        let (size, sites) = (member.size as f64, member.spins());
        let is_near = |sample: &&AtTemperature| {
            (sample.temperature / critical_temperature - 1.0).abs() * size < SCALING_REGION
        };
        let piece = |samples: &Vec<AtTemperature>| {
            let near: Vec<_> = samples.iter().filter(is_near).collect();
            let thinned = near.iter().step_by(near.len().div_ceil(MOST_POINTS_IN_A_PIECE).max(1));
            Self {
                size,
                colour,
                rows: thinned
                    .map(|sample| {
                        (sample.temperature, COLLAPSED.map(|quantity| estimate(quantity, sample, sites)))
                    })
                    .collect(),
            }
        };
        member.pieces.iter().map(piece).filter(|piece| piece.rows.len() > 1).collect()
    }

    fn points(&self, quantity: Quantity, scaling: &Scaling) -> Vec<Point> {
        let point = |(temperature, values): &(f64, [Estimate; 3])| {
            let x = (temperature / scaling.critical_temperature - 1.0) * self.size.powf(scaling.inverse_nu);
            let value = values[COLLAPSED.iter().position(|&own| own == quantity)?];
            Point::estimated(x, value.scaled(self.size.powf(scaling.power(quantity).0)), false)
        };
        self.rows.iter().filter_map(point).collect()
    }
}

impl Collapse {
    pub fn title(quantity: Quantity) -> String {
        format!("Data collapse of {}", quantity.spec().symbol)
    }

    pub fn figure(&self, quantity: Quantity, scaling: &Scaling) -> Figure {
        let mut figure = Figure::new(
            Self::title(quantity),
            Axis::linear("(T/T_c − 1)·L^(1/ν)"),
            Axis::linear(scaling.power(quantity).1),
        );
        for piece in &self.pieces {
            let series = Series::new(
                format!("L = {}", piece.size),
                piece.colour,
                Style::Band,
                piece.points(quantity, scaling),
            );
            let in_legend = figure.series.iter().all(|earlier| earlier.name != series.name);
            figure.series.push(Series { in_legend, ..series });
        }
        figure
    }

    /// The root mean square of the gaps between curves of different sizes, wherever two have the
    /// same x, as a share of that of their heights. `None` if no two do.
    pub fn mismatch(&self, quantity: Quantity, scaling: &Scaling) -> Option<f64> {
        let curves: Vec<_> = self.pieces.iter().map(|piece| piece.points(quantity, scaling)).collect();
        let (mut gaps, mut heights) = (0.0, 0.0);
        for (index, curve) in curves.iter().enumerate() {
            for other in &curves[..index] {
                for point in curve {
                    let Some(y) = height_at(other, point.x) else { continue };
                    gaps += (point.y - y).powi(2);
                    heights += 0.5 * (point.y * point.y + y * y);
                }
            }
        }
        (heights > 0.0).then(|| (gaps / heights).sqrt())
    }
}

fn height_at(curve: &[Point], x: f64) -> Option<f64> {
    let after = curve.partition_point(|point| point.x < x);
    let (left, right) = (curve.get(after.checked_sub(1)?)?, curve.get(after)?);
    Some(left.y + (right.y - left.y) * (x - left.x) / (right.x - left.x))
}

impl Transition {
    fn fitted_scaling(&self) -> Option<Scaling> {
        Some(Scaling {
            critical_temperature: self.temperature?.mean?,
            inverse_nu: self.critical_exponents.inverse_nu?.mean?,
            beta_over_nu: self.critical_exponents.beta_over_nu?.mean?,
            gamma_over_nu: self.critical_exponents.gamma_over_nu?.mean?,
        })
    }

    pub(super) fn add_collapse(&mut self, sizes: &SizeScan) {
        let Some(fitted) = self.fitted_scaling() else { return };
        let members = sizes.members.iter().enumerate();
        let pieces =
            members.flat_map(|(colour, member)| Piece::all(member, colour, fitted.critical_temperature));
        let collapse = Collapse { fitted, pieces: pieces.collect() };
        for quantity in COLLAPSED {
            self.figures.push(Figure {
                provenance: vec![format!("scaled with {fitted}")],
                ..collapse.figure(quantity, &fitted)
            });
        }
        self.collapse = Some(collapse);
    }
}
