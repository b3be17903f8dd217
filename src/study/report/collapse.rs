//! Data collapse: with the right T_c and exponents, the curves of all sizes become one.

use std::fmt;

use super::{
    Report,
    family::{BINDER, Family, Member, Sample},
};
use crate::{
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Collapsed {
    Magnetization,
    Susceptibility,
    Binder,
}

#[derive(Clone, Copy, Debug)]
struct Row {
    temperature: f64,
    magnetization: Estimate,
    susceptibility: Estimate,
    binder: Estimate,
}

/// An unbroken stretch of the reweighted curves of one size.
#[derive(Clone, Debug)]
struct Piece {
    size: f64,
    colour: usize,
    rows: Vec<Row>,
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

impl Collapsed {
    pub const ALL: [Self; 3] = [Self::Magnetization, Self::Susceptibility, Self::Binder];

    pub fn symbol(self) -> &'static str {
        match self {
            Self::Magnetization => "m",
            Self::Susceptibility => "χ",
            Self::Binder => "U₄",
        }
    }

    pub fn title(self) -> String {
        format!("Data collapse of {}", self.symbol())
    }

    fn axis(self) -> Axis {
        Axis::linear(match self {
            Self::Magnetization => "m·L^(β/ν)",
            Self::Susceptibility => "χ·L^(−γ/ν)",
            Self::Binder => "U₄",
        })
    }

    fn point(self, size: f64, row: &Row, scaling: &Scaling) -> Option<Point> {
        let y = match self {
            Self::Magnetization => row.magnetization.scaled(size.powf(scaling.beta_over_nu)),
            Self::Susceptibility => row.susceptibility.scaled(size.powf(-scaling.gamma_over_nu)),
            Self::Binder => row.binder,
        };
        let x = (row.temperature / scaling.critical_temperature - 1.0) * size.powf(scaling.inverse_nu);
        Point::estimated(x, y, false)
    }
}

impl Row {
    fn new(sample: &Sample, sites: f64) -> Self {
        let Sample { temperature, moments } = sample;
        Self {
            temperature: *temperature,
            magnetization: moments.map(|q| q.means[0]).estimate(),
            susceptibility: moments
                .map(|q| sites * (q.means[1] - q.means[0].powi(2)) / temperature)
                .estimate(),
            binder: moments.map(BINDER).estimate(),
        }
    }
}

impl Piece {
    fn all(member: &Member, colour: usize, critical_temperature: f64) -> Vec<Self> {
        let (size, sites) = (member.size as f64, member.runs[0].summary().spins as f64);
        let is_near = |sample: &&Sample| {
            (sample.temperature / critical_temperature - 1.0).abs() * size < SCALING_REGION
        };
        let piece = |samples: &Vec<Sample>| {
            let near: Vec<_> = samples.iter().filter(is_near).collect();
            let thinned = near.iter().step_by(near.len().div_ceil(MOST_POINTS_IN_A_PIECE).max(1));
            Self { size, colour, rows: thinned.map(|sample| Row::new(sample, sites)).collect() }
        };
        member.pieces.iter().map(piece).filter(|piece| piece.rows.len() > 1).collect()
    }

    fn points(&self, quantity: Collapsed, scaling: &Scaling) -> Vec<Point> {
        self.rows.iter().filter_map(|row| quantity.point(self.size, row, scaling)).collect()
    }
}

impl Collapse {
    pub fn figure(&self, quantity: Collapsed, scaling: &Scaling) -> Figure {
        let mut figure = Figure::new(quantity.title(), Axis::linear("(T/T_c − 1)·L^(1/ν)"), quantity.axis());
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
    pub fn mismatch(&self, quantity: Collapsed, scaling: &Scaling) -> Option<f64> {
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

impl Report {
    fn fitted_scaling(&self) -> Option<Scaling> {
        Some(Scaling {
            critical_temperature: self.infinite_lattice_temperature.or(self.critical_temperature())?.mean?,
            inverse_nu: self.critical_exponents.inverse_nu?.mean?,
            beta_over_nu: self.critical_exponents.beta_over_nu?.mean?,
            gamma_over_nu: self.critical_exponents.gamma_over_nu?.mean?,
        })
    }

    pub(super) fn add_collapse(&mut self, family: &Family) {
        let Some(fitted) = self.fitted_scaling() else { return };
        let members = family.members.iter().enumerate();
        let pieces =
            members.flat_map(|(colour, member)| Piece::all(member, colour, fitted.critical_temperature));
        let collapse = Collapse { fitted, pieces: pieces.collect() };
        for quantity in Collapsed::ALL {
            self.figures.push(Figure {
                provenance: vec![format!("scaled with {fitted}")],
                ..collapse.figure(quantity, &fitted)
            });
        }
        self.collapse = Some(collapse);
    }
}
