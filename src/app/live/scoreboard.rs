//! The averages of each lane. Nothing is shown with more confidence than the data allow.

use egui::{Align, Color32, Label, Layout, Rect, Ui, UiBuilder, pos2, vec2};

use crate::{
    app::{
        session::Session,
        widgets::{self, Colours},
    },
    engine::{
        Averages,
        number::{grouped, rough_duration},
    },
    live::{Frame, Lane},
    stats::Estimate,
};

const ROW: f32 = 23.0;
/// A winner must lead every other lane by this many standard errors of ln t_eff.
const WINNING_SIGMAS: f64 = 2.0;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Column {
    Energy,
    Magnetization,
    Binder,
    RandomAcceptance,
    OrAcceptance,
    SweepTime,
    Tau,
    EffectiveTime,
    SpeedUp,
}

use Column::*;

impl Column {
    /// The heading, its meaning, and the least width.
    fn describe(self) -> (&'static str, &'static str, f32) {
        match self {
            Energy => {
                ("e", "The energy per spin. The digits in brackets are the error in the last digits.", 90.0)
            }
            Magnetization => ("m", "The length of the mean spin.", 78.0),
            Binder => (
                "U₄",
                "The Binder cumulant: 2/3 in order, 1/3 in disorder, and the same for every L at T_c.",
                78.0,
            ),
            RandomAcceptance => ("accepted", "The share of random moves accepted.", 82.0),
            OrAcceptance => ("OR", "The share of overrelaxation moves accepted.", 80.0),
            SweepTime => ("t_MCS", "The CPU time of one sweep.", 94.0),
            Tau => ("τ, sweeps", "The autocorrelation time: the longer of those of e and m.", 84.0),
            EffectiveTime => (
                "t_eff",
                "2τ·t_MCS: the CPU time of one independent sample. This is what an algorithm is judged by.",
                86.0,
            ),
            SpeedUp => ("speed-up", "How many times less t_eff is than that of lane A.", 72.0),
        }
    }
}

fn columns(session: &Session, width: f32) -> Vec<Column> {
    let mut columns =
        vec![Energy, Magnetization, Binder, RandomAcceptance, OrAcceptance, SweepTime, Tau, EffectiveTime];
    columns.extend((session.lanes().len() > 1).then_some(SpeedUp));
    for dispensable in [Binder, OrAcceptance, Energy, SweepTime, RandomAcceptance] {
        if columns.iter().map(|column| column.describe().2).sum::<f32>() > width {
            columns.retain(|&column| column != dispensable);
        }
    }
    columns
}

fn effective_time(lane: &Lane) -> Option<Estimate> {
    let analysis = &lane.current_frame()?.analysis;
    analysis.is_reliable().then(|| analysis.averages.seconds_per_independent_sample())
}

/// The lane that is surely fastest, among lanes that all have a t_eff.
fn winner(times: &[(f64, f64)]) -> Option<usize> {
    let beats =
        |(a, da): (f64, f64), (b, db): (f64, f64)| (b / a).ln() > WINNING_SIGMAS * (da / a).hypot(db / b);
    (0..times.len())
        .find(|&lane| (0..times.len()).all(|other| other == lane || beats(times[lane], times[other])))
}

fn verdict(session: &Session) -> (String, bool) {
    let times: Option<Vec<_>> = session.lanes().iter().map(|lane| effective_time(lane)?.pair()).collect();
    let model = |lane: &Lane| {
        let settings = lane.settings();
        (settings.size, [settings.temperature, settings.exchange, settings.field_x, settings.field_y])
    };
    let text = match (times.as_deref().map(winner), session.lanes().len()) {
        (Some(_), 1) => {
            let analysis = session.lane().frame().map(|frame| frame.analysis.clone()).unwrap_or_default();
            let averages = &analysis.averages;
            let samples = averages.sweeps as f64 / (2.0 * averages.tau.mean.unwrap_or(f64::INFINITY));
            format!(
                "From {} sweeps after the transient, worth {} independent samples.",
                grouped(averages.sweeps),
                grouped(samples as u64)
            )
        }
        (None, 1) => "Errors and τ appear once there are 200τ of data after the transient.".into(),
        _ if session.lanes().iter().any(|lane| model(lane) != model(&session.lanes()[0])) => {
            "The lanes simulate different systems, so none is the winner.".into()
        }
        (None, _) => "No winner yet: every lane needs 200τ of data.".into(),
        (Some(None), _) => "No winner yet: the errors of the fastest lanes overlap.".into(),
        (Some(Some(lane)), _) => {
            let label = session.lanes()[lane].settings().label();
            return (
                format!(
                    "The winner is {}, {label}: it needs the least CPU time for an independent sample.",
                    widgets::lane_letter(lane)
                ),
                true,
            );
        }
    };
    (text, false)
}

/// In place of τ and t_eff, while there are none.
fn shortfall(frame: Option<&Frame>, paused: bool) -> String {
    let Some((frame, sweeps)) = frame.and_then(|frame| Some((frame, frame.analysis.sweeps_lacking()?)))
    else {
        return "settling…".into();
    };
    // Two digits, since τ itself is still uncertain.
    let unit = 10.0_f64.powf((sweeps.max(10.0).log10() - 1.0).floor());
    let time = (!paused && frame.sweeps_per_second > 0.0)
        .then(|| format!(", {}", rough_duration(sweeps / frame.sweeps_per_second)));
    format!("needs {}+ more{}", grouped(((sweeps / unit).ceil() * unit) as u64), time.unwrap_or_default())
}

