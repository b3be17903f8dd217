//! The paper's effective-field method: keep every site's field, and update all those in reach
//! after an accepted move.

use bytemuck::cast;
use fearless_simd::{Level, Simd, dispatch, prelude::*};

use super::{BLOCK, Block, FieldSource};
use crate::{
    model::{Couplings, Fft2, Geometry, NearBox, Offset, Site, Spins, Tensor, Vec2},
    support::simd::{LANES, Lanes, load_at},
};

/// Updates that one cached field may take before rounding is cleared by a rebuild.
const UPDATES_BETWEEN_REBUILDS: usize = 1 << 16;

/// The couplings to the row Δy away, for Δx from `first` to `last`; zero outside the box.
struct CoupledRow {
    dy: i32,
    first: i32,
    last: i32,
    /// D_xx, D_xy and D_yy by Δx mod L, with a vector's length repeated at the end.
    tensors: [Vec<f32>; 3],
}

pub struct Cached {
    level: Level,
    torus: Geometry,
    /// Only its fields are kept true.
    sample: Geometry,
    coupled_rows: Vec<CoupledRow>,
    /// [H_x, H_y] of 16 sites each, with rows padded to whole vectors.
    fields: Vec<[Lanes; 2]>,
    vectors_per_row: usize,
    /// The fields and the changes of the open block.
    open: (Block, Block),
    fft: Fft2,
    /// The box's D(k)/N.
    spectrum: Vec<Tensor<f32>>,
    sweeps_between_rebuilds: u64,
    box_size: u64,
    pairs: u64,
}

impl Cached {
    pub fn new(level: Level, couplings: &Couplings, near: NearBox, spins: &Spins) -> Self {
        let (torus, sample) = (couplings.torus(), couplings.geometry());
        let mut fft = Fft2::new(torus);
        let spectrum = fft.transform_coupling(|offset| couplings.within(near, offset));
        let spectrum = spectrum.iter().map(|d| d.scaled(1.0 / spectrum.len() as f64)).collect();
        let (box_size, vectors_per_row) =
            (near.site_count().min(sample.site_count()), sample.size().div_ceil(LANES));
        let mut cached = Self {
            level,
            torus,
            sample,
            coupled_rows: coupled_rows(couplings, near),
            fields: vec![Default::default(); vectors_per_row * sample.size()],
            vectors_per_row,
            open: Default::default(),
            fft,
            spectrum,
            sweeps_between_rebuilds: (UPDATES_BETWEEN_REBUILDS / box_size.max(1)).max(1) as u64,
            box_size: box_size as u64,
            pairs: 0,
        };
        cached.rebuild(spins);
        cached
    }

    /// Computes every field afresh, as a convolution by FFT.
    fn rebuild(&mut self, spins: &Spins) {
        self.fft.transform_spins(spins);
        let (s, spectrum) = (&mut self.fft.values, &self.spectrum);
        Fft2::for_opposite_pairs(self.torus, |k, minus_k| {
            let (d, plus, minus) = (spectrum[k], s[k], s[minus_k]);
            (s[k], s[minus_k]) = (d.complex_field(plus, minus.conj()), d.complex_field(minus, plus.conj()));
        });
        self.fft.invert();
        for site in self.sample.sites() {
            let field = self.fft.values[self.torus.index(site)];
            self.set_field(site, Vec2::new(field.re as f32, field.im as f32));
        }
    }

    fn field(&self, site: Site) -> Vec2 {
        let [x, y] = &self.fields[site.y * self.vectors_per_row + site.x / LANES];
        Vec2::new(x.0[site.x % LANES], y.0[site.x % LANES])
    }

    fn set_field(&mut self, site: Site, field: Vec2) {
        let [x, y] = &mut self.fields[site.y * self.vectors_per_row + site.x / LANES];
        (x.0[site.x % LANES], y.0[site.x % LANES]) = (field.x, field.y);
    }

