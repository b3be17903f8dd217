//! The columns that say where the spins point, and which to believe where a table has several.

use std::f64::consts::TAU;

use super::unit::Unit;
use crate::{
    files::{
        Fault,
        projection::{Projection, tilt_note},
        spin_data::Remarks,
    },
    model::Vec2,
};

/// A full turn in radians, with room for rounding. A larger angle is more likely in degrees.
const LARGEST_RADIANS: f64 = TAU + 0.02;
/// The distance between two unit vectors that rounding to one decimal can explain.
const ROUNDING: f32 = 0.1;

pub enum Value {
    Angle(f64),
    Vector([f64; 3]),
    Empty,
    /// Holds the cause, which is reported only if the spins are taken from these columns.
    Unreadable(String),
}

/// The direction of each row's spin, by one angle or one set of components.
#[derive(Default)]
pub struct Directions {
    name: String,
    /// Theta or phi: either may be the angle in the plane, or that from the z axis.
    may_be_polar: bool,
    unit: Option<Unit>,
    /// NaN where a row is unreadable, which agrees with anything.
    spins: Vec<Vec2>,
    first_fault: Option<Fault>,
    largest_angle: Option<f64>,
    projection: Projection,
}

impl Directions {
    pub fn new(name: &str, may_be_polar: bool, unit: Option<Unit>) -> Self {
        Self { name: name.into(), may_be_polar, unit, ..Self::default() }
    }

    pub fn add(&mut self, value: Value, unit_of_title: Option<Unit>, line: usize) {
        let spin = match value {
            Value::Angle(angle) => {
                self.largest_angle = Some(angle.abs().max(self.largest_angle.unwrap_or(0.0)));
                Ok(Vec2::from_angle(self.unit.or(unit_of_title).unwrap_or(Unit::Radians).to_radians(angle)))
            }
            Value::Vector(vector) => self.projection.of(vector, || format!("on line {line}")),
            Value::Empty => Ok(Vec2::ZERO),
            Value::Unreadable(cause) => Err(cause),
        };
        self.spins.push(spin.unwrap_or_else(|cause| {
            self.first_fault.get_or_insert(Fault::at(line, cause));
            Vec2::new(f32::NAN, f32::NAN)
        }));
    }

    /// The first row in which the two point different ways.
    fn disagreement(&self, other: &Self) -> Option<usize> {
        self.spins.iter().zip(&other.spins).position(|(&a, &b)| (a - b).length() > ROUNDING)
    }

    /// A polar angle stays between 0 and π, and is not the direction that any other column gives.
    fn is_polar_among(&self, all: &[Self]) -> bool {
        let mut others = all.iter().filter(|other| !std::ptr::eq(*other, self));
        self.may_be_polar
            && all.len() > 1
            && !self.spins.iter().any(|spin| spin.y < -0.01)
            && others.all(|other| self.disagreement(other).is_some())
    }

    /// Of a polar angle θ, the sine of the largest angle to the plane: max |cos θ|.
    fn largest_tilt(&self) -> f64 {
        self.spins.iter().map(|spin| f64::from(spin.x.abs())).fold(0.0, f64::max)
    }

    /// The spins, from the first of `all` that is not in doubt. `line_of` gives a row's line.
    pub fn choose(
        mut all: Vec<Self>,
        unit_of_title: Option<Unit>,
        line_of: impl Fn(usize) -> u32,
        remarks: &mut Remarks,
    ) -> Result<Vec<Vec2>, Fault> {
        let polar = all.iter().position(|own| own.is_polar_among(&all)).map(|place| all.remove(place));
        let is_in_doubt =
            |own: &Self| own.may_be_polar && all.iter().any(|other| own.disagreement(other).is_some());
        let Some(place) = all.iter().position(|own| !is_in_doubt(own)) else {
            return Err(Fault::new(
                "the header has both theta and phi, and neither stays between 0 and π as a polar angle does; \
                 name the one in the plane \"angle\", or \"angle (deg)\"",
            ));
        };
        let chosen = all.remove(place);
        let name = &chosen.name;
        chosen.first_fault.clone().map_or(Ok(()), Err)?;

        if let Some(polar) = polar {
            remarks.notes.push(format!(
                "{} disagrees with {name}, and was taken as the polar angle; the spins are from {name}",
                polar.name
            ));
            remarks.notes.extend(tilt_note(polar.largest_tilt()).filter(|_| chosen.largest_angle.is_some()));
        } else if chosen.may_be_polar && all.is_empty() && chosen.largest_tilt() < 0.01 {
            remarks.notes.push(format!(
                "{name} is a right angle in every row; if it is the polar angle, name the one in the plane \"angle\""
            ));
        }
        for (other, row) in all.iter().filter_map(|other| Some((&other.name, chosen.disagreement(other)?))) {
            remarks.warnings.push(format!(
                "{other} disagrees with {name}, first on line {}; the spins are from {name}, so remove the \
                 columns that are wrong",
                line_of(row)
            ));
        }
        match (chosen.largest_angle.filter(|_| chosen.unit.is_none()), unit_of_title) {
            (Some(largest), None) if largest > LARGEST_RADIANS => remarks.warnings.push(format!(
                "the angles were read as radians, but reach {largest:.1}; if they are in degrees, name the column \
                 \"angle (deg)\" or put the line \"# angles in degrees\" on top"
            )),
            (Some(_), Some(unit)) if unit != Unit::Radians => {
                remarks.notes.push(format!("the angles were read as {}, as the title says", unit.name()));
            }
            _ => {}
        }
        remarks.notes.extend(chosen.projection.notes().map_err(Fault::new)?);
        Ok(chosen.spins)
    }
}
