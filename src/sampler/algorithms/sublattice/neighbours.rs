//! Spins in strips, and the fields that their nearest neighbours exert.

use fearless_simd::{Simd, prelude::*};
use num_complex::Complex32;

use super::partition::Partition;
use crate::{
    fourier::Complex,
    model::{Couplings, Offset},
    support::vector::{MOST_LANES, Vector},
};

pub struct Neighbours<V: Vector> {
    pub simd: V::Set,
    pub partition: Partition,
    pub couplings: Couplings,
    /// Of each sublattice, in strips as by [`Partition::gather`].
    pub spins: Vec<Vec<Complex<V>>>,
}

impl<V: Vector> Neighbours<V> {
    /// Sets `fields` to h + `exchange`·Σ S over the neighbours of each site in one strip of a sublattice.
    pub fn find_fields(&self, target: usize, strip: usize, exchange: f64, fields: &mut [Complex<V>]) {
        let (Partition { period, extent, sample, .. }, first) =
            (self.partition, self.partition.first_site(target));
        let (simd, h, columns) =
            (self.simd, self.couplings.uniform_field(), V::LEN.min(extent - strip * V::LEN));
        // A row or column of a sublattice, from −1 to its extent. `None` beyond a free edge.
        let wrapped = |index: i32| match index {
            _ if (0..extent as i32).contains(&index) => Some(index as usize),
            _ => sample.is_periodic().then(|| if index < 0 { extent - 1 } else { 0 }),
        };
        // A neighbour's place in its cell of P×P sites, and the step to that cell.
        let in_cell = |index: i32| match index {
            -1 => (period - 1, -1),
            _ if index as usize == period => (0, 1),
            _ => (index as usize, 0),
        };
        let bonds = sample.grid().bonds().iter().flat_map(|&bond| [bond, Offset::new(-bond.dx, -bond.dy)]);
        simd.vectorize(
            #[inline(always)]
            || {
                fields.fill(Complex::splat(simd, Complex32::new(h.x, h.y)));
                // With one sublattice, its own spins are away while it moves.
                for bond in bonds.filter(|_| exchange != 0.0) {
                    let [(x, right), (y, up)] =
                        [first.x as i32 + bond.dx, first.y as i32 + bond.dy].map(in_cell);
                    let source = &self.spins[y * period + x];
                    // The column that a shift brings into the strip.
                    let incoming =
                        wrapped((strip * V::LEN) as i32 + if right < 0 { -1 } else { columns as i32 });
                    for (row, field) in fields.iter_mut().enumerate() {
                        let Some(row) = wrapped(row as i32 + up) else { continue };
                        let mut neighbours = source[strip * extent + row];
                        if right != 0 {
                            let edge = incoming
                                .map(|column| source[column / V::LEN * extent + row].get(column % V::LEN));
                            let edge = Complex::<V>::splat(simd, edge.unwrap_or(Complex32::ZERO));
                            neighbours.re = shifted(neighbours.re, right, edge.re, columns);
                            neighbours.im = shifted(neighbours.im, right, edge.im, columns);
                        }
                        *field = neighbours.scaled_add(V::splat(simd, exchange as f32), *field);
                    }
                }
            },
        );
    }

    /// Of one strip of every sublattice: E = −Σ S·(h + ½J·Σ_neighbours S), and ΣS, summed in double precision.
    #[inline(always)]
    pub fn totals(&self, strip: usize, fields: &mut [Complex<V>]) -> [f64; 3] {
        let mut sums = [[0.0; MOST_LANES]; 3];
        for (target, spins) in self.spins.iter().enumerate() {
            self.find_fields(target, strip, 0.5 * self.couplings.exchange, fields);
            for (spin, field) in spins[strip * self.partition.extent..].iter().zip(&*fields) {
                for (sums, terms) in sums.iter_mut().zip([-spin.dot(*field), spin.re, spin.im]) {
                    (0..V::LEN).for_each(|lane| sums[lane] += f64::from(terms[lane]));
                }
            }
        }
        sums.map(|lanes| lanes[..V::LEN].iter().sum())
    }
}

/// Each of the first `columns` lanes gets its neighbour to the `right` (±1), and the one that has none gets `edge`.
#[inline(always)]
fn shifted<V: Vector>(lanes: V, right: i32, edge: V, columns: usize) -> V {
    if right < 0 {
        V::first_lanes(lanes.token(), 1).select(edge, lanes.rotate_elements_right::<1>())
    } else {
        V::first_lanes(lanes.token(), columns - 1).select(lanes.rotate_elements_left::<1>(), edge)
    }
}
