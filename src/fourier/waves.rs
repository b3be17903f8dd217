//! Where each wave vector of an n×n plane is kept.
//!
//! The transform of s = S_x + i·S_y at k and −k together gives those of S_x and S_y at k, so only
//! one of each such pair is kept. The transform along y leaves a row for each k_y. These rows are
//! dealt into *bands*, each with a k_y in every lane, and a row for each k_x.
//!
//! The *edges* k_y = 0 and k_y = n/2 are their own opposites, so half of their k_x are enough. They share lane 0
//! of the first band: (k_x, 0) is in the row of k_x, and (k_x, n/2) in that of −k_x. Where those two
//! rows are one, the second wave goes to a spare row.

use super::{column::ColumnFft, transpose::Rows};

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

/// The place of a wave in a spectrum.
#[derive(Clone, Copy, Debug)]
pub struct Slot {
    pub wave: Wave,
    pub band: usize,
    pub row: usize,
    pub lane: usize,
}

/// For each lane, the row of a strip that holds its k_y, and the one that holds −k_y. An unused lane has the
/// spare row, n. The first band has k_y = n/2 in place of −0.
pub struct BandRows {
    pub plus: Rows,
    pub minus: Rows,
}

pub struct Layout {
    side: usize,
    width: usize,
    pub bands: Vec<BandRows>,
    /// The rows of k_x and of −k_x, for 0 < k_x < n/2.
    pub opposite_rows: Vec<[usize; 2]>,
    /// The rows of k_x = 0, and of n/2 if that is whole. Their number here is their lane in the spare row.
    pub lone_rows: Vec<usize>,
    frequency_of_row: Vec<usize>,
    /// If there are any, these fill the lanes of one band in their order, in place of all the above.
    pub listed: Vec<Wave>,
}

impl Layout {
    pub fn new(side: usize, width: usize, fft: &ColumnFft) -> Self {
        let mut frequency_of_row: Vec<_> = (0..side).collect();
        frequency_of_row.sort_by_key(|&frequency| fft.row_of(frequency));
        let rows_of = |k: usize| [fft.row_of(k), fft.row_of((side - k) % side)];
        let lone_rows: Vec<_> = (0..side).filter(|k| 2 * k % side == 0).map(|k| fft.row_of(k)).collect();

        let kept: Vec<_> = frequency_of_row.iter().copied().filter(|&y| 2 * y < side).collect();
        let band = |frequencies: &[usize]| {
            let rows = |sign: usize| {
                std::array::from_fn(|lane| frequencies.get(lane).map_or(side, |&y| rows_of(y)[sign]))
            };
            BandRows { plus: rows(0), minus: rows(1) }
        };
        let mut bands: Vec<_> = kept.chunks(width).map(band).collect();
        bands[0].minus[0] = lone_rows.get(1).copied().unwrap_or(side);
        let opposite_rows = (1..side.div_ceil(2)).map(rows_of).collect();
        Self { side, width, bands, opposite_rows, lone_rows, frequency_of_row, listed: Vec::new() }
    }

    /// The same waves, sorted and with no gaps between them.
    pub fn packed(self) -> Self {
        let mut listed: Vec<_> = self.slots().map(|slot| slot.wave).collect();
        listed.sort_unstable();
        Self { listed, ..self }
    }

    /// The rows of a band that hold waves.
    pub fn row_count(&self, band: usize) -> usize {
        match self.listed.len() {
            0 => self.side + usize::from(band == 0 && self.side.is_multiple_of(2)),
            count => count.div_ceil(self.width),
        }
    }

    /// Row by row, so that those of one k_x come together.
    pub fn slots(&self) -> impl Iterator<Item = Slot> {
        let rows = (0..=self.side).flat_map(|row| (0..self.bands.len()).map(move |band| (band, row)));
        rows.filter(|&(band, row)| row < self.row_count(band)).flat_map(move |(band, row)| {
            (0..self.width)
                .filter_map(move |lane| Some(Slot { wave: self.wave_at(band, row, lane)?, band, row, lane }))
        })
    }

    fn wave_at(&self, band: usize, row: usize, lane: usize) -> Option<Wave> {
        if !self.listed.is_empty() {
            return self.listed.get(row * self.width + lane).copied();
        }
        let on_far_edge = |x| self.side.is_multiple_of(2).then_some(Wave { y: self.side / 2, x });
        let Some(&x) = self.frequency_of_row.get(row) else {
            return on_far_edge(self.frequency_of_row[*self.lone_rows.get(lane)?]);
        };
        match *self.frequency_of_row.get(self.bands[band].plus[lane])? {
            0 if 2 * x > self.side => on_far_edge(self.side - x),
            y => Some(Wave { y, x }),
        }
    }
}
