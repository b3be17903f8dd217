//! t_eff of each lane as a bar on one logarithmic axis. There a product is a sum, so each bar has two parts:
//! log t_eff = log t_MCS + log 2τ.

use egui::{Align2, Color32, Rangef, Rect, Sense, Stroke, StrokeKind, Ui, pos2};

use super::scores::{LaneScores, Scores};
use crate::app::widgets::{self, Colours};

const MEANING: &str = "The CPU time of one independent sample, on a logarithmic axis: shorter is better. \
    The dim part is the time of one sweep, and the bright part the factor 2τ, the sweeps that one sample takes.";
/// The least width of a decade that has a label, in points.
const LABELLED_DECADE: f32 = 46.0;

struct TimeScale {
    /// log₁₀ of the seconds at the two ends.
    decades: [f64; 2],
    across: Rangef,
}

impl TimeScale {
    fn new(scores: &Scores, across: Rangef) -> Option<Self> {
        let shortest = scores.lanes.iter().filter_map(LaneScores::sweep_seconds).reduce(f64::min)?;
        let longest = scores
            .lanes
            .iter()
            .filter_map(|lane| end_of_bar(lane).or(lane.sweep_seconds()))
            .reduce(f64::max)?;
        // Half decades change seldom, so the axis holds still. The margins leave room for a label and an error bar.
        let first = (2.0 * shortest.log10() - 1.0).floor() / 2.0;
        let last = ((2.0 * longest.log10() + 0.4).ceil() / 2.0).max(first + 3.0);
        first.is_finite().then_some(Self { decades: [first, last], across })
    }

    fn x(&self, seconds: f64) -> f32 {
        let [first, last] = self.decades;
        egui::lerp(
            self.across,
            ((seconds.max(1e-30).log10() - first) / (last - first)).clamp(0.0, 1.0) as f32,
        )
    }
}

/// t_eff, or until that is known, its lower bound.
fn end_of_bar(lane: &LaneScores) -> Option<f64> {
    let at_least = || Some(2.0 * lane.watch.tau_at_least()? * lane.sweep_seconds()?);
    lane.effective_time().and_then(|time| time.mean).or_else(at_least)
}

fn decade_label(power: i32) -> String {
    let thousands = power.div_euclid(3).clamp(-3, 0);
    format!("{} {}", 10.0_f64.powi(power - 3 * thousands), ["ns", "µs", "ms", "s"][(thousands + 3) as usize])
}

/// The labels go in `heading`, and each lane's bar in its row.
pub fn show(ui: &Ui, scores: &Scores, heading: Rect, rows: &[Rect]) {
    let (colours, painter) = (Colours::of(ui), ui.painter());
    let Some((scale, last_row)) = TimeScale::new(scores, heading.x_range()).zip(rows.last()) else { return };
    let [first, last] = [scale.decades[0].ceil(), scale.decades[1].floor()].map(|end| end as i32);
    let stride = (LABELLED_DECADE * (last - first) as f32 / heading.width()).ceil() as i32;
    for power in first..=last {
        let x = scale.x(10.0_f64.powi(power));
        painter.vline(x, heading.bottom() - 2.0..=last_row.bottom(), Stroke::new(1.0, colours.line));
        if scale.across.shrink(12.0).contains(x) && power % stride.max(1) == 0 {
            painter.text(
                pos2(x, heading.center().y),
                Align2::CENTER_CENTER,
                decade_label(power),
                widgets::regular(12.5),
                colours.faint,
            );
        }
    }
    for (index, (lane, row)) in scores.lanes.iter().zip(rows).enumerate() {
        bar(ui, &scale, lane, row.shrink2(egui::vec2(0.0, 3.0)), colours.series(index));
    }
    let all = ui.interact(heading.union(*last_row), ui.scope_id().with("bars"), Sense::hover());
    widgets::name(&all, "Bars of the effective time");
    widgets::explain(all, MEANING);
}

fn bar(ui: &Ui, scale: &TimeScale, lane: &LaneScores, row: Rect, colour: Color32) {
    let (colours, painter) = (Colours::of(ui), ui.painter());
    let Some(sweep) = lane.sweep_seconds() else { return };
    let part = |from: f32, to: f32| Rect::from_x_y_ranges(from..=to.max(from), row.y_range());
    let label = |part: Rect, text: &str, colour| {
        let galley = widgets::line(ui, text, widgets::bold(12.5), colour, f32::INFINITY);
        if galley.size().x + 6.0 < part.width() {
            painter.galley(
                Align2::CENTER_CENTER.anchor_size(part.center(), galley.size()).min,
                galley,
                colour,
            );
        }
    };
    let of_sweep = part(row.left(), scale.x(sweep));
    painter.rect_filled(of_sweep, 0.0, colours.panel.lerp_to_gamma(colour, 0.4));
    label(of_sweep, "t_MCS", colours.text);

    let Some(end) = end_of_bar(lane) else { return };
    let of_tau = part(of_sweep.right(), scale.x(end));
    let Some((time, error)) = lane.effective_time().and_then(|time| time.pair()) else {
        painter.rect_stroke(of_tau, 0.0, Stroke::new(1.0, colour), StrokeKind::Inside);
        return label(of_tau, "× 2τ, at least", colours.faint);
    };
    painter.rect_filled(of_tau, 0.0, colour);
    label(of_tau, "× 2τ", colours.card);
    let (ends, stroke) =
        ([time - error, time + error].map(|end| scale.x(end)), Stroke::new(2.0, colours.text));
    painter.hline(ends[0]..=ends[1], row.center().y, stroke);
    for end in ends {
        painter.vline(end, row.y_range().shrink(4.0), stroke);
    }
}
