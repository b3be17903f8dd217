//! From places on the lattice to points on the screen, across the periodic boundary.

use egui::{Pos2, Rect, Vec2, vec2};

use crate::{
    files::View,
    model::{Lattice, Offset, ROW_HEIGHT, Site},
};

/// Zooming in stops when this few sites span the picture.
const FEWEST_SITES: f64 = 4.0;

/// A box to light up.
#[derive(Clone, Copy)]
pub struct Focus {
    pub site: Site,
    pub radius: f64,
    /// How much of their colour the other sites keep.
    pub outside: f32,
}

#[derive(Clone, Copy)]
pub struct Camera {
    pub rect: Rect,
    pub lattice: Lattice,
    /// The place in the middle of the picture, in lattice constants.
    pub centre: [f64; 2],
    pub points_per_site: f32,
}

impl Camera {
    pub fn new(view: &View, lattice: Lattice, rect: Rect) -> Self {
        let size = lattice.size() as f64;
        let fitting = f64::from(rect.width()).min(f64::from(rect.height()) / ROW_HEIGHT).max(1.0) / size;
        // The shift puts the edges of the central period between sites, not through them.
        let centre = [view.centre.0 * size - 0.25, (view.centre.1 * size - 0.5) * ROW_HEIGHT];
        Self {
            rect,
            lattice,
            centre,
            points_per_site: (fitting * view.zoom.min(Self::deepest_zoom(lattice))) as f32,
        }
    }

    pub fn deepest_zoom(lattice: Lattice) -> f64 {
        lattice.size() as f64 / FEWEST_SITES
    }

    /// The [`View::centre`] that has this site in the middle.
    pub fn centre_on(lattice: Lattice, site: Site) -> (f64, f64) {
        let size = lattice.size() as f64;
        let [x, _] = place_of(site);
        ((x + 0.25) / size, (site.y as f64 + 0.5) / size)
    }

    pub fn pan(&self, view: &mut View, delta: Vec2) {
        let period = self.lattice.size() as f64 * f64::from(self.points_per_site);
        let (across, up) = (
            view.centre.0 - f64::from(delta.x) / period,
            view.centre.1 + f64::from(delta.y) / (period * ROW_HEIGHT),
        );
        // One period up is also half a period to the right.
        view.centre = ((across - 0.5 * up.floor()).rem_euclid(1.0), up.rem_euclid(1.0));
    }

    /// The place under `fixed` stays under it.
    pub fn zoom(&self, view: &mut View, factor: f64, fixed: Pos2) {
        let deepest = Self::deepest_zoom(self.lattice);
        self.pan(view, self.rect.center() - fixed);
        view.zoom = (view.zoom.min(deepest) * factor).clamp(*View::ZOOMS.start(), deepest);
        Self::new(view, self.lattice, self.rect).pan(view, fixed - self.rect.center());
    }

    /// A displacement on the lattice, on the screen.
    pub fn screen_from_lattice(&self, [x, y]: [f64; 2]) -> Vec2 {
        vec2(x as f32, -y as f32) * self.points_per_site
    }

    pub fn site_at(&self, position: Pos2) -> Site {
        let way = (position - self.rect.center()) / self.points_per_site;
        let (x, y) = (self.centre[0] + f64::from(way.x), self.centre[1] - f64::from(way.y));
        let nearest_in_row = |row: f64| Offset::new((x - 0.5 * row).round() as i32, row as i32);
        let distance = |site: Offset| (site.position()[0] - x).hypot(site.position()[1] - y);
        let [below, above] = [0.0, 1.0].map(|up| nearest_in_row((y / ROW_HEIGHT).floor() + up));
        self.lattice.shifted(Site::default(), if distance(below) < distance(above) { below } else { above })
    }

    /// Every periodic copy of a site within `margin` lattice constants of the picture, the most central first.
    pub fn images_of(&self, site: Site, margin: f64) -> Vec<Pos2> {
        let size = self.lattice.size() as i32;
        let [x, y] = place_of(site);
        let periods =
            (-5..=5).flat_map(|j| (-7..=7).map(move |i| Offset::new(i * size, j * size).position()));
        let images = periods.map(|[dx, dy]| {
            self.rect.center() + self.screen_from_lattice([x + dx - self.centre[0], y + dy - self.centre[1]])
        });
        let in_sight = self.rect.expand(margin as f32 * self.points_per_site);
        let mut images: Vec<_> = images.filter(|&image| in_sight.contains(image)).collect();
        images
            .sort_by(|a, b| a.distance_sq(self.rect.center()).total_cmp(&b.distance_sq(self.rect.center())));
        images
    }
}

pub fn place_of(site: Site) -> [f64; 2] {
    Offset::new(site.x as i32, site.y as i32).position()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_site_under_the_pointer_survives_zooming_and_panning_round_the_torus() {
        let (lattice, rect) =
            (Lattice::new(9), Rect::from_min_size(Pos2::new(30.0, 40.0), vec2(500.0, 400.0)));
        let (mut view, site) = (View::default(), Site { x: 7, y: 2 });
        let camera = |view: &View| Camera::new(view, lattice, rect);
        let pointer = camera(&view).images_of(site, 0.0)[0];
        assert_eq!(camera(&view).site_at(pointer), site);
        camera(&view).zoom(&mut view, 1.7, pointer);
        assert_eq!(camera(&view).site_at(pointer), site);
        let three_periods = camera(&view).screen_from_lattice(Offset::new(-9, 27).position());
        camera(&view).pan(&mut view, three_periods);
        assert_eq!(camera(&view).site_at(pointer), site);
        view.centre = Camera::centre_on(lattice, site);
        assert!(camera(&view).images_of(site, 0.0)[0].distance(rect.center()) < 1e-3);
    }
}
