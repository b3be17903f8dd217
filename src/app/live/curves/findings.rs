//! What the curves say when taken together: where the Binder cumulants cross, and how τ grows with L.

use crate::{
    app::widgets::chart,
    curves::{Crossing, Curves, VisitCurve},
    engine::{Quantity, Setting},
    figure::{Corner, Figure, Headline, NEUTRAL, Point, Series, Span, Style},
    stats::{AtSize, Estimate, PowerLaw},
};

/// Two points always lie on a line, so they say nothing of a power law.
const FEWEST_SIZES: usize = 3;
/// A zoomed plot reaches this share of T to either side of the crossing.
const CROSSING_REACH: f64 = 0.06;

/// Of the largest sizes of one system that cross, since those lie nearest to T_c.
pub fn crossing(curves: &[VisitCurve], all: &Curves) -> Option<Crossing> {
    let mut lines: Vec<_> = curves.iter().filter_map(|curve| all.smooth(&curve.settings)).collect();
    lines.sort_by_key(|line| std::cmp::Reverse(line.settings.size));
    let large = lines.first()?;
    let smaller = || {
        lines.iter().filter(|small| Setting::differences(&small.settings, &large.settings) == [Setting::Size])
    };
    // Closer sizes cross at too flat an angle.
    let small =
        smaller().find(|small| 2 * small.settings.size <= large.settings.size).or(smaller().next_back())?;
    small.crossing(large)
}

pub fn mark_crossing(figure: &mut Figure, crossing: Crossing, is_zoomed: bool) {
    let (Some((at, error)), [small, large]) = (crossing.temperature.pair(), crossing.sizes) else { return };
    figure.spans.push(Span { from: at - error, to: at + error, label: String::new(), colour: NEUTRAL });
    let text = format!("L {small} and {large} cross at T = {}", crossing.temperature);
    figure.headline = Some(Headline { text, corner: Corner::BottomLeft });
    figure.cursors.iter_mut().for_each(|cursor| cursor.y = None);
    if is_zoomed {
        // To round ends, which hold still while the crossing sharpens.
        let step = 10.0_f64.powf((0.5 * CROSSING_REACH * at).log10().floor());
        let [low, high] = [-1.0, 1.0].map(|side| (at * (1.0 + side * CROSSING_REACH) / step).round() * step);
        figure.x = figure.x.clone().spanning(low, high);
        let middle = (crossing.binder * 200.0).round() / 200.0;
        figure.y = chart::padded(figure.y.clone().spanning(middle - 0.06, (middle + 0.03).min(0.67)));
    }
}

/// Of the firm points of a curve against L.
pub fn power_law(curve: &VisitCurve, quantity: Quantity) -> Option<(PowerLaw, [f64; 2])> {
    let firm = curve.points.iter().filter(|(_, pool)| pool.is_firm_in(quantity));
    let logarithm = |(size, pool): &(f64, _)| {
        let (value, error) = crate::curves::Pool::of(pool, quantity).pair()?;
        Some(AtSize { size: *size, value: Estimate::new(value.ln(), error / value) })
    };
    let logarithms: Vec<_> = firm.filter_map(logarithm).collect();
    let sizes = [logarithms.first()?.size, logarithms.last()?.size];
    PowerLaw::fit(&logarithms).filter(|_| logarithms.len() >= FEWEST_SIZES).map(|law| (law, sizes))
}

/// The slope of τ is z only at the critical point.
pub fn headline_of_slope(law: PowerLaw, [first, last]: [f64; 2], is_z: bool) -> Headline {
    let name = if is_z { "z =" } else { "slope" };
    Headline { text: format!("{name} {} for L {first} to {last}", law.exponent), corner: Corner::TopLeft }
}

/// A slope of 2 to compare with, which begins a little under the fitted line.
pub fn square_guide(law: PowerLaw, sizes: [f64; 2]) -> Series {
    let [first, last] = sizes;
    let start = law.at(first).min(law.at(last) * (first / last).powi(2)) / 1.5;
    Series::new(
        "L²",
        NEUTRAL,
        Style::Dashed,
        sizes.map(|size| Point::new(size, start * (size / first).powi(2))),
    )
}

/// Υ = 2T/π, where the helicity modulus of an infinite lattice drops to zero.
pub fn universal_jump(temperatures: [f64; 2]) -> Series {
    Series::new(
        "2T/π",
        NEUTRAL,
        Style::Dashed,
        temperatures.map(|at| Point::new(at, std::f64::consts::FRAC_2_PI * at)),
    )
}
