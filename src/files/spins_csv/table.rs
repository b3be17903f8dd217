//! The rows of a table, gathered into a lattice.

use super::{
    direction::{Directions, Value},
    sites::{self, Arrangement, Row},
    unit::Unit,
};
use crate::{
    files::{
        Fault,
        spin_data::{Remarks, SpinData},
    },
    model::{Geometry, Spins},
};

pub struct Table {
    rows: Vec<Row>,
    /// The most trusted first.
    directions: Vec<Directions>,
    unit_of_title: Option<Unit>,
    pub remarks: Remarks,
}

impl Table {
    pub fn new(directions: Vec<Directions>, title: &[String]) -> Self {
        let unit_of_title = Unit::in_title(&title.join("\n"));
        Self { rows: Vec::new(), directions, unit_of_title, remarks: Remarks::default() }
    }

    /// Adds a row: its indices or its position, and a value for each of the table's `Directions`.
    pub fn add(&mut self, place: [f64; 2], values: Vec<Value>, line: usize) -> Result<(), Fault> {
        if self.rows.len() == Geometry::MAX_SIZE.pow(2) {
            return Err(Self::too_long(line));
        }
        self.rows.push(Row { place: place.map(|part| part as f32), line: line as u32 });
        for (directions, value) in self.directions.iter_mut().zip(values) {
            directions.add(value, self.unit_of_title, line);
        }
        Ok(())
    }

    pub fn too_long(line: usize) -> Fault {
        let size = Geometry::MAX_SIZE;
        Fault::at(line, format!("there are more rows than the largest lattice, L = {size}, has sites"))
    }

    pub fn arranged(self) -> Result<SpinData, Fault> {
        let Self { rows, directions, unit_of_title, mut remarks } = self;
        let Arrangement { rows: order, grid, note } = sites::arrange(&rows)?;
        remarks.notes.extend(note);
        let spins = Directions::choose(directions, unit_of_title, |row| rows[row].line, &mut remarks)?;
        let spins = Spins::from_vec(order.into_iter().map(|row| spins[row as usize]).collect());
        Ok(SpinData { grid, remarks, ..spins.map_err(Fault::new)?.into() })
    }
}
