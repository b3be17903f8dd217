//! The panel of settings.

use egui::{Align, Button, CollapsingHeader, Layout, RichText, Ui, vec2};

use crate::{
    app::{
        session::Session,
        widgets::{self, Colours, settings, sliders},
    },
    engine::{Setting, Settings},
    files::{MOST_LANES, TimeAxis},
};

const COUPLINGS: [Setting; 2] = [Setting::Dipolar, Setting::Exchange];

/// Clusters have no box and no OR, and what matters to them is g against J. So those take the two places.
fn shows_couplings(session: &Session) -> bool {
    session.settings().algorithm.moves_clusters()
}

pub fn show(ui: &mut Ui, session: &mut Session) {
    lanes(ui, session);
    settings::algorithm(ui, session);
    ui.add_space(4.0);
    sliders::number(ui, session, Setting::Temperature, "");
    if shows_couplings(session) {
        COUPLINGS.into_iter().for_each(|coupling| sliders::number(ui, session, coupling, ""));
    } else {
        settings::box_radius(ui, session, sliders::number);
        settings::or_ratio(ui, session, sliders::number);
    }
    if let Some(field) = field_along_curves(session) {
        sliders::number(ui, session, field, "");
    }
    settings::size(ui, session);
    ui.separator();
    compare(ui, session);
    ui.separator();
    CollapsingHeader::new("Overlays").default_open(true).show_unindented(ui, |ui| overlays(ui, session));
    CollapsingHeader::new("Lattice and shape").show_unindented(ui, |ui| settings::sample(ui, session));
    CollapsingHeader::new("More").show_unindented(ui, |ui| more(ui, session));
}

/// Curves that are set against a field bring its slider out from under "More". Those that only
/// follow it do not, or it would move away in the middle of a drag.
fn field_along_curves(session: &Session) -> Option<Setting> {
    let view = &session.view;
    (view.curves && !view.follows_slider && view.against.moment().is_some()).then_some(view.against)
}

fn lanes(ui: &mut Ui, session: &mut Session) {
    if session.lanes().len() == 1 {
        return;
    }
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 4.0;
        for index in 0..session.lanes().len() {
            let letter = widgets::lane_letter(index);
            let text = RichText::new(letter).font(widgets::bold(14.0));
            let colours = Colours::of(ui);
            let button = if index == session.selected() {
                Button::new(text.color(colours.card)).fill(colours.series(index))
            } else {
                Button::new(text.color(colours.series(index)))
            };
            let response = ui.add(button.min_size(vec2(30.0, 0.0)));
            widgets::name(&response, &format!("Lane {letter}"));
            if widgets::explain(response, &format!("Adjust lane {letter}")).clicked() {
                session.select(index);
            }
        }
        let remove = ui.with_layout(Layout::right_to_left(Align::Center), |ui| ui.button("Remove")).inner;
        if widgets::explain(remove, "Remove this lane").clicked() {
            session.remove_lane(session.selected());
        }
    });
    ui.separator();
}

fn add_lane(ui: &mut Ui, session: &mut Session, button: Button<'_>) {
    let menu = ui.add_enabled_ui(session.lanes().len() < MOST_LANES, |ui| {
        egui::containers::menu::MenuButton::from_button(button)
            .ui(ui, |ui| widgets::small_screen::scrolling(ui, |ui| settings::algorithm_list(ui, None)))
    });
    let (button, list) = menu.inner;
    widgets::explain(button, "Adds a lane, up to four. All start again from the same spins, and race.");
    if let Some(algorithm) = list.and_then(|list| list.inner) {
        session.add_lane(algorithm);
    }
}

fn compare(ui: &mut Ui, session: &mut Session) {
    add_lane(ui, session, widgets::wide_button(ui, "Compare with…"));
    if session.lanes().len() == 1 {
        return;
    }
    ui.horizontal(|ui| {
        ui.label("Equal");
        let options = [
            (
                TimeAxis::CpuTime,
                "CPU time",
                "Each lane gets the same CPU time, however many cores there are.",
            ),
            (TimeAxis::Sweeps, "sweeps", "The faster lanes wait for the slowest."),
        ];
        if let Some(race) = widgets::choice(ui, session.view.race, &options) {
            session.set_race(race);
        }
    });
    ui.horizontal(|ui| {
        let view = &mut session.view;
        let temperature = widgets::explain(
            ui.checkbox(&mut view.link_temperature, "Same T"),
            "The lanes share T, g, J and h.",
        );
        let size = widgets::explain(
            ui.checkbox(&mut view.link_size, "Same L"),
            "The lanes share their size, lattice, shape and vacancies.",
        );
        if temperature.changed() || size.changed() {
            session.share_linked_settings();
        }
    });
}

