//! The sublattice sampler, which moves a quarter of the lattice at once.
//!
//! What keeps the spins of a sublattice a from moving at once is their coupling D_aa to each other.
//! With M = D_aa + λ·I positive, a Gaussian field u of mean M·S_a and covariance T·M stands in for it
//! (Hubbard and Stratonovich). Given u and the other sublattices, the spins of a are independent,
//! each in the field H = h + u + Σ_{b≠a} D_ab·S_b. Nothing is ever rejected.

mod checkerboard;
mod partition;
mod story;
mod system;
mod tables;
#[cfg(test)]
mod tests;

use std::cell::OnceCell;

use fearless_simd::Level;
use num_complex::Complex32;

use self::{
    checkerboard::Checkerboard,
    system::{System, with_count},
};
use crate::{
    fourier::Slot,
    model::{Couplings, Site, Spins, Vec2},
    random::Random,
    sampler::{
        description::{Description, Reach},
        interface::{Sampler, SamplerStart, SamplerState},
        tally::{Move, Tally},
        trace::Trace,
    },
    support::simd::with_eight_lanes,
};

pub const DESCRIPTION: Description = Description {
    title: "Sublattice",
    tooltip: "A quarter of the lattice moves at once, freed from itself by a random field. The fastest. Not in the paper.",
    key: '7',
    is_in_paper: false,
    reach: Reach::WholeLattice,
    uses_alpha: false,
    nanoseconds_per_move: |load| 2.0 + 30.0 / load.size as f64 + 6.0 * load.random_share(),
    narrate: story::narrate,
    build: |input, from| match Checkerboard::serves(input.couplings) {
        true => Box::new(Checkerboard::new(input.couplings, input.temperature, from)),
        false => Box::new(Sublattice::new(Level::new(), input.couplings, input.temperature, from)),
    },
};

/// A saved mode above this is corrupt. The largest is that of a uniform u, which is n·|u| on an n×n sublattice.
const LARGEST_MODE: f32 = 1e8;
/// The rounding of an energy from spectra in single precision, over the size of the fields.
const ENERGY_ROUNDING: f64 = 2e-7;

struct Sublattice {
    level: Level,
    system: System,
    /// 3g + 3|J| + |h|: a bound on the energy per spin.
    energy_scale: f64,
    random: Random,
    /// The spins row by row, built from the strips on first use after a move.
    row_major: OnceCell<Spins>,
    /// The sublattice that moves next.
    next: usize,
    sweeps: u64,
    tally: Tally,
}

impl Sublattice {
    fn new(level: Level, couplings: &Couplings, temperature: f64, from: SamplerStart) -> Self {
        let SamplerStart { spins, random, sweeps, rows_done, tally } = from;
        let system = System::new(couplings, temperature);
        let next = rows_done * system.partition.count() / spins.geometry().size();
        let energy_scale = couplings.energy_scale();
        let mut sampler =
            Self { level, system, energy_scale, random, row_major: OnceCell::new(), next, sweeps, tally };
        sampler.set_spins(spins);
        sampler
    }

    /// The law of u, with mean M·S and covariance T·M, changes with the spins and with T.
    fn draw_all_auxiliary_fields(&mut self) {
        for target in 0..self.system.partition.count() {
            self.draw_auxiliary(target);
        }
    }

    /// Returns the random numbers used.
    fn draw_auxiliary(&mut self, target: usize) -> u64 {
        let seed = self.random.wide_seed();
        with_eight_lanes!(self.level, simd => self.system.draw_auxiliary(simd, target, seed))
    }

    /// First u, and then the spins. Returns the random numbers used.
    fn move_sublattice(&mut self, target: usize, kind: Move) -> u64 {
        self.row_major.take();
        match kind {
            Move::Overrelaxation => {
                let system = &mut self.system;
                with_eight_lanes!(self.level, simd => with_count!(system.overrelax(simd, target)));
                0
            }
            Move::Random => {
                let for_auxiliary = self.draw_auxiliary(target);
                let (system, seed) = (&mut self.system, self.random.wide_seed());
                for_auxiliary
                    + with_eight_lanes!(self.level, simd => with_count!(system.draw_spins(simd, target, seed)))
            }
        }
    }

    /// The waves in the order of a checkpoint: by k_y and then by k_x.
    fn saved_order(&self) -> Vec<Slot> {
        let mut slots: Vec<_> = self.system.plane.slots().collect();
        slots.sort_unstable_by_key(|slot| slot.wave);
        slots
    }
}

