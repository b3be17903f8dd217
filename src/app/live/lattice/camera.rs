//! From places on the lattice to points on the screen, across the periodic boundary.

use egui::{Pos2, Rect, Vec2, vec2};

use crate::{
    files::View,
    model::{Geometry, Offset, Site},
};

/// Zooming in stops when this few sites span the picture.
const FEWEST_SITES: f64 = 4.0;

/// A site's box, drawn bright while the other sites are dimmed.
#[derive(Clone, Copy)]
pub struct Focus {
    pub site: Site,
    pub radius: f64,
    /// The share of their colour that the other sites keep, from 0 to 1.
    pub outside: f32,
}

#[derive(Clone, Copy)]
pub struct Camera {
    pub rect: Rect,
    pub geometry: Geometry,
    /// The place in the middle of the picture, in lattice constants.
    pub centre: [f64; 2],
    pub points_per_site: f32,
}

impl Camera {
    pub fn new(view: &View, geometry: Geometry, rect: Rect) -> Self {
        let bounds = geometry.bounds();
        let [width, height] = bounds.extent;
        let fitting =
            (f64::from(rect.width().max(1.0)) / width).min(f64::from(rect.height().max(1.0)) / height);
        let points_per_site = (fitting * Self::zoomed(view, geometry, 1.0)) as f32;
        Self { rect, geometry, centre: bounds.place(view.centre), points_per_site }
    }

    /// The view's zoom times `factor`, within its limits.
    pub fn zoomed(view: &View, geometry: Geometry, factor: f64) -> f64 {
        let deepest = geometry.size() as f64 / FEWEST_SITES;
        (view.zoom.min(deepest) * factor).clamp(*View::ZOOMS.start(), deepest)
    }

    /// The [`View::centre`] that has this site in the middle.
    pub fn centre_on(geometry: Geometry, site: Site) -> (f64, f64) {
        geometry.bounds().shares(geometry.position(site))
    }

    /// Moves the picture by `delta` points. The centre wraps round a torus, and stops at a free edge.
    pub fn pan(&self, view: &mut View, delta: Vec2) {
        let bounds = self.geometry.bounds();
        let moved = Self { centre: bounds.place(view.centre), ..*self }.place_at(self.rect.center() - delta);
        let (across, up) = bounds.shares(self.geometry.within_bounds(moved));
        view.centre = (across.clamp(0.0, 1.0), up.clamp(0.0, 1.0));
    }

    /// Zooms about the point `fixed`, which keeps its place on the lattice.
    pub fn zoom(&self, view: &mut View, factor: f64, fixed: Pos2) {
        self.pan(view, self.rect.center() - fixed);
        view.zoom = Self::zoomed(view, self.geometry, factor);
        Self::new(view, self.geometry, self.rect).pan(view, fixed - self.rect.center());
    }

    /// A displacement on the lattice, on the screen.
    pub fn screen_from_lattice(&self, [x, y]: [f64; 2]) -> Vec2 {
        vec2(x as f32, -y as f32) * self.points_per_site
    }

    pub fn screen_from_offset(&self, offset: Offset) -> Vec2 {
        self.screen_from_lattice(self.geometry.grid().position(offset))
    }

    /// The most central periodic copy of a site, even if it is out of sight by up to L.
    pub fn nearest_image_of(&self, site: Site) -> Option<Pos2> {
        self.images_of(site, self.geometry.size() as f64).first().copied()
    }

    /// The place on the lattice under a point of the screen, in lattice constants.
    pub fn place_at(&self, position: Pos2) -> [f64; 2] {
        let way = (position - self.rect.center()) / self.points_per_site;
        [self.centre[0] + f64::from(way.x), self.centre[1] - f64::from(way.y)]
    }

    /// The nearest site, which may be empty. `None` beyond a free edge.
    pub fn site_at(&self, position: Pos2) -> Option<Site> {
        let distance = |(_, [x, y]): &(Offset, [f64; 2])| x.hypot(*y);
        let points = self.geometry.grid().around(self.place_at(position), 0.75);
        self.geometry.site_at(points.min_by(|a, b| distance(a).total_cmp(&distance(b)))?.0)
    }

    /// Every periodic copy of a site within `margin` lattice constants of the picture, the most central first.
    pub fn images_of(&self, site: Site, margin: f64) -> Vec<Pos2> {
        let (size, grid) = (self.geometry.size() as i32, self.geometry.grid());
        let [x, y] = self.geometry.position(site);
        let reach = if self.geometry.is_periodic() { 7 } else { 0 };
        let periods = (-reach..=reach)
            .flat_map(|j| (-reach..=reach).map(move |i| grid.position(Offset::new(i * size, j * size))));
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_site_under_the_pointer_survives_zooming_and_panning_round_the_torus() {
        let (geometry, rect) =
            (Geometry::triangular(9), Rect::from_min_size(Pos2::new(30.0, 40.0), vec2(500.0, 400.0)));
        let (mut view, site) = (View::default(), Site { x: 7, y: 2 });
        let camera = |view: &View| Camera::new(view, geometry, rect);
        let pointer = camera(&view).images_of(site, 0.0)[0];
        assert_eq!(camera(&view).site_at(pointer), Some(site));
        camera(&view).zoom(&mut view, 1.7, pointer);
        assert_eq!(camera(&view).site_at(pointer), Some(site));
        let three_periods = camera(&view).screen_from_lattice(geometry.grid().position(Offset::new(-9, 27)));
        camera(&view).pan(&mut view, three_periods);
        assert_eq!(camera(&view).site_at(pointer), Some(site));
        view.centre = Camera::centre_on(geometry, site);
        assert!(camera(&view).images_of(site, 0.0)[0].distance(rect.center()) < 1e-3);
    }
}
