//! The controls of the settings that are more than a slider.

use egui::{Align, Button, ComboBox, Layout, Ui};

use super::{
    parts,
    sliders::{self, Control},
    text,
};
use crate::{
    app::session::Session,
    engine::{Setting, Settings},
    model::{Lattice, Order, Shape},
    sampler::{Algorithm, BoxField, FarSampler},
    support::{named::Named, number::grouped},
};

const SIZES: [usize; 10] = [8, 16, 24, 32, 48, 64, 128, 256, 512, 1024];

pub fn algorithm_list(ui: &mut Ui, current: Option<Algorithm>) -> Option<Algorithm> {
    let mut chosen = None;
    for (heading, is_in_paper) in [("From the paper", true), ("Additions to the paper", false)] {
        text::note(ui, heading);
        for &algorithm in Algorithm::VALUES {
            let description = algorithm.description();
            if description.is_in_paper != is_in_paper {
                continue;
            }
            let button = Button::selectable(Some(algorithm) == current, description.title);
            if text::explain(ui.add(button), description.tooltip).clicked() {
                chosen = Some(algorithm);
            }
        }
    }
    chosen
}

/// A label at the left, and a control at the right.
fn row<T>(ui: &mut Ui, setting: Setting, control: impl FnOnce(&mut Ui) -> T) -> T {
    let contents = |ui: &mut Ui| {
        text::explain(ui.label(setting.spec().title), setting.spec().meaning);
        ui.with_layout(Layout::right_to_left(Align::Center), control).inner
    };
    ui.horizontal(contents).inner
}

pub fn algorithm(ui: &mut Ui, session: &mut Session) {
    row(ui, Setting::Algorithm, |ui| algorithm_box(ui, session));
}

pub fn algorithm_box(ui: &mut Ui, session: &mut Session) {
    let current = session.settings().algorithm;
    let list = ComboBox::from_id_salt("algorithm")
        .width(140.0)
        .selected_text(current.title())
        .show_ui(ui, |ui| algorithm_list(ui, Some(current)));
    text::name(&list.response, "Algorithm list");
    text::explain(list.response, current.description().tooltip);
    if let Some(algorithm) = list.inner.flatten() {
        session.set_algorithm(algorithm);
    }
}

/// A slider that is disabled, with the reason, while it does not apply.
fn number_unless(
    control: Control,
    ui: &mut Ui,
    session: &mut Session,
    setting: Setting,
    remark: &str,
    reason: Option<(&str, &str)>,
) {
    let scope = ui.add_enabled_ui(reason.is_none(), |ui| {
        control(ui, session, setting, reason.map_or(remark, |(brief, _)| brief))
    });
    if let Some((_, reason)) = reason {
        text::explain(scope.response, reason);
    }
}

pub fn box_radius(ui: &mut Ui, session: &mut Session, control: Control) {
    let settings = session.settings();
    let reason = (!Setting::BoxRadius.is_used_by(settings.algorithm))
        .then_some(("not used", "This algorithm always uses the field of the whole lattice."));
    let remark = format!("N_box {}", grouped(settings.box_size() as u64));
    number_unless(control, ui, session, Setting::BoxRadius, &remark, reason);
}

pub fn or_ratio(ui: &mut Ui, session: &mut Session, control: Control) {
    let reason = match Setting::OrRatio.is_used_by(session.settings().algorithm) {
        true => (
            "needs a box",
            "This algorithm reflects a spin about the field of its box, so without one it cannot overrelax.",
        ),
        false => ("not used", "This algorithm reflects whole clusters, and has no overrelaxation."),
    };
    number_unless(
        control,
        ui,
        session,
        Setting::OrRatio,
        "",
        (!session.settings().can_overrelax()).then_some(reason),
    );
}

pub fn size(ui: &mut Ui, session: &mut Session) {
    sliders::typed(ui, session, Setting::Size, sliders::FIELD_WIDTH, |ui, session| {
        size_box(ui, session, 110.0)
    });
}

