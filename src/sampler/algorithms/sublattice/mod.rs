//! The sublattice sampler, which moves a quarter of the lattice at once.
//!
//! What keeps the spins of a sublattice a from moving at once is their coupling D_aa to each other.
//! With M = D_aa + λ·I positive, a Gaussian field u of mean M·S_a and covariance T·M stands in for it
//! (Hubbard and Stratonovich). Given u and the other sublattices, the spins of a are independent,
//! each in the field H = h + u + Σ_{b≠a} D_ab·S_b. Nothing is ever rejected.

mod band;
mod checkerboard;
mod neighbours;
mod partition;
mod story;
mod system;
mod tables;
#[cfg(test)]
mod tests;

use std::cell::OnceCell;

use num_complex::Complex32;

use self::{checkerboard::Checkerboard, partition::Partition, system::System};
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
    support::vector::{AnyWidth, Vector, with_widest},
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
    build: |input, from| build(input.couplings, input.temperature, from),
};

fn build(couplings: &Couplings, temperature: f64, from: SamplerStart) -> Box<dyn Sampler> {
    with_widest(Partition::of(couplings.geometry()).most_lanes(), Build(couplings, temperature, from))
}

/// The arguments of [`build`].
struct Build<'a>(&'a Couplings, f64, SamplerStart);

impl AnyWidth for Build<'_> {
    type Output = Box<dyn Sampler>;

    fn run<V: Vector>(self, simd: V::Set) -> Self::Output {
        let Self(couplings, temperature, from) = self;
        match checkerboard::serves(couplings) {
            true => Box::new(Checkerboard::<V>::new(simd, couplings, temperature, from)),
            false => Box::new(Sublattice::<V>::new(simd, couplings, temperature, from)),
        }
    }
}

/// A saved mode above this is corrupt. The largest is that of a uniform u, which is n·|u| on an n×n sublattice.
const LARGEST_MODE: f32 = 1e8;
/// The rounding of an energy from spectra in single precision, over the size of the fields.
const ENERGY_ROUNDING: f64 = 2e-7;

struct Sublattice<V: Vector> {
    system: System<V>,
    /// The number of sites of each sublattice that hold a spin.
    spin_counts: Vec<usize>,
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

impl<V: Vector> Sublattice<V> {
    fn new(simd: V::Set, couplings: &Couplings, temperature: f64, from: SamplerStart) -> Self {
        let SamplerStart { spins, random, sweeps, rows_done, tally } = from;
        let system = System::new(simd, couplings, temperature);
        let mut sampler = Self {
            next: rows_done * system.partition.count() / spins.geometry().size(),
            system,
            spin_counts: Vec::new(),
            energy_scale: couplings.energy_scale(),
            random,
            row_major: OnceCell::new(),
            sweeps,
            tally,
        };
        sampler.set_spins(spins);
        sampler
    }

    /// The waves in the order of a checkpoint: by k_y and then by k_x.
    fn saved_order(&self) -> Vec<Slot> {
        let mut slots: Vec<_> = self.system.plane.slots().collect();
        slots.sort_unstable_by_key(|slot| slot.wave);
        slots
    }
}

impl<V: Vector> Sampler for Sublattice<V> {
    fn advance(&mut self, kind: Move, moves: &mut u64) -> bool {
        let (partition, mut finished) = (self.system.partition, false);
        while *moves > 0 && !finished {
            self.row_major.take();
            self.tally.random_numbers += self.system.move_sublattice(self.next, kind, &mut self.random);
            let spins = self.spin_counts[self.next];
            self.tally.add_moves(kind, spins, spins as u64);
            // In Fourier space, a site meets one tensor for each sublattice.
            self.tally.pair_evaluations += (partition.side.pow(2) * partition.count()) as u64;
            *moves = moves.saturating_sub(partition.extent.pow(2) as u64);
            finished = self.next + 1 == partition.count();
            self.next = if finished { 0 } else { self.next + 1 };
        }
        self.system.finish();
        self.sweeps += u64::from(finished);
        finished
    }

    /// Moves the whole sublattice of `site`.
    fn inspect(&mut self, site: Site, kind: Move) -> Trace {
        let partition = self.system.partition;
        let (system, target) = (&mut self.system, partition.sublattice_of(site));
        let spins_before = system.spins[target].clone();
        self.row_major.take();
        let fields = system.traced_move(target, kind, &mut self.random);
        let [auxiliary, whole] = fields
            .each_ref()
            .map(|field| partition.read(field, site.x / partition.period, site.y / partition.period));
        let record = partition.record(
            site,
            [&spins_before, &system.spins[target], &fields[0]],
            system.lambda,
            whole - auxiliary + system.uniform_field.into(),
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
        self.system.set_spins(&spins);
        self.spin_counts = self.system.partition.spin_counts(&spins);
        self.row_major = spins.into();
        self.system.draw_all_auxiliary_fields(&mut self.random);
    }

    fn set_conditions(&mut self, couplings: &Couplings, temperature: f64) {
        self.system.uniform_field = couplings.field;
        self.energy_scale = couplings.energy_scale();
        if temperature != self.system.temperature {
            self.system.temperature = temperature;
            self.system.draw_all_auxiliary_fields(&mut self.random);
        }
    }

    fn set_threads(&mut self, threads: usize) {
        self.system.team.get_mut().resize(self.system.partition.useful_threads(threads));
    }

    fn measure(&self) -> Option<(f64, [f64; 2])> {
        // In an ordered state e scatters by about T/L. Rounding under a fiftieth of that adds under
        // a thousandth to C; otherwise double precision must do it.
        let scatter = self.system.temperature / self.system.partition.sample.size() as f64;
        (ENERGY_ROUNDING * self.energy_scale < 0.02 * scatter)
            .then(|| self.system.measure(self.spin_counts.iter().sum::<usize>() as f64))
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
        let count = self.system.partition.count();
        let mut fields = Vec::with_capacity(2 * order.len() * count);
        for target in 0..count {
            for &Slot { band, row, lane, .. } in &order {
                let modes = self.system.bands[band].auxiliary[target][row].each_ref().map(|u| u.get(lane));
                fields.extend(modes.map(|u| Vec2::new(u.re, u.im)));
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
        for (target, saved) in state.fields.chunks(2 * order.len()).enumerate() {
            for (&Slot { band, row, lane, .. }, saved) in order.iter().zip(saved.as_chunks::<2>().0) {
                for (u, saved) in self.system.bands[band].auxiliary[target][row].iter_mut().zip(saved) {
                    u.set(lane, Complex32::new(saved.x, saved.y));
                }
            }
        }
        self.next = partition.sublattice_of(state.cursor);
        self.sweeps = state.sweeps;
        self.tally = state.tally;
        Ok(())
    }
}
