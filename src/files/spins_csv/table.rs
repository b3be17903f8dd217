//! The rows of a table, gathered into a lattice.

use std::f64::consts::TAU;

use super::unit::Unit;
use crate::{
    files::{Fault, projection::Projection, spin_file::Found},
    model::{Geometry, Site, Spins, Vec2},
};

/// A full turn in radians, with room for rounding. A larger angle is more likely in degrees.
const LARGEST_RADIANS: f64 = TAU + 0.02;

pub enum Value {
    Angle(f64),
    Vector([f64; 3]),
    Empty,
}

/// What a row says.
pub struct Entry {
    pub x: u16,
    pub y: u16,
    pub value: Value,
}

impl Entry {
    /// Indices from 1 reach L.
    pub fn index(name: &str, number: Option<f64>, as_written: impl Fn() -> String) -> Result<u16, String> {
        let limit = Geometry::MAX_SIZE;
        let index = number.filter(|number| number.fract() == 0.0 && (0.0..=limit as f64).contains(number));
        index.map(|index| index as u16).ok_or_else(|| {
            format!("{name} must be a whole number from 0 to {limit}, a site's index, not {}", as_written())
        })
    }
}

/// Kept small, as there may be four million.
struct Row {
    y: u16,
    x: u16,
    line: u32,
    spin: Vec2,
}

/// Memory grows with the rows that are there, never with an index that one of them claims.
pub struct Table {
    rows: Vec<Row>,
    unit: Option<Unit>,
    largest_angle: f64,
    projection: Projection,
    pub notes: Vec<String>,
}

impl Table {
    pub fn new(unit: Option<Unit>) -> Self {
        Self {
            rows: Vec::new(),
            unit,
            largest_angle: 0.0,
            projection: Projection::default(),
            notes: Vec::new(),
        }
    }

    pub fn add(&mut self, Entry { x, y, value }: Entry, line: usize) -> Result<(), Fault> {
        if self.rows.len() == Geometry::MAX_SIZE.pow(2) {
            return Err(Self::too_long(line));
        }
        let spin = match value {
            Value::Angle(angle) => {
                self.largest_angle = self.largest_angle.max(angle.abs());
                Vec2::from_angle(self.unit.unwrap_or(Unit::Radians).to_radians(angle))
            }
            Value::Vector(vector) => {
                self.projection.of(vector).map_err(|cause| Fault::at(line, format!("the spin {cause}")))?
            }
            Value::Empty => Vec2::ZERO,
        };
        self.rows.push(Row { y, x, line: line as u32, spin });
        Ok(())
    }

    pub fn too_long(line: usize) -> Fault {
        let size = Geometry::MAX_SIZE;
        Fault::at(line, format!("there are more rows than the largest lattice, L = {size}, has sites"))
    }

    /// Every site of the lattice must have one row.
    pub fn arranged(self) -> Result<Found, Fault> {
        let Self { mut rows, mut notes, .. } = self;
        rows.sort_unstable_by_key(|row| (row.y, row.x, row.line));
        if let Some([first, second]) = rows.array_windows().find(|[a, b]| (a.x, a.y) == (b.x, b.y)) {
            return Err(Fault::at(
                second.line as usize,
                format!("site ({}, {}) is repeated; it is also on line {}", first.x, first.y, first.line),
            ));
        }
        let first_index = usize::from(rows.iter().all(|row| row.x > 0 && row.y > 0));
        let size_by = |row: &Row| (usize::from(row.x.max(row.y)) + 1 - first_index, row.line);
        let (size, line) = rows.iter().map(size_by).max().unwrap_or_default();
        let wanted =
            Geometry::triangular(size).sites().map(|Site { x, y }| (x + first_index, y + first_index));
        let is_absent = |&(place, site): &(usize, (usize, usize))| {
            rows.get(place).is_none_or(|row| (row.x.into(), row.y.into()) != site)
        };
        if let Some((_, (x, y))) = wanted.enumerate().find(is_absent) {
            let (count, needed) = (rows.len(), size * size);
            return Err(Fault::new(format!(
                "site ({x}, {y}) is missing: line {line} makes L = {size}, which needs {needed} rows, and there are {count}"
            )));
        }
        if first_index == 1 {
            notes.push("the indices were taken to start at 1".into());
        }
        notes.extend(self.projection.note());
        let warning = (self.unit.is_none() && self.largest_angle > LARGEST_RADIANS).then(|| {
            format!(
                "the angles were read as radians, but reach {:.1}; if they are in degrees, name the column \
                 \"angle (deg)\" or put the line \"# angles in degrees\" on top",
                self.largest_angle
            )
        });
        let spins = Spins::from_vec(rows.into_iter().map(|row| row.spin).collect()).map_err(Fault::new)?;
        Ok(Found { notes, warning, ..spins.into() })
    }
}
