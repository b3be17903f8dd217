//! Cluster reflections: Swendsen and Wang's method, for any coupling tensor.
//!
//! 1. Draw an axis n, and let a_i = S_i·n. With the rest of each spin fixed, the signs of the a_i are an Ising model in
//!    the field h_i = n·(h + Σ_j D_ij·S_j^⊥).
//! 2. Bond each pair with probability 1 − exp(−2β·[a_i·a_j·n·D_ij·n]⁺).
//! 3. Reflect each cluster, a_i → −a_i, with probability 1/(1 + exp(2β·Σ_{i in it} a_i·h_i)).

mod bonds;
mod forest;
mod story;
#[cfg(test)]
mod tests;

use std::f64::consts::LN_2;

use self::{bonds::BondFinder, forest::Forest};
use crate::{
    far::{FarPicker, Work},
    model::{Couplings, Fft2, Offset, Site, Spins, Vec2},
    random::Random,
    sampler::{
        description::{Description, Reach},
        interface::{Sampler, SamplerStart, SamplerState},
        tally::{Move, Tally},
        trace::{Bond, ClusterRecord, Clusters, Trace},
    },
};

pub const DESCRIPTION: Description = Description {
    title: "Cluster",
    tooltip: "Whole clusters are reflected at once. That cures the slowing down of the XY model, but dipoles pin them. \
              Not in the paper.",
    key: '8',
    is_in_paper: false,
    reach: Reach::Clusters,
    uses_alpha: false,
    nanoseconds_per_move: |load| match load.dipolar > 0.0 {
        true => 70.0 + 50.0 * (load.dipolar / load.temperature).powf(2.0 / 3.0),
        false => 22.0,
    },
    narrate: story::narrate,
    build: |input, from| Box::new(Cluster::new(input.couplings, input.temperature, from)),
};

struct Cluster {
    couplings: Couplings,
    temperature: f64,
    /// They change only at the end of a sweep.
    spins: Spins,
    random: Random,
    finder: BondFinder,
    /// `None` where g = 0.
    fft: Option<Fft2>,
    sweep: Option<Sweep>,
    /// a_i·n at each site of the torus.
    parallel: Spins,
    forest: Forest,
    /// 2β·Σ a_i·h_i of each cluster, at its label: the βΔE of its reflection.
    costs: Vec<f64>,
    /// Those of the last sweep. Empty before the first.
    clusters: Clusters,
    sweeps: u64,
    tally: Tally,
}

/// A sweep that is under way.
struct Sweep {
    axis: Vec2,
    /// The rows whose bonds have been drawn.
    rows_done: usize,
    /// From these it can be drawn again, so a checkpoint needs no bonds.
    state_before: SamplerState,
    work_before: Work,
}

impl Cluster {
    /// A sweep that another sampler has begun starts again.
    fn new(couplings: &Couplings, temperature: f64, from: SamplerStart) -> Self {
        let SamplerStart { spins, mut random, sweeps, tally, .. } = from;
        let sites = spins.geometry().site_count();
        Self {
            couplings: couplings.clone(),
            temperature,
            spins,
            finder: BondFinder::new(couplings, temperature, random.split()),
            random,
            fft: couplings.has_dipoles().then(|| Fft2::new(couplings.torus())),
            sweep: None,
            parallel: Spins::empty(couplings.torus()),
            forest: Forest::new(sites),
            costs: vec![0.0; sites],
            clusters: Clusters { labels: Vec::with_capacity(sites), turned: Vec::with_capacity(sites) },
            sweeps,
            tally,
        }
    }

    fn work(&self) -> Work {
        let work = self.finder.work();
        Work { random_numbers: work.random_numbers + self.random.drawn(), ..work }
    }

    fn begin_sweep(&mut self) -> Sweep {
        let (state_before, work_before) = (self.state(), self.work());
        let axis = self.random.direction();
        for y in 0..self.spins.geometry().size() {
            for (part, spin) in self.parallel.row_mut(y).iter_mut().zip(self.spins.row(y)) {
                *part = axis * spin.dot(axis);
            }
        }
        self.forest.reset();
        Sweep { axis, rows_done: 0, state_before, work_before }
    }

