//! Menus, tabs, and the controls that run and stop the lanes.

use egui::{Align, Button, Layout, Rect, Shape, Slider, Stroke, Ui, vec2};

use super::{
    App,
    exports::{self, Export},
    lessons, live_plots,
    preferences::ThemeChoice,
    session::Session,
    storage::Purpose,
    theme::Colours,
    widgets,
};
use crate::{
    engine::{Start, number::grouped},
    files::{Palette, Tab},
};

/// The speed limit's slider runs over these powers of ten, and then to no limit.
const SPEED_DECADES: std::ops::RangeInclusive<f64> = 0.0..=4.4;

pub fn show(app: &mut App, ui: &mut Ui) {
    ui.horizontal(|ui| {
        ui.scope(|ui| {
            egui::containers::menu::menu_style(ui.style_mut());
            ui.spacing_mut().button_padding.x = 6.0;
            if !app.is_presenting {
                ui.menu_button("File", |ui| file_menu(app, ui));
                ui.menu_button("View", |ui| view_menu(app, ui));
            }
            ui.menu_button("Lessons", |ui| lessons::menu(app, ui));
            if app.is_presenting {
                if ui.button("Leave (Esc)").clicked() {
                    app.set_presenting(ui.ctx(), false);
                }
            } else {
                app.shows_help |= ui.button("Help").clicked();
            }
        });
        ui.separator();
        let tabs = [
            (Tab::Live, "Live", "Watch the spins and their statistics."),
            (Tab::BoxSize, "Box size", "Measure what each size of box costs and gains."),
            (Tab::Studies, "Studies", "Rerun the results of the paper."),
        ];
        app.session.view.tab =
            widgets::choice(ui, app.session.view.tab, &tabs).unwrap_or(app.session.view.tab);
        if app.session.view.tab == Tab::Live {
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| transport(ui, &mut app.session));
        }
    });
}

fn item(ui: &mut Ui, label: &str, key: Option<egui::Key>) -> bool {
    let shortcut =
        key.map(|key| ui.ctx().format_shortcut(&egui::KeyboardShortcut::new(egui::Modifiers::COMMAND, key)));
    ui.add(Button::new(label).shortcut_text(shortcut.unwrap_or_default())).clicked()
}

fn file_menu(app: &mut App, ui: &mut Ui) {
    ui.set_min_width(230.0);
    let mut purpose = item(ui, "Open…", Some(egui::Key::O)).then_some(Purpose::Open);
    ui.add_enabled_ui(!app.preferences.recent.is_empty(), |ui| {
        ui.menu_button("Open recent", |ui| {
            for path in app.preferences.recent.clone() {
                let name = path.file_name().unwrap_or_default().to_string_lossy();
                if ui.button(name).on_hover_text(path.display().to_string()).clicked() {
                    app.open_file(path);
                }
            }
        });
    });
    let items = [
        ("Import spins…", None, Purpose::Import),
        ("Save with spins…", Some(egui::Key::S), Purpose::Save { with_spins: true }),
        ("Save settings only…", None, Purpose::Save { with_spins: false }),
        ("Export picture…", None, Purpose::Export(Export::Picture)),
        ("Export movie…", None, Purpose::Export(Export::Movie)),
        ("Export spins as CSV…", None, Purpose::Export(Export::Spins("csv"))),
        ("Export spins as OVF…", None, Purpose::Export(Export::Spins("ovf"))),
    ];
    for (index, (label, key, asked)) in items.into_iter().enumerate() {
        if index == 1 || index == 3 {
            ui.separator();
        }
        purpose = item(ui, label, key).then_some(asked).or(purpose);
    }
    ui.menu_button("Export plot", |ui| {
        let figures = match app.session.view.tab {
            Tab::Live => live_plots::figures(&app.session)
                .into_iter()
                .chain([live_plots::cloud(&app.session)])
                .collect(),
            Tab::BoxSize => app.explorer.figures(&app.session),
            Tab::Studies => app.studies.figure().into_iter().cloned().collect(),
        };
        for figure in figures {
            ui.menu_button(widgets::body(&figure.title), |ui| {
                purpose = exports::plot_items(ui, &figure).map(Purpose::Export).or(purpose.take())
            });
        }
    });
    if item(ui, "Copy as command", None) {
        let command = exports::command(app.session.settings());
        app.notices.inform(format!("Copied: {command}"));
        ui.ctx().copy_text(command);
    }
    ui.separator();
    if item(ui, "Quit", Some(egui::Key::Q)) {
        ui.ctx().send_viewport_cmd(egui::ViewportCommand::Close);
    }
    purpose.into_iter().for_each(|purpose| app.ask(purpose));
}