/// Returns whether a size was chosen.
pub fn size_box(ui: &mut Ui, session: &mut Session, width: f32) -> bool {
    let current = session.settings().size;
    let list = ComboBox::from_id_salt("size")
        .width(width)
        .selected_text(format!("{current} × {current}"))
        .show_ui(ui, |ui| {
            let mut chosen = None;
            for size in SIZES.map(|size| session.settings().resized(size).size) {
                if ui.selectable_label(size == current, format!("{size} × {size}")).clicked() {
                    chosen = Some(size);
                }
            }
            chosen
        });
    text::name(&list.response, "Size list");
    let Some(size) = list.inner.flatten() else { return false };
    session.set_number(Setting::Size, size as f64);
    true
}

fn list<T: Copy + PartialEq>(
    ui: &mut Ui,
    setting: Setting,
    current: T,
    options: &[(T, &str, &str)],
) -> Option<T> {
    let shown = options.iter().find(|option| option.0 == current).map_or("", |option| option.1);
    let list = row(ui, setting, |ui| {
        ComboBox::from_id_salt(setting)
            .width(118.0)
            .selected_text(shown)
            .show_ui(ui, |ui| parts::choice(ui, current, options))
    });
    text::name(&list.response, &format!("{} list", setting.spec().title));
    list.inner.flatten()
}

/// The lattice, the shape, the order that m measures and the vacancies.
pub fn sample(ui: &mut Ui, session: &mut Session) {
    let lattices = [
        (Lattice::Triangular, "Triangular", "Orders as a ferromagnet."),
        (Lattice::Square, "Square", "Orders in stripes."),
        (Lattice::Honeycomb, "Honeycomb", "Orders in small whirls."),
        (Lattice::Kagome, "Kagome", "Orders as a canted ferromagnet."),
    ];
    if let Some(chosen) = list(ui, Setting::Lattice, session.settings().lattice, &lattices) {
        session.change(Setting::Lattice, |settings| settings.lattice = chosen);
    }
    let shapes = [
        (Shape::Periodic, "Periodic", "No edges: the lattice repeats for ever."),
        (Shape::Cell, "Free cell", "The L × L cell alone."),
        (Shape::Disc, "Free disc", "The largest disc in the cell."),
    ];
    if let Some(chosen) = list(ui, Setting::Shape, session.settings().shape, &shapes) {
        session.change(Setting::Shape, |settings| settings.shape = chosen);
    }
    let orders = [
        (Order::Lattice, "Dipolar order", "The stripes or whirls of the dipolar ground state."),
        (Order::Uniform, "Mean spin", "The plain mean spin, as for the XY model."),
    ];
    if !session.settings().lattice.is_ferromagnet()
        && let Some(chosen) = list(ui, Setting::Order, session.settings().order, &orders)
    {
        session.change(Setting::Order, |settings| settings.order = chosen);
    }
    let spins = format!("N {}", grouped(session.settings().spin_count() as u64));
    sliders::number(ui, session, Setting::Vacancies, &spins);
    if session.settings().vacancies > 0.0 {
        sliders::typed(ui, session, Setting::VacancySeed, sliders::FIELD_WIDTH, |_, _| false);
    }
}

pub fn far_options(ui: &mut Ui, session: &mut Session) {
    let Settings { far_sampler, box_field, .. } = *session.settings();
    let samplers = [
        (FarSampler::FukuiTodo, "Fukui–Todo", "A Poisson number of events, placed by an alias table."),
        (FarSampler::Thinning, "Thinning", "Geometric jumps along the far spins, sorted by strength."),
    ];
    if let Some(chosen) = list(ui, Setting::FarSampler, far_sampler, &samplers) {
        session.change(Setting::FarSampler, |settings| settings.far_sampler = chosen);
    }
    let fields = [
        (BoxField::Rows, "Row stencil", "One vectorised convolution for each row."),
        (
            BoxField::Cached,
            "Cached",
            "The paper's way: after an accepted move, update the fields in its box.",
        ),
    ];
    if let Some(chosen) = list(ui, Setting::BoxField, box_field, &fields) {
        session.change(Setting::BoxField, |settings| settings.box_field = chosen);
    }
}
