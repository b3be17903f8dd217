//! A sweep of cluster reflections as a picture: its axis, its bonds, its clusters, and which of them turn.

use std::{collections::HashMap, f32::consts::TAU};

use egui::{Align2, Color32, Mesh, Painter, Pos2, Shape, Stroke, Ui, Vec2, vec2};

use super::SlowMotion;
use crate::{
    app::{
        live::lattice::Camera,
        widgets::{self, Colours, theme::rgb},
    },
    files::Palette,
    model::{self, Grid, Offset, Spins},
    sampler::{ClusterRecord, Stage},
    views::Layers,
};

/// The share of its colour that a cluster keeps while the stage is about others.
const DIMMED: f32 = 0.16;

/// A sweep, with what its picture needs.
pub struct ClusterSweep {
    /// The spins before it.
    spins: Spins,
    /// Those of the Clusters view.
    colours: Vec<model::Vec2>,
}

impl ClusterSweep {
    pub fn new(record: &ClusterRecord, after: &Spins) -> Self {
        let geometry = after.geometry();
        let before = |site| match record.clusters.turned[geometry.index(site)] {
            true => after[site].reflected_along(record.axis),
            false => after[site],
        };
        let colours = Layers::of_clusters(after, &record.clusters).colours.unwrap_or_default();
        Self { spins: Spins::from_fn(geometry, before), colours }
    }

    /// How far from the inspected spin the picture of a stage reaches, in lattice constants.
    pub fn reach(stage: Stage) -> f64 {
        if matches!(stage, Stage::Proposal | Stage::Bonds) { 5.0 } else { 20.0 }
    }
}

fn on_screen(direction: model::Vec2) -> Vec2 {
    vec2(direction.x, -direction.y)
}

/// Adds the points that are nearer to a site than to any other: a hexagon or a square.
fn add_cell(cells: &mut Mesh, camera: &Camera, centre: Pos2, colour: Color32) {
    let corners: u32 = if camera.geometry.grid() == Grid::Square { 4 } else { 6 };
    let (first, step) = (cells.vertices.len() as u32, TAU / corners as f32);
    let radius = 0.5 * camera.points_per_site / (0.5 * step).cos();
    for corner in 0..corners {
        cells.colored_vertex(centre + radius * Vec2::angled(step * (corner as f32 + 0.5)), colour);
    }
    (2..corners).for_each(|corner| cells.add_triangle(first, first + corner - 1, first + corner));
}

/// For each spin in sight, by the index of its site, the places of its periodic copies.
fn places_in_sight(
    camera: &Camera,
    record: &ClusterRecord,
    spins: &Spins,
    centre: Pos2,
) -> HashMap<usize, Vec<Pos2>> {
    let (sight, steps) =
        (camera.rect.expand(camera.points_per_site), -ClusterRecord::REACH..=ClusterRecord::REACH);
    let mut places = HashMap::<_, Vec<_>>::new();
    for offset in steps.clone().flat_map(|dy| steps.clone().map(move |dx| Offset::new(dx, dy))) {
        let place = centre + camera.screen_from_offset(offset);
        let is_recorded = camera.geometry.grid().length_squared(offset) <= ClusterRecord::REACH.pow(2);
        if let Some(site) =
            camera.geometry.shifted(record.site, offset).filter(|&site| spins.has_spin_at(site))
            && is_recorded
            && sight.contains(place)
        {
            places.entry(camera.geometry.index(site)).or_default().push(place);
        }
    }
    places
}

