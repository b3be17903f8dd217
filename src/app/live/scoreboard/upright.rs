//! The scoreboard for a narrow pane: a column for each lane, and the bars under them.

use egui::{Rect, Sense, Ui, pos2, vec2};

use super::{Column, ROW, Scores, bars, heading, value, verdict};
use crate::app::{
    session::Session,
    widgets::{self, Colours},
};

/// Of the labels at the left, in points.
const LABEL_WIDTH: f32 = 76.0;
const BADGE_WIDTH: f32 = 26.0;

pub fn show(ui: &mut Ui, session: &Session) {
    let (scores, colours) = (&Scores::of(session), Colours::of(ui));
    let verdict = verdict::of(scores, false);
    let colour = verdict.winner.map_or(colours.faint, |lane| colours.series(lane));
    ui.label(widgets::typeset(&verdict.text, widgets::regular(13.0), colour));
    ui.spacing_mut().item_spacing.y = 0.0;
    let lanes = scores.lanes.len();
    let width = ((ui.available_width() - LABEL_WIDTH) / lanes as f32).min(160.0);
    let next_row = |ui: &mut Ui| ui.allocate_exact_size(vec2(ui.available_width(), ROW), Sense::hover()).0;
    let place = |row: Rect, lane: usize| {
        Rect::from_min_size(row.min + vec2(LABEL_WIDTH + width * lane as f32, 0.0), vec2(width, ROW))
    };

    if scores.is_race() {
        let rows: Vec<_> = (0..=lanes).map(|_| next_row(ui)).collect();
        let of_bars: Vec<_> = rows.iter().map(|row| row.with_min_x(row.left() + BADGE_WIDTH)).collect();
        bars::show(ui, scores, of_bars[0], &of_bars[1..]);
        ui.add_space(8.0);
        let top = next_row(ui);
        for (lane, row) in rows[1..].iter().enumerate() {
            widgets::lane_badge(ui, pos2(row.left() + 9.0, row.center().y), lane);
            widgets::lane_badge(ui, place(top, lane).left_center() + vec2(9.0, 0.0), lane);
        }
    }
    let mut columns = Column::fitting(f32::INFINITY, scores);
    columns.retain(|column| !matches!(column, Column::Name | Column::Bars));
    // A race is about its last columns, so they come first.
    if scores.is_race() {
        columns.reverse();
    }
    for column in columns {
        let row = next_row(ui);
        let label = column.heading(scores);
        heading(
            ui,
            row.with_max_x(row.left() + LABEL_WIDTH),
            label.split(" = ").next().unwrap_or_default(),
            column,
        );
        (0..lanes).for_each(|lane| value(ui, place(row, lane), scores, column, lane));
    }
}
