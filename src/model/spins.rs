//! The state of the lattice.

use std::ops::{Index, IndexMut};

use serde::{Deserialize, Deserializer, Serialize, Serializer, de::Error};

use super::{Geometry, Site, Vacancies, Vec2};
use crate::support::packed::Packed;

/// A vector for each site, row by row: of unit length, or zero where the site is empty.
#[derive(Debug, PartialEq)]
pub struct Spins {
    geometry: Geometry,
    values: Vec<Vec2>,
}

impl Spins {
    /// A sample needs at least this many.
    pub const FEWEST: usize = 2;

    pub fn from_fn(geometry: Geometry, spin_at: impl FnMut(Site) -> Vec2) -> Self {
        let mut values = Vec::with_capacity(geometry.site_count());
        values.extend(geometry.sites().map(spin_at));
        Self { geometry, values }
    }

    /// With every site empty.
    pub fn empty(geometry: Geometry) -> Self {
        Self { geometry, values: vec![Vec2::ZERO; geometry.site_count()] }
    }

    /// With a spin at each of the geometry's places.
    pub fn at_places(geometry: Geometry, mut spin_at: impl FnMut(Site) -> Vec2) -> Self {
        let mut spins = Self::empty(geometry);
        geometry.places().for_each(|site| spins[site] = spin_at(site));
        spins
    }

    /// The state in which m is largest: the dipolar ground state, or all spins along +x.
    pub fn ordered(geometry: Geometry) -> Self {
        Self::at_places(geometry, |site| geometry.pattern.ground_state(site))
    }

    /// The same spins in another geometry of their size, less those that have no place in it.
    pub fn within(self, geometry: Geometry) -> Self {
        if geometry.place_count() == geometry.site_count() {
            return Self { geometry, ..self };
        }
        Self::at_places(geometry, |site| self[site])
    }

    pub fn without(mut self, vacancies: Vacancies) -> Self {
        vacancies.sites(self.geometry).into_iter().for_each(|site| self[site] = Vec2::ZERO);
        self
    }

    /// The same spins, less those at the sites where `other` has none.
    pub fn at_sites_of(self, other: &Self) -> Self {
        Self::from_fn(self.geometry, |site| if other.has_spin_at(site) { self[site] } else { Vec2::ZERO })
    }

    pub fn has_sites_of(&self, other: &Self) -> bool {
        self.geometry.sites().all(|site| self.has_spin_at(site) == other.has_spin_at(site))
    }

    /// The same spins in the corner of a larger grid, whose other sites are empty.
    pub fn padded(&self, torus: Geometry) -> Self {
        let is_inside = |site: Site| site.x.max(site.y) < self.geometry.size();
        Self::from_fn(torus, |site| if is_inside(site) { self[site] } else { Vec2::ZERO })
    }

    /// Checks that there are L² unit or zero vectors for an allowed L. They are taken to be on the triangular
    /// lattice, until [`Self::within`] says otherwise.
    pub fn from_vec(values: Vec<Vec2>) -> Result<Self, String> {
        let (count, size) = (values.len(), values.len().isqrt());
        let (min, max) = (Geometry::MIN_SIZE, Geometry::MAX_SIZE);
        if size * size != count || !(min..=max).contains(&size) {
            return Err(format!("{count} spins do not fill an L×L lattice with L from {min} to {max}"));
        }
        let is_unit = |spin: &Vec2| (spin.length() - 1.0).abs() < 1e-4 || *spin == Vec2::ZERO;
        match values.iter().position(|spin| !is_unit(spin)) {
            Some(i) => Err(format!("the spin at ({}, {}) is not a unit vector", i % size, i / size)),
            None => Ok(Self { geometry: Geometry::triangular(size), values }),
        }
    }

    #[inline]
    pub fn geometry(&self) -> Geometry {
        self.geometry
    }

    #[inline]
    pub fn as_slice(&self) -> &[Vec2] {
        &self.values
    }

    #[inline]
    pub fn has_spin_at(&self, site: Site) -> bool {
        self[site] != Vec2::ZERO
    }

    /// N, the number of sites that hold a spin.
    pub fn count(&self) -> usize {
        self.values.iter().filter(|&&spin| spin != Vec2::ZERO).count()
    }

    /// The local order parameter z at each site.
    pub fn order_field(&self) -> Vec<Vec2> {
        let lattice = self.geometry.pattern;
        let mut field = self.values.clone();
        for (y, row) in field.chunks_mut(self.geometry.size()).enumerate() {
            row.iter_mut().enumerate().for_each(|(x, spin)| *spin = lattice.order(Site { x, y }, *spin));
        }
        field
    }

    /// Σz/N, whose length is m.
    pub fn order(&self) -> [f64; 2] {
        let (mut sum, lattice) = ([0.0; 2], self.geometry.pattern);
        for y in 0..self.geometry.size() {
            for (x, &spin) in self.row(y).iter().enumerate() {
                let z = lattice.order(Site { x, y }, spin);
                sum[0] += f64::from(z.x);
                sum[1] += f64::from(z.y);
            }
        }
        let count = self.count() as f64;
        sum.map(|part| part / count)
    }

    /// |Σ r̂_i × S_i|/N, with r̂_i the direction from the centre. `None` without free edges.
    pub fn circulation(&self) -> Option<f64> {
        let geometry = Some(self.geometry).filter(|geometry| !geometry.is_periodic())?;
        let [centre_x, centre_y] = geometry.centre();
        let about_centre = |site: Site| {
            let [x, y] = geometry.position(site);
            let outward = Vec2::from([x - centre_x, y - centre_y]).direction();
            outward.map_or(0.0, |outward| f64::from(outward.cross(self[site])))
        };
        Some(geometry.places().map(about_centre).sum::<f64>().abs() / self.count() as f64)
    }

    pub fn row(&self, y: usize) -> &[Vec2] {
        &self.values[y * self.geometry.size()..][..self.geometry.size()]
    }

    pub fn row_mut(&mut self, y: usize) -> &mut [Vec2] {
        &mut self.values[y * self.geometry.size()..][..self.geometry.size()]
    }
}

impl Clone for Spins {
    fn clone(&self) -> Self {
        Self { geometry: self.geometry, values: self.values.clone() }
    }

    /// Reuses the buffer, which a derived `Clone` would not.
    fn clone_from(&mut self, source: &Self) {
        self.geometry = source.geometry;
        self.values.clone_from(&source.values);
    }
}

impl Index<Site> for Spins {
    type Output = Vec2;
    fn index(&self, site: Site) -> &Vec2 {
        &self.values[self.geometry.index(site)]
    }
}

impl IndexMut<Site> for Spins {
    fn index_mut(&mut self, site: Site) -> &mut Vec2 {
        &mut self.values[self.geometry.index(site)]
    }
}

/// In a file, the settings beside them give the geometry. A message carries it along.
impl Serialize for Spins {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let values = Packed(self.as_slice());
        if serializer.is_human_readable() {
            values.serialize(serializer)
        } else {
            (self.geometry, values).serialize(serializer)
        }
    }
}

impl<'de> Deserialize<'de> for Spins {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if deserializer.is_human_readable() {
            return Self::from_vec(Packed::deserialize(deserializer)?.0).map_err(Error::custom);
        }
        let (geometry, Packed(values)) = Deserialize::deserialize(deserializer)?;
        Ok(Self { geometry, values })
    }
}
