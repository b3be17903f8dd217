//! The transform of an n×n plane of two-component vectors.
//!
//! With the right [`Plane::phases`] it keeps lengths and angles: the real and imaginary parts of the
//! modes are orthonormal coordinates. So white noise stays white, and energies are plain sums.

use std::f64::consts::{FRAC_1_SQRT_2, TAU};

use bytemuck::{Pod, Zeroable};
use fearless_simd::Simd;
use num_complex::{Complex32, Complex64};

use super::{
    Complex8, Octet, WIDTH, Wave,
    column::ColumnFft,
    direct::{self, Direct},
    transpose,
    waves::Layout,
};

/// The transforms of the x and y components at eight wave vectors.
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct Modes {
    pub x: Octet,
    pub y: Octet,
}

/// [`Modes`] in registers.
#[derive(Clone, Copy)]
pub struct Modes8<S: Simd> {
    pub x: Complex8<S>,
    pub y: Complex8<S>,
}

impl Modes {
    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S) -> Modes8<S> {
        Modes8 { x: self.x.load(simd), y: self.y.load(simd) }
    }

    #[inline(always)]
    pub fn store<S: Simd>(&mut self, modes: Modes8<S>) {
        self.x.store(modes.x);
        self.y.store(modes.y);
    }
}

/// The place of a wave in a spectrum.
#[derive(Clone, Copy, Debug)]
pub struct Slot {
    pub wave: Wave,
    pub group: usize,
    pub lane: usize,
}

/// A plan with its working space. The plane is kept in *strips* of eight columns, each with n rows
/// and a spare one. Lanes past the last column hold zeros.
pub struct Plane {
    side: usize,
    fft: ColumnFft,
    layout: Layout,
    strips: Vec<Octet>,
    /// The columns that the strips hold. The later ones are zero.
    kept_columns: usize,
    /// One band, with a row for each x or k_x: s at k, and the conjugate of s at −k.
    band: Sides,
    /// The same for the listed waves.
    listed: Sides,
    /// For a very small plane, in place of the FFTs.
    direct: Option<Direct>,
}

struct Sides {
    plus: Vec<Octet>,
    minus: Vec<Octet>,
}

impl Sides {
    fn new(rows: usize) -> Self {
        Self { plus: vec![Octet::default(); rows], minus: vec![Octet::default(); rows] }
    }

    /// X = (s(k) + s(−k)*)·phase and Y = −i·(s(k) − s(−k)*)·phase.
    #[inline(always)]
    fn separate<S: Simd>(&self, simd: S, phases: &[Octet], modes: &mut [Modes]) {
        for (((plus, minus), phase), modes) in self.plus.iter().zip(&self.minus).zip(phases).zip(modes) {
            let (plus, minus, phase) = (plus.load(simd), minus.load(simd), phase.load(simd));
            modes.store(Modes8 { x: (plus + minus) * phase, y: (minus - plus).times_i() * phase });
        }
    }

    /// The transpose of [`Self::separate`], for the groups of modes from `first` on.
    #[inline(always)]
    fn join<S: Simd>(
        &mut self,
        simd: S,
        first: usize,
        phases: &[Octet],
        modes: &mut impl FnMut(usize) -> Modes8<S>,
    ) {
        for (group, ((plus, minus), phase)) in
            (first..).zip(self.plus.iter_mut().zip(&mut self.minus).zip(phases))
        {
            let (Modes8 { x, y }, phase) = (modes(group), phase.load(simd).conj());
            plus.store((x + y.times_i()) * phase);
            minus.store((x - y.times_i()) * phase);
        }
    }
}

impl Plane {
    /// The plane is zero past its first `columns`, and is not read there, so it keeps only their strips.
    pub fn new(side: usize, columns: usize) -> Self {
        let fft = ColumnFft::new(side);
        let is_tiny = side <= direct::LARGEST_SIDE;
        let layout = Layout::new(side, &fft);
        let layout = if is_tiny { layout.without_bands() } else { layout };
        Self {
            direct: is_tiny.then(|| Direct::new(side, &layout.listed)),
            side,
            strips: vec![Octet::default(); columns.div_ceil(WIDTH) * (side + 1)],
            kept_columns: columns.next_multiple_of(WIDTH),
            band: Sides::new(side.next_multiple_of(WIDTH)),
            listed: Sides::new(layout.group_count() - layout.first_listed_group()),
            fft,
            layout,
        }
    }

