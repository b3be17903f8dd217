//! The half of a move that is done in Fourier space, for one band of wave vectors.

use fearless_simd::Simd;

use super::{
    partition::Partition,
    tables::{Tables, Tensors},
};
use crate::{
    fourier::{Complex, Modes, Plane, Spectrum},
    platform::IS_BROWSER,
    random::WideGenerator,
    support::vector::{MOST_LANES, Vector},
};

/// Each list has an entry for each sublattice.
pub struct Band<V> {
    index: usize,
    partition: Partition,
    pub tables: Tables<V>,
    phases: Vec<Vec<Complex<V>>>,
    /// The transform of the spins. While a sublattice moves, its entry holds its field on the way to the strips.
    pub spectra: Vec<Spectrum<V>>,
    /// The transform of u: u_x and u_y for each row.
    pub auxiliary: Vec<Vec<[Complex<V>; 2]>>,
}

/// The other sublattices of a period P with `COUNT` = P², as one target sees them.
struct Sources<'a, V, const COUNT: usize> {
    /// S_x and S_y, by their offset to the target. The first entry, its own, is empty.
    spectra: [[&'a [Complex<V>]; 2]; COUNT],
    real: &'a [[Tensors<V>; COUNT]],
    imaginary: &'a [[Tensors<V>; COUNT]],
}

impl<'a, V: Vector, const COUNT: usize> Sources<'a, V, COUNT> {
    #[inline(always)]
    fn new(
        partition: Partition,
        tables: &'a Tables<V>,
        spectrum: impl Fn(usize) -> &'a Spectrum<V>,
        target: usize,
    ) -> Self {
        let partition = Partition { period: COUNT.isqrt(), ..partition };
        // With equal lengths, one bounds check serves for all.
        let rows = tables.roots.len();
        let mut own = Self {
            spectra: [[&[]; 2]; COUNT],
            real: &tables.real.as_chunks().0[..rows],
            imaginary: tables.imaginary.as_chunks().0,
        };
        for offset in 1..COUNT {
            let Spectrum { x, y } = spectrum(partition.between(target, offset));
            own.spectra[offset] = [&x[..rows], &y[..rows]];
        }
        own
    }

    /// `field` + Σ_{b≠a} D_ab·S_b.
    #[inline(always)]
    fn added_to(&self, row: usize, field: Modes<V>) -> Modes<V> {
        // With two sums, the multipliers need not wait for one long chain. A browser has no registers for that.
        const SUMS: usize = if IS_BROWSER { 1 } else { 2 };
        let zero = Complex::zero(field.x.simd());
        let mut sums = [field, Modes { x: zero, y: zero }];
        for offset in 1..COUNT {
            let source = Modes { x: self.spectra[offset][0][row], y: self.spectra[offset][1][row] };
            let sum = &mut sums[offset % SUMS];
            *sum = self.real[row][offset].times_add(source, *sum);
            if COUNT > 4 {
                let turned = Modes { x: source.x.times_i(), y: source.y.times_i() };
                *sum = self.imaginary[row][offset].times_add(turned, *sum);
            }
            // Or the compiler for WebAssembly would load every term before it adds any.
            if IS_BROWSER {
                std::hint::black_box(*sum);
            }
        }
        if SUMS.min(COUNT) == 1 {
            sums[0]
        } else {
            Modes { x: sums[0].x + sums[1].x, y: sums[0].y + sums[1].y }
        }
    }
}

/// Calls a method whose generic parameter is the number of sublattices, compiled for the instruction set.
macro_rules! with_count {
    ($simd:expr, $band:ident.$method:ident($($argument:expr),*)) => {
        match $band.partition.period {
            1 => $simd.vectorize(#[inline(always)] move || $band.$method::<1>($($argument),*)),
            2 => $simd.vectorize(#[inline(always)] move || $band.$method::<4>($($argument),*)),
            _ => $simd.vectorize(#[inline(always)] move || $band.$method::<9>($($argument),*)),
        }
    };
}

impl<V: Vector> Band<V> {
    /// All bands, with no spins yet.
    pub fn all(partition: Partition, plane: &Plane<V>, tables: Vec<Tables<V>>) -> Vec<Self> {
        let phases_of = |sublattice| {
            let (first, period) = (partition.first_site(sublattice), partition.period as f64);
            plane.phases(first.x as f64 / period, first.y as f64 / period).into_iter()
        };
        let mut phases: Vec<_> = (0..partition.count()).map(phases_of).collect();
        let band = |(index, tables)| Self {
            index,
            partition,
            tables,
            phases: phases.iter_mut().filter_map(Iterator::next).collect(),
            spectra: vec![plane.new_spectrum(); partition.count()],
            auxiliary: vec![vec![[Complex::zero(plane.simd); 2]; plane.row_count(index)]; partition.count()],
        };
        tables.into_iter().enumerate().map(band).collect()
    }

    /// Ends the transform of the spins of `moved`, if the strips have begun one.
    pub fn take_spins(
        &mut self,
        plane: &Plane<V>,
        moved: Option<usize>,
        strips: &[Complex<V>],
        scratch: &mut [Complex<V>],
    ) {
        let Some(moved) = moved else { return };
        let (index, phases, spectrum) = (self.index, &self.phases[moved][..], &mut self.spectra[moved]);
        plane.simd.vectorize(
            #[inline(always)]
            move || plane.forward_band(index, strips, phases, spectrum, scratch),
        );
    }

    /// Draws u = M·S + √(T·M)·ξ, with ξ white noise. Returns the random numbers used.
    pub fn draw_auxiliary(&mut self, target: usize, temperature: f32, random: WideGenerator<V>) -> u64 {
        /// Rows drawn at a time, so that the noise is still in the L1 cache when it is used.
        const BATCH: usize = 32;
        let Spectrum { x, y } = &self.spectra[target];
        let own_couplings = self.tables.real.iter().step_by(self.partition.count());
        let laws = x.iter().zip(y).zip(own_couplings.zip(&self.tables.roots));
        x[0].simd().vectorize(
            #[inline(always)]
            || {
                let (mut random, mut laws) = (random, laws);
                for batch in self.auxiliary[target].chunks_mut(BATCH) {
                    random.fill_normal(temperature, batch.as_flattened_mut());
                    for (u, ((&x, &y), (coupling, root))) in batch.iter_mut().zip(&mut laws) {
                        let drawn =
                            root.times_add(Modes { x: u[0], y: u[1] }, coupling.times(Modes { x, y }));
                        *u = [drawn.x, drawn.y];
                    }
                }
                random.drawn
            },
        )
    }

    /// With `reflects`, first u → 2·M·S − u. Then begins the inverse transform of u + Σ_{b≠a} D_ab·S_b.
    pub fn send_field(
        &mut self,
        plane: &Plane<V>,
        target: usize,
        reflects: bool,
        scratch: &mut [Complex<V>],
    ) {
        let band = &mut *self;
        with_count!(plane.simd, band.put_field(target, reflects));
        plane.inverse_band(self.index, &mut self.spectra[target], scratch);
    }

    #[inline(always)]
    fn put_field<const COUNT: usize>(&mut self, target: usize, reflects: bool) {
        let (before, rest) = self.spectra.split_at_mut(target);
        let Some((own, after)) = rest.split_first_mut() else { return };
        let other = |index: usize| before.get(index).unwrap_or_else(|| &after[index - target - 1]);
        let sources = Sources::<V, COUNT>::new(self.partition, &self.tables, other, target);
        let rows = sources.real.len();
        let (xs, ys, phases) = (&mut own.x[..rows], &mut own.y[..rows], &self.phases[target][..rows]);
        let (auxiliary, two) = (&mut self.auxiliary[target][..rows], V::splat(xs[0].simd(), 2.0));
        for row in 0..rows {
            let [mut x, mut y] = auxiliary[row];
            if reflects {
                let mean = sources.real[row][0].times(Modes { x: xs[row], y: ys[row] });
                (x, y) = (mean.x.scaled_add(two, -x), mean.y.scaled_add(two, -y));
                auxiliary[row] = [x, y];
            }
            Modes { x: xs[row], y: ys[row] } = sources.added_to(row, Modes { x, y }).joined(phases[row]);
        }
    }

    /// u alone, ready for the strips.
    pub fn auxiliary_field(&self, plane: &Plane<V>, target: usize) -> Spectrum<V> {
        let mut field = plane.new_spectrum();
        for (row, (&[x, y], &phase)) in self.auxiliary[target].iter().zip(&self.phases[target]).enumerate() {
            Modes { x: field.x[row], y: field.y[row] } = Modes { x, y }.joined(phase);
        }
        plane.inverse_band(self.index, &mut field, &mut plane.new_scratch());
        field
    }

    /// Σ_a S_a·(M·S_a + Σ_{b≠a} D_ab·S_b) over these waves, in double precision.
    pub fn pair_sum(&self, simd: V::Set) -> f64 {
        with_count!(simd, self.sum_pairs())
    }

    #[inline(always)]
    fn sum_pairs<const COUNT: usize>(&self) -> f64 {
        let mut sums = [0.0; MOST_LANES];
        for (target, Spectrum { x, y }) in self.spectra.iter().enumerate() {
            let sources =
                Sources::<V, COUNT>::new(self.partition, &self.tables, |index| &self.spectra[index], target);
            for (row, (own, (&x, &y))) in sources.real.iter().zip(x.iter().zip(y)).enumerate() {
                let field = sources.added_to(row, own[0].times(Modes { x, y }));
                let products = x.dot(field.x) + y.dot(field.y);
                (0..V::LEN).for_each(|lane| sums[lane] += f64::from(products[lane]));
            }
        }
        sums[..V::LEN].iter().sum()
    }
}