    /// Draws the bonds of the next row, and shows each to `watch`.
    #[inline]
    fn bond_row(&mut self, sweep: &mut Sweep, mut watch: impl FnMut(Site, Site)) {
        let (geometry, beta) = (self.spins.geometry(), self.temperature.recip() as f32);
        self.finder.bonds_of_row(
            sweep.rows_done,
            &self.parallel,
            sweep.axis,
            beta,
            &mut self.random,
            |from, to| {
                self.forest.join(geometry.index(from), geometry.index(to));
                watch(from, to);
            },
        );
        sweep.rows_done += 1;
    }

    /// Fills `costs`, from the labels.
    fn find_costs(&mut self, axis: Vec2) {
        let (size, torus_size) = (self.spins.geometry().size(), self.couplings.torus().size());
        let [nx, ny] = [axis.x, axis.y].map(f64::from);
        let uniform = nx * self.couplings.field[0] + ny * self.couplings.field[1];
        self.costs.fill(0.0);
        // With t at right angles to n, Σ_j n·D_ij·S_j^⊥ is the convolution of S·t with n·D·t. Exchange has no part in it.
        if let Some((fft, spectrum)) = self.fft.as_mut().zip(self.couplings.dipolar_spectrum()) {
            let across = |site| f64::from(axis.cross(self.spins[site]));
            fft.transform_scalars(size, across);
            let scale = self.couplings.strength / spectrum.len() as f64;
            for (value, d) in fft.values.iter_mut().zip(spectrum) {
                *value *= scale * (nx * ny * (d.yy - d.xx) + (nx * nx - ny * ny) * d.xy);
            }
            fft.invert();
        } else if uniform == 0.0 {
            return;
        }
        let two_beta = 2.0 / self.temperature;
        for (y, labels) in self.clusters.labels.chunks(size).enumerate() {
            for (x, (&label, spin)) in labels.iter().zip(self.spins.row(y)).enumerate() {
                let field = uniform + self.fft.as_ref().map_or(0.0, |fft| fft.values[y * torus_size + x].re);
                self.costs[label as usize] += two_beta * f64::from(spin.dot(axis)) * field;
            }
        }
    }

    /// Ends a sweep whose bonds are all drawn. Returns the number of spins that turned.
    fn reflect(&mut self, axis: Vec2) -> u64 {
        self.forest.write_labels(&mut self.clusters.labels);
        self.find_costs(axis);
        let Clusters { labels, turned } = &mut self.clusters;
        turned.clear();
        for (index, (&label, &spin)) in labels.iter().zip(self.spins.as_slice()).enumerate() {
            // A label is the first site of its cluster. An exponential number exceeds ln(1 + eˣ) with the chance 1/(1 + eˣ).
            let threshold = |cost: f64| if cost == 0.0 { LN_2 } else { cost.exp().ln_1p() };
            let turns = match turned.get(label as usize) {
                Some(&decided) => decided,
                None => {
                    spin != Vec2::ZERO && f64::from(self.random.exponential()) >= threshold(self.costs[index])
                }
            };
            turned.push(turns);
        }
        for (y, turned) in turned.chunks(self.spins.geometry().size()).enumerate() {
            for (spin, &turns) in self.spins.row_mut(y).iter_mut().zip(turned) {
                *spin = std::hint::select_unpredictable(turns, spin.reflected_along(axis), *spin);
            }
        }
        turned.iter().filter(|&&turns| turns).count() as u64
    }
}

impl Sampler for Cluster {
    /// There is only one kind of sweep, which the tally counts as random. A reflected spin counts as accepted.
    fn advance(&mut self, _: Move, moves: &mut u64) -> bool {
        let size = self.spins.geometry().size();
        let mut sweep = self.sweep.take().unwrap_or_else(|| self.begin_sweep());
        while *moves > 0 && sweep.rows_done < size {
            self.bond_row(&mut sweep, |_, _| ());
            *moves = moves.saturating_sub(size as u64);
        }
        if sweep.rows_done < size {
            self.sweep = Some(sweep);
            return false;
        }
        let (turned, work) = (self.reflect(sweep.axis), self.work());
        self.tally.add_moves(Move::Random, self.spins.count(), turned);
        self.tally.pair_evaluations += work.pair_evaluations - sweep.work_before.pair_evaluations;
        self.tally.random_numbers += work.random_numbers - sweep.work_before.random_numbers;
        self.sweeps += 1;
        true
    }