pub fn overlays(ui: &mut Ui, session: &mut Session) {
    let view = &mut session.view;
    let overlays = [
        (
            &mut view.vortices,
            "Vortices",
            "White + where the direction winds once round a smallest ring of spins, and black − where it winds the other way. The density counts both, per spin.",
        ),
        (
            &mut view.accepted,
            "Accepted moves",
            "Dims the spins that the last random sweep left as they were. At low speed it shows every sweep.",
        ),
        (
            &mut view.cloud,
            "Cloud of (m_x, m_y)",
            "The mean spin over time: a blob above T_c, and a ring below it.",
        ),
        (
            &mut view.structure_factor,
            "Structure factor",
            "The strength of each wavelength in the spins, as a scattering experiment would see it.",
        ),
    ];
    ui.spacing_mut().item_spacing.y = 2.0;
    for (shown, label, meaning) in overlays {
        widgets::explain(ui.checkbox(shown, widgets::body(label)), meaning);
    }
}

fn more(ui: &mut Ui, session: &mut Session) {
    let algorithm = session.settings().algorithm;
    if Setting::FarSampler.is_used_by(algorithm) {
        settings::far_options(ui, session);
    }
    let is_here = |setting: Setting| {
        setting.is_of_hamiltonian() || matches!(setting, Setting::FarBlock | Setting::TomitaAlpha)
    };
    let mut brought_out = Vec::from_iter(field_along_curves(session));
    brought_out.extend(COUPLINGS.into_iter().filter(|_| shows_couplings(session)));
    for setting in Setting::all(is_here)
        .filter(|&setting| setting.is_used_by(algorithm) && !brought_out.contains(&setting))
    {
        sliders::number(ui, session, setting, "");
    }
    sliders::typed(ui, session, Setting::Seed, 104.0, |ui, session| {
        let is_clicked = ui.button("New").on_hover_text("Start again with a fresh seed").clicked();
        if is_clicked {
            let seed = Settings::default().seed;
            session.change(Setting::Seed, |settings| settings.seed = seed);
        }
        is_clicked
    });
}

/// In presentation mode: what a lecture needs on one line, and a switch for the whole panel.
pub fn show_line(ui: &mut Ui, session: &mut Session, shows_all: &mut bool) {
    ui.horizontal(|ui| {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            *shows_all ^=
                widgets::explain(ui.add(Button::new("More").selected(*shows_all)), "Show all the controls.")
                    .clicked();
            add_lane(ui, session, Button::new("Compare…"));
            settings::algorithm_box(ui, session);
            settings::size_box(ui, session, 88.0);

            let line = ui.available_rect_before_wrap();
            let part = |ui: &mut Ui, from: f32, to: f32| {
                let across = egui::lerp(line.x_range(), from)..=egui::lerp(line.x_range(), to) - 12.0;
                let rect = egui::Rect::from_x_y_ranges(across, line.y_range());
                ui.new_child(
                    egui::UiBuilder::new().max_rect(rect).layout(Layout::left_to_right(Align::Center)),
                )
            };
            sliders::inline(&mut part(ui, 0.0, 0.46), session, Setting::Temperature, "");
            let couplings = shows_couplings(session).then_some(COUPLINGS);
            match field_along_curves(session).or(couplings.map(|[dipolar, _]| dipolar)) {
                Some(setting) => sliders::inline(&mut part(ui, 0.46, 0.74), session, setting, ""),
                None => settings::box_radius(&mut part(ui, 0.46, 0.74), session, sliders::inline),
            }
            match couplings {
                Some([_, exchange]) => sliders::inline(&mut part(ui, 0.74, 1.0), session, exchange, ""),
                None => settings::or_ratio(&mut part(ui, 0.74, 1.0), session, sliders::inline),
            }
        });
    });
}
