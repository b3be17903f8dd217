//! The spins and their auxiliary fields, and the move of one sublattice.
//!
//! A move has two halves. First each band makes its part of the field, and then each batch of strips moves
//! its spins. Within a half no part depends on another, so threads can share them, and each has its own
//! random numbers. The transform of the moved spins is ended by the next move's bands, while those are in the cache.

use std::{
    cell::RefCell,
    ops::Range,
    sync::atomic::{AtomicU64, Ordering::Relaxed},
};

use fearless_simd::Simd;
use num_complex::Complex32;

use super::{
    band::{Band, Turn},
    partition::Partition,
    sweep::Mover,
    tables::Tables,
};
use crate::{
    fourier::{Complex, Plane, Slot, Spectrum},
    model::{Couplings, Site, Spins, Vec2},
    platform::Team,
    random::{Random, WideVonMises},
    sampler::{tally::Move, trace::SublatticeRecord},
    support::vector::Vector,
};

/// The rounding of an energy from spectra in single precision, over the size of the fields.
const ENERGY_ROUNDING: f64 = 2e-7;

pub struct System<V: Vector> {
    pub partition: Partition,
    pub plane: Plane<V>,
    /// The shift that makes M = D_aa + λ·I positive.
    pub lambda: f64,
    temperature: f64,
    /// The uniform field h.
    uniform_field: [f64; 2],
    /// 3g + 3|J| + |h|: a bound on the energy per spin.
    energy_scale: f64,
    spins: Vec<Vec<Complex<V>>>,
    pub bands: Vec<Band<V>>,
    /// One sublattice on its way between real space and the bands.
    strips: Vec<Complex<V>>,
    /// The sublattice whose spins have been transformed only as far as the strips.
    unfinished: Option<usize>,
    team: RefCell<Team<Workspace<V>>>,
    /// Each band's part of the energy. They are added in order, whichever thread has made them.
    pair_sums: RefCell<Vec<f64>>,
}

#[derive(Clone)]
struct Workspace<V> {
    scratch: Vec<Complex<V>>,
    von_mises: WideVonMises<V>,
}

impl<V: Vector> System<V> {
    /// With no spins yet.
    pub fn new(simd: V::Set, couplings: &Couplings, temperature: f64) -> Self {
        let partition = Partition::of(couplings.geometry());
        let plane = Plane::new(simd, partition.side, partition.extent);
        let (tables, lambda) = Tables::all(couplings, partition, &plane);
        let von_mises = WideVonMises::new(simd, partition.strips_in_batch::<V>() * partition.extent);
        Self {
            partition,
            lambda,
            temperature,
            uniform_field: couplings.field,
            energy_scale: couplings.energy_scale(),
            spins: vec![Vec::new(); partition.count()],
            bands: Band::all(partition, &plane, tables),
            strips: plane.new_strips(),
            unfinished: None,
            team: Team::new(Workspace { scratch: plane.new_scratch(), von_mises }).into(),
            pair_sums: vec![0.0; plane.band_count()].into(),
            plane,
        }
    }

    /// The law of u, with mean M·S and covariance T·M, changes with the spins and with T.
    fn draw_all_auxiliary_fields(&mut self, random: &mut Random) {
        for band in &mut self.bands {
            for target in 0..self.partition.count() {
                band.draw_auxiliary(target, self.temperature as f32, random.wide(self.plane.simd));
            }
        }
    }

    /// The `targets` are all that move before the next [`Self::finish`]. Returns the random numbers used.
    fn send_field(&mut self, target: usize, targets: &Range<usize>, kind: Move, random: &mut Random) -> u64 {
        let (plane, strips, unfinished) = (&self.plane, &self.strips[..], self.unfinished.take());
        let (mut bands, team) = (self.bands.iter_mut(), self.team.get_mut());
        if kind == Move::Overrelaxation {
            let turn = Turn::of_reflection(self.partition, target, targets);
            // To and fro, so that the bands that are still in the cache come first. Threads keep to their own.
            let is_backwards = target % 2 == 1 && team.is_alone();
            let bands = std::iter::from_fn(|| if is_backwards { bands.next_back() } else { bands.next() });
            team.share(bands, |Workspace { scratch, .. }, band| {
                band.take_spins(plane, unfinished, strips, scratch);
                band.send_field(plane, target, turn, scratch);
            });
            return 0;
        }
        let (temperature, drawn) = (self.temperature as f32, AtomicU64::new(0));
        let bands = bands.map(|band| (band, random.wide(plane.simd)));
        team.share(bands, |Workspace { scratch, .. }, (band, random)| {
            band.take_spins(plane, unfinished, strips, scratch);
            drawn.fetch_add(band.draw_auxiliary(target, temperature, random), Relaxed);
            band.send_field(plane, target, Turn::Drawn, scratch);
        });
        drawn.into_inner()
    }

    fn move_spins(&mut self, target: usize, kind: Move, random: &mut Random) -> u64 {
        self.unfinished = Some(target);
        match kind {
            Move::Overrelaxation => {
                self.reflect_spins(target);
                0
            }
            Move::Random => self.draw_spins(target, random),
        }
    }

