//! The lattice on screen: one picture for each lane, and the mouse or the fingers on them.

mod camera;
mod gpu;
mod insets;
pub(super) mod strip;

use egui::{Align2, Color32, Painter, Pos2, Rect, Response, Sense, Stroke, StrokeKind, Ui, Vec2, vec2};

pub use self::{
    camera::{Camera, Focus},
    gpu::{install, is_software},
};
use crate::{
    app::{
        session::Session,
        widgets::{self, Colours, chart, small_screen, touch},
    },
    engine::{Setting, Settings},
    files::View,
    live::{Frame, Lane},
    model::Site,
    support::number::grouped,
    views::Stroke as BrushStroke,
};

const GAP: Vec2 = vec2(14.0, 4.0);
pub const HEADER: f32 = 26.0;

/// A drawing over one lane's picture, such as slow motion. While there is one, the other lanes are hidden.
pub trait Annotation {
    fn lane(&self) -> usize;
    fn focus(&self) -> Option<Focus>;
    fn draw(&self, ui: &Ui, painter: &Painter, camera: &Camera);
}

/// A spin that was clicked.
pub struct Click {
    pub lane: usize,
    pub site: Site,
}

/// The arrangement of `count` pictures in which each lattice comes out largest. `aspect` is its height over its width.
fn cells(area: Rect, count: usize, aspect: f32) -> Vec<Rect> {
    let lattice_width = |&columns: &usize| {
        let cell = chart::grid(area, count, columns, GAP).next().unwrap_or(area);
        let width = cell.width().min((cell.height() - HEADER) / aspect);
        // A grid with an empty cell wins only if its lattices are over 4/3 as wide.
        (width * if count.is_multiple_of(columns) { 1.0 } else { 0.75 }) as i32
    };
    let columns = (1..=count).max_by_key(lattice_width).unwrap_or(1);
    chart::grid(area, count, columns, GAP).collect()
}

/// The height of a lattice's picture over its width.
pub fn aspect(settings: &Settings) -> f32 {
    let [width, height] = settings.geometry().bounds().extent;
    (height / width) as f32
}

/// While presenting, a picture shows one period and no copies. A lane alone then has no title, as the controls say the same.
pub fn show(
    ui: &mut Ui,
    session: &mut Session,
    annotation: Option<&dyn Annotation>,
    is_presenting: bool,
) -> Option<Click> {
    let mut click = None;
    let shown: Vec<_> =
        annotation.map_or_else(|| (0..session.lanes().len()).collect(), |only| vec![only.lane()]);
    let has_strips = annotation.is_none() && session.view.has_strips(shown.len());
    let aspect = aspect(session.settings());
    let is_low = small_screen::is_compact(ui.ctx()) && ui.available_height() < 280.0;
    let has_header = !(is_presenting || is_low) || session.lanes().len() > 1;
    let cells =
        cells(ui.available_rect_before_wrap(), shown.len(), if has_strips { 1.3 * aspect } else { aspect });
    for (place, (&index, cell)) in shown.iter().zip(cells).enumerate() {
        let (mut header, rect) =
            cell.split_top_bottom_at_y(cell.top() + if has_header { HEADER } else { 0.0 });
        let strip_height = if has_strips { strip::height(rect, aspect) } else { 0.0 };
        let (mut rect, mut under) = rect.split_top_bottom_at_y(rect.bottom() - strip_height);
        if is_presenting && annotation.is_none() && session.view.zoom == 1.0 {
            let width = rect.width().min(rect.height() / aspect);
            rect = Rect::from_center_size(rect.center(), vec2(width, width * aspect));
            header = header.translate(vec2(0.0, rect.top() - header.bottom()));
            under.min.y = rect.bottom();
            // Side by side, each lattice stands under the start of its title.
            if has_header {
                rect = rect.translate(vec2(header.left() - rect.left(), 0.0));
            }
        }
        let response = ui.interact(rect, ui.scope_id().with(("lattice", index)), Sense::click_and_drag());
        let settings = session.lanes()[index].settings().clone();
        let paints =
            session.view.painting && annotation.is_none() && !ui.input(|input| input.modifiers.shift);
        pan_and_zoom(ui, &response, &mut session.view, &settings, paints);
        let camera = Camera::new(&session.view, settings.geometry(), rect);
        if paints {
            paint(ui, &response, &camera, index, session);
        }
        let has_spin = |site: &Site| {
            session.lanes()[index].picture().is_some_and(|frame| frame.spins.has_spin_at(*site))
        };
        let finger = touch::held_at(ui.ctx()).filter(|_| response.contains_pointer());
        let pointer = finger.or(response.hover_pos().filter(|_| !response.dragged()));
        let pointer = pointer.filter(|_| !paints && !touch::has_pinched(ui.ctx()));
        let hovered = pointer.and_then(|position| camera.site_at(position)).filter(has_spin);
        let painter = ui.painter_at(rect);
        if has_header {
            show_header(ui, header, session, index);
        }

        let lane = &session.lanes()[index];
        widgets::name(&response, &description(lane, index));
        if let Some(frame) = lane.picture() {
            let box_of = |site| Focus { site, radius: settings.box_radius, outside: 1.0 };
            let hover_focus = hovered.filter(|_| settings.box_size() > 0).map(box_of);
            let focus = annotation.map_or(hover_focus, Annotation::focus);
            painter.add(gpu::callback(ui, index, frame, &camera, &session.view, focus));
            if let Some(annotation) = annotation {
                annotation.draw(ui, &painter, &camera);
            } else {
                if let Some(site) = hovered {
                    outline_box(ui, &painter, &camera, &frame.settings, site);
                }
                let corner = insets::show(ui, &camera, index, frame, &session.view);
                if let Some(site) = hovered {
                    label_box(ui, &painter, &frame.settings, site, corner);
                }
            }
            if has_strips {
                strip::mark_row(ui, &painter, &camera);
                strip::show(ui, under, index, frame, session.view.palette);
            }
            if let Some(pointer) = response.hover_pos().filter(|_| paints) {
                let reach = BrushStroke::reach(session.view.brush_radius, camera.geometry.bounds().extent[0]);
                let outline = Stroke::new(1.6, Colours::of(ui).text);
                painter.circle_stroke(pointer, reach as f32 * camera.points_per_site, outline);
            }
            // The colours of clusters are no directions.
            let shows_clusters = frame.views.layers.has_cells()
                || (annotation.is_some() && settings.algorithm.moves_clusters());
            if place + 1 == shown.len() && !shows_clusters {
                let lattice = settings.geometry().pattern;
                let order =
                    (session.view.by_order && !lattice.is_ferromagnet()).then(|| lattice.order_name());
                insets::colour_key(ui, &painter, rect, session.view.palette, order);
            }
        } else {
            painter.rect_filled(rect, 0.0, Colours::of(ui).ground);
            let waiting = format!("Building the couplings for L = {}…", settings.size);
            widgets::tag(ui, &painter, rect.center(), Align2::CENTER_CENTER, &waiting);
        }
        if shown.len() > 1 && index == session.selected() {
            let border = Stroke::new(2.0, Colours::of(ui).series(index));
            ui.painter().rect_stroke(rect, 0.0, border, StrokeKind::Inside);
        }

        if let Some(cause) = lane.failure().map(str::to_owned) {
            show_failure(ui, rect, &cause, session);
        } else if let Some(site) = hovered.filter(|_| response.clicked()) {
            click = Some(Click { lane: index, site });
        }
    }
    click
}

