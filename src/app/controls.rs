//! The panel of settings.

use egui::{Align, Button, CollapsingHeader, ComboBox, Layout, RichText, Ui, vec2};

use super::{session::Session, sliders, theme::Colours, widgets};
use crate::{
    engine::{Setting, Settings, number::grouped},
    files::{MOST_LANES, TimeAxis},
    sampler::{Algorithm, BoxField, FarSampler},
    support::named::Named,
};

const SIZES: [usize; 10] = [8, 16, 24, 32, 48, 64, 128, 256, 512, 1024];

pub fn live(ui: &mut Ui, session: &mut Session) {
    lanes(ui, session);
    algorithm(ui, session);
    ui.add_space(4.0);
    sliders::number(ui, session, Setting::Temperature, "");
    box_radius(ui, session);
    or_ratio(ui, session);
    size(ui, session);
    ui.separator();
    compare(ui, session);
    ui.separator();
    CollapsingHeader::new("Overlays").default_open(true).show_unindented(ui, |ui| overlays(ui, session));
    CollapsingHeader::new("More").show_unindented(ui, |ui| more(ui, session));
}

fn lanes(ui: &mut Ui, session: &mut Session) {
    if session.lanes.len() == 1 {
        return;
    }
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 4.0;
        for index in 0..session.lanes.len() {
            let letter = widgets::lane_letter(index);
            let text = RichText::new(letter).font(widgets::bold(14.0));
            let (colours, is_selected) = (Colours::of(ui), index == session.selected);
            let button = if is_selected {
                Button::new(text.color(colours.card)).fill(colours.series(index))
            } else {
                Button::new(text.color(colours.series(index)))
            };
            let response = ui.add(button.min_size(vec2(30.0, 0.0)));
            widgets::name(&response, &format!("Lane {letter}"));
            if widgets::explain(response, &format!("Adjust lane {letter}")).clicked() {
                session.selected = index;
            }
        }
        if ui
            .with_layout(Layout::right_to_left(Align::Center), |ui| ui.button("Remove"))
            .inner
            .on_hover_text("Remove this lane")
            .clicked()
        {
            session.remove_lane(session.selected);
        }
    });
    ui.separator();
}

fn about(algorithm: Algorithm) -> &'static str {
    match algorithm {
        Algorithm::Metropolis => {
            "Every spin's field is kept up to date, so each accepted move touches the whole lattice."
        }
        Algorithm::Clock => {
            "The box judges a move, and then any far spin may veto it. Only a few are ever asked."
        }
        Algorithm::Sco => {
            "Stochastic cutoff: before each move, all but a few far couplings are switched off at random."
        }
        Algorithm::Tomita => {
            "Far couplings are replaced by a few random events, which weigh for or against the move."
        }
        Algorithm::FftMetropolis => {
            "The very chain of Metropolis, with each row's fields from FFTs. Not in the paper."
        }
        Algorithm::HeatBath => {
            "Each spin is drawn afresh from its exact law, in fields from FFTs. Not in the paper."
        }
    }
}

fn is_addition(algorithm: Algorithm) -> bool {
    matches!(algorithm, Algorithm::FftMetropolis | Algorithm::HeatBath)
}

fn algorithm_list(ui: &mut Ui, current: Option<Algorithm>) -> Option<Algorithm> {
    let mut chosen = None;
    for (heading, additions) in [("From the paper", false), ("Additions to the paper", true)] {
        widgets::note(ui, heading);
        for &algorithm in Algorithm::VALUES.iter().filter(|&&algorithm| is_addition(algorithm) == additions) {
            if widgets::explain(
                ui.selectable_label(Some(algorithm) == current, algorithm.title()),
                about(algorithm),
            )
            .clicked()
            {
                chosen = Some(algorithm);
            }
        }
    }
    chosen
}

/// A label at the left, and a control at the right.
fn row<T>(ui: &mut Ui, setting: Setting, control: impl FnOnce(&mut Ui) -> T) -> T {
    let (label, meaning) = sliders::texts(setting);
    let contents = |ui: &mut Ui| {
        widgets::explain(ui.label(label), meaning);
        ui.with_layout(Layout::right_to_left(Align::Center), control).inner
    };
    ui.horizontal(contents).inner
}

fn set_name(session: &mut Session, setting: Setting, value: Option<impl Named>) {
    // Every name is allowed, and an OR ratio that it rules out is suspended.
    value.map(|value| session.set(setting, value.name()));
}

pub fn algorithm(ui: &mut Ui, session: &mut Session) {
    let current = session.settings().algorithm;
    let list = row(ui, Setting::Algorithm, |ui| {
        ComboBox::from_id_salt("algorithm")
            .width(140.0)
            .selected_text(current.title())
            .show_ui(ui, |ui| algorithm_list(ui, Some(current)))
    });
    widgets::name(&list.response, "Algorithm list");
    widgets::explain(list.response, about(current));
    set_name(session, Setting::Algorithm, list.inner.flatten());
}