    /// Makes a whole sweep. One that was under way starts again afterwards.
    fn inspect(&mut self, site: Site, _: Move) -> Trace {
        self.sweep = None;
        let (geometry, spin, mut sweep) = (self.spins.geometry(), self.spins[site], self.begin_sweep());
        let between = |from: Site, to: Site| {
            geometry.shortest(Offset::new(to.x as i32 - from.x as i32, to.y as i32 - from.y as i32))
        };
        let (mut bonds, mut bond_count, mut far_bond_count) = (Vec::new(), 0, 0);
        while sweep.rows_done < geometry.size() {
            self.bond_row(&mut sweep, |from, to| {
                let offset = between(from, to);
                bond_count += 1;
                far_bond_count += u64::from(geometry.grid().length_squared(offset) > 1);
                let is_in_reach =
                    geometry.grid().length_squared(between(site, from)) <= ClusterRecord::REACH.pow(2);
                if is_in_reach && bonds.len() < ClusterRecord::MOST_BONDS {
                    bonds.push(Bond { from, offset });
                }
            });
        }
        self.reflect(sweep.axis);
        let (clusters, index) = (self.clusters.clone(), geometry.index(site));
        let (cost, turned) = (self.costs[clusters.labels[index] as usize], clusters.turned[index]);
        let record =
            ClusterRecord { axis: sweep.axis, bonds, bond_count, far_bond_count, site, cost, clusters };
        Trace::of_clusters(record, spin, turned)
    }

    fn spins(&self) -> &Spins {
        &self.spins
    }

    fn clusters(&self) -> Option<&Clusters> {
        Some(&self.clusters).filter(|clusters| !clusters.labels.is_empty())
    }

    fn set_spins(&mut self, spins: Spins) {
        (self.spins, self.sweep) = (spins, None);
        self.clusters.labels.clear();
    }

    fn set_conditions(&mut self, couplings: &Couplings, temperature: f64) {
        if temperature != self.temperature {
            // The bonds drawn so far were for the old T.
            self.sweep = None;
        }
        if !self.finder.suits(couplings, temperature) {
            self.finder = BondFinder::new(couplings, temperature, self.random.split());
        }
        (self.couplings, self.temperature) = (couplings.clone(), temperature);
    }

    fn sweeps(&self) -> u64 {
        self.sweeps
    }

    fn sweep_fraction(&self) -> f64 {
        self.sweep.as_ref().map_or(0.0, |sweep| sweep.rows_done as f64 / self.spins.geometry().size() as f64)
    }

    fn take_tally(&mut self) -> Tally {
        std::mem::take(&mut self.tally)
    }

    fn hand_over(&mut self) -> SamplerStart {
        let random = std::mem::replace(&mut self.random, Random::new(0));
        SamplerStart {
            spins: self.spins.clone(),
            random,
            sweeps: self.sweeps,
            rows_done: 0,
            tally: self.tally,
        }
    }

    /// Within a sweep, the generators are saved as they were at its start.
    fn state(&self) -> SamplerState {
        match &self.sweep {
            Some(Sweep { state_before, rows_done, .. }) => SamplerState {
                cursor: Site { x: 0, y: *rows_done },
                tally: self.tally,
                ..state_before.clone()
            },
            None => SamplerState {
                sweeps: self.sweeps,
                cursor: Site::default(),
                tally: self.tally,
                random: self.random.state(),
                picker: Some(self.finder.picker.state()),
                fields: Vec::new(),
            },
        }
    }

    fn restore(&mut self, state: SamplerState) -> Result<(), String> {
        let (size, rows_done) = (self.spins.geometry().size(), state.cursor.y);
        if state.cursor.x > 0 || rows_done >= size {
            return Err(state.misplaced_cursor());
        }
        state.check(0, 0.0)?;
        self.random.restore(state.random)?;
        self.finder.picker.restore(state.picker.ok_or("the saved `picker` is missing")?)?;
        (self.sweeps, self.tally, self.sweep) = (state.sweeps, state.tally, None);
        if rows_done > 0 {
            self.advance(Move::Random, &mut ((rows_done * size) as u64));
        }
        Ok(())
    }
}
