//! Paragraphs and lists on the screen, with their links, and with the glossary's words underlined.

use std::sync::Arc;

use egui::{Align2, Color32, CursorIcon, FontId, Galley, Sense, Shape, Stroke, Ui, text::LayoutJob, vec2};

use super::{
    glossary,
    text::{self, rects_of},
    theme::{Colours, bold, regular},
};
use crate::files::prose::{Paragraph, Span};

const INDENT: f32 = 21.0;

/// One paragraph in one font, for a label or a button.
pub fn job(ui: &Ui, paragraph: &Paragraph, font: &FontId, colour: Color32) -> LayoutJob {
    let mut job = LayoutJob::default();
    for Span { text, style } in &paragraph.spans {
        let font = if style.is_bold { bold(font.size) } else { font.clone() };
        let mut format = text::format(font, colour, style.script);
        format.italics = style.is_italic;
        if style.link.is_some() {
            format.color = Colours::of(ui).series(0);
            format.underline = Stroke::new(1.0, format.color);
        }
        job.append(text, 0.0, format);
    }
    job
}

/// Paragraphs that have been laid out.
pub struct Prose<'a> {
    size: f32,
    blocks: Vec<Block<'a>>,
}

struct Block<'a> {
    paragraph: &'a Paragraph,
    galley: Arc<Galley>,
    indent: f32,
    gap_above: f32,
}

impl<'a> Prose<'a> {
    /// `size` is that of the type.
    pub fn new(ui: &Ui, paragraphs: &'a [Paragraph], size: f32, width: f32) -> Self {
        let block = |(index, paragraph): (usize, &'a Paragraph)| {
            let indent = (INDENT * paragraph.depth as f32).min(0.5 * width);
            let mut job = job(ui, paragraph, &regular(size), Colours::of(ui).text);
            job.wrap.max_width = width - indent;
            let gap = if paragraph.depth > 0 { 2.0 } else { 6.0 };
            let gap_above = if index == 0 { 0.0 } else { gap };
            Block { paragraph, galley: ui.painter().layout_job(job), indent, gap_above }
        };
        Self { size, blocks: paragraphs.iter().enumerate().map(block).collect() }
    }

    pub fn height(&self) -> f32 {
        self.blocks.iter().map(|block| block.gap_above + block.galley.size().y).sum()
    }

    /// Returns the address of a link that was clicked.
    pub fn show(self, ui: &mut Ui) -> Option<String> {
        let (colours, mut clicked, mut underlined) = (Colours::of(ui), None, Vec::new());
        let mut show_block = |ui: &mut Ui, Block { paragraph, galley, indent, gap_above }| {
            let (_, rect) = ui.allocate_space(galley.size() + vec2(indent, gap_above));
            let origin = rect.min + vec2(indent, gap_above);
            let place = egui::UiBuilder::new().max_rect(galley.rect.translate(origin.to_vec2()));
            let label = ui.new_child(place).label(Arc::clone(&galley));
            if !ui.is_rect_visible(rect) {
                return;
            }
            let marker = text::line(ui, &paragraph.marker, regular(self.size), colours.text, f32::INFINITY);
            let corner = Align2::RIGHT_TOP.anchor_size(origin - vec2(5.0, 0.0), marker.size()).min;
            ui.painter().galley(corner, marker, colours.text);

            // Each term once. Under a lone letter, the dots would read as a part of the symbol.
            for (characters, term) in glossary::cached_terms_in(ui.ctx(), &galley.job) {
                if characters.len() > 1 && !underlined.contains(&term.title) {
                    underlined.push(term.title);
                    for rect in rects_of(&galley, characters, origin) {
                        let ends = [rect.left_bottom(), rect.right_bottom()].map(|end| end - vec2(0.0, 1.0));
                        ui.painter().extend(Shape::dotted_line(&ends, colours.faint, 3.0, 0.6));
                    }
                }
            }

            let mut end = 0;
            for Span { text, style } in &paragraph.spans {
                let characters = end..end + text.chars().count();
                end = characters.end;
                let Some(address) = &style.link else { continue };
                for (row, rect) in rects_of(&galley, characters, origin).enumerate() {
                    let link = ui.interact(rect, label.id.with((end, row)), Sense::click());
                    text::name(&link, &format!("Link: {text}"));
                    if link.on_hover_cursor(CursorIcon::PointingHand).on_hover_text(address).clicked() {
                        clicked = Some(address.clone());
                    }
                }
            }
        };
        ui.scope(|ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            self.blocks.into_iter().for_each(|block| show_block(ui, block));
        });
        clicked
    }
}
