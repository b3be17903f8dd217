//! Lessons: pages of text that set up the lanes.

use std::{collections::BTreeSet, sync::LazyLock};

use egui::{Align, Button, Label, Layout, Panel, ScrollArea, Ui};
use unicode_script::{Script, UnicodeScript};

use crate::{
    app::{
        session::Session,
        widgets::{self, Colours},
    },
    engine::Draft,
    files::{Document, Setup, SetupError, Step},
};

macro_rules! embedded {
    ($($name:literal),+) => { [$(include_str!(concat!("../../../assets/lessons/", $name, ".ron"))),+] };
}

pub const SOURCES: [&str; 11] = embedded!(
    "order-and-disorder",
    "critical-slowing-down",
    "zooming-out",
    "seeing-tau",
    "overrelaxation",
    "healing",
    "one-move",
    "plain-clock",
    "choosing-the-box",
    "scaling",
    "shape-matters"
);

/// A test checks that each of them parses.
pub static BUILT_IN: LazyLock<Vec<Document>> = LazyLock::new(|| {
    SOURCES.into_iter().flat_map(|source| Document::parse(Box::new(source.as_bytes()))).collect()
});

pub struct Lesson {
    document: Document,
    pub page: usize,
    has_checked_fonts: bool,
}

/// What was clicked in a lesson's panel.
pub enum LessonButton {
    Turn(isize),
    Leave,
}

impl Lesson {
    /// For a lesson whose first lanes are running.
    pub fn already_set_up(document: Document) -> Self {
        Self { document, page: 0, has_checked_fonts: false }
    }

    /// A warning that names the scripts and symbols which cannot be drawn, on any page.
    pub fn check_fonts_once(&mut self, ui: &Ui) -> Option<String> {
        const MOST_NAMED: usize = 12;
        if std::mem::replace(&mut self.has_checked_fonts, true) {
            return None;
        }
        let Document { title, steps, .. } = &self.document;
        let texts = steps.iter().flat_map(|step| [&step.heading, &step.text]).chain([title]);
        let mut characters: BTreeSet<_> = texts.flat_map(|text| text.chars()).collect();
        let font = widgets::regular(15.0);
        ui.fonts_mut(|fonts| characters.retain(|&c| !c.is_whitespace() && !fonts.has_glyph(&font, c)));
        let name = |c: char| match c.script() {
            Script::Common | Script::Inherited | Script::Unknown => format!("U+{:04X}", u32::from(c)),
            script => script.full_name().replace('_', " "),
        };
        let names: BTreeSet<_> = characters.into_iter().map(name).collect();
        let more = if names.len() > MOST_NAMED { " and more" } else { "" };
        let names = names.into_iter().take(MOST_NAMED).collect::<Vec<_>>().join(", ");
        (!names.is_empty()).then(|| {
            format!(
                "Characters of this lesson show as boxes, because dipolab's fonts lack them: {names}{more}."
            )
        })
    }

    pub fn hides_critical_point(&self) -> bool {
        self.document.hide_tc
    }

    pub fn step(&self) -> &Step {
        &self.document.steps[self.page]
    }

    /// The page that lies `by` pages on, if there is one.
    pub fn page_after(&self, by: isize) -> Option<usize> {
        self.page.checked_add_signed(by).filter(|&page| page < self.document.steps.len())
    }

    /// Going forward to a step with no lanes keeps the spins, as its text expects.
    pub fn go_to(&mut self, page: usize, session: &mut Session) -> Result<(), SetupError> {
        let step = &self.document.steps[page];
        let view = self.document.view_of_step(page).keeping(session.view.palette);
        if step.lanes.is_empty() && page == self.page + 1 {
            session.apply(&step.settings)?;
            if step.view.is_some() {
                session.set_view(view);
            }
        } else {
            session
                .replace(Setup::of_lanes(self.document.lanes_of_step(page), None, &Draft::default())?, view);
        }
        self.page = page;
        Ok(())
    }

    pub fn panel(&self, ui: &mut Ui) -> Option<LessonButton> {
        let Self { document, page, .. } = self;
        let colours = Colours::of(ui);
        let pages = document.steps.len();
        let step = self.step();
        let frame = colours.panel_frame(14, 7).fill(colours.panel.lerp_to_gamma(colours.series(0), 0.1));
        let mut clicked = None;
        let width = ui.available_width() - frame.total_margin().sum().x;
        let text_of = |step: &Step| {
            let words = step.text.split_whitespace().collect::<Vec<_>>().join(" ");
            let mut text = widgets::typeset(&words, widgets::regular(15.0), colours.text);
            text.wrap.max_width = width;
            ui.painter().layout_job(text)
        };
        // One height for every page, so that the lattice does not jump. A very long text scrolls.
        let tallest = document.steps.iter().take(50).map(|step| text_of(step).size().y).fold(0.0, f32::max);
        let height = tallest.min(0.2 * ui.available_height());
        let mut heading = vec![document.title.as_str(), &step.heading];
        heading.retain(|part| !part.is_empty());
        let heading = widgets::typeset(&heading.join(": "), widgets::bold(15.5), colours.text);
        let text = text_of(step);
        Panel::top("lesson").frame(frame).exact_size(height + 46.0).resizable(false).show(ui, |ui| {
            ui.horizontal(|ui| {
                ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                    let has_more = page + 1 < pages;
                    if ui.button(if has_more { "Leave lesson" } else { "Finish lesson" }).clicked() {
                        clicked = Some(LessonButton::Leave);
                    }
                    if ui.add_enabled(has_more, Button::new("Next page").selected(has_more)).clicked() {
                        clicked = Some(LessonButton::Turn(1));
                    }
                    if ui.add_enabled(*page > 0, Button::new("Previous page")).clicked() {
                        clicked = Some(LessonButton::Turn(-1));
                    }
                    ui.weak(format!("{} of {pages}", page + 1));
                    ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                        ui.add(Label::new(heading).truncate())
                    });
                });
            });
            ScrollArea::vertical()
                .id_salt(page)
                .auto_shrink(false)
                .min_scrolled_height(0.0)
                .show(ui, |ui| ui.label(text));
        });
        clicked
    }
}
