//! The spins and their auxiliary fields, and the move of one sublattice.

use fearless_simd::{Simd, f32x8, prelude::*};
use num_complex::Complex32;

use super::{
    partition::Partition,
    tables::{Tables, Tensors},
};
use crate::{
    fourier::{Complex8, Modes, Modes8, Octet, Plane, WIDTH},
    model::{Couplings, Spins},
    random::{WideGenerator, WideSeed, WideVonMises},
};

/// Each list has an entry for each sublattice.
pub struct System {
    pub partition: Partition,
    pub tables: Tables,
    pub temperature: f64,
    /// The uniform field h.
    pub uniform_field: [f64; 2],
    /// In strips, as by [`Partition::gather`].
    pub spins: Vec<Vec<Octet>>,
    /// The number of sites that hold a spin.
    pub spin_counts: Vec<usize>,
    /// The transform of the spins.
    pub spectra: Vec<Vec<Modes>>,
    /// The transform of u.
    pub auxiliary: Vec<Vec<Modes>>,
    pub plane: Plane,
    phases: Vec<Vec<Octet>>,
    von_mises: WideVonMises,
}

/// The spectra and tables of a period P with `COUNT` = P², as one target sublattice sees them.
pub struct Sources<'a, const COUNT: usize> {
    /// By their offset to the target, which is itself the first.
    spectra: [&'a [Modes]; COUNT],
    real: &'a [[Tensors; COUNT]],
    imaginary: &'a [[Tensors; COUNT]],
}

impl<'a, const COUNT: usize> Sources<'a, COUNT> {
    #[inline(always)]
    pub fn new(partition: Partition, tables: &'a Tables, spectra: &'a [Vec<Modes>], target: usize) -> Self {
        let partition = Partition { period: COUNT.isqrt(), ..partition };
        // With equal lengths, one bounds check serves for all.
        let groups = tables.roots.len();
        let mut own = Self {
            spectra: [&[]; COUNT],
            real: &tables.real.as_chunks().0[..groups],
            imaginary: tables.imaginary.as_chunks().0,
        };
        for offset in 0..COUNT {
            own.spectra[offset] = &spectra[partition.between(target, offset)][..groups];
        }
        own
    }

    /// M·S_a, the mean of u.
    #[inline(always)]
    pub fn own_field<S: Simd>(&self, simd: S, group: usize) -> Modes8<S> {
        self.real[group][0].times(self.spectra[0][group].load(simd))
    }

    /// `field` + Σ_{b≠a} D_ab·S_b.
    #[inline(always)]
    pub fn plus_others<S: Simd>(&self, simd: S, group: usize, mut field: Modes8<S>) -> Modes8<S> {
        for offset in 1..COUNT {
            let source = self.spectra[offset][group].load(simd);
            field = self.real[group][offset].times_add(source, field);
            if COUNT > 4 {
                let turned = Modes8 { x: source.x.times_i(), y: source.y.times_i() };
                field = self.imaginary[group][offset].times_add(turned, field);
            }
        }
        field
    }
}

/// Calls a method whose last generic parameter is the number of sublattices.
macro_rules! with_count {
    ($system:ident.$method:ident($($argument:expr),*)) => {
        match $system.partition.period {
            1 => $system.$method::<_, 1>($($argument),*),
            2 => $system.$method::<_, 4>($($argument),*),
            _ => $system.$method::<_, 9>($($argument),*),
        }
    };
}
pub(super) use with_count;

impl System {
    /// With no spins yet.
    pub fn new(couplings: &Couplings, temperature: f64) -> Self {
        let partition = Partition::of(couplings.geometry());
        let plane = Plane::new(partition.side, partition.extent);
        let phases_of = |sublattice| {
            let (first, period) = (partition.first_site(sublattice), partition.period as f64);
            plane.phases(first.x as f64 / period, first.y as f64 / period)
        };
        let no_modes = vec![vec![Modes::default(); plane.group_count()]; partition.count()];
        Self {
            partition,
            tables: Tables::new(couplings, partition, &plane),
            temperature,
            uniform_field: couplings.field,
            spins: vec![Vec::new(); partition.count()],
            spin_counts: vec![0; partition.count()],
            spectra: no_modes.clone(),
            auxiliary: no_modes,
            phases: (0..partition.count()).map(phases_of).collect(),
            von_mises: WideVonMises::new(partition.side),
            plane,
        }
    }