    fn reflect_spins(&mut self, target: usize) {
        let (plane, bands, h) = (&self.plane, &self.bands[..], self.uniform_field());
        let strips = self.strips.chunks_mut(plane.strip_length());
        let strips = strips.zip(self.spins[target].chunks_mut(self.partition.extent)).enumerate();
        self.team.get_mut().share(strips, |Workspace { scratch, .. }, (index, (strip, spins))| {
            plane.simd.vectorize(
                #[inline(always)]
                move || {
                    plane.inverse_strip(
                        index,
                        bands.iter().map(|band| &band.spectra[target]),
                        strip,
                        scratch,
                    );
                    let h = Complex::splat(plane.simd, h);
                    for (field, spin) in strip.iter_mut().zip(spins.iter_mut()) {
                        let moved = reflected(*spin, *field + h);
                        (*spin, *field) = (moved, moved);
                    }
                    plane.forward_strip(strip, spins.len(), scratch);
                },
            );
        });
    }

    /// Draws every spin from its law ∝ exp(β·S·H), given u.
    fn draw_spins(&mut self, target: usize, random: &mut Random) -> u64 {
        let (plane, bands, h) = (&self.plane, &self.bands[..], self.uniform_field());
        let (extent, length, batch) =
            (self.partition.extent, plane.strip_length(), self.partition.strips_in_batch::<V>());
        let (beta, drawn) = (self.temperature.recip() as f32, AtomicU64::new(0));
        let batches =
            self.strips.chunks_mut(batch * length).zip(self.spins[target].chunks_mut(batch * extent));
        let batches = batches.enumerate().map(|batch| (batch, random.wide(plane.simd)));
        self.team.get_mut().share(
            batches,
            |Workspace { scratch, von_mises }, ((number, (strips, spins)), random)| {
                plane.simd.vectorize(
                    #[inline(always)]
                    || {
                        let (h, beta) = (Complex::splat(plane.simd, h), V::splat(plane.simd, beta));
                        for (index, (strip, spins)) in
                            strips.chunks_mut(length).zip(spins.chunks_mut(extent)).enumerate()
                        {
                            let fields = bands.iter().map(|band| &band.spectra[target]);
                            plane.inverse_strip(number * batch + index, fields, strip, scratch);
                            for (row, (&field, spin)) in strip.iter().zip(spins).enumerate() {
                                von_mises.aim(index * extent + row, (field + h).scaled(beta), spin);
                            }
                        }
                    },
                );
                drawn.fetch_add(von_mises.draw(random, spins), Relaxed);
                for (strip, spins) in strips.chunks_mut(length).zip(spins.chunks(extent)) {
                    strip[..extent].copy_from_slice(spins);
                    plane.forward_strip(strip, extent, scratch);
                }
            },
        );
        drawn.into_inner()
    }

    fn uniform_field(&self) -> Complex32 {
        Complex32::new(self.uniform_field[0] as f32, self.uniform_field[1] as f32)
    }

    /// Ends the transform of the spins that have moved last.
    fn finish(&mut self) {
        let (plane, strips, unfinished) = (&self.plane, &self.strips[..], self.unfinished.take());
        self.team.get_mut().share(self.bands.iter_mut(), |workspace, band| {
            band.take_spins(plane, unfinished, strips, &mut workspace.scratch);
        });
    }

    /// The plane that has the spectrum of these `bands`, in strips like the spins.
    fn in_real_space<'a>(&self, bands: impl Iterator<Item = &'a Spectrum<V>> + Clone) -> Vec<Complex<V>> {
        let (mut strips, mut scratch) = (self.plane.new_strips(), self.plane.new_scratch());
        let mut rows = Vec::new();
        for (index, strip) in strips.chunks_mut(self.plane.strip_length()).enumerate() {
            self.plane.inverse_strip(index, bands.clone(), strip, &mut scratch);
            rows.extend_from_slice(&strip[..self.partition.extent]);
        }
        rows
    }

    /// The waves in the order of a checkpoint: by k_y and then by k_x.
    fn saved_order(&self) -> Vec<Slot> {
        let mut slots: Vec<_> = self.plane.slots().collect();
        slots.sort_unstable_by_key(|slot| slot.wave);
        slots
    }
}

impl<V: Vector> Mover for System<V> {
    type Lanes = V;

    fn partition(&self) -> Partition {
        self.partition
    }

    fn spins(&self) -> &[Vec<Complex<V>>] {
        &self.spins
    }

    fn set_spins(&mut self, spins: &Spins, random: &mut Random) {
        let (extent, mut scratch) = (self.partition.extent, self.plane.new_scratch());
        for target in 0..self.partition.count() {
            self.spins[target] = self.partition.gather(self.plane.simd, spins, target);
            let strips = self.strips.chunks_mut(self.plane.strip_length());
            for (strip, spins) in strips.zip(self.spins[target].chunks(extent)) {
                strip[..extent].copy_from_slice(spins);
                self.plane.forward_strip(strip, extent, &mut scratch);
            }
            self.unfinished = Some(target);
            self.finish();
        }
        self.draw_all_auxiliary_fields(random);
    }