fn view_menu(app: &mut App, ui: &mut Ui) {
    ui.set_min_width(210.0);
    for (theme, label) in [
        (ThemeChoice::Light, "Light theme"),
        (ThemeChoice::Dark, "Dark theme"),
        (ThemeChoice::System, "Theme of the desktop"),
    ] {
        if ui.radio(app.preferences.theme == theme, label).clicked() {
            app.preferences.set_theme(ui.ctx(), theme);
        }
    }
    ui.separator();
    ui.radio_value(&mut app.session.view.palette, Palette::Wheel, "Colour wheel");
    ui.radio_value(&mut app.session.view.palette, Palette::ColourBlind, "Colour-blind-safe colours");
    ui.separator();
    if ui.add(Button::new("Whole lattice").shortcut_text("0")).clicked() {
        app.session.view.show_whole_lattice();
    }
    if ui.add(Button::new("Presentation mode").shortcut_text("F5")).clicked() {
        app.set_presenting(ui.ctx(), true);
    }
}

/// Laid out from right to left.
fn transport(ui: &mut Ui, session: &mut Session) {
    let speed = session.view.speed_limit.map_or("no limit".into(), |limit| {
        format!("{}/s", if limit < 1.0 { limit.to_string() } else { grouped(limit as u64) })
    });
    ui.allocate_ui_with_layout(vec2(62.0, 22.0), Layout::left_to_right(Align::Center), |ui| {
        ui.set_min_width(62.0);
        ui.label(speed);
    });
    ui.spacing_mut().slider_width = (ui.available_width() - 410.0).clamp(50.0, 130.0);
    let mut decade = session.view.speed_limit.map_or(*SPEED_DECADES.end(), f64::log10);
    let slider = ui
        .add(Slider::new(&mut decade, SPEED_DECADES).show_value(false).smart_aim(false).trailing_fill(true));
    widgets::name(&slider, "Speed limit");
    if widgets::explain(slider, "The most sweeps a second. Slow down to follow single sweeps.").changed() {
        let unit = 10.0_f64.powf(decade.floor());
        session.view.speed_limit = (decade < 4.2).then(|| (10.0_f64.powf(decade) / unit).round() * unit);
    }
    ui.label("Speed");
    ui.separator();
    for (label, start, meaning) in [
        ("Ordered", Start::Ordered, "Start again with every spin along +x (O)"),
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

/// The signs are drawn, since fonts disagree on them.
fn play_button(ui: &mut Ui, paused: &mut bool) {
    let label = if *paused { "Play" } else { "Pause" };
    let response = ui.add(Button::new("").min_size(vec2(42.0, 23.0)).selected(*paused));
    widgets::name(&response, label);
    let (centre, colour) = (response.rect.center(), Colours::of(ui).text);
    if *paused {
        ui.painter().add(Shape::convex_polygon(
            [vec2(-4.0, -6.0), vec2(7.0, 0.0), vec2(-4.0, 6.0)].map(|corner| centre + corner).into(),
            colour,
            Stroke::NONE,
        ));
    } else {
        ui.painter().extend([-3.5, 3.5].map(|x| {
            Shape::rect_filled(Rect::from_center_size(centre + vec2(x, 0.0), vec2(3.5, 12.0)), 1.0, colour)
        }));
    }
    *paused ^= response.on_hover_text(format!("{label} (Space)")).clicked();
}