/// What a screen reader says of a picture.
fn description(lane: &Lane, index: usize) -> String {
    let state = lane.frame().map_or("starting".into(), |frame| {
        format!("{}, sweep {:.0}", frame.settings.describe(|_| true), frame.time.sweeps.floor())
    });
    format!("Lattice {}: {state}", widgets::lane_letter(index))
}

/// The stroke goes on for as long as the button is down, and the session ends it.
fn paint(ui: &Ui, response: &Response, camera: &Camera, lane: usize, session: &mut Session) {
    let is_pressed = response.is_pointer_button_down_on() && ui.input(|input| input.pointer.primary_down());
    // A finger that has only just landed may be the first of two, so its stroke waits until it moves.
    let is_finger = ui.input(|input| input.any_touches());
    let is_painting = if is_finger { is_pressed && response.dragged() } else { is_pressed };
    if touch::has_pinched(ui.ctx()) || !(is_painting || response.clicked()) {
        return;
    }
    let origin =
        ui.input(|input| input.pointer.press_origin()).filter(|_| is_finger && response.drag_started());
    for pointer in origin.into_iter().chain(response.interact_pointer_pos()) {
        session.paint_to(lane, camera.geometry.bounds().shares(camera.place_at(camera.rect.clamp(pointer))));
    }
}

/// While the left button or one finger paints, the other buttons or two fingers still pan.
fn pan_and_zoom(ui: &Ui, response: &Response, view: &mut View, settings: &Settings, paints: bool) {
    let camera = Camera::new(view, settings.geometry(), response.rect);
    if let Some(fingers) = ui.input(|input| input.multi_touch()) {
        if response.rect.contains(fingers.start_pos)
            && ui.ctx().layer_id_at(fingers.start_pos) == Some(ui.layer_id())
        {
            camera.pan(view, fingers.translation_delta);
            camera.zoom(view, fingers.zoom_delta.into(), fingers.center_pos);
        }
    } else if response.dragged() && !(paints && response.dragged_by(egui::PointerButton::Primary)) {
        camera.pan(view, response.drag_delta());
        ui.ctx().set_cursor_icon(egui::CursorIcon::Grabbing);
    } else if let Some(pointer) = response.hover_pos() {
        let factor = ui.input(|input| input.zoom_delta() * (input.smooth_scroll_delta.y / 250.0).exp());
        if factor != 1.0 {
            camera.zoom(view, factor.into(), pointer);
        }
    }
}

