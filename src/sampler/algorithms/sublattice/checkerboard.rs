//! The sublattice sampler where g = 0. No two spins of a sublattice are neighbours, so they are independent as they
//! stand, each in the field H = h + J·Σ_neighbours S. That needs neither an auxiliary field nor an FFT.

use std::{
    cell::{OnceCell, RefCell},
    sync::atomic::{AtomicU64, Ordering::Relaxed},
};

use fearless_simd::Simd;

use super::{neighbours::Neighbours, partition::Partition, system::reflected};
use crate::{
    fourier::Complex,
    model::{Couplings, Site, Spins},
    platform::Team,
    random::{Random, WideVonMises},
    sampler::{
        interface::{Sampler, SamplerStart, SamplerState},
        tally::{Move, Tally},
        trace::Trace,
    },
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
    spin_counts: Vec<usize>,
    team: RefCell<Team<Workspace<V>>>,
    /// Each strip's part of E, ΣS_x and ΣS_y. They are added in order, whichever thread has made them.
    totals: RefCell<Vec<[f64; 3]>>,
    random: Random,
    /// The spins row by row, built from the strips on first use after a move.
    row_major: OnceCell<Spins>,
    /// The sublattice that moves next.
    next: usize,
    sweeps: u64,
    tally: Tally,
}

#[derive(Clone)]
struct Workspace<V> {
    /// Of one strip.
    fields: Vec<Complex<V>>,
    von_mises: WideVonMises<V>,
}

impl<V: Vector> Checkerboard<V> {
    pub fn new(simd: V::Set, couplings: &Couplings, temperature: f64, from: SamplerStart) -> Self {
        let SamplerStart { spins, random, sweeps, rows_done, tally } = from;
        let partition = Partition::of(couplings.geometry());
        let von_mises = WideVonMises::new(simd, partition.strips_in_batch::<V>() * partition.extent);
        let mut sampler = Self {
            system: Neighbours { simd, partition, couplings: couplings.clone(), spins: Vec::new() },
            temperature,
            spin_counts: Vec::new(),
            team: Team::new(Workspace { fields: vec![Complex::zero(simd); partition.extent], von_mises })
                .into(),
            totals: vec![[0.0; 3]; partition.extent.div_ceil(V::LEN)].into(),
            random,
            row_major: OnceCell::new(),
            next: rows_done * partition.count() / spins.geometry().size(),
            sweeps,
            tally,
        };
        sampler.set_spins(spins);
        sampler
    }

    /// Returns the random numbers used.
    fn move_sublattice(&mut self, target: usize, kind: Move) -> u64 {
        self.row_major.take();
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
            let batches = batches.map(|batch| (batch, self.random.wide(simd)));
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

impl<V: Vector> Sampler for Checkerboard<V> {
    fn advance(&mut self, kind: Move, moves: &mut u64) -> bool {
        let partition = self.system.partition;
        while *moves > 0 {
            self.tally.random_numbers += self.move_sublattice(self.next, kind);
            let spins = self.spin_counts[self.next];
            self.tally.add_moves(kind, spins, spins as u64);
            self.tally.pair_evaluations += (2 * partition.sample.grid().bonds().len() * spins) as u64;
            *moves = moves.saturating_sub(partition.extent.pow(2) as u64);
            self.next = (self.next + 1) % partition.count();
            if self.next == 0 {
                self.sweeps += 1;
                return true;
            }
        }
        false
    }

    /// Moves the whole sublattice of `site`.
    fn inspect(&mut self, site: Site, kind: Move) -> Trace {
        let Neighbours { simd, partition, .. } = self.system;
        let (target, column) = (partition.sublattice_of(site), site.x / partition.period);
        let before = self.system.spins[target].clone();
        let nothing = vec![Complex::zero(simd); before.len()];
        let mut fields = nothing[..partition.extent].to_vec();
        self.system.find_fields(target, column / V::LEN, self.system.couplings.exchange, &mut fields);
        self.move_sublattice(target, kind);
        let field = partition.read(&fields, column % V::LEN, site.y / partition.period);
        Trace::of_sublattice(
            partition.record(site, [&before, &self.system.spins[target], &nothing], 0.0, field),
            kind,
        )
    }

    fn spins(&self) -> &Spins {
        self.row_major.get_or_init(|| self.system.partition.scatter(&self.system.spins))
    }

    fn set_spins(&mut self, spins: Spins) {
        let Neighbours { simd, partition, .. } = self.system;
        self.system.spins =
            (0..partition.count()).map(|target| partition.gather(simd, &spins, target)).collect();
        self.spin_counts = partition.spin_counts(&spins);
        self.row_major = spins.into();
    }

    fn set_conditions(&mut self, couplings: &Couplings, temperature: f64) {
        (self.system.couplings, self.temperature) = (couplings.clone(), temperature);
    }

    fn set_threads(&mut self, threads: usize) {
        self.team.get_mut().resize(self.system.partition.useful_threads(threads));
    }

    fn measure(&self) -> Option<(f64, [f64; 2])> {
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
        let count = self.spin_counts.iter().sum::<usize>() as f64;
        let [energy, x, y] =
            [0, 1, 2].map(|part| totals.iter().map(|totals| totals[part]).sum::<f64>() / count);
        Some((energy, [x, y]))
    }

    fn sweeps(&self) -> u64 {
        self.sweeps
    }

    fn sweep_fraction(&self) -> f64 {
        self.next as f64 / self.system.partition.count() as f64
    }

    fn take_tally(&mut self) -> Tally {
        std::mem::take(&mut self.tally)
    }

    fn hand_over(&mut self) -> SamplerStart {
        SamplerStart {
            spins: self.spins().clone(),
            random: std::mem::replace(&mut self.random, Random::new(0)),
            sweeps: self.sweeps,
            rows_done: self.next * self.system.partition.sample.size() / self.system.partition.count(),
            tally: self.tally,
        }
    }

    fn state(&self) -> SamplerState {
        let (cursor, random) = (self.system.partition.first_site(self.next), self.random.state());
        SamplerState {
            sweeps: self.sweeps,
            cursor,
            tally: self.tally,
            random,
            picker: None,
            fields: Vec::new(),
        }
    }

    fn restore(&mut self, state: SamplerState) -> Result<(), String> {
        if state.cursor.x.max(state.cursor.y) >= self.system.partition.period {
            return Err(state.misplaced_cursor());
        }
        state.check(0, 0.0)?;
        self.random.restore(state.random)?;
        (self.next, self.sweeps, self.tally) =
            (self.system.partition.sublattice_of(state.cursor), state.sweeps, state.tally);
        Ok(())
    }
}
