//! The state of the lattice.

use std::ops::{Index, IndexMut};

use serde::{Deserialize, Deserializer, Serialize, Serializer, de::Error};

use super::{Lattice, Site, Vec2};

/// One unit vector for each site, row by row.
#[derive(Debug, PartialEq)]
pub struct Spins {
    lattice: Lattice,
    values: Vec<Vec2>,
}

impl Spins {
    pub fn from_fn(lattice: Lattice, spin_at: impl FnMut(Site) -> Vec2) -> Self {
        let mut values = Vec::with_capacity(lattice.site_count());
        values.extend(lattice.sites().map(spin_at));
        Self { lattice, values }
    }

    /// Every spin along +x.
    pub fn ordered(lattice: Lattice) -> Self {
        Self::from_fn(lattice, |_| Vec2::new(1.0, 0.0))
    }

    /// Checks that there are L² unit vectors for an allowed L.
    pub fn from_vec(values: Vec<Vec2>) -> Result<Self, String> {
        let (count, size) = (values.len(), values.len().isqrt());
        let (min, max) = (Lattice::MIN_SIZE, Lattice::MAX_SIZE);
        if size * size != count || !(min..=max).contains(&size) {
            return Err(format!("{count} spins do not fill an L×L lattice with L from {min} to {max}"));
        }
        let is_unit = |spin: &Vec2| (spin.length() - 1.0).abs() < 1e-4;
        match values.iter().position(|spin| !is_unit(spin)) {
            Some(i) => Err(format!("the spin at ({}, {}) is not a unit vector", i % size, i / size)),
            None => Ok(Self { lattice: Lattice::new(size), values }),
        }
    }

    #[inline]
    pub fn lattice(&self) -> Lattice {
        self.lattice
    }

    #[inline]
    pub fn as_slice(&self) -> &[Vec2] {
        &self.values
    }

    pub fn row(&self, y: usize) -> &[Vec2] {
        &self.values[y * self.lattice.size()..][..self.lattice.size()]
    }

    pub fn row_mut(&mut self, y: usize) -> &mut [Vec2] {
        &mut self.values[y * self.lattice.size()..][..self.lattice.size()]
    }
}

impl Clone for Spins {
    fn clone(&self) -> Self {
        Self { lattice: self.lattice, values: self.values.clone() }
    }

    /// Reuses the buffer, which a derived `Clone` would not.
    fn clone_from(&mut self, source: &Self) {
        self.lattice = source.lattice;
        self.values.clone_from(&source.values);
    }
}

impl Index<Site> for Spins {
    type Output = Vec2;
    fn index(&self, site: Site) -> &Vec2 {
        &self.values[self.lattice.index(site)]
    }
}

impl IndexMut<Site> for Spins {
    fn index_mut(&mut self, site: Site) -> &mut Vec2 {
        &mut self.values[self.lattice.index(site)]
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
