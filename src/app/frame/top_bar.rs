//! Menus, tabs, and the controls that run and stop the lanes.

use egui::{Align, Button, Key, Layout, Rect, Ui, vec2};

use super::{
    Action, Purpose, help,
    preferences::{Preferences, ThemeChoice},
    shortcuts,
};
use crate::{
    app::{
        live::lessons,
        session::Session,
        widgets::{self, Colours, chart, export::Export},
    },
    engine::Start,
    figure::Figure,
    files::{Palette, Tab},
    platform::IS_BROWSER,
    support::number::grouped,
};

/// The speed limit's slider runs over these powers of ten, and then to no limit.
const SPEED_DECADES: std::ops::RangeInclusive<f64> = 0.0..=4.4;

pub struct TopBar<'a> {
    pub session: &'a mut Session,
    pub preferences: &'a Preferences,
    pub is_presenting: bool,
    pub has_lesson: bool,
    /// The plots of the tab on show, for the menu that exports them.
    pub figures: &'a dyn Fn(&Session) -> Vec<Figure>,
    /// What has been chosen in the menus.
    pub actions: &'a mut Vec<Action>,
}

impl TopBar<'_> {
    pub fn show(mut self, ui: &mut Ui) {
        ui.horizontal(|ui| {
            ui.scope(|ui| self.menus(ui));
            ui.separator();
            let tabs = [
                (Tab::Live, "Live", "Watch the spins and their statistics."),
                (Tab::BoxSize, "Box size", "Measure what each size of box costs and gains."),
                (Tab::Studies, "Studies", "Rerun the results of the paper."),
            ];
            // The studies give the paper's T_c.
            let tabs = &tabs[..tabs.len() - usize::from(self.session.hides_critical_point)];
            if let Some(tab) = widgets::choice(ui, self.session.view.tab, tabs) {
                self.session.view.tab = tab;
            }
            if self.session.view.tab == Tab::Live {
                ui.with_layout(Layout::right_to_left(Align::Center), |ui| run_controls(ui, self.session));
            }
        });
    }

    fn item(&mut self, ui: &mut Ui, button: Button<'_>, action: Action) {
        if ui.add(button).clicked() {
            self.actions.push(action);
        }
    }

    fn menus(&mut self, ui: &mut Ui) {
        egui::containers::menu::menu_style(ui.style_mut());
        ui.spacing_mut().button_padding.x = 6.0;
        if !self.is_presenting {
            ui.menu_button("File", |ui| self.file_menu(ui));
            ui.menu_button("View", |ui| self.view_menu(ui));
        }
        ui.menu_button("Lessons", |ui| {
            for (index, lesson) in lessons::BUILT_IN.iter().enumerate() {
                let button = Button::new(widgets::body(&format!("{}  {}", index + 1, lesson.title)));
                self.item(ui, button, Action::StartLesson(index));
            }
            if self.is_presenting {
                ui.separator();
                self.item(ui, Button::new("Copy link").shortcut_text("Q"), Action::CopyLink);
            }
        });
        if self.is_presenting {
            self.item(ui, Button::new("Leave (Esc)"), Action::TogglePresentation);
        } else {
            self.item(ui, Button::new("Help"), Action::ToggleHelp(help::Page::Controls));
        }
    }

    fn recent_files(&mut self, ui: &mut Ui) {
        ui.add_enabled_ui(!self.preferences.recent.is_empty(), |ui| {
            ui.menu_button("Open recent", |ui| {
                for path in &self.preferences.recent {
                    let name = path.file_name().unwrap_or_default().to_string_lossy();
                    if ui.button(name).on_hover_text(path.display().to_string()).clicked() {
                        self.actions.push(Action::Open(path.clone()));
                    }
                }
            });
        });
    }

    fn file_menu(&mut self, ui: &mut Ui) {
        ui.set_min_width(230.0);
        self.item(ui, with_key(ui, "Open…", Key::O), Action::Ask(Purpose::Open));
        if !IS_BROWSER {
            self.recent_files(ui);
        }
        self.item(ui, Button::new("Open a link…"), Action::AskForLink);
        self.item(ui, Button::new("Import spins…"), Action::Ask(Purpose::Import));
        ui.separator();
        let save = |with_spins| Action::Ask(Purpose::Save { with_spins });
        self.item(ui, with_key(ui, "Save with spins…", Key::S), save(true));
        self.item(ui, Button::new("Save settings only…"), save(false));
        self.item(ui, Button::new("Copy link").shortcut_text("Q"), Action::CopyLink);
        if self.has_lesson {
            self.item(ui, Button::new("Hand in…"), Action::HandIn);
        }
        ui.separator();
        let ask = |export| Action::Ask(Purpose::Export(export));
        self.item(ui, Button::new("Export picture…"), ask(Export::Picture));
        self.item(ui, Button::new("Export movie…"), ask(Export::Movie));
        if self.session.lanes().len() > 1 {
            self.item(ui, Button::new("Export the race as a picture…"), ask(Export::RacePicture));
            self.item(ui, Button::new("Export the race as a movie…"), ask(Export::RaceMovie));
        }
        self.item(ui, Button::new("Export spins as CSV…"), ask(Export::Spins("csv")));
        self.item(ui, Button::new("Export spins as OVF…"), ask(Export::Spins("ovf")));
        ui.menu_button("Export plot", |ui| {
            for figure in (self.figures)(self.session) {
                ui.menu_button(widgets::body(&figure.title), |ui| {
                    self.actions.extend(chart::export_items(ui, &figure).map(ask))
                });
            }
        });
        self.item(ui, Button::new("Copy as command"), Action::CopyCommand);
        if !IS_BROWSER {
            ui.separator();
            self.item(ui, with_key(ui, "Quit", Key::Q), Action::Quit);
        }
    }

    fn view_menu(&mut self, ui: &mut Ui) {
        ui.set_min_width(210.0);
        for (theme, label) in [
            (ThemeChoice::Light, "Light theme"),
            (ThemeChoice::Dark, "Dark theme"),
            (ThemeChoice::System, if IS_BROWSER { "Theme of the device" } else { "Theme of the desktop" }),
        ] {
            if ui.radio(self.preferences.theme == theme, label).clicked() {
                self.actions.push(Action::SetTheme(theme));
            }
        }
        ui.separator();
        ui.radio_value(&mut self.session.view.palette, Palette::Wheel, "Colour wheel");
        ui.radio_value(&mut self.session.view.palette, Palette::ColourBlind, "Colour-blind-safe colours");
        ui.separator();
        let whole = Action::Edit(|session| session.view.show_whole_lattice());
        self.item(ui, Button::new("Whole lattice").shortcut_text("0"), whole);
        let presentation = Button::new("Presentation mode").shortcut_text(shortcuts::PRESENTATION.name());
        self.item(ui, presentation, Action::TogglePresentation);
    }
}