    /// The groups of modes in a spectrum.
    pub fn group_count(&self) -> usize {
        self.layout.group_count()
    }

    /// Where each wave is kept, with those of one k_x together. The modes of an unused lane are zero.
    pub fn slots(&self) -> impl Iterator<Item = Slot> {
        let groups = (0..self.side).flat_map(|row| (row..self.group_count()).step_by(self.side));
        groups.flat_map(|group| {
            let waves = self.layout.waves_of(group).into_iter().enumerate();
            waves.filter_map(move |(lane, wave)| Some(Slot { wave: wave?, group, lane }))
        })
    }

    /// The group whose first lane is k = 0.
    pub fn uniform_group(&self) -> usize {
        self.layout.first_listed_group()
    }

    /// exp(−ik·δ) for a plane whose first site is at δ = (`x`, `y`), in units of its spacing, times
    /// the factor that makes the transform orthonormal.
    pub fn phases(&self, x: f64, y: f64) -> Vec<Octet> {
        let side = self.side as f64;
        let along = |shift: f64| -> Vec<_> {
            (0..self.side).map(|k| Complex64::cis(-TAU * k as f64 * shift / side)).collect()
        };
        let (along_x, along_y) = (along(x), along(y));
        let mut phases = vec![Octet::default(); self.group_count()];
        for Slot { wave, group, lane } in self.slots() {
            // A wave that is its own opposite comes in from both sides.
            let norm = if wave.is_own_opposite(self.side) { 0.5 } else { FRAC_1_SQRT_2 };
            let phase = along_x[wave.x] * along_y[wave.y] * (norm / side);
            phases[group].set(lane, Complex32::new(phase.re as f32, phase.im as f32));
        }
        phases
    }

    /// The inverse transform along x, into the strips. `modes` is asked for each group once.
    #[inline(always)]
    pub fn begin_inverse<S: Simd>(
        &mut self,
        simd: S,
        phases: &[Octet],
        mut modes: impl FnMut(usize) -> Modes8<S>,
    ) {
        let (side, first_listed) = (self.side, self.layout.first_listed_group());
        self.listed.join(simd, first_listed, &phases[first_listed..], &mut modes);
        if let Some(direct) = &self.direct {
            direct.inverse(simd, &self.listed.plus, &self.listed.minus, &mut self.strips);
        }
        for band in 0..self.layout.bands.len() {
            self.band.join(simd, band * side, &phases[band * side..][..side], &mut modes);
            if band == 0 {
                self.scatter_edges();
            }
            self.band_to_strips(simd, band);
        }
    }

    /// Ends the inverse transform of one strip, along y, and returns its n rows.
    #[inline(always)]
    pub fn end_inverse<S: Simd>(&mut self, simd: S, strip: usize) -> &mut [Octet] {
        let rows = &mut self.strips[strip * (self.side + 1)..][..self.side];
        if self.direct.is_none() {
            self.fft.inverse(simd, rows);
        }
        rows
    }

    /// The n rows of a strip, to be filled for [`Self::begin_forward`].
    #[inline(always)]
    pub fn strip(&mut self, strip: usize) -> &mut [Octet] {
        &mut self.strips[strip * (self.side + 1)..][..self.side]
    }

    /// Transforms a strip along y. Its first `filled` rows hold values, and the others count as zero.
    #[inline(always)]
    pub fn begin_forward<S: Simd>(&mut self, simd: S, strip: usize, filled: usize) {
        let rows = &mut self.strips[strip * (self.side + 1)..][..=self.side];
        rows[filled..self.side].fill(Octet::default());
        if self.direct.is_none() {
            rows[self.side] = Octet::default();
            self.fft.forward(simd, &mut rows[..self.side]);
        }
    }

