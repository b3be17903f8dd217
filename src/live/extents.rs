//! The mean and the range of each channel over some cycles, in equilibrium or not.

use bytemuck::{Pod, Zeroable};

use crate::{
    engine::{Channel, Quantity, Sample},
    support::named::Named,
};

#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Extent {
    pub count: f64,
    pub sum: f64,
    pub least: f64,
    pub most: f64,
    pub last: f64,
}

#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Extents([Extent; Channel::VALUES.len()]);

impl Extent {
    pub fn mean(self) -> f64 {
        self.sum / self.count
    }
}

impl Extents {
    pub fn add(&mut self, sample: &Sample) {
        for (extent, &value) in self.0.iter_mut().zip(&sample.0).filter(|(_, value)| !value.is_nan()) {
            let (least, most) = if extent.count == 0.0 {
                (value, value)
            } else {
                (extent.least.min(value), extent.most.max(value))
            };
            *extent = Extent { count: extent.count + 1.0, sum: extent.sum + value, least, most, last: value };
        }
    }

    /// `None` unless it is a plain mean, and was measured.
    pub fn of(&self, quantity: Quantity) -> Option<Extent> {
        Some(self.0[quantity.channel()? as usize]).filter(|extent| extent.count > 0.0)
    }
}