/// A menu item that Ctrl or Cmd with this key also chooses.
fn with_key(ui: &Ui, label: &'static str, key: Key) -> Button<'static> {
    let shortcut = egui::KeyboardShortcut::new(egui::Modifiers::COMMAND, key);
    Button::new(label).shortcut_text(ui.ctx().format_shortcut(&shortcut))
}

/// Laid out from right to left.
fn run_controls(ui: &mut Ui, session: &mut Session) {
    let speed = session.view.speed_limit.map_or("no limit".into(), |limit| {
        format!("{}/s", if limit < 1.0 { limit.to_string() } else { grouped(limit as u64) })
    });
    ui.allocate_ui_with_layout(vec2(62.0, 22.0), Layout::left_to_right(Align::Center), |ui| {
        ui.set_min_width(62.0);
        ui.label(speed);
    });
    ui.spacing_mut().slider_width = (ui.available_width() - 410.0).clamp(50.0, 130.0);
    let mut decade = session.view.speed_limit.map_or(*SPEED_DECADES.end(), f64::log10);
    let meaning = "The most sweeps a second. Slow down to follow single sweeps.";
    if widgets::slider(ui, &mut decade, SPEED_DECADES, "Speed limit", meaning).changed() {
        let unit = 10.0_f64.powf(decade.floor());
        session.view.speed_limit = (decade < 4.2).then(|| (10.0_f64.powf(decade) / unit).round() * unit);
    }
    ui.label("Speed");
    ui.separator();
    for (label, start, meaning) in [
        ("Ordered", Start::Ordered, "Start again from the lattice's ground state (O)"),
        ("Hot", Start::Random, "Start again from random spins (H)"),
    ] {
        if ui.button(label).on_hover_text(meaning).clicked() {
            session.restart(&start);
        }
    }
    ui.label("Restart");
    ui.separator();
    if ui.button("One sweep").on_hover_text("Pause, and do one sweep (S)").clicked() {
        session.step();
    }
    play_button(ui, &mut session.view.paused);
}

/// The play and pause signs are shapes, since their glyphs differ between fonts.
fn play_button(ui: &mut Ui, paused: &mut bool) {
    let label = if *paused { "Play" } else { "Pause" };
    let response = ui.add(Button::new("").min_size(vec2(42.0, 23.0)).selected(*paused));
    widgets::name(&response, label);
    let centre = response.rect.center();
    if *paused {
        widgets::triangle(ui, ui.painter(), centre, [vec2(-4.0, -6.0), vec2(7.0, 0.0), vec2(-4.0, 6.0)]);
    } else {
        for bar in [-3.5, 3.5].map(|x| Rect::from_center_size(centre + vec2(x, 0.0), vec2(3.5, 12.0))) {
            ui.painter().rect_filled(bar, 1.0, Colours::of(ui).text);
        }
    }
    *paused ^= response.on_hover_text(format!("{label} (Space)")).clicked();
}