    /// Adds the field of a block's moves, given as (x, S′ − S), in one pass over the cache.
    #[inline(always)]
    fn add_field_of_moves<S: Simd>(&mut self, simd: S, y: usize, moves: &[(usize, Vec2)]) {
        let (torus, size, in_use) = (self.torus, self.torus.size(), self.vectors_per_row);
        let (leftmost, rightmost) = (moves[0].0 as i32, moves[moves.len() - 1].0 as i32);
        for row in &self.coupled_rows {
            let start = torus.wrap(y as i32 + row.dy) * in_use;
            let Some(fields) = self.fields.get_mut(start..start + in_use) else { continue };
            // The vectors in reach are a run that may go on at the start of the row.
            let from = torus.wrap(leftmost + row.first);
            let to = from + (rightmost + row.last - leftmost - row.first) as usize + 1;
            let wrapped = to.saturating_sub(size).div_ceil(LANES).min(from / LANES);
            let [xx, xy, yy] = &row.tensors;
            let (xx, xy, yy) = (&xx[..size + LANES], &xy[..size + LANES], &yy[..size + LANES]);
            for vectors in [0..wrapped.min(in_use), from / LANES..to.min(size).div_ceil(LANES).min(in_use)] {
                for vector in vectors {
                    let [field_x, field_y] = &mut fields[vector];
                    let (mut hx, mut hy) = (field_x.load(simd), field_y.load(simd));
                    for &(x, change) in moves {
                        let dx = (vector * LANES).wrapping_sub(x);
                        let dx = dx.min(dx.wrapping_add(size));
                        let xy = load_at(simd, xy, dx);
                        hx = xy.mul_add(change.y, load_at(simd, xx, dx).mul_add(change.x, hx));
                        hy = xy.mul_add(change.x, load_at(simd, yy, dx).mul_add(change.y, hy));
                    }
                    field_x.store(hx);
                    field_y.store(hy);
                }
            }
        }
    }
}

impl FieldSource for Cached {
    fn begin_sweep(&mut self, sweeps: u64, spins: &Spins) {
        if sweeps > 0 && sweeps.is_multiple_of(self.sweeps_between_rebuilds) {
            self.rebuild(spins);
        }
    }

    fn open_block(&mut self, first: Site) -> (&Block, &mut Block) {
        let [x, y] = &self.fields[first.y * self.vectors_per_row + first.x / LANES];
        let (x, y) = (&x.0[first.x % LANES..][..BLOCK], &y.0[first.x % LANES..][..BLOCK]);
        self.open = (std::array::from_fn(|i| Vec2::new(x[i], y[i])), Block::default());
        (&self.open.0, &mut self.open.1)
    }

    fn commit_block(&mut self, first: Site) {
        let (mut moves, mut count) = ([(0, Vec2::ZERO); BLOCK], 0);
        for (i, &change) in self.open.1.iter().enumerate() {
            moves[count] = (first.x + i, change);
            count += usize::from(cast::<_, u64>(change) != 0);
        }
        if count > 0 {
            self.pairs += count as u64 * self.box_size;
            dispatch!(self.level, simd => self.add_field_of_moves(simd, first.y, &moves[..count]));
        }
    }

    fn pair_evaluations(&self) -> u64 {
        self.pairs
    }

    fn saved_fields(&self) -> Vec<Vec2> {
        self.sample.sites().map(|site| self.field(site)).collect()
    }

    fn restore(&mut self, saved: &[Vec2]) {
        self.sample.sites().zip(saved).for_each(|(site, &field)| self.set_field(site, field));
    }
}

fn coupled_rows(couplings: &Couplings, near: NearBox) -> Vec<CoupledRow> {
    let length = couplings.torus().size() + LANES;
    let rows_in_sample = couplings.geometry().size() as u32;
    let mut rows: Vec<CoupledRow> = Vec::new();
    for Offset { dx, dy } in near.offsets().filter(|offset| offset.dy.unsigned_abs() < rows_in_sample) {
        match rows.last_mut() {
            Some(row) if row.dy == dy => row.last = dx,
            _ => {
                let tensor_at = |dx| couplings.within(near, Offset::new(dx as i32, dy)).scaled(1.0);
                let (xx, (xy, yy)) = (0..length).map(tensor_at).map(|d| (d.xx, (d.xy, d.yy))).unzip();
                rows.push(CoupledRow { dy, first: dx, last: dx, tensors: [xx, xy, yy] });
            }
        }
    }
    rows
}
