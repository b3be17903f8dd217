//! The averages of each lane. Nothing is shown with more confidence than the data allow.

mod columns;
mod verdict;
mod waiting;

use egui::{Align, Color32, FontId, Label, Layout, Rect, Response, Ui, UiBuilder, pos2};

use self::columns::{Column, LaneScores, Value};
use crate::{
    app::{
        session::Session,
        widgets::{self, Colours},
    },
    engine::Quantity,
};

const ROW: f32 = 23.0;

pub fn height(session: &Session) -> f32 {
    ROW * (session.lanes().len() + 2) as f32
}

fn cell(ui: &mut Ui, rect: Rect, text: &str, font: FontId, colour: Color32) -> Response {
    let mut ui = ui.new_child(UiBuilder::new().max_rect(rect).layout(Layout::left_to_right(Align::Center)));
    ui.add(Label::new(widgets::typeset(&widgets::with_minus(text), font, colour)).truncate())
}

/// A long text gets smaller type, since cutting a number short would hide its error.
fn fitted_cell(ui: &mut Ui, rect: Rect, text: &str, mut font: FontId, colour: Color32) -> Response {
    const GAP: f32 = 6.0;
    let width = widgets::line(ui, &widgets::with_minus(text), font.clone(), colour, f32::INFINITY).size().x;
    font.size = (2.0 * font.size * ((rect.width() - GAP) / width).clamp(0.7, 1.0)).floor() / 2.0;
    cell(ui, rect, text, font, colour)
}

/// With `few`, only the columns that the back row needs.
pub fn show(ui: &mut Ui, session: &Session, few: bool) {
    let area = ui.max_rect();
    let colours = Colours::of(ui);
    let lanes = session.lanes();
    let is_race = lanes.len() > 1;
    let left = area.left() + if is_race { 26.0 } else { 0.0 };
    let has_free_shape = lanes.iter().any(|lane| !lane.settings().geometry().is_periodic());
    let order = widgets::order_symbol(lanes.iter().map(|lane| lane.settings().geometry().pattern));
    let columns =
        Column::fitting((area.right() - left) * if few { 0.85 } else { 1.0 }, is_race, has_free_shape);
    let stretch = (area.right() - left) / Column::width_of(&columns);
    let edge = |column: usize| left + stretch * Column::width_of(&columns[..column]);
    let place = |row: usize, from: f32, to: f32| {
        let top = area.top() + ROW * row as f32;
        Rect::from_x_y_ranges(from..=to, top..=top + ROW)
    };

    for (index, column) in columns.iter().enumerate() {
        let heading = fitted_cell(
            ui,
            place(0, edge(index), edge(index + 1)),
            if column.quantity == Some(Quantity::Magnetization) { &order } else { column.heading },
            widgets::regular(13.0),
            colours.faint,
        );
        widgets::explain(heading, &column.meaning());
    }
    let font = widgets::regular(if is_race { 13.5 } else { 14.5 });
    for (row, lane) in (1..).zip(lanes) {
        if is_race {
            widgets::lane_badge(ui, pos2(area.left() + 9.0, area.top() + ROW * (row as f32 + 0.5)), row - 1);
        }
        let scores = LaneScores::of(lane);
        for (index, &column) in columns.iter().enumerate() {
            if column.quantity == Some(Quantity::EffectiveTime) && !scores.watch.results.knows_tau {
                let wait = waiting::for_tau(lane, session.view.paused);
                let wait = cell(
                    ui,
                    place(row, edge(index), area.right()),
                    &wait,
                    widgets::regular(13.0),
                    colours.caution,
                );
                widgets::explain(wait, waiting::MEANING);
                break;
            }
            let value = if column.quantity.is_none() && row == 1 {
                Value::certain("1×")
            } else {
                scores.value(column, &lanes[0])
            };
            let colour = if value.is_final { colours.text } else { colours.faint };
            fitted_cell(ui, place(row, edge(index), edge(index + 1)), &value.text, font.clone(), colour);
        }
    }
    let verdict = verdict::of(session);
    let colour = if verdict.names_winner { colours.good } else { colours.faint };
    cell(
        ui,
        place(lanes.len() + 1, area.left(), area.right()),
        &verdict.text,
        widgets::regular(13.0),
        colour,
    );
}