fn value(column: Column, averages: &Averages, reliable: bool, first_lane: Option<Estimate>) -> String {
    // Until then the error bars of slow quantities would be too small, so there are none.
    let slow = |estimate: Estimate| match estimate.mean {
        Some(mean) if !reliable => format!("≈ {mean:.2}"),
        _ => estimate.to_string(),
    };
    // These are shown to three or four digits, with a smaller error rounded up to the last of them.
    let brief = |estimate: Estimate| {
        let last_digit = |mean: f64| 10.0_f64.powf((0.004 * mean).log10().floor());
        Estimate::new(
            estimate.mean,
            estimate
                .pair()
                .filter(|&(_, error)| error > 0.0)
                .map(|(mean, error)| error.max(3.0 * last_digit(mean))),
        )
    };
    match column {
        Energy => slow(averages.energy),
        Magnetization => slow(averages.magnetization),
        Binder => slow(averages.binder),
        RandomAcceptance => brief(averages.random_acceptance).to_string(),
        OrAcceptance => brief(averages.or_acceptance).to_string(),
        SweepTime => brief(averages.seconds_per_sweep).as_duration(),
        Tau => averages.tau.to_string(),
        EffectiveTime => averages.seconds_per_independent_sample().as_duration(),
        SpeedUp => first_lane.map_or("–".into(), |first| {
            format!("{}×", first.over(averages.seconds_per_independent_sample()))
        }),
    }
}

pub fn height(session: &Session) -> f32 {
    ROW * (session.lanes().len() + 2) as f32
}

/// With `few`, only the columns that the back row needs.
pub fn show(ui: &mut Ui, session: &Session, few: bool) {
    let (area, colours) = (ui.max_rect(), Colours::of(ui));
    let is_alone = session.lanes().len() == 1;
    let left = area.left() + if is_alone { 0.0 } else { 26.0 };
    let columns = columns(session, (area.right() - left) * if few { 0.85 } else { 1.0 });
    let stretch = (area.right() - left) / columns.iter().map(|column| column.describe().2).sum::<f32>();
    let edge = |column: usize| {
        left + stretch * columns[..column].iter().map(|column| column.describe().2).sum::<f32>()
    };
    let cell = |ui: &mut Ui, row: usize, [from, to]: [f32; 2], text: &str, font, colour: Color32| {
        let rect = Rect::from_min_size(pos2(from, area.top() + ROW * row as f32), vec2(to - from, ROW));
        let mut ui =
            ui.new_child(UiBuilder::new().max_rect(rect).layout(Layout::left_to_right(Align::Center)));
        ui.add(Label::new(widgets::typeset(&widgets::with_minus(text), font, colour)).truncate())
    };

    for (index, (heading, meaning, _)) in columns.iter().map(|column| column.describe()).enumerate() {
        widgets::explain(
            cell(ui, 0, [edge(index), edge(index + 1)], heading, widgets::regular(13.0), colours.faint),
            meaning,
        );
    }
    let font = widgets::regular(if is_alone { 14.5 } else { 13.5 });
    for (lane_index, lane) in session.lanes().iter().enumerate() {
        if !is_alone {
            widgets::lane_badge(
                ui,
                pos2(area.left() + 9.0, area.top() + ROW * (lane_index as f32 + 1.5)),
                lane_index,
            );
        }
        let frame = lane.current_frame().map(|frame| &**frame);
        let analysis = frame.map(|frame| frame.analysis.clone()).unwrap_or_default();
        for (index, &column) in columns.iter().enumerate() {
            if column == Tau && !analysis.is_reliable() {
                let meaning = "τ and the errors are shown from 200τ of data on, counted after the transient. This is how many more sweeps that takes by the present estimate, which tends to grow.";
                widgets::explain(
                    cell(
                        ui,
                        lane_index + 1,
                        [edge(index), area.right()],
                        &shortfall(frame, session.view.paused),
                        widgets::regular(13.0),
                        colours.caution,
                    ),
                    meaning,
                );
                break;
            }
            let is_slow = matches!(column, Energy | Magnetization | Binder);
            let text = match column {
                _ if is_slow && !analysis.has_settled => "–".into(),
                SpeedUp if lane_index == 0 => "1×".into(),
                _ => value(
                    column,
                    &analysis.averages,
                    analysis.is_reliable(),
                    effective_time(&session.lanes()[0]),
                ),
            };
            let colour = if is_slow && !analysis.is_reliable() { colours.faint } else { colours.text };
            cell(ui, lane_index + 1, [edge(index), edge(index + 1)], &text, font.clone(), colour);
        }
    }
    let (text, is_win) = verdict(session);
    cell(
        ui,
        session.lanes().len() + 1,
        [area.left(), area.right()],
        &text,
        widgets::regular(13.0),
        if is_win { colours.good } else { colours.faint },
    );
}

#[cfg(test)]
mod tests {
    use super::winner;

    #[test]
    fn a_winner_is_named_only_when_the_errors_allow() {
        assert_eq!(winner(&[(10.0, 2.0), (4.0, 1.0), (30.0, 5.0)]), Some(1));
        assert_eq!(winner(&[(6.0, 1.5), (4.0, 1.0), (30.0, 5.0)]), None);
    }
}
