//! What a phone, an upright tablet or a small frame needs: when a window counts as one, and ways to fit into it.

use std::ops::Range;

use egui::{Align, Button, Context, Layout, Panel, ScrollArea, Ui, vec2};

use super::{parts::triangle, text};

/// The least room for controls, lattice and plots side by side, in points. Presentation mode has a little more.
const LEAST_FOR_COLUMNS: egui::Vec2 = vec2(960.0, 530.0);
/// An upright window that is narrower than this has no use for columns either.
const WIDEST_UPRIGHT: f32 = 1100.0;

/// Or too narrow for anything to stand beside the lattice, as when a keyboard has taken half of a phone.
pub fn is_upright(ctx: &Context) -> bool {
    ctx.content_rect().aspect_ratio() < 0.9 || ctx.content_rect().width() < 480.0
}

/// Whether the window shows the lattice and one pane, and not all its panels at once.
pub fn is_compact(ctx: &Context) -> bool {
    let size = ctx.content_rect().size();
    size.x < LEAST_FOR_COLUMNS.x
        || size.y < LEAST_FOR_COLUMNS.y
        || (is_upright(ctx) && size.x < WIDEST_UPRIGHT)
}

/// For the items of a menu, which may be taller than a small screen.
pub fn scrolling<T>(ui: &mut Ui, contents: impl FnOnce(&mut Ui) -> T) -> T {
    if !is_compact(ui.ctx()) {
        return contents(ui);
    }
    let height = ui.ctx().content_rect().height() - 64.0;
    ui.spacing_mut().scroll = egui::style::ScrollStyle::solid();
    ScrollArea::vertical().min_scrolled_height(height).max_height(height).show(ui, contents).inner
}

/// Which of `count` plots to draw in `columns`. If a small screen cannot hold them all, this puts a row
/// under them that turns to the others.
pub fn plots_in_sight(ui: &mut Ui, count: usize, columns: usize) -> Range<usize> {
    const LOWEST_PLOT: f32 = 155.0;
    const ROW: f32 = 31.0;
    let fitting = |height: f32| columns * ((height / LOWEST_PLOT) as usize).max(1);
    if !is_compact(ui.ctx()) || count <= fitting(ui.available_height()) {
        return 0..count;
    }
    let (each, id) = (fitting(ui.available_height() - ROW), ui.scope_id().with("page of plots"));
    let pages = count.div_ceil(each);
    let mut page = ui.data(|data| data.get_temp(id)).unwrap_or(0) % pages;
    let row = Panel::bottom(id).frame(egui::Frame::NONE).exact_size(ROW).show_separator_line(false);
    row.resizable(false).show(ui, |ui| {
        ui.add_space(5.0);
        ui.spacing_mut().interact_size.y = ROW - 5.0;
        ui.columns_const(|[left, middle, right]| {
            let is_back =
                left.with_layout(Layout::top_down(Align::Max), |ui| turn(ui, "Previous plot", -1.0)).inner;
            let is_on =
                right.with_layout(Layout::top_down(Align::Min), |ui| turn(ui, "Next plot", 1.0)).inner;
            page = (page + usize::from(is_on) + (pages - 1) * usize::from(is_back)) % pages;
            let words = format!("{} {} of {pages}", if each == 1 { "plot" } else { "plots, page" }, page + 1);
            middle.centered_and_justified(|ui| text::note(ui, &words));
        });
    });
    ui.data_mut(|data| data.insert_temp(id, page));
    page * each..count.min((page + 1) * each)
}

/// A button with a triangle that points left for a `way` of −1, and right for 1.
fn turn(ui: &mut Ui, name: &str, way: f32) -> bool {
    let response = ui.add(Button::new("").min_size(vec2(56.0, 0.0)));
    text::name(&response, name);
    let corners = [vec2(-3.0, -5.0), vec2(4.0, 0.0), vec2(-3.0, 5.0)].map(|corner| way * corner);
    triangle(ui, ui.painter(), response.rect.center(), corners);
    response.clicked()
}
