//! The sublattice sampler where g = 0. No two spins of a sublattice are neighbours, so they are independent as they
//! stand, each in the field H = h + J·Σ_neighbours S. That needs neither an auxiliary field nor an FFT.

use std::{
    cell::RefCell,
    ops::Range,
    sync::atomic::{AtomicU64, Ordering::Relaxed},
};

use fearless_simd::Simd;

use super::{neighbours::Neighbours, partition::Partition, sweep::Mover, system::reflected};
use crate::{
    fourier::Complex,
    model::{Couplings, Site, Spins},
    platform::Team,
    random::{Random, WideVonMises},
    sampler::{tally::Move, trace::SublatticeRecord},
    support::vector::Vector,
};

/// Under this |H|², a field has no direction to reflect about.
const VANISHING_FIELD_SQUARED: f32 = 1e-20;

/// Whether no coupling joins two spins of a sublattice.
pub fn serves(couplings: &Couplings) -> bool {
    !couplings.has_dipoles() && (Partition::of(couplings.geometry()).period > 1 || couplings.exchange == 0.0)
}

pub struct Checkerboard<V: Vector> {
    system: Neighbours<V>,
    temperature: f64,
    team: RefCell<Team<Workspace<V>>>,
    /// Each strip's part of E, ΣS_x and ΣS_y. They are added in order, whichever thread has made them.
    totals: RefCell<Vec<[f64; 3]>>,
}

#[derive(Clone)]
struct Workspace<V> {
    /// Of one strip.
    fields: Vec<Complex<V>>,
    von_mises: WideVonMises<V>,
}

impl<V: Vector> Checkerboard<V> {
    /// With no spins yet.
    pub fn new(simd: V::Set, couplings: &Couplings, temperature: f64) -> Self {
        let partition = Partition::of(couplings.geometry());
        let von_mises = WideVonMises::new(simd, partition.strips_in_batch::<V>() * partition.extent);
        let fields = vec![Complex::zero(simd); partition.extent];
        Self {
            system: Neighbours { simd, partition, couplings: couplings.clone(), spins: Vec::new() },
            temperature,
            team: Team::new(Workspace { fields, von_mises }).into(),
            totals: vec![[0.0; 3]; partition.extent.div_ceil(V::LEN)].into(),
        }
    }

    /// Returns the random numbers used.
    fn move_sublattice(&mut self, target: usize, kind: Move, random: &mut Random) -> u64 {
        let (mut own, drawn) = (std::mem::take(&mut self.system.spins[target]), AtomicU64::new(0));
        let (system, beta) = (&self.system, self.temperature.recip() as f32);
        let (extent, batch) = (system.partition.extent, system.partition.strips_in_batch::<V>());
        let (simd, exchange, team) = (system.simd, system.couplings.exchange, self.team.get_mut());
        if kind == Move::Overrelaxation {
            team.share(own.chunks_mut(extent).enumerate(), |Workspace { fields, .. }, (strip, spins)| {
                system.find_fields(target, strip, exchange, fields);
                simd.vectorize(
                    #[inline(always)]
                    move || {
                        for (spin, &field) in spins.iter_mut().zip(&*fields) {
                            // A reflection about S itself leaves it as it is.
                            let axis = spin.or_else(field.dot(field).simd_lt(VANISHING_FIELD_SQUARED), field);
                            *spin = reflected(*spin, axis);
                        }
                    },
                );
            });
        } else {
            let batches = own.chunks_mut(batch * extent).enumerate();
            let batches = batches.map(|batch| (batch, random.wide(simd)));
            team.share(batches, |Workspace { fields, von_mises }, ((number, spins), random)| {
                for (index, spins) in spins.chunks_mut(extent).enumerate() {
                    system.find_fields(target, number * batch + index, exchange, fields);
                    simd.vectorize(
                        #[inline(always)]
                        || {
                            for (row, (spin, field)) in spins.iter_mut().zip(&*fields).enumerate() {
                                von_mises.aim(index * extent + row, field.scaled(V::splat(simd, beta)), spin);
                            }
                        },
                    );
                }
                drawn.fetch_add(von_mises.draw(random, spins), Relaxed);
            });
        }
        self.system.spins[target] = own;
        drawn.into_inner()
    }
}

impl<V: Vector> Mover for Checkerboard<V> {
    type Lanes = V;

    fn partition(&self) -> Partition {
        self.system.partition
    }

    fn spins(&self) -> &[Vec<Complex<V>>] {
        &self.system.spins
    }

    fn set_spins(&mut self, spins: &Spins, _: &mut Random) {
        let Neighbours { simd, partition, .. } = self.system;
        self.system.spins =
            (0..partition.count()).map(|target| partition.gather(simd, spins, target)).collect();
    }

    fn set_conditions(&mut self, couplings: &Couplings, temperature: f64, _: &mut Random) {
        (self.system.couplings, self.temperature) = (couplings.clone(), temperature);
    }

    fn set_threads(&mut self, threads: usize) {
        self.team.get_mut().resize(threads);
    }

    fn move_sublattices(&mut self, targets: Range<usize>, kind: Move, random: &mut Random) -> u64 {
        targets.map(|target| self.move_sublattice(target, kind, random)).sum()
    }

    fn pair_evaluations(&self, spins: usize) -> usize {
        2 * self.system.partition.sample.grid().bonds().len() * spins
    }

    fn inspect(&mut self, site: Site, kind: Move, random: &mut Random) -> SublatticeRecord {
        let Neighbours { simd, partition, .. } = self.system;
        let (target, column) = (partition.sublattice_of(site), site.x / partition.period);
        let before = self.system.spins[target].clone();
        let nothing = vec![Complex::zero(simd); before.len()];
        let mut fields = nothing[..partition.extent].to_vec();
        self.system.find_fields(target, column / V::LEN, self.system.couplings.exchange, &mut fields);
        self.move_sublattice(target, kind, random);
        let field = partition.read(&fields, column % V::LEN, site.y / partition.period);
        partition.record(site, [&before, &self.system.spins[target], &nothing], 0.0, field)
    }

    fn measure(&self, spin_count: f64) -> Option<(f64, [f64; 2])> {
        let (system, totals) = (&self.system, &mut *self.totals.borrow_mut());
        self.team.borrow_mut().share(
            totals.iter_mut().enumerate(),
            |Workspace { fields, .. }, (strip, totals)| {
                *totals = system.simd.vectorize(
                    #[inline(always)]
                    || system.totals(strip, fields),
                );
            },
        );
        let [energy, x, y] =
            [0, 1, 2].map(|part| totals.iter().map(|totals| totals[part]).sum::<f64>() / spin_count);
        Some((energy, [x, y]))
    }
}
