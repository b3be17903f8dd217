//! The menu under a right click on a chart, and the chart as a picture.

use egui::{ColorImage, Context, Ui, vec2};

use super::{
    adjustments::Adjustments,
    enlarged,
    legend::Legend,
    picture::{self, Chart},
};
use crate::{
    app::widgets::{
        export::Export,
        offscreen::Offscreen,
        small_screen, text,
        theme::{Colours, regular},
    },
    figure::{Figure, Point},
};

/// A picture's size in points, and its width in pixels.
const PICTURE_SIZE: egui::Vec2 = vec2(800.0, 520.0);
const PICTURE_WIDTH: u32 = 1600;

/// With its caption and its whole legend.
pub fn to_image(figure: &Figure, dark: bool) -> ColorImage {
    Offscreen::new(PICTURE_SIZE, PICTURE_WIDTH, dark).render(|ui| {
        let area = ui.max_rect().shrink(16.0);
        let caption = text::line(
            ui,
            &text::with_minus(&figure.caption),
            regular(14.0),
            Colours::of(ui).faint,
            area.width(),
        );
        let (area, foot) = area.split_top_bottom_at_y(area.bottom() - caption.size().y);
        ui.painter().galley(foot.min, caption, Colours::of(ui).faint);
        picture::draw(ui, area, Figure { cursors: Vec::new(), ..figure.clone() }, Legend::Below);
    })
}

/// As it is on show: with its pins, and without what is hidden.
pub fn export_items(ui: &mut Ui, figure: &Figure) -> Option<Export> {
    let as_shown = |ctx: &Context| {
        let mut shown = Adjustments::of(ctx, figure).applied_to(figure);
        shown.series.retain(|series| !(series.is_faded && series.points.is_empty()));
        shown
    };
    let mut request = None;
    for (label, extension) in [("Save as PNG…", "png"), ("Save as SVG…", "svg"), ("Save as CSV…", "csv")]
    {
        if ui.button(label).clicked() {
            request = Some(Export::Plot(Box::new(as_shown(ui.ctx())), extension));
        }
    }
    if ui.button("Copy as PNG").clicked() {
        ui.ctx().copy_image(to_image(&as_shown(ui.ctx()), ui.visuals().dark_mode));
    }
    request
}

impl Chart {
    pub fn menu(&self) -> Option<Export> {
        self.menu_with(|_, _, _| {})
    }

    /// `about_marker` adds items for the marker that was clicked, given the index of its series.
    pub fn menu_with(&self, about_marker: impl FnOnce(&mut Ui, usize, Point)) -> Option<Export> {
        let (ctx, figure) = (&self.response.ctx, &self.figure);
        if self.response.secondary_clicked() {
            Adjustments::change(ctx, figure, |adjustments| adjustments.asked_about = self.picked);
        }
        let mut request = None;
        let items = |ui: &mut Ui| {
            let adjustments = Adjustments::of(ctx, figure);
            if let Some((series, point)) = adjustments.asked_about {
                // A finger cannot point at a marker to read it.
                if ctx.input(|input| input.has_touch_screen()) {
                    text::note(ui, &text::with_minus(&picture::reading(figure, &point)));
                }
                about_marker(ui, series, point);
            }
            if ui.button("Enlarge").clicked() {
                enlarged::choose(ctx, figure);
            }
            for (index, mut is_pinned) in adjustments.are_pinned(figure).into_iter().enumerate() {
                if ui.checkbox(&mut is_pinned, ["Pin the x axis", "Pin the y axis"][index]).changed() {
                    Adjustments::change(ctx, figure, |own| own.set_pinned(index, figure, is_pinned));
                }
            }
            ui.separator();
            request = export_items(ui, figure);
        };
        self.response.context_menu(|ui| small_screen::scrolling(ui, items));
        request
    }
}
