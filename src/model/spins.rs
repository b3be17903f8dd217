//! The state of the lattice.

use std::ops::{Index, IndexMut};

use serde::{Deserialize, Deserializer, Serialize, Serializer, de::Error};

use super::{Geometry, Site, Vec2};

/// One unit vector for each site, row by row.
#[derive(Debug, PartialEq)]
pub struct Spins {
    geometry: Geometry,
    values: Vec<Vec2>,
}

impl Spins {
    pub fn from_fn(geometry: Geometry, spin_at: impl FnMut(Site) -> Vec2) -> Self {
        let mut values = Vec::with_capacity(geometry.site_count());
        values.extend(geometry.sites().map(spin_at));
        Self { geometry, values }
    }

    /// Every spin along +x.
    pub fn ordered(geometry: Geometry) -> Self {
        Self::from_fn(geometry, |_| Vec2::new(1.0, 0.0))
    }

    /// Checks that there are L² unit vectors for an allowed L.
    pub fn from_vec(values: Vec<Vec2>) -> Result<Self, String> {
        let (count, size) = (values.len(), values.len().isqrt());
        let (min, max) = (Geometry::MIN_SIZE, Geometry::MAX_SIZE);
        if size * size != count || !(min..=max).contains(&size) {
            return Err(format!("{count} spins do not fill an L×L lattice with L from {min} to {max}"));
        }
        let is_unit = |spin: &Vec2| (spin.length() - 1.0).abs() < 1e-4;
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

    /// N.
    pub fn count(&self) -> usize {
        self.values.iter().filter(|&&spin| spin != Vec2::ZERO).count()
    }

    /// z at each site.
    pub fn order_field(&self) -> Vec<Vec2> {
        let lattice = self.geometry.lattice;
        if lattice.is_ferromagnet() {
            return self.values.clone();
        }
        self.geometry.sites().map(|site| lattice.order(site, self[site])).collect()
    }

    /// Σz/N, whose length is m.
    pub fn order(&self) -> [f64; 2] {
        let (mut sum, lattice) = ([0.0; 2], self.geometry.lattice);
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

impl Serialize for Spins {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        crate::support::packed::serialize(&self.values, serializer)
    }
}

impl<'de> Deserialize<'de> for Spins {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::from_vec(crate::support::packed::deserialize(deserializer)?).map_err(Error::custom)
    }
}