    fn set_conditions(&mut self, couplings: &Couplings, temperature: f64, random: &mut Random) {
        (self.uniform_field, self.energy_scale) = (couplings.field, couplings.energy_scale());
        if temperature != self.temperature {
            self.temperature = temperature;
            self.draw_all_auxiliary_fields(random);
        }
    }

    fn set_threads(&mut self, threads: usize) {
        self.team.get_mut().resize(threads);
    }

    /// For each, first u, and then the spins, in the field H = h + u + Σ_{b≠a} D_ab·S_b.
    fn move_sublattices(&mut self, targets: Range<usize>, kind: Move, random: &mut Random) -> u64 {
        let mut drawn = 0;
        for target in targets.clone() {
            drawn += self.send_field(target, &targets, kind, random) + self.move_spins(target, kind, random);
        }
        self.finish();
        drawn
    }

    /// In Fourier space, a site meets one tensor for each sublattice.
    fn pair_evaluations(&self, _: usize) -> usize {
        self.partition.side.pow(2) * self.partition.count()
    }

    fn inspect(&mut self, site: Site, kind: Move, random: &mut Random) -> SublatticeRecord {
        let partition = self.partition;
        let target = partition.sublattice_of(site);
        let spins_before = self.spins[target].clone();
        self.send_field(target, &(target..target + 1), kind, random);
        let auxiliary: Vec<_> =
            self.bands.iter().map(|band| band.auxiliary_field(&self.plane, target)).collect();
        let auxiliary = self.in_real_space(auxiliary.iter());
        let whole = self.in_real_space(self.bands.iter().map(|band| &band.spectra[target]));
        self.move_spins(target, kind, random);
        self.finish();
        let at_site = |field| partition.read(field, site.x / partition.period, site.y / partition.period);
        let of_others = at_site(&whole) - at_site(&auxiliary) + self.uniform_field.into();
        partition.record(site, [&spins_before, &self.spins[target], &auxiliary], self.lambda, of_others)
    }

    /// From the spectra, summed in double precision.
    fn measure(&self, spin_count: f64) -> Option<(f64, [f64; 2])> {
        // In an ordered state e scatters by about T/L. Rounding under a fiftieth of that adds under
        // a thousandth to C; otherwise double precision must do it.
        let scatter = self.temperature / self.partition.sample.size() as f64;
        if ENERGY_ROUNDING * self.energy_scale >= 0.02 * scatter {
            return None;
        }
        let (simd, sums) = (self.plane.simd, &mut *self.pair_sums.borrow_mut());
        self.team
            .borrow_mut()
            .share(self.bands.iter().zip(sums.iter_mut()), |_, (band, sum)| *sum = band.pair_sum(simd));
        let mut mean = [0.0; 2];
        for spectrum in &self.bands[0].spectra {
            mean[0] += f64::from(spectrum.x[0].re[0]) * self.partition.side as f64 / spin_count;
            mean[1] += f64::from(spectrum.y[0].re[0]) * self.partition.side as f64 / spin_count;
        }
        // M has λ·I in it, which adds λ for each spin.
        let pairs = sums.iter().sum::<f64>() / spin_count - self.lambda;
        Some((-0.5 * pairs - self.uniform_field[0] * mean[0] - self.uniform_field[1] * mean[1], mean))
    }

    fn saved_count(&self) -> usize {
        2 * self.plane.slots().count() * self.partition.count()
    }

    /// The modes of u, sublattice by sublattice: for each wave, u_x and then u_y.
    fn saved_fields(&self) -> Vec<Vec2> {
        let (order, count) = (self.saved_order(), self.partition.count());
        let mut fields = Vec::with_capacity(2 * order.len() * count);
        for target in 0..count {
            for &Slot { band, row, lane, .. } in &order {
                let modes = &self.bands[band].auxiliary[target][row];
                fields.extend(modes.iter().map(|u| Vec2::new(u.re[lane], u.im[lane])));
            }
        }
        fields
    }

    fn restore(&mut self, saved: &[Vec2]) {
        let order = self.saved_order();
        for (target, saved) in saved.chunks(2 * order.len()).enumerate() {
            for (&Slot { band, row, lane, .. }, saved) in order.iter().zip(saved.as_chunks::<2>().0) {
                for (u, saved) in self.bands[band].auxiliary[target][row].iter_mut().zip(saved) {
                    u.set(lane, Complex32::new(saved.x, saved.y));
                }
            }
        }
    }
}

/// 2(S·H)H/|H|² − S. Rounding cannot pile up in the length, since every cycle draws the spin afresh.
#[inline(always)]
pub fn reflected<V: Vector>(spin: Complex<V>, field: Complex<V>) -> Complex<V> {
    // u is noisy, so H vanishes only in the lanes that hold no spin. There, 0/0 must be 0.
    let field_squared = field.re.mul_add(field.re, field.im.mul_add(field.im, 1e-30));
    let along = spin.dot(field);
    field.scaled_add((along + along) / field_squared, -spin)
}
