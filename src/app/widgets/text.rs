//! Text with subscripts, tooltips, and the names that screen readers say.

use std::{ops::Range, sync::Arc};

use egui::{Align, Color32, FontId, Galley, Pos2, Rect, Response, TextFormat, Ui, text::LayoutJob};

use super::theme::{Colours, bold, regular};
use crate::{figure::subscripted_pieces, files::prose::Script, model::Lattice};

/// Text in which `t_eff` has a subscript.
pub fn typeset(text: &str, font: FontId, colour: Color32) -> LayoutJob {
    let mut job = LayoutJob::default();
    for (piece, is_subscript) in subscripted_pieces(text) {
        job.append(
            piece,
            0.0,
            format(font.clone(), colour, if is_subscript { Script::Sub } else { Script::Normal }),
        );
    }
    job
}

pub(super) fn format(mut font: FontId, colour: Color32, script: Script) -> TextFormat {
    let (scale, line_height, valign) = match script {
        Script::Normal => (1.0, 1.32, Align::BOTTOM),
        Script::Sub => (0.76, 0.86, Align::BOTTOM),
        Script::Super => (0.72, 0.86, Align::TOP),
    };
    let line_height = Some((line_height * font.size).round());
    font.size *= scale;
    TextFormat { line_height, valign, ..TextFormat::simple(font, colour) }
}

/// Where these characters of a galley at `origin` stand: a rectangle for each row that has some.
pub(super) fn rects_of(
    galley: &Galley,
    characters: Range<usize>,
    origin: Pos2,
) -> impl Iterator<Item = Rect> {
    let mut next_row = 0;
    galley.rows.iter().filter_map(move |row| {
        let first = next_row;
        next_row += row.glyphs.len() + usize::from(row.ends_with_newline);
        let [from, to] =
            [characters.start, characters.end].map(|at| at.saturating_sub(first).min(row.glyphs.len()));
        let glyphs = &row.glyphs[from..to];
        let across = row.pos.x + glyphs.first()?.pos.x..=row.pos.x + glyphs.last()?.max_x();
        Some(Rect::from_x_y_ranges(across, row.rect().y_range()).translate(origin.to_vec2()))
    })
}

/// For the text of a widget, in its usual size and colour.
pub fn body(text: &str) -> LayoutJob {
    typeset(text, regular(14.0), Color32::PLACEHOLDER)
}

pub fn note(ui: &mut Ui, text: &str) -> Response {
    ui.label(typeset(text, regular(12.5), Colours::of(ui).faint))
}

pub fn heading(ui: &mut Ui, text: &str) -> Response {
    ui.label(typeset(text, bold(14.0), Colours::of(ui).text))
}

/// One line, cut short if it is wider than `width`.
pub fn line(ui: &Ui, text: &str, font: FontId, colour: Color32, width: f32) -> Arc<Galley> {
    let mut job = typeset(text, font, colour);
    job.wrap = egui::text::TextWrapping::truncate_at_width(width);
    ui.painter().layout_job(job)
}

/// Adds a tooltip, whether or not the widget is enabled.
pub fn explain(response: Response, text: &str) -> Response {
    super::touch::tooltip(response, |ui| drop(ui.label(body(text))))
}

/// Sets what screen readers, and tests, call a widget.
pub fn name(response: &Response, name: &str) {
    response.ctx.accesskit_node_builder(response.id, |node| node.set_label(name));
}

/// m, with what it measures on these lattices, unless that is just the mean spin.
pub fn order_symbol(lattices: impl Iterator<Item = Lattice>) -> String {
    let mut lattices: Vec<_> = lattices.collect();
    lattices.sort_unstable();
    lattices.dedup();
    match lattices[..] {
        _ if lattices.iter().all(|lattice| lattice.is_ferromagnet()) => "m".into(),
        [only] => format!("m, {}", only.order_name()),
        _ => "m, own order".into(),
    }
}

/// A true minus sign in place of each hyphen before a digit.
pub fn with_minus(text: &str) -> String {
    let signed = |(at, c): (usize, char)| {
        if c == '-' && text[at + 1..].starts_with(|c: char| c.is_ascii_digit()) { '−' } else { c }
    };
    text.char_indices().map(signed).collect()
}
