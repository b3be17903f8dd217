//! The half of a move that is done in Fourier space, for one band of wave vectors.

use std::ops::Range;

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

/// How far the field of a sublattice has come when its turn begins.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Turn {
    /// u has just been drawn.
    Drawn,
    /// u is to be reflected.
    Alone,
    /// So is that of the next sublattice, whose field is begun too. The two need the same tables and mostly the
    /// same spectra, which then pass through the cache only once.
    FirstOfPair,
    /// Its field lacks only the term of the sublattice before.
    SecondOfPair,
}

impl Turn {
    /// Of one of the `targets` that are reflected in turn. Of four sublattices, 0 and 1 can be a pair, and 2 and 3.
    pub fn of_reflection(partition: Partition, target: usize, targets: &Range<usize>) -> Self {
        // A browser runs out of registers with a pair.
        match !IS_BROWSER && partition.period == 2 && targets.contains(&(target ^ 1)) {
            false => Self::Alone,
            true if target.is_multiple_of(2) => Self::FirstOfPair,
            true => Self::SecondOfPair,
        }
    }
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
        let mut sum = field;
        // In the order of a pair's two halves, so that pairing changes no rounding.
        for offset in (1..COUNT).rev() {
            let source = Modes { x: self.spectra[offset][0][row], y: self.spectra[offset][1][row] };
            sum = self.real[row][offset].times_add(source, sum);
            if COUNT > 4 {
                let turned = Modes { x: source.x.times_i(), y: source.y.times_i() };
                sum = self.imaginary[row][offset].times_add(turned, sum);
            }
            // Or the compiler for WebAssembly would load every term before it adds any.
            if IS_BROWSER {
                std::hint::black_box(sum);
            }
        }
        sum
    }
}

/// u → 2·M·S − u, which is also returned.
#[inline(always)]
fn reflect<V: Vector>(u: &mut [Complex<V>; 2], own_coupling: &Tensors<V>, spins: Modes<V>) -> Modes<V> {
    let reflected = own_coupling.doubled().times_add(spins, Modes { x: -u[0], y: -u[1] });
    *u = [reflected.x, reflected.y];
    reflected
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
        let shift = |sublattice| {
            let first = partition.first_site(sublattice);
            [first.x, first.y].map(|steps| steps as f64 / partition.period as f64)
        };
        let phases = plane.phases(&(0..partition.count()).map(shift).collect::<Vec<_>>());
        let band = |(index, (tables, phases))| Self {
            index,
            partition,
            tables,
            phases,
            spectra: vec![plane.new_spectrum(); partition.count()],
            auxiliary: vec![vec![[Complex::zero(plane.simd); 2]; plane.row_count(index)]; partition.count()],
        };
        tables.into_iter().zip(phases).enumerate().map(band).collect()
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

    /// Begins the inverse transform of u + Σ_{b≠a} D_ab·S_b.
    pub fn send_field(&mut self, plane: &Plane<V>, target: usize, turn: Turn, scratch: &mut [Complex<V>]) {
        plane.simd.vectorize(
            #[inline(always)]
            move || {
                match turn {
                    Turn::FirstOfPair => self.put_first_field(target),
                    Turn::SecondOfPair => self.put_second_field(target),
                    _ => self.put_whole_field(plane.simd, target, turn == Turn::Alone),
                }
                plane.inverse_band(self.index, &mut self.spectra[target], scratch);
            },
        );
    }

    #[inline(never)]
    fn put_whole_field(&mut self, simd: V::Set, target: usize, reflects: bool) {
        with_count!(simd, self.put_field(target, reflects));
    }

    #[inline(always)]
    fn put_field<const COUNT: usize>(&mut self, target: usize, reflects: bool) {
        let (before, rest) = self.spectra.split_at_mut(target);
        let Some((own, after)) = rest.split_first_mut() else { return };
        let other = |index: usize| before.get(index).unwrap_or_else(|| &after[index - target - 1]);
        let sources = Sources::<V, COUNT>::new(self.partition, &self.tables, other, target);
        let rows = sources.real.len();
        let (xs, ys, phases) = (&mut own.x[..rows], &mut own.y[..rows], &self.phases[target][..rows]);
        let auxiliary = &mut self.auxiliary[target][..rows];
        for row in 0..rows {
            let u = match reflects {
                true => reflect(&mut auxiliary[row], &sources.real[row][0], Modes { x: xs[row], y: ys[row] }),
                false => Modes { x: auxiliary[row][0], y: auxiliary[row][1] },
            };
            Modes { x: xs[row], y: ys[row] } = sources.added_to(row, u).joined(phases[row]);
        }
    }

    /// With a period of 2, the offset between two sublattices is the exclusive or of their numbers.
    #[inline(always)]
    fn put_first_field(&mut self, target: usize) {
        let rows = self.tables.roots.len();
        let (tables, phases) = (&self.tables.real.as_chunks().0[..rows], &self.phases[target][..rows]);
        let spectra = self.spectra.get_disjoint_mut([0, 1, 2, 3].map(|offset| target ^ offset));
        let (Ok([a, b, c, d]), [u_a, u_b, ..]) = (spectra, &mut self.auxiliary[target..]) else { return };
        let (mut a, mut b, c, d) =
            (a.first_rows(rows), b.first_rows(rows), c.first_rows(rows), d.first_rows(rows));
        let (u_a, u_b) = (&mut u_a[..rows], &mut u_b[..rows]);
        for row in 0..rows {
            let [own, one, two, three] = &tables[row];
            let second = reflect(&mut u_b[row], own, b.get(row));
            let first = reflect(&mut u_a[row], own, a.get(row));
            let second = two.times_add(d.get(row), three.times_add(c.get(row), second));
            let first = two.times_add(c.get(row), three.times_add(d.get(row), first));
            let first = one.times_add(b.get(row), first);
            b.set(row, second);
            a.set(row, first.joined(phases[row]));
        }
    }

    #[inline(always)]
    fn put_second_field(&mut self, target: usize) {
        let rows = self.tables.roots.len();
        let (tables, phases) = (&self.tables.real.as_chunks::<4>().0[..rows], &self.phases[target][..rows]);
        let [before, own, ..] = &mut self.spectra[target - 1..] else { return };
        let (before, mut own) = (before.first_rows(rows), own.first_rows(rows));
        for row in 0..rows {
            own.set(row, tables[row][1].times_add(before.get(row), own.get(row)).joined(phases[row]));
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
