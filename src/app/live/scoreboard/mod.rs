//! The averages of each lane. Nothing is shown with more confidence than the data allow.

mod bars;
mod columns;
mod scores;
pub mod upright;
mod verdict;
mod waiting;

use egui::{Align, Color32, FontId, Layout, Panel, Rect, Response, Ui, UiBuilder, pos2};

use self::columns::Column;
pub use self::scores::Scores;
use crate::{
    app::{
        session::Session,
        widgets::{self, Colours},
    },
    engine::Quantity,
};

const ROW: f32 = 23.0;

pub fn height(lanes: usize) -> f32 {
    ROW * (lanes + 2) as f32
}

/// A long text gets smaller type, since cutting a number short would hide its error.
fn fitted_cell(ui: &mut Ui, rect: Rect, text: &str, font: FontId, colour: Color32) -> Response {
    const GAP: f32 = 6.0;
    let line = widgets::fitted_line(ui, &widgets::with_minus(text), font, colour, rect.width(), GAP);
    ui.new_child(UiBuilder::new().max_rect(rect).layout(Layout::left_to_right(Align::Center))).label(line)
}

fn heading(ui: &mut Ui, rect: Rect, text: &str, column: Column) {
    let heading = fitted_cell(ui, rect, text, widgets::regular(13.0), Colours::of(ui).faint);
    widgets::explain(heading, &column.meaning());
}

fn value(ui: &mut Ui, rect: Rect, scores: &Scores, column: Column, lane: usize) {
    let (colours, own) = (Colours::of(ui), &scores.lanes[lane]);
    if column == Column::Of(Quantity::EffectiveTime) && !own.watch.results.knows_tau {
        let wait = waiting::for_tau(own, scores.is_paused);
        widgets::explain(
            fitted_cell(ui, rect, &wait, widgets::regular(13.0), colours.faint),
            waiting::MEANING,
        );
        return;
    }
    let value = column.value(scores, lane);
    let font = match column {
        Column::SpeedUp => widgets::bold(16.0),
        _ => widgets::regular(if scores.is_race() { 13.5 } else { 14.5 }),
    };
    fitted_cell(ui, rect, &value.text, font, if value.is_final { colours.text } else { colours.faint });
}

/// At the bottom of the room that is left, with this margin at its sides.
pub fn panel(ui: &mut Ui, session: &Session, margin: i8) {
    let panel = Panel::bottom("scoreboard").frame(Colours::of(ui).panel_frame(margin, 3)).resizable(false);
    let panel = panel.exact_size(height(session.lanes().len()) + 6.0);
    panel.show(ui, |ui| show(ui, ui.max_rect(), &Scores::of(session)));
}

pub fn show(ui: &mut Ui, area: Rect, scores: &Scores) {
    let (colours, lanes) = (Colours::of(ui), scores.lanes.len());
    let left = area.left() + if scores.is_race() { 26.0 } else { 0.0 };
    let columns = Column::fitting(area.right() - left, scores);
    let stretch = (area.right() - left) / Column::width_of(&columns);
    let place = |row: usize, column: usize| {
        let [from, to] = [column, column + 1].map(|edge| left + stretch * Column::width_of(&columns[..edge]));
        let top = area.top() + ROW * row as f32;
        Rect::from_x_y_ranges(from..=to, top..=top + ROW)
    };

    for (index, &column) in columns.iter().enumerate() {
        if column == Column::Bars {
            let inside = |row| place(row, index).shrink2(egui::vec2(8.0, 0.0));
            bars::show(ui, scores, inside(0), &(1..=lanes).map(inside).collect::<Vec<_>>());
            continue;
        } else if column != Column::Name {
            heading(ui, place(0, index), &column.heading(scores), column);
        }
        (0..lanes).for_each(|lane| value(ui, place(lane + 1, index), scores, column, lane));
    }
    for lane in (0..lanes).filter(|_| scores.is_race()) {
        widgets::lane_badge(ui, pos2(area.left() + 9.0, place(lane + 1, 0).center().y), lane);
    }

    let verdict = verdict::of(scores, area.width() < 440.0);
    let last_line = Rect::from_x_y_ranges(area.x_range(), place(lanes + 1, 0).y_range());
    fitted_cell(
        ui,
        last_line,
        &verdict.text,
        widgets::regular(13.0),
        verdict.winner.map_or(colours.faint, |lane| colours.series(lane)),
    );
}
