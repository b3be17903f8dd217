//! How far the order reaches: G(r) of each lane, and S(k) of the selected one.

use super::traces::lane_name;
use crate::{
    app::{live::doubts, session::Session, widgets},
    engine::Watch,
    figure::{Axis, Corner, Figure, Headline, Mark, NEUTRAL, Point, Series, Style},
    files::Scales,
    live::StructureImage,
    stats::Estimate,
};

/// The floor of a logarithmic plot.
const SMALLEST_G: f64 = 0.002;
/// With more points than this, markers would hide each other.
const MOST_MARKERS: usize = 65;
/// G(r) ∝ r^−η at a BKT transition.
const BKT_ETA: f64 = 0.25;

/// Rough points are hollow, and have no error bars. On a logarithmic axis they end where G is within 2σ of zero.
fn series(watch: &Watch, name: String, colour: usize, scales: Scales) -> Series {
    let (is_firm, values) = (watch.results.is_firm, &watch.results.correlation_function);
    let is_clear = |g: &Estimate| g.mean.is_none_or(|mean| mean > 2.0 * g.error.unwrap_or(0.0));
    let point = |(r, g): (usize, &Estimate)| {
        Point::estimated(r as f64, Estimate { error: g.error.filter(|_| is_firm), ..*g }, !is_firm)
    };
    let points = values.iter().take_while(|g| scales == Scales::Linear || is_clear(g)).enumerate();
    let style = if values.len() > MOST_MARKERS { Style::Band } else { Style::Joined };
    Series::new(name, colour, style, points.skip(usize::from(scales == Scales::LogLog)).filter_map(point))
}

/// The law that is a straight line on these axes, where it is expected to hold. It is laid through one point, and is no fit.
fn guide(session: &Session, watch: &Watch, own: &Series) -> Option<(&'static str, [Point; 2])> {
    let (settings, [first, last]) = (&watch.results.settings, [own.points.first()?, own.points.last()?]);
    let near = |r: f64| own.points.iter().find(|point| point.x >= r);
    match session.view.correlation_scales {
        // Dipoles give G a tail that falls as a power of r at any T.
        Scales::SemiLog if settings.dipolar == 0.0 => {
            let length = doubts::correlation_length(watch).ok()?.mean?;
            let through = near(length)?;
            let law = |r: f64| Point::new(r, through.y * ((through.x - r) / length).exp());
            Some(("exp(−r/ξ)", [first.x, last.x].map(law)))
        }
        Scales::LogLog if session.has_known_critical_point() => {
            let known = settings.known_transition().filter(|known| known.symbol == "T_BKT")?;
            let through =
                near(2.0).filter(|_| (settings.temperature / known.temperature - 1.0).abs() < 0.01)?;
            let law = |r: f64| Point::new(r, through.y * (through.x / r).powf(BKT_ETA));
            Some(("slope −1/4", [first.x, last.x].map(law)))
        }
        _ => None,
    }
}

pub fn correlation_function(session: &Session) -> Figure {
    let scales = session.view.correlation_scales;
    let furthest = session.lanes().iter().map(|lane| lane.settings().size / 2).fold(2, usize::max) as f64;
    let x = match scales {
        Scales::LogLog => Axis::logarithmic("r").spanning(0.9, 1.15 * furthest),
        _ => Axis::linear("r").spanning(-0.02 * furthest, 1.04 * furthest),
    };
    let mut figure = Figure::new("Correlation", x, Axis::linear("G(r)"));
    let is_alone = session.lanes().len() == 1;
    for (index, lane) in session.lanes().iter().enumerate() {
        if let Some(earlier) = lane.earlier().filter(|_| is_alone || lane.settled().is_none()) {
            let name =
                format!("before: {}", earlier.settings.describe(|own| earlier.settings.is_notable(own)));
            figure
                .series
                .push(Series { style: Style::Line, ..series(&earlier.watch, name, index, scales) }.faded());
        }
        let Some(watch) = lane.settled().map(|settled| &settled.watch) else { continue };
        let own = series(watch, lane_name(session, index), index, scales);
        if let Some((law, ends)) = guide(session, watch, &own).filter(|_| is_alone) {
            figure.series.push(Series::new(law, NEUTRAL, Style::Dashed, ends));
            figure.headline = Some(Headline { text: format!("dashed: {law}"), corner: Corner::BottomLeft });
        }
        figure.series.push(own);
        let length = doubts::correlation_length(watch).ok().and_then(|length| length.mean);
        figure.marks.extend(length.map(|x| Mark { x, label: "ξ".into(), colour: index }));
    }
    let least =
        figure.series.iter().flat_map(|series| &series.points).map(|point| point.y).fold(1.0, f64::min);
    figure.y = match scales {
        Scales::Linear => figure.y.spanning(if least < -0.1 { -1.08 } else { -0.1 }, 1.08),
        _ => Axis { log: true, ..figure.y }.spanning(if least > 0.1 { 0.08 } else { SMALLEST_G }, 1.25),
    };
    figure
}

pub fn structure_factor(session: &Session) -> Figure {
    let axis = |label| Axis {
        ticks_at: vec![-4.0, -2.0, 0.0, 2.0, 4.0],
        ..Axis::linear(label).spanning(-StructureImage::REACH, StructureImage::REACH)
    };
    let image = session.lane().picture().and_then(|frame| frame.overlays.structure_factor.as_ref());
    let mut map = image.map(StructureImage::colour_map);
    if let Some(map) = map.as_mut().filter(|_| session.lanes().len() > 1) {
        map.scale.label += &format!(" of {}", widgets::lane_letter(session.selected()));
    }
    let caption = widgets::shared_name(&[session.settings()], |_| true);
    Figure { map, caption, ..Figure::new("Structure factor", axis("k_x"), axis("k_y")) }
}
