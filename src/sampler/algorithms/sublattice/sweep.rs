//! A sweep through the sublattices in turn, whichever way they are moved.

use std::{cell::OnceCell, ops::Range};

use super::partition::Partition;
use crate::{
    fourier::Complex,
    model::{Couplings, Site, Spins, Vec2},
    random::Random,
    sampler::{
        interface::{Sampler, SamplerStart, SamplerState},
        tally::{Move, Tally},
        trace::{SublatticeRecord, Trace},
    },
    support::vector::Vector,
};

/// A saved mode above this is corrupt. The largest is that of a uniform u, which is n·|u| on an n×n sublattice.
const LARGEST_MODE: f32 = 1e8;

/// Holds the spins, and moves a whole sublattice of them at once. Its methods serve those of a [`Sampler`].
pub trait Mover: Send {
    type Lanes: Vector;

    fn partition(&self) -> Partition;

    /// Of each sublattice, in strips as by [`Partition::gather`].
    fn spins(&self) -> &[Vec<Complex<Self::Lanes>>];

    fn set_spins(&mut self, spins: &Spins, random: &mut Random);

    fn set_conditions(&mut self, couplings: &Couplings, temperature: f64, random: &mut Random);

    fn set_threads(&mut self, threads: usize);

    /// Moves the `targets` in turn, and returns the random numbers used.
    fn move_sublattices(&mut self, targets: Range<usize>, kind: Move, random: &mut Random) -> u64;

    /// The couplings applied in the move of a sublattice with so many `spins`.
    fn pair_evaluations(&self, spins: usize) -> usize;

    /// Moves the whole sublattice of `site`.
    fn inspect(&mut self, site: Site, kind: Move, random: &mut Random) -> SublatticeRecord;

    fn measure(&self, spin_count: f64) -> Option<(f64, [f64; 2])>;

    /// The length of [`Self::saved_fields`].
    fn saved_count(&self) -> usize {
        0
    }

    /// What a checkpoint needs beside the spins.
    fn saved_fields(&self) -> Vec<Vec2> {
        Vec::new()
    }

    /// Takes back a [`Self::saved_fields`] of the right length.
    fn restore(&mut self, _saved: &[Vec2]) {}
}

pub struct Sweep<M> {
    pub mover: M,
    /// The number of sites of each sublattice that hold a spin.
    spin_counts: Vec<usize>,
    random: Random,
    /// The spins row by row, built from the strips on first use after a move.
    row_major: OnceCell<Spins>,
    /// The sublattice that moves next.
    next: usize,
    sweeps: u64,
    tally: Tally,
}

impl<M: Mover> Sweep<M> {
    pub fn new(mover: M, from: SamplerStart) -> Self {
        let SamplerStart { spins, random, sweeps, rows_done, tally } = from;
        let next = rows_done * mover.partition().count() / spins.geometry().size();
        let mut sweep =
            Self { mover, spin_counts: Vec::new(), random, row_major: OnceCell::new(), next, sweeps, tally };
        sweep.set_spins(spins);
        sweep
    }
}

impl<M: Mover> Sampler for Sweep<M> {
    fn advance(&mut self, kind: Move, moves: &mut u64) -> bool {
        let (partition, first) = (self.mover.partition(), self.next);
        while *moves > 0 && self.next < partition.count() {
            let spins = self.spin_counts[self.next];
            self.tally.add_moves(kind, spins, spins as u64);
            self.tally.pair_evaluations += self.mover.pair_evaluations(spins) as u64;
            *moves = moves.saturating_sub(partition.extent.pow(2) as u64);
            self.row_major.take();
            self.next += 1;
        }
        self.tally.random_numbers += self.mover.move_sublattices(first..self.next, kind, &mut self.random);
        let is_finished = self.next == partition.count();
        if is_finished {
            (self.next, self.sweeps) = (0, self.sweeps + 1);
        }
        is_finished
    }

    fn inspect(&mut self, site: Site, kind: Move) -> Trace {
        self.row_major.take();
        Trace::of_sublattice(self.mover.inspect(site, kind, &mut self.random), kind)
    }

    fn spins(&self) -> &Spins {
        self.row_major.get_or_init(|| self.mover.partition().scatter(self.mover.spins()))
    }

    fn row(&self, y: usize) -> Vec<Vec2> {
        let partition = self.mover.partition();
        let mut row = vec![Vec2::ZERO; partition.sample.size()];
        partition.read_row(self.mover.spins(), y, &mut row);
        row
    }

    fn set_spins(&mut self, spins: Spins) {
        self.mover.set_spins(&spins, &mut self.random);
        self.spin_counts = self.mover.partition().spin_counts(&spins);
        self.row_major = spins.into();
    }

    fn set_conditions(&mut self, couplings: &Couplings, temperature: f64) {
        self.mover.set_conditions(couplings, temperature, &mut self.random);
    }

    fn set_threads(&mut self, threads: usize) {
        self.mover.set_threads(self.mover.partition().useful_threads(threads));
    }

    fn measure(&self) -> Option<(f64, [f64; 2])> {
        self.mover.measure(self.spin_counts.iter().sum::<usize>() as f64)
    }

    fn sweeps(&self) -> u64 {
        self.sweeps
    }

    fn sweep_fraction(&self) -> f64 {
        self.next as f64 / self.mover.partition().count() as f64
    }

    fn take_tally(&mut self) -> Tally {
        std::mem::take(&mut self.tally)
    }

    fn hand_over(&mut self) -> SamplerStart {
        let partition = self.mover.partition();
        SamplerStart {
            spins: self.spins().clone(),
            random: std::mem::replace(&mut self.random, Random::new(0)),
            sweeps: self.sweeps,
            rows_done: self.next * partition.sample.size() / partition.count(),
            tally: self.tally,
        }
    }

    fn state(&self) -> SamplerState {
        SamplerState {
            sweeps: self.sweeps,
            cursor: self.mover.partition().first_site(self.next),
            tally: self.tally,
            random: self.random.state(),
            picker: None,
            fields: self.mover.saved_fields(),
        }
    }

    fn restore(&mut self, state: SamplerState) -> Result<(), String> {
        let partition = self.mover.partition();
        if state.cursor.x.max(state.cursor.y) >= partition.period {
            return Err(state.misplaced_cursor());
        }
        state.check(self.mover.saved_count(), LARGEST_MODE)?;
        self.random.restore(state.random)?;
        self.mover.restore(&state.fields);
        self.next = partition.sublattice_of(state.cursor);
        (self.sweeps, self.tally) = (state.sweeps, state.tally);
        Ok(())
    }
}
