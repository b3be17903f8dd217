//! The two grids. Site (x, y) lies at x·a₁ + y·a₂, with a₁ = (1, 0).

use super::Offset;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Grid {
    /// a₂ = (1/2, √3/2).
    Triangular,
    /// a₂ = (0, 1).
    Square,
}

impl Grid {
    /// Half steps by which each row lies to the right of the one below.
    #[inline]
    pub fn half_steps(self) -> i32 {
        i32::from(self == Self::Triangular)
    }

    /// The x component of a₂.
    pub fn shear(self) -> f64 {
        0.5 * f64::from(self.half_steps())
    }

    /// The y component of a₂, which is also the area of a cell.
    pub fn row_height(self) -> f64 {
        match self {
            Self::Triangular => 0.866_025_403_784_438_6,
            Self::Square => 1.0,
        }
    }

    /// The nearest neighbours, one of each opposite pair.
    pub fn bonds(self) -> &'static [Offset] {
        const BONDS: [Offset; 3] = [Offset::new(1, 0), Offset::new(0, 1), Offset::new(-1, 1)];
        match self {
            Self::Triangular => &BONDS,
            Self::Square => &BONDS[..2],
        }
    }

    #[inline]
    pub fn length_squared(self, Offset { dx, dy }: Offset) -> i32 {
        dx * dx + self.half_steps() * dx * dy + dy * dy
    }

    pub fn position(self, offset: Offset) -> [f64; 2] {
        self.position_between([offset.dx.into(), offset.dy.into()])
    }

    /// For indices that need not be whole.
    pub fn position_between(self, [x, y]: [f64; 2]) -> [f64; 2] {
        [x + self.shear() * y, self.row_height() * y]
    }

    /// Every grid point within `reach` of a place, and some more, each with the displacement from it to that place.
    pub fn around(self, [x, y]: [f64; 2], reach: f64) -> impl Iterator<Item = (Offset, [f64; 2])> {
        let within =
            |centre: f64, reach: f64| (centre - reach).ceil() as i32..=(centre + reach).floor() as i32;
        let height = self.row_height();
        within(y / height, reach / height).flat_map(move |dy| {
            let along_row = x - self.shear() * f64::from(dy);
            within(along_row, reach)
                .map(move |dx| (Offset::new(dx, dy), [along_row - f64::from(dx), y - height * f64::from(dy)]))
        })
    }
}