    /// u must be drawn afresh after this.
    #[inline(always)]
    pub fn set_spins<S: Simd>(&mut self, simd: S, spins: &Spins) {
        for target in 0..self.partition.count() {
            self.spins[target] = self.partition.gather(spins, target);
            let values = self.spins[target].iter().flat_map(|row| (0..WIDTH).map(|lane| row.get(lane)));
            self.spin_counts[target] = values.filter(|&spin| spin != Complex32::ZERO).count();
            for (strip, rows) in self.spins[target].chunks(self.partition.extent).enumerate() {
                self.plane.strip(strip)[..rows.len()].copy_from_slice(rows);
                self.plane.begin_forward(simd, strip, rows.len());
            }
            self.plane.end_forward(simd, &self.phases[target], &mut self.spectra[target]);
        }
    }

    /// Draws u = M·S + √(T·M)·ξ, with ξ white noise. Returns the random numbers used.
    #[inline(always)]
    pub fn draw_auxiliary<S: Simd>(&mut self, simd: S, target: usize, seed: WideSeed) -> u64 {
        /// Groups of modes drawn at a time: 4 KiB, so that the noise is still in the L1 cache when it is used.
        const BATCH: usize = 32;
        let mut random = WideGenerator::new(simd, seed);
        let own_couplings = self.tables.real.iter().step_by(self.partition.count());
        let mut laws = self.spectra[target].iter().zip(own_couplings.zip(&self.tables.roots));
        for batch in self.auxiliary[target].chunks_mut(BATCH) {
            random.fill_normal(simd, self.temperature as f32, bytemuck::cast_slice_mut(batch));
            for (u, (spins, (coupling, root))) in batch.iter_mut().zip(&mut laws) {
                u.store(root.times_add(u.load(simd), coupling.times(spins.load(simd))));
            }
        }
        random.drawn
    }

    /// u → 2·M·S − u, and then every spin reflects about H = h + u + Σ_{b≠a} D_ab·S_b.
    #[inline(always)]
    pub fn overrelax<S: Simd, const COUNT: usize>(&mut self, simd: S, target: usize) {
        let sources = Sources::<COUNT>::new(self.partition, &self.tables, &self.spectra, target);
        let auxiliary = &mut self.auxiliary[target][..self.tables.roots.len()];
        self.plane.begin_inverse(
            simd,
            &self.phases[target],
            #[inline(always)]
            |group| {
                let (mean, u) = (sources.own_field(simd, group), auxiliary[group].load(simd));
                let two = f32x8::splat(simd, 2.0);
                let u = Modes8 { x: mean.x.scaled_add(two, -u.x), y: mean.y.scaled_add(two, -u.y) };
                auxiliary[group].store(u);
                sources.plus_others(simd, group, u)
            },
        );
        let uniform_field = self.uniform_field(simd);
        for (strip, spins) in self.spins[target].chunks_mut(self.partition.extent).enumerate() {
            for (field, spin) in self.plane.end_inverse(simd, strip).iter_mut().zip(spins) {
                let moved = reflected(spin.load(simd), field.load(simd) + uniform_field);
                spin.store(moved);
                field.store(moved);
            }
            self.plane.begin_forward(simd, strip, self.partition.extent);
        }
        self.plane.end_forward(simd, &self.phases[target], &mut self.spectra[target]);
    }