/// A slider that is disabled, with the reason, while it does not apply.
fn number_unless(
    ui: &mut Ui,
    session: &mut Session,
    setting: Setting,
    remark: &str,
    reason: Option<(&str, &str)>,
) {
    let scope = ui.add_enabled_ui(reason.is_none(), |ui| {
        sliders::number(ui, session, setting, reason.map_or(remark, |(brief, _)| brief))
    });
    if let Some((_, reason)) = reason {
        widgets::explain(scope.response, reason);
    }
}

pub fn box_radius(ui: &mut Ui, session: &mut Session) {
    let settings = session.settings();
    let reason = (!settings.algorithm.has_box())
        .then_some(("not used", "This algorithm always uses the field of the whole lattice."));
    let remark = format!("N_box {}", grouped(settings.box_size() as u64));
    number_unless(ui, session, Setting::BoxRadius, &remark, reason);
}

pub fn or_ratio(ui: &mut Ui, session: &mut Session) {
    let reason = (
        "needs a box",
        "Clock and Tomita reflect a spin about the field of its box, so without one they cannot overrelax.",
    );
    number_unless(ui, session, Setting::OrRatio, "", (!session.settings().can_overrelax()).then_some(reason));
}

pub fn size(ui: &mut Ui, session: &mut Session) {
    sliders::typed(ui, session, Setting::Size, sliders::FIELD_WIDTH, |ui, session| {
        let current = session.settings().size;
        let list = ComboBox::from_id_salt("size")
            .width(110.0)
            .selected_text(format!("{current} × {current}"))
            .show_ui(ui, |ui| {
                SIZES
                    .into_iter()
                    .filter(|&size| {
                        ui.selectable_label(size == current, format!("{size} × {size}")).clicked()
                    })
                    .last()
            });
        widgets::name(&list.response, "Size list");
        list.inner.flatten().map(|size| session.set(Setting::Size, &size.to_string()));
    });
}

fn compare(ui: &mut Ui, session: &mut Session) {
    let menu = ui.add_enabled_ui(session.lanes.len() < MOST_LANES, |ui| {
        let button = widgets::wide_button(ui, "Compare with…");
        egui::containers::menu::MenuButton::from_button(button).ui(ui, |ui| algorithm_list(ui, None))
    });
    let (button, list) = menu.inner;
    widgets::explain(button, "Adds a lane, up to four. All start again from the same spins, and race.");
    if let Some(algorithm) = list.and_then(|list| list.inner) {
        let mut settings = Settings { algorithm, ..session.intended_settings() };
        settings.or_ratio *= u32::from(settings.can_overrelax());
        session.add_lane(settings);
    }
    if session.lanes.len() == 1 {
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
            "The lanes share T, J and h.",
        );
        let size =
            widgets::explain(ui.checkbox(&mut view.link_size, "Same L"), "The lanes share their size.");
        if temperature.changed() || size.changed() {
            session.share_linked_settings().ok();
        }
    });
}

fn overlays(ui: &mut Ui, session: &mut Session) {
    let view = &mut session.view;
    let overlays = [
        (
            &mut view.vortices,
            "Vortices",
            "White + where the direction winds once round a triangle, and black − where it winds the other way. The density counts both, per site.",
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

pub fn far_options(ui: &mut Ui, session: &mut Session) {
    fn list<T: Named + PartialEq>(
        ui: &mut Ui,
        session: &mut Session,
        setting: Setting,
        current: T,
        options: [(T, &str, &str); 2],
    ) {
        let shown = options.iter().find(|option| option.0 == current).map_or("", |option| option.1);
        let list = row(ui, setting, |ui| {
            ComboBox::from_id_salt(setting)
                .width(118.0)
                .selected_text(shown)
                .show_ui(ui, |ui| widgets::choice(ui, current, &options))
        });
        widgets::name(&list.response, &format!("{} list", sliders::title(setting)));
        set_name(session, setting, list.inner.flatten());
    }
    let Settings { far_sampler, box_field, .. } = *session.settings();
    let samplers = [
        (FarSampler::FukuiTodo, "Fukui–Todo", "A Poisson number of events, placed by an alias table."),
        (FarSampler::Thinning, "Thinning", "Geometric jumps along the far spins, sorted by strength."),
    ];
    list(ui, session, Setting::FarSampler, far_sampler, samplers);
    let fields = [
        (BoxField::Rows, "Row stencil", "One vectorised convolution for each row."),
        (
            BoxField::Cached,
            "Cached",
            "The paper's way: after an accepted move, update the fields in its box.",
        ),
    ];
    list(ui, session, Setting::BoxField, box_field, fields);
}

fn more(ui: &mut Ui, session: &mut Session) {
    let algorithm = session.settings().algorithm;
    if algorithm.has_box() {
        far_options(ui, session);
    }
    let numbers =
        [Setting::FarBlock, Setting::TomitaAlpha, Setting::Exchange, Setting::FieldX, Setting::FieldY];
    for setting in numbers.into_iter().filter(|setting| setting.applies_to(algorithm)) {
        sliders::number(ui, session, setting, "");
    }
    sliders::typed(ui, session, Setting::Seed, 104.0, |ui, session| {
        if ui.button("New").on_hover_text("Start again with a fresh seed").clicked() {
            session.set(Setting::Seed, &Settings::default().seed.to_string()).ok();
        }
    });
}