fn show_header(ui: &mut Ui, rect: Rect, session: &mut Session, index: usize) {
    let all: Vec<_> = session.lanes().iter().map(Lane::settings).collect();
    let is_alone = all.len() == 1;
    let always = |setting: Setting| {
        let is_of_system =
            (setting == Setting::Temperature || setting.is_of_sample()) && setting != Setting::VacancySeed;
        let tells_model =
            all[index].dipolar != 1.0 && matches!(setting, Setting::Dipolar | Setting::Exchange);
        setting.is_in_label() || (is_alone && (is_of_system || tells_model))
    };
    let progress = session.lanes()[index].frame().map(|frame| sweep_count(frame));
    let title = widgets::telling_name(all[index], &all, always);
    show_title(ui, rect, (!is_alone).then_some(index), &title, progress.as_deref());
    if ui.interact(rect, ui.scope_id().with(("header", index)), Sense::click()).clicked() {
        session.select(index);
    }
}

/// With the badge of a lane, and at the right its progress, if that has room. A long title gets smaller type.
pub fn show_title(ui: &Ui, rect: Rect, badge: Option<usize>, title: &str, progress: Option<&str>) {
    let colours = Colours::of(ui);
    let mut left = rect.left_center() - vec2(0.0, 2.0);
    if let Some(lane) = badge {
        widgets::lane_badge(ui, left + vec2(9.0, 0.0), lane);
        left.x += 25.0;
    }
    let width = rect.right() - left.x;
    let title = widgets::fitted_line(ui, title, widgets::bold(14.0), colours.text, width, 0.0);
    let room = width - title.size().x - 16.0;
    ui.painter().galley(left - vec2(0.0, 0.5 * title.size().y), title, colours.text);
    let progress =
        widgets::line(ui, progress.unwrap_or_default(), widgets::regular(12.5), colours.faint, f32::INFINITY);
    if progress.size().x < room {
        let corner = Pos2::new(rect.right(), left.y) - progress.size() * vec2(1.0, 0.5);
        ui.painter().galley(corner, progress, colours.faint);
    }
}

fn sweep_count(frame: &Frame) -> String {
    let is_slow =
        frame.sweeps_per_second > 0.0 && frame.sweeps_per_second < 2.0 && frame.time.sweeps.fract() > 0.0;
    if is_slow {
        format!("sweep {:.2}", frame.time.sweeps)
    } else {
        format!("sweep {}", grouped(frame.time.sweeps as u64))
    }
}

/// The places in a site's box, which near a free edge are fewer. 0 for an algorithm that has none.
fn box_size(settings: &Settings, site: Site) -> usize {
    if settings.algorithm.has_box() { settings.near_box().places_about(site) } else { 0 }
}

/// The circle round a site's box, on each periodic copy in sight.
pub fn circle_box(painter: &Painter, camera: &Camera, site: Site, settings: &Settings, colour: Color32) {
    if (1..settings.geometry().place_count() - 1).contains(&box_size(settings, site)) {
        for centre in camera.images_of(site, settings.box_radius + 1.0) {
            let radius = (settings.box_radius as f32 + 0.3) * camera.points_per_site;
            painter.circle_stroke(centre, radius, Stroke::new(1.6, colour));
        }
    }
}

fn outline_box(ui: &Ui, painter: &Painter, camera: &Camera, settings: &Settings, site: Site) {
    let colour = Colours::of(ui).text;
    circle_box(painter, camera, site, settings, colour.gamma_multiply(0.85));
    for centre in camera.images_of(site, 1.0) {
        painter.circle_stroke(centre, (0.55 * camera.points_per_site).max(3.0), Stroke::new(1.4, colour));
    }
}

/// `corner` lies under the labels of the overlays.
fn label_box(ui: &Ui, painter: &Painter, settings: &Settings, site: Site, corner: Pos2) {
    let reach = match box_size(settings, site) {
        _ if settings.dipolar == 0.0 => "feels only its neighbours".into(),
        _ if !settings.algorithm.has_box() => "feels every other spin".into(),
        0 => "has no box".into(),
        sites => format!("has {} sites in its box", grouped(sites as u64)),
    };
    let hint = if painter.clip_rect().width() > 520.0 { " · click to watch it move" } else { "" };
    widgets::tag(ui, painter, corner, Align2::LEFT_TOP, &format!("({}, {}) {reach}{hint}", site.x, site.y));
}

fn show_failure(ui: &mut Ui, rect: Rect, cause: &str, session: &mut Session) {
    let colours = Colours::of(ui);
    ui.painter().rect_filled(rect, 0.0, colours.panel.gamma_multiply(0.92));
    let message = Rect::from_center_size(rect.center(), vec2(rect.width() - 24.0, 110.0));
    let mut ui = ui.new_child(
        egui::UiBuilder::new().max_rect(message).layout(egui::Layout::top_down(egui::Align::Center)),
    );
    ui.label(egui::RichText::new("The simulation has failed").font(widgets::bold(17.0)).color(colours.bad));
    ui.label(cause);
    if ui.button("Restart the simulation").clicked() {
        session.restart_from_present_spins();
    }
}
