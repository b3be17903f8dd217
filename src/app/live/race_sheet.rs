//! The whole race as one picture: each lane's name, lattice and strip, over the scoreboard.

use egui::{ColorImage, Rect, Ui, pos2, vec2};

use super::{
    lattice::{self, strip},
    scoreboard::{self, Scores},
};
use crate::{
    app::widgets::{self, Colours, chart, offscreen::Offscreen, texture},
    files::{Look, Picture},
};

/// In points.
const WIDTH: f32 = 1000.0;
const MARGIN: f32 = 14.0;
const GAP: f32 = 14.0;
const TITLE: f32 = 30.0;
const STRIP: f32 = 84.0;
/// The lattices of a race of two are no wider than this, so that the picture stays wider than high.
const WIDEST_LATTICE: f32 = 380.0;

/// It keeps the size of its first race, as a movie must.
pub struct RaceSheet {
    offscreen: Offscreen,
    look: Look,
    lattice_height: f32,
}

impl RaceSheet {
    pub fn new(scores: &Scores, look: Look) -> Self {
        let lanes = scores.lanes.len();
        let width = ((WIDTH - 2.0 * MARGIN + GAP) / lanes as f32 - GAP).min(WIDEST_LATTICE);
        let lattice_height = (width * lattice::aspect(&scores.lanes[0].settings)).round();
        let has_strips =
            scores.lanes.iter().flat_map(|lane| &lane.latest).any(|frame| frame.views.strip.is_some());
        let lanes_height = lattice::HEADER + lattice_height + if has_strips { STRIP } else { 0.0 };
        let height = 2.0 * MARGIN + TITLE + lanes_height + GAP + scoreboard::height(lanes);
        Self { offscreen: Offscreen::new(vec2(WIDTH, height), look.width, look.dark), look, lattice_height }
    }

    pub fn render(&mut self, scores: &Scores) -> ColorImage {
        let Self { offscreen, look, lattice_height } = self;
        offscreen.render(|ui| {
            let (area, colour) = (ui.max_rect().shrink(MARGIN), Colours::of(ui).text);
            let shared = widgets::shared_name(&scores.settings(), |setting| !setting.is_in_label());
            let title = widgets::with_minus(&format!("Time to an independent sample: {shared}"));
            ui.painter().galley(
                area.min,
                widgets::line(ui, &title, widgets::bold(17.0), colour, area.width()),
                colour,
            );

            let (lanes, board) =
                area.split_top_bottom_at_y(area.bottom() - scoreboard::height(scores.lanes.len()));
            let lanes = Rect::from_min_max(lanes.min + vec2(0.0, TITLE), lanes.max - vec2(0.0, GAP));
            for (index, cell) in
                chart::grid(lanes, scores.lanes.len(), scores.lanes.len(), vec2(GAP, 0.0)).enumerate()
            {
                lane(ui, cell, scores, index, *lattice_height, *look);
            }
            scoreboard::show(ui, board, scores);
        })
    }
}

fn lane(ui: &Ui, cell: Rect, scores: &Scores, index: usize, height: f32, look: Look) {
    let Some(frame) = &scores.lanes[index].latest else { return };
    let aspect = lattice::aspect(&frame.settings);
    let width = (height / aspect).min(cell.width());
    let cell = Rect::from_center_size(cell.center(), vec2(width, cell.height()));
    let (header, rest) = cell.split_top_bottom_at_y(cell.top() + lattice::HEADER);
    lattice::show_title(ui, header, Some(index), &scores.name(index), None);

    let rect = Rect::from_min_size(rest.min, vec2(width, width * aspect));
    let look = Look { width: ((width * ui.pixels_per_point()).round() as u32).max(1), ..look };
    texture::paint(ui.painter(), rect, ("lattice", index), frame.id, || {
        let (size, pixels) = look.pixels(Picture::without_strip(&frame.spins, &frame.views.layers));
        ColorImage::from_rgb(size.map(|side| side as usize), &pixels.collect::<Vec<_>>())
    });
    if frame.views.strip.is_some() && rest.height() > height + 1.0 {
        strip::show(
            ui,
            Rect::from_min_max(pos2(rest.left(), rest.top() + height), rest.max),
            index,
            frame,
            look.palette,
        );
    }
}