    /// The transform along x, once every strip has had that along y.
    #[inline(never)]
    pub fn end_forward<S: Simd>(&mut self, simd: S, phases: &[Octet], modes: &mut [Modes]) {
        simd.vectorize(
            #[inline(always)]
            || {
                let (side, first_listed) = (self.side, self.layout.first_listed_group());
                for band in 0..self.layout.bands.len() {
                    self.strips_to_band(simd, band);
                    if band == 0 {
                        self.gather_edges();
                    }
                    self.band.separate(simd, &phases[band * side..][..side], &mut modes[band * side..]);
                }
                if let Some(direct) = &self.direct {
                    direct.forward(simd, &self.strips, &mut self.listed.plus, &mut self.listed.minus);
                }
                self.listed.separate(simd, &phases[first_listed..], &mut modes[first_listed..]);
            },
        );
    }

    #[inline(always)]
    fn strips_to_band<S: Simd>(&mut self, simd: S, band: usize) {
        let (side, lanes) = (self.side, &self.layout.bands[band]);
        if self.kept_columns < side {
            self.band.plus[self.kept_columns..].fill(Octet::default());
            self.band.minus[self.kept_columns..].fill(Octet::default());
        }
        transpose::gather::<S, false>(
            simd,
            self.strips.chunks_exact(side + 1),
            lanes.plus,
            &mut self.band.plus,
        );
        self.fft.forward(simd, &mut self.band.plus[..side]);
        transpose::gather::<S, true>(
            simd,
            self.strips.chunks_exact(side + 1),
            lanes.minus,
            &mut self.band.minus,
        );
        self.fft.forward(simd, &mut self.band.minus[..side]);
    }

    #[inline(never)]
    fn band_to_strips<S: Simd>(&mut self, simd: S, band: usize) {
        simd.vectorize(
            #[inline(always)]
            || {
                let (side, lanes) = (self.side, &self.layout.bands[band]);
                self.fft.inverse(simd, &mut self.band.plus[..side]);
                transpose::scatter::<S, false>(
                    simd,
                    &self.band.plus,
                    self.strips.chunks_exact_mut(side + 1),
                    lanes.plus,
                );
                self.fft.inverse(simd, &mut self.band.minus[..side]);
                transpose::scatter::<S, true>(
                    simd,
                    &self.band.minus,
                    self.strips.chunks_exact_mut(side + 1),
                    lanes.minus,
                );
            },
        );
    }

    /// k_y = 0 is on the plus side of the band. k_y = n/2 is on its minus side, so there the two swap roles.
    #[inline(always)]
    fn gather_edges(&mut self) {
        let (band, edges, pairs) = (&self.band, &mut self.listed, &self.layout.edge_pairs);
        for (index, pair) in pairs.iter().enumerate() {
            edges.plus[index / WIDTH].set(index % WIDTH, band.plus[pair.row].get(0));
            edges.minus[index / WIDTH].set(index % WIDTH, band.plus[pair.opposite_row].get(0).conj());
        }
        if self.layout.edges == 2 {
            for (index, pair) in (pairs.len()..).zip(pairs) {
                edges.minus[index / WIDTH].set(index % WIDTH, band.minus[pair.row].get(0));
                edges.plus[index / WIDTH].set(index % WIDTH, band.minus[pair.opposite_row].get(0).conj());
            }
        }
    }

    /// The transpose of [`Self::gather_edges`]. The lane that it adds to has no wave, and so holds zeros.
    #[inline(always)]
    fn scatter_edges(&mut self) {
        let (band, edges, pairs) = (&mut self.band, &self.listed, &self.layout.edge_pairs);
        let add = |row: &mut Octet, value: Complex32| row.set(0, row.get(0) + value);
        for (index, pair) in pairs.iter().enumerate() {
            add(&mut band.plus[pair.row], edges.plus[index / WIDTH].get(index % WIDTH));
            add(&mut band.plus[pair.opposite_row], edges.minus[index / WIDTH].get(index % WIDTH).conj());
        }
        if self.layout.edges == 2 {
            for (index, pair) in (pairs.len()..).zip(pairs) {
                add(&mut band.minus[pair.row], edges.minus[index / WIDTH].get(index % WIDTH));
                add(&mut band.minus[pair.opposite_row], edges.plus[index / WIDTH].get(index % WIDTH).conj());
            }
        }
    }
}