impl Sampler for Sublattice {
    fn advance(&mut self, kind: Move, moves: &mut u64) -> bool {
        let partition = self.system.partition;
        while *moves > 0 {
            self.tally.random_numbers += self.move_sublattice(self.next, kind);
            let spins = self.system.spin_counts[self.next];
            self.tally.add_moves(kind, spins, spins as u64);
            // In Fourier space, a site meets one tensor for each sublattice.
            self.tally.pair_evaluations += (partition.side.pow(2) * partition.count()) as u64;
            *moves = moves.saturating_sub(partition.extent.pow(2) as u64);
            self.next += 1;
            if self.next == partition.count() {
                self.next = 0;
                self.sweeps += 1;
                return true;
            }
        }
        false
    }

    /// Moves the whole sublattice of `site`.
    fn inspect(&mut self, site: Site, kind: Move) -> Trace {
        let partition = self.system.partition;
        let target = partition.sublattice_of(site);
        let spins_before = self.system.spins[target].clone();
        self.move_sublattice(target, kind);
        let system = &mut self.system;
        let [auxiliary, others] =
            with_eight_lanes!(self.level, simd => with_count!(system.parts_of_field(simd, target)));

        let [spins_after, auxiliary] = [&system.spins[target], &auxiliary].map(Vec::as_slice);
        let others = partition.read(&others, site.x / partition.period, site.y / partition.period);
        let record = partition.record(
            site,
            [&spins_before, spins_after, auxiliary],
            system.tables.lambda,
            others + system.uniform_field.into(),
        );
        Trace::of_sublattice(record, kind)
    }

    fn spins(&self) -> &Spins {
        self.row_major.get_or_init(|| self.system.partition.scatter(&self.system.spins))
    }

    fn row(&self, y: usize) -> Vec<Vec2> {
        let mut row = vec![Vec2::ZERO; self.system.partition.sample.size()];
        self.system.partition.read_row(&self.system.spins, y, &mut row);
        row
    }

    fn set_spins(&mut self, spins: Spins) {
        with_eight_lanes!(self.level, simd => self.system.set_spins(simd, &spins));
        self.row_major = spins.into();
        self.draw_all_auxiliary_fields();
    }

    fn set_conditions(&mut self, couplings: &Couplings, temperature: f64) {
        self.system.uniform_field = couplings.field;
        self.energy_scale = couplings.energy_scale();
        if temperature != self.system.temperature {
            self.system.temperature = temperature;
            self.draw_all_auxiliary_fields();
        }
    }

    fn measure(&self) -> Option<(f64, [f64; 2])> {
        // In an ordered state e scatters by about T/L. Rounding under a fiftieth of that adds under
        // a thousandth to C; otherwise double precision must do it.
        let scatter = self.system.temperature / self.system.partition.sample.size() as f64;
        let system = &self.system;
        (ENERGY_ROUNDING * self.energy_scale < 0.02 * scatter)
            .then(|| with_eight_lanes!(self.level, simd => with_count!(system.measure(simd))))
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
        let spins = self.spins().clone();
        SamplerStart {
            rows_done: self.next * spins.geometry().size() / self.system.partition.count(),
            spins,
            random: std::mem::replace(&mut self.random, Random::new(0)),
            sweeps: self.sweeps,
            tally: self.tally,
        }
    }

    /// The fields are the modes of u, sublattice by sublattice: for each wave, u_x and then u_y.
    fn state(&self) -> SamplerState {
        let order = self.saved_order();
        let mut fields = Vec::with_capacity(2 * order.len() * self.system.auxiliary.len());
        for modes in &self.system.auxiliary {
            for &Slot { group, lane, .. } in &order {
                fields.extend(
                    [modes[group].x.get(lane), modes[group].y.get(lane)].map(|u| Vec2::new(u.re, u.im)),
                );
            }
        }
        SamplerState {
            sweeps: self.sweeps,
            cursor: self.system.partition.first_site(self.next),
            tally: self.tally,
            random: self.random.state(),
            picker: None,
            fields,
        }
    }

    fn restore(&mut self, state: SamplerState) -> Result<(), String> {
        let (partition, order) = (self.system.partition, self.saved_order());
        if state.cursor.x.max(state.cursor.y) >= partition.period {
            return Err(state.misplaced_cursor());
        }
        state.check(2 * order.len() * partition.count(), LARGEST_MODE)?;
        self.random.restore(state.random)?;
        for (modes, saved) in self.system.auxiliary.iter_mut().zip(state.fields.chunks(2 * order.len())) {
            for (&Slot { group, lane, .. }, [x, y]) in order.iter().zip(saved.as_chunks().0) {
                modes[group].x.set(lane, Complex32::new(x.x, x.y));
                modes[group].y.set(lane, Complex32::new(y.x, y.y));
            }
        }
        self.next = partition.sublattice_of(state.cursor);
        self.sweeps = state.sweeps;
        self.tally = state.tally;
        Ok(())
    }
}
