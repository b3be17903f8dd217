//! Where each wave vector of an n×n plane is kept.
//!
//! The transform of s = S_x + i·S_y at k and −k together gives those of S_x and S_y at k, so only
//! one of each such pair is kept. The first pass of the transform leaves a row for each k_y. These
//! rows are dealt into *bands* of eight lanes, with k_y on one side and −k_y on the other.

use super::{WIDTH, column::ColumnFft};

/// The wave exp(2πi·(x·`x` + y·`y`)/n), with both numbers from 0 to n − 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Wave {
    pub y: usize,
    pub x: usize,
}

impl Wave {
    pub fn is_own_opposite(self, side: usize) -> bool {
        [self.x, self.y].into_iter().all(|number| number == 0 || 2 * number == side)
    }
}

/// The rows of eight values of k_y, and of their opposites. An unused lane has the spare row, n.
pub struct Band {
    pub plus: [usize; WIDTH],
    pub minus: [usize; WIDTH],
}

/// k_y = 0 and k_y = n/2 are their own opposites. They share lane 0 of the first band, one on each
/// side, and their pairs ±k_x are picked out one by one.
pub struct EdgePair {
    /// The rows of k_x and of −k_x.
    pub row: usize,
    pub opposite_row: usize,
}

pub struct Layout {
    side: usize,
    pub bands: Vec<Band>,
    /// The pairs of either edge.
    pub edge_pairs: Vec<EdgePair>,
    /// One for an odd n.
    pub edges: usize,
    /// The waves that are in no band, in the order of their lanes.
    pub listed: Vec<Wave>,
    frequency_of_row: Vec<usize>,
}

impl Layout {
    pub fn new(side: usize, fft: &ColumnFft) -> Self {
        let row_of_opposite = |frequency: usize| fft.row_of((side - frequency) % side);
        let mut frequency_of_row: Vec<_> = (0..side).collect();
        frequency_of_row.sort_by_key(|&frequency| fft.row_of(frequency));

        let kept: Vec<_> = frequency_of_row.iter().copied().filter(|&y| 2 * y < side).collect();
        let band = |lanes: &[usize]| Band {
            plus: std::array::from_fn(|lane| lanes.get(lane).map_or(side, |&y| fft.row_of(y))),
            minus: std::array::from_fn(|lane| lanes.get(lane).map_or(side, |&y| row_of_opposite(y))),
        };
        let mut bands: Vec<_> = kept.chunks(WIDTH).map(band).collect();
        let edges = if side.is_multiple_of(2) { 2 } else { 1 };
        bands[0].minus[0] = if edges == 2 { fft.row_of(side / 2) } else { side };

        let pair = |x| EdgePair { row: fft.row_of(x), opposite_row: row_of_opposite(x) };
        let listed =
            (0..edges).flat_map(|edge| (0..=side / 2).map(move |x| Wave { y: edge * side / 2, x })).collect();
        Self { side, bands, edge_pairs: (0..=side / 2).map(pair).collect(), edges, listed, frequency_of_row }
    }

    /// The same waves, all listed one by one.
    pub fn without_bands(mut self) -> Self {
        let in_bands = (0..self.first_listed_group()).flat_map(|group| self.waves_of(group)).flatten();
        self.listed = self.listed.iter().copied().chain(in_bands).collect();
        self.bands.clear();
        self
    }

    /// A spectrum has n groups of eight modes for each band, and then those of the listed waves.
    pub fn group_count(&self) -> usize {
        self.first_listed_group() + self.listed.len().div_ceil(WIDTH)
    }

    pub fn first_listed_group(&self) -> usize {
        self.bands.len() * self.side
    }

    pub fn waves_of(&self, group: usize) -> [Option<Wave>; WIDTH] {
        if let Some(band) = self.bands.get(group / self.side) {
            let x = self.frequency_of_row[group % self.side];
            return band
                .plus
                .map(|row| self.frequency_of_row.get(row).filter(|&&y| y > 0).map(|&y| Wave { y, x }));
        }
        std::array::from_fn(|lane| {
            self.listed.get((group - self.first_listed_group()) * WIDTH + lane).copied()
        })
    }
}