impl SlowMotion {
    /// It covers the lattice, whose spins are already those after the sweep. The inspected spin is at `centre`.
    pub(super) fn draw_clusters(&self, ui: &Ui, painter: &Painter, camera: &Camera, centre: Pos2) {
        let Some(((inspection, stage), sweep)) = self.present().zip(self.cluster_sweep.as_ref()) else {
            return;
        };
        let Some(record) = &inspection.trace.clusters else { return };
        let (colours, wheel) =
            (Colours::of(ui), widgets::theme::wheel(self.view_before.palette, ui.visuals().dark_mode));
        let (labels, turned) = (&record.clusters.labels, &record.clusters.turned);
        let is_lit = |index: usize| match stage {
            Stage::Probability => labels[index] == labels[camera.geometry.index(record.site)],
            Stage::Verdict => turned[index],
            _ => true,
        };
        let has_clusters = self.has_reached(Stage::Clusters);
        let fill = |index: usize| {
            let (colour, strength) = if has_clusters {
                let paint = sweep.colours[index];
                let step = ((paint.angle() as f32 / TAU + 1.0) * Palette::STEPS as f32).round() as usize;
                let least = if stage == Stage::Clusters { 0.0 } else { 0.7 };
                let strength = if is_lit(index) { paint.length().sqrt().max(least) } else { DIMMED };
                (rgb(wheel[step % Palette::STEPS]), strength)
            } else {
                let along = sweep.spins.as_slice()[index].dot(record.axis);
                (
                    colours.series(usize::from(along < 0.0)),
                    along.abs() * if stage == Stage::Bonds { 0.4 } else { 0.7 },
                )
            };
            colours.ground.lerp_to_gamma(colour, strength)
        };

        let places = places_in_sight(camera, record, &sweep.spins, centre);
        let spins =
            || places.iter().flat_map(|(&index, copies)| copies.iter().map(move |&place| (index, place)));
        let mut cells = Mesh::default();
        cells.add_colored_rect(camera.rect, colours.ground);
        spins().for_each(|(index, place)| add_cell(&mut cells, camera, place, fill(index)));
        painter.add(cells);
        for (index, place) in spins() {
            let (mut spin, size) = (sweep.spins.as_slice()[index], camera.points_per_site);
            if stage == Stage::Verdict && turned[index] {
                spin = spin.reflected_along(record.axis);
            }
            let ink = match stage {
                Stage::Proposal => colours.text,
                Stage::Bonds => colours.text.gamma_multiply(0.3),
                _ if is_lit(index) => colours.ground.gamma_multiply(0.8),
                _ => colours.faint.gamma_multiply(0.6),
            };
            let half = 0.38 * size * on_screen(spin);
            widgets::arrow(painter, place - half, place + half, (0.08 * size).max(1.0), ink);
        }
        if stage == Stage::Bonds {
            draw_bonds(painter, camera, record, &places, colours);
        } else if stage == Stage::Proposal {
            draw_axis(painter, camera, centre, on_screen(record.axis), colours);
        }
        let key = match stage {
            Stage::Proposal => "blue along n, orange against it · the mirror is dashed",
            Stage::Bonds if record.far_bond_count > 0 => "thin green bonds reach past the neighbours",
            Stage::Bonds => "each line is a bond",
            Stage::Clusters => "a colour for each cluster",
            Stage::Probability => "the cluster of this spin is bright",
            _ => "the bright clusters have turned",
        };
        widgets::tag(ui, painter, camera.rect.left_top() + Vec2::splat(8.0), Align2::LEFT_TOP, key);
    }
}

fn draw_axis(painter: &Painter, camera: &Camera, centre: Pos2, axis: Vec2, colours: Colours) {
    let (across, size) = (axis.rot90() * camera.rect.size().length(), camera.points_per_site);
    painter.extend(Shape::dashed_line(
        &[centre - across, centre + across],
        Stroke::new(2.5, colours.good),
        10.0,
        7.0,
    ));
    let length = (3.0 * size).min(0.35 * camera.rect.size().min_elem());
    widgets::arrow(painter, centre, centre + length * axis, 7.0, colours.good);
    let end = centre + (length + 16.0) * axis;
    painter.circle_filled(end, 14.0, colours.card);
    painter.text(end, Align2::CENTER_CENTER, "n", widgets::bold(20.0), colours.good);
}

fn draw_bonds(
    painter: &Painter,
    camera: &Camera,
    record: &ClusterRecord,
    places: &HashMap<usize, Vec<Pos2>>,
    colours: Colours,
) {
    let near = Stroke::new((0.09 * camera.points_per_site).max(1.5), colours.text);
    let far = Stroke::new(0.4 * near.width, colours.good);
    for bond in &record.bonds {
        let stroke = if camera.geometry.grid().length_squared(bond.offset) > 1 { far } else { near };
        for &from in places.get(&camera.geometry.index(bond.from)).into_iter().flatten() {
            painter.line_segment([from, from + camera.screen_from_offset(bond.offset)], stroke);
        }
    }
}
