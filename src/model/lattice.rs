//! The periodic triangular lattice: site (x, y) lies at x·(1, 0) + y·(1/2, √3/2).

/// The distance between rows, √3/2, which is also the area of a cell.
pub const ROW_HEIGHT: f64 = 0.866_025_403_784_438_6;

/// Lattice indices, each from 0 to L − 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Site {
    pub x: usize,
    pub y: usize,
}

/// A displacement dx·a₁ + dy·a₂.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Offset {
    pub dx: i32,
    pub dy: i32,
}

impl Offset {
    /// The six nearest neighbours, anticlockwise from +x.
    pub const NEAREST: [Self; 6] = [
        Self::new(1, 0),
        Self::new(0, 1),
        Self::new(-1, 1),
        Self::new(-1, 0),
        Self::new(0, -1),
        Self::new(1, -1),
    ];

    pub const fn new(dx: i32, dy: i32) -> Self {
        Self { dx, dy }
    }

    pub fn length_squared(self) -> i32 {
        self.dx * self.dx + self.dx * self.dy + self.dy * self.dy
    }

    pub fn position(self) -> [f64; 2] {
        [f64::from(self.dx) + 0.5 * f64::from(self.dy), ROW_HEIGHT * f64::from(self.dy)]
    }
}

/// An L×L lattice. Arrays over sites or offsets run row by row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lattice {
    size: usize,
}

impl Lattice {
    pub const MIN_SIZE: usize = 4;
    pub const MAX_SIZE: usize = 2048;

    pub fn new(size: usize) -> Self {
        Self { size }
    }

    /// L.
    #[inline]
    pub fn size(self) -> usize {
        self.size
    }

    /// N = L².
    pub fn site_count(self) -> usize {
        self.size * self.size
    }

    #[inline]
    pub fn index(self, site: Site) -> usize {
        site.y * self.size + site.x
    }

    pub fn sites(self) -> impl Iterator<Item = Site> {
        (0..self.size).flat_map(move |y| (0..self.size).map(move |x| Site { x, y }))
    }

    /// Every distinct offset, (0, 0) first, with components from 0 to L − 1.
    pub fn offsets(self) -> impl Iterator<Item = Offset> {
        self.sites().map(|site| Offset::new(site.x as i32, site.y as i32))
    }

    /// A row or column number, brought into 0..L.
    #[inline]
    pub fn wrap(self, coordinate: i32) -> usize {
        if (0..self.size as i32).contains(&coordinate) {
            coordinate as usize
        } else {
            coordinate.rem_euclid(self.size as i32) as usize
        }
    }

    pub fn shifted(self, site: Site, offset: Offset) -> Site {
        Site { x: self.wrap(site.x as i32 + offset.dx), y: self.wrap(site.y as i32 + offset.dy) }
    }

    /// Where an array over offsets keeps this one.
    pub fn offset_index(self, offset: Offset) -> usize {
        self.index(self.shifted(Site::default(), offset))
    }

    /// The shortest periodic image. In a 60° cell it is measured from one of the four corners.
    pub fn shortest(self, offset: Offset) -> Offset {
        let size = self.size as i32;
        let (dx, dy) = (self.wrap(offset.dx) as i32, self.wrap(offset.dy) as i32);
        [(dx - size, dy), (dx, dy - size), (dx - size, dy - size)]
            .map(|(dx, dy)| Offset::new(dx, dy))
            .into_iter()
            .fold(Offset::new(dx, dy), |best, image| {
                if image.length_squared() < best.length_squared() { image } else { best }
            })
    }
}