    /// Draws every spin from its law ∝ exp(β·S·H), given u. Returns the random numbers used.
    #[inline(always)]
    pub fn draw_spins<S: Simd, const COUNT: usize>(&mut self, simd: S, target: usize, seed: WideSeed) -> u64 {
        let mut random = WideGenerator::new(simd, seed);
        let sources = Sources::<COUNT>::new(self.partition, &self.tables, &self.spectra, target);
        let auxiliary = &self.auxiliary[target][..];
        self.plane.begin_inverse(
            simd,
            &self.phases[target],
            #[inline(always)]
            |group| sources.plus_others(simd, group, auxiliary[group].load(simd)),
        );
        let (uniform_field, beta) =
            (self.uniform_field(simd), f32x8::splat(simd, self.temperature.recip() as f32));
        for (strip, spins) in self.spins[target].chunks_mut(self.partition.extent).enumerate() {
            let fields = &mut self.plane.end_inverse(simd, strip)[..spins.len()];
            for field in fields.iter_mut() {
                field.store((field.load(simd) + uniform_field).scaled(beta));
            }
            self.von_mises.draw(simd, &mut random, fields, spins);
            self.plane.begin_forward(simd, strip, self.partition.extent);
        }
        self.plane.end_forward(simd, &self.phases[target], &mut self.spectra[target]);
        random.drawn
    }

    /// u, and Σ_{b≠a} D_ab·S_b, at each site of a sublattice, in strips.
    #[inline(always)]
    pub fn parts_of_field<S: Simd, const COUNT: usize>(&mut self, simd: S, target: usize) -> [Vec<Octet>; 2] {
        let sources = Sources::<COUNT>::new(self.partition, &self.tables, &self.spectra, target);
        let (auxiliary, zero) = (&self.auxiliary[target], Modes::default().load(simd));
        let mut parts = [Vec::new(), Vec::new()];
        for (part, strips) in parts.iter_mut().enumerate() {
            self.plane.begin_inverse(
                simd,
                &self.phases[target],
                #[inline(always)]
                |group| match part {
                    0 => auxiliary[group].load(simd),
                    _ => sources.plus_others(simd, group, zero),
                },
            );
            for strip in 0..self.partition.extent.div_ceil(WIDTH) {
                strips.extend_from_slice(&self.plane.end_inverse(simd, strip)[..self.partition.extent]);
            }
        }
        parts
    }

    #[inline(always)]
    fn uniform_field<S: Simd>(&self, simd: S) -> Complex8<S> {
        Complex8::splat(simd, Complex32::new(self.uniform_field[0] as f32, self.uniform_field[1] as f32))
    }

    /// The energy per spin and the mean spin, from the spectra, summed in double precision.
    #[inline(always)]
    pub fn measure<S: Simd, const COUNT: usize>(&self, simd: S) -> (f64, [f64; 2]) {
        let spin_count = self.spin_counts.iter().sum::<usize>() as f64;
        let (mut sums, mut mean) = ([0.0; WIDTH], [0.0; 2]);
        for (target, spectrum) in self.spectra.iter().enumerate() {
            let sources = Sources::<COUNT>::new(self.partition, &self.tables, &self.spectra, target);
            for (group, modes) in spectrum.iter().enumerate() {
                let (spins, field) =
                    (modes.load(simd), sources.plus_others(simd, group, sources.own_field(simd, group)));
                let products = (spins.x.dot(field.x) + spins.y.dot(field.y)).to_array();
                for lane in 0..sums.len() {
                    sums[lane] += f64::from(products[lane]);
                }
            }
            let uniform = &spectrum[self.plane.uniform_group()];
            mean[0] += f64::from(uniform.x.re[0]) * self.partition.side as f64 / spin_count;
            mean[1] += f64::from(uniform.y.re[0]) * self.partition.side as f64 / spin_count;
        }
        // M has λ·I in it, which adds λ for each spin.
        let pairs = sums.iter().sum::<f64>() / spin_count - self.tables.lambda;
        (-0.5 * pairs - self.uniform_field[0] * mean[0] - self.uniform_field[1] * mean[1], mean)
    }
}

/// 2(S·H)H/|H|² − S. Rounding cannot pile up in the length, since every cycle draws the spin afresh.
#[inline(always)]
pub fn reflected<S: Simd>(spin: Complex8<S>, field: Complex8<S>) -> Complex8<S> {
    // u is noisy, so H vanishes only in the lanes that hold no spin. There, 0/0 must be 0.
    let field_squared = field.re.mul_add(field.re, field.im.mul_add(field.im, 1e-30));
    let along = spin.dot(field);
    field.scaled_add((along + along) / field_squared, -spin)
}
