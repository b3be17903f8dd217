//! Menus, tabs, and where there is room, the controls that run and stop the lanes.

use egui::{Align, Button, ComboBox, Key, Layout, Ui};

use super::{
    Action, Purpose, help,
    preferences::{Preferences, ThemeChoice},
    shortcuts,
};
use crate::{
    app::{
        live::{lessons, running},
        session::Session,
        widgets::{
            self, chart,
            export::Export,
            small_screen::{is_compact, scrolling},
        },
    },
    figure::Figure,
    files::{Palette, Tab},
    platform::IS_BROWSER,
};

/// In less room than this, in points, the tabs are a list.
const TABS_WIDTH: f32 = 210.0;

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
            let present = self.session.view.tab;
            let chosen = if ui.available_width() < TABS_WIDTH {
                let title = tabs.iter().find(|tab| tab.0 == present).map_or("", |tab| tab.1);
                let list = ComboBox::from_id_salt("tab").width(ui.available_width()).selected_text(title);
                let list = list.show_ui(ui, |ui| widgets::choice(ui, present, tabs));
                widgets::name(&list.response, "Tab list");
                list.inner.flatten()
            } else {
                widgets::choice(ui, present, tabs)
            };
            self.session.view.tab = chosen.unwrap_or(present);
            if self.session.view.tab == Tab::Live && !is_compact(ui.ctx()) {
                ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                    running::show_line(ui, self.session)
                });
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
            ui.menu_button("File", |ui| scrolling(ui, |ui| self.file_menu(ui)));
            ui.menu_button("View", |ui| scrolling(ui, |ui| self.view_menu(ui)));
        }
        ui.menu_button("Lessons", |ui| scrolling(ui, |ui| self.lesson_menu(ui)));
        if self.is_presenting {
            self.item(ui, Button::new("Leave (Esc)"), Action::TogglePresentation);
        } else {
            self.item(ui, Button::new("Help"), Action::ToggleHelp(help::Page::Controls));
        }
    }

    fn lesson_menu(&mut self, ui: &mut Ui) {
        for (index, lesson) in lessons::BUILT_IN.iter().enumerate() {
            let button = Button::new(widgets::body(&format!("{}  {}", index + 1, lesson.title)));
            self.item(ui, button, Action::StartLesson(index));
        }
        if self.is_presenting {
            ui.separator();
            self.item(ui, Button::new("Copy link").shortcut_text("Q"), Action::CopyLink);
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
        if self.session.has_known_critical_point() {
            self.item(ui, Button::new("Go to the transition").shortcut_text("C"), Action::GoToCriticalPoint);
        }
        let presentation = Button::new("Presentation mode").shortcut_text(shortcuts::PRESENTATION.name());
        self.item(ui, presentation, Action::TogglePresentation);
    }
}

/// A menu item that Ctrl or Cmd with this key also chooses.
fn with_key(ui: &Ui, label: &'static str, key: Key) -> Button<'static> {
    let shortcut = egui::KeyboardShortcut::new(egui::Modifiers::COMMAND, key);
    Button::new(label).shortcut_text(ui.ctx().format_shortcut(&shortcut))
}
