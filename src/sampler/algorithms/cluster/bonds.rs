//! Drawing the bonds. A pair is bonded if a Poisson process of rate 2β·[a_i·a_j·n·D_ij·n]⁺ fires.
//!
//! Near pairs are looked at one by one. Far ones are found by Fukui–Todo from both of their ends, each at half the rate.

use fearless_simd::{Simd, f32x8, prelude::*};

use crate::{
    far::{Factors, FarPicker, FukuiTodo, Need, Rates, UnitFields, Work},
    model::{Couplings, NearBox, Offset, Site, Spins, Tensor, Vec2},
    random::{Generator, Random},
    support::simd::with_eight_lanes,
};

pub struct BondFinder {
    /// L of the sample.
    size: usize,
    radius: f64,
    /// One of each pair of opposite offsets within the radius, with its D.
    near: Vec<(Offset, Tensor<f32>)>,
    pub picker: FukuiTodo,
    /// dx and dy of each far factor, from 0 to the size of the torus.
    far_offsets: Vec<[u16; 2]>,
    /// Working space: the columns of a row that have a bond along one offset.
    bonded: Vec<u32>,
    near_pairs: u64,
}

/// A pair is cheaper to look at than to find by chance while its rate 4βg/r³ is over a half.
fn near_radius(couplings: &Couplings, temperature: f64) -> f64 {
    (8.0 * couplings.strength / temperature).cbrt().floor().max(1.0)
}

/// β·a_i·n, whose product with D·a_j·n is half the rate of a bond.
struct HalfRates(Vec2);

impl Rates for HalfRates {
    const NEED: Need = Need::Counts;

    #[inline(always)]
    fn bound(&self) -> f32 {
        self.0.length()
    }

    #[inline(always)]
    fn actual<S: Simd>(&self, g: UnitFields<S>) -> f32x8<S> {
        g.dot(self.0)
    }
}

impl BondFinder {
    pub fn new(couplings: &Couplings, temperature: f64, generator: Generator) -> Self {
        let (torus, size, radius) =
            (couplings.torus(), couplings.geometry().size(), near_radius(couplings, temperature));
        let near_box = NearBox::new(torus, radius);
        let once = |offset: Offset| {
            let [own, opposite] =
                [1, -1].map(|sign| torus.offset_index(Offset::new(sign * offset.dx, sign * offset.dy)));
            // Half way round the torus, an offset is its own opposite, and meets each of its pairs twice.
            let share = if own == opposite { 0.5 } else { 1.0 };
            (own <= opposite).then(|| (offset, couplings.at(offset).scaled(share)))
        };
        let near = near_box.offsets().filter_map(once).filter(|(_, d)| *d != Tensor::default()).collect();
        let far = Factors::new(couplings, near_box, 1);
        let offsets = far.list().iter().flat_map(|factor| far.offsets(factor.id));
        let far_offsets = offsets.map(|offset| [offset.dx as u16, offset.dy as u16]).collect();
        let picker = FukuiTodo::new(far, generator);
        Self { size, radius, near, picker, far_offsets, bonded: vec![0; size + 1], near_pairs: 0 }
    }

    /// Whether it is the one that would be built for this T, as a resumed run needs.
    pub fn suits(&self, couplings: &Couplings, temperature: f64) -> bool {
        self.radius == near_radius(couplings, temperature)
    }

    pub fn work(&self) -> Work {
        let far = self.picker.work();
        Work { pair_evaluations: far.pair_evaluations + self.near_pairs, ..far }
    }

    /// Calls `bond` for each bond that begins in row `y`. `parallel` holds a_i·n on the torus.
    #[inline]
    pub fn bonds_of_row(
        &mut self,
        y: usize,
        parallel: &Spins,
        axis: Vec2,
        beta: f32,
        random: &mut Random,
        mut bond: impl FnMut(Site, Site),
    ) {
        let (torus, row) = (parallel.geometry(), &parallel.row(y)[..self.size]);
        let wrap = |index: usize| if index < torus.size() { index } else { index - torus.size() };
        for &(offset, tensor) in &self.near {
            let (shift, other_y) = (torus.wrap(offset.dx), torus.wrap(y as i32 + offset.dy));
            if other_y >= self.size {
                continue;
            }
            let (coupling, others) = (2.0 * beta * tensor.field_of(axis).dot(axis), parallel.row(other_y));
            // The bonds are listed first, so that no branch waits on a random number.
            let mut count = 0;
            for (x, own) in row.iter().enumerate() {
                self.bonded[count] = x as u32;
                count += usize::from(coupling * own.dot(others[wrap(x + shift)]) > random.exponential());
            }
            for x in self.bonded[..count].iter().map(|&x| x as usize) {
                bond(Site { x, y }, Site { x: wrap(x + shift), y: other_y });
            }
            self.near_pairs += self.size as u64;
        }
        if self.far_offsets.is_empty() {
            return;
        }
        with_eight_lanes!(simd => for (x, &own) in row.iter().enumerate().filter(|(_, own)| **own != Vec2::ZERO) {
            self.picker.pick(simd, parallel, Site { x, y }, &HalfRates(own * beta), #[inline(always)] |far| {
                let (ids, mut real) = (far.ids.to_array(), far.events.simd_gt(0.0).to_bitmask());
                while real != 0 {
                    let [dx, dy] = self.far_offsets[ids[real.trailing_zeros() as usize] as usize].map(usize::from);
                    bond(Site { x, y }, Site { x: wrap(x + dx), y: wrap(y + dy) });
                    real &= real - 1;
                }
            });
        });
    }
}
