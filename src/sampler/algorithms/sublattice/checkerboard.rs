//! The sublattice sampler where g = 0. No two spins of a sublattice are neighbours, so they are independent as they
//! stand, each in the field H = h + J·Σ_neighbours S. That needs neither an auxiliary field nor an FFT.

use std::cell::{OnceCell, RefCell};

use fearless_simd::{Simd, f32x8, prelude::*};
use num_complex::Complex32;

use super::{partition::Partition, system::reflected};
use crate::{
    fourier::{Complex8, Octet, WIDTH},
    model::{Couplings, Offset, Site, Spins},
    random::{Random, WideGenerator, WideVonMises},
    sampler::{
        interface::{Sampler, SamplerStart, SamplerState},
        tally::{Move, Tally},
        trace::Trace,
    },
    support::simd::{first_lanes, with_eight_lanes},
};

/// Under this |H|², a field has no direction to reflect about.
const VANISHING_FIELD_SQUARED: f32 = 1e-20;

pub struct Checkerboard {
    partition: Partition,
    couplings: Couplings,
    temperature: f64,
    /// Of each sublattice, in strips as by [`Partition::gather`].
    spins: Vec<Vec<Octet>>,
    spin_counts: Vec<usize>,
    /// Working space for one sublattice, laid out as its spins.
    fields: RefCell<Vec<Octet>>,
    von_mises: WideVonMises,
    random: Random,
    /// The spins row by row, built from the strips on first use after a move.
    row_major: OnceCell<Spins>,
    /// The sublattice that moves next.
    next: usize,
    sweeps: u64,
    tally: Tally,
}

impl Checkerboard {
    /// Whether no coupling joins two spins of a sublattice.
    pub fn serves(couplings: &Couplings) -> bool {
        !couplings.has_dipoles()
            && (Partition::of(couplings.geometry()).period > 1 || couplings.exchange == 0.0)
    }

    pub fn new(couplings: &Couplings, temperature: f64, from: SamplerStart) -> Self {
        let SamplerStart { spins, random, sweeps, rows_done, tally } = from;
        let partition = Partition::of(couplings.geometry());
        let mut sampler = Self {
            partition,
            couplings: couplings.clone(),
            temperature,
            spins: Vec::new(),
            spin_counts: vec![0; partition.count()],
            fields: vec![Octet::default(); partition.extent.div_ceil(WIDTH) * partition.extent].into(),
            von_mises: WideVonMises::new(partition.extent),
            random,
            row_major: OnceCell::new(),
            next: rows_done * partition.count() / spins.geometry().size(),
            sweeps,
            tally,
        };
        sampler.set_spins(spins);
        sampler
    }

    /// Sets `fields` to h + `exchange`·Σ S over the neighbours of each site of a sublattice.
    #[inline(always)]
    fn find_fields<S: Simd>(&self, simd: S, target: usize, exchange: f64, fields: &mut [Octet]) {
        let (Partition { period, extent, sample, .. }, first) =
            (self.partition, self.partition.first_site(target));
        let (h, exchange) = (self.couplings.uniform_field(), f32x8::splat(simd, exchange as f32));
        fields.fill(Octet { re: [h.x; WIDTH], im: [h.y; WIDTH] });
        // A row or column of a sublattice, from −1 to its extent. `None` beyond a free edge.
        let wrapped = |index: i32| match index {
            _ if (0..extent as i32).contains(&index) => Some(index as usize),
            _ => sample.is_periodic().then(|| if index < 0 { extent - 1 } else { 0 }),
        };
        for bond in sample.grid().bonds().iter().flat_map(|&bond| [bond, Offset::new(-bond.dx, -bond.dy)]) {
            let place = [first.x as i32 + bond.dx, first.y as i32 + bond.dy];
            let [x, y] = place.map(|index| index.rem_euclid(period as i32) as usize);
            let [right, up] = place.map(|index| index.div_euclid(period as i32));
            let source = &self.spins[self.partition.sublattice_of(Site { x, y })];
            for (strip, fields) in fields.chunks_mut(extent).enumerate() {
                let columns = WIDTH.min(extent - strip * WIDTH);
                // The column that a shift brings into the strip.
                let incoming = wrapped((strip * WIDTH) as i32 + if right < 0 { -1 } else { columns as i32 });
                for (row, field) in fields.iter_mut().enumerate() {
                    let Some(row) = wrapped(row as i32 + up) else { continue };
                    let mut neighbours = source[strip * extent + row].load(simd);
                    if right != 0 {
                        let edge =
                            incoming.map(|column| source[column / WIDTH * extent + row].get(column % WIDTH));
                        let edge = Complex8::splat(simd, edge.unwrap_or(Complex32::ZERO));
                        neighbours.re = shifted(neighbours.re, right, edge.re, columns);
                        neighbours.im = shifted(neighbours.im, right, edge.im, columns);
                    }
                    field.store(neighbours.scaled_add(exchange, field.load(simd)));
                }
            }
        }
    }

    /// Returns the random numbers used.
    #[inline(always)]
    fn move_sublattice<S: Simd>(&mut self, simd: S, target: usize, kind: Move) -> u64 {
        self.row_major.take();
        let fields = &mut *self.fields.borrow_mut();
        self.find_fields(simd, target, self.couplings.exchange, fields);
        if kind == Move::Overrelaxation {
            for (spin, field) in self.spins[target].iter_mut().zip(fields) {
                let (old, field) = (spin.load(simd), field.load(simd));
                let (new, stays) = (reflected(old, field), field.dot(field).simd_lt(VANISHING_FIELD_SQUARED));
                spin.store(Complex8 { re: stays.select(old.re, new.re), im: stays.select(old.im, new.im) });
            }
            return 0;
        }
        let (mut random, extent) = (WideGenerator::new(simd, self.random.wide_seed()), self.partition.extent);
        for field in fields.iter_mut() {
            field.store(field.load(simd).scaled(f32x8::splat(simd, self.temperature.recip() as f32)));
        }
        for (biases, spins) in fields.chunks_mut(extent).zip(self.spins[target].chunks_mut(extent)) {
            self.von_mises.draw(simd, &mut random, biases, spins);
        }
        random.drawn
    }

    fn move_any(&mut self, target: usize, kind: Move) -> u64 {
        with_eight_lanes!(simd => self.move_sublattice(simd, target, kind))
    }

    /// E = −Σ S·(h + ½J·Σ_neighbours S), and ΣS, summed in double precision.
    #[inline(always)]
    fn totals<S: Simd>(&self, simd: S) -> [f64; 3] {
        let (mut sums, fields) = ([[0.0; WIDTH]; 3], &mut *self.fields.borrow_mut());
        for (target, spins) in self.spins.iter().enumerate() {
            self.find_fields(simd, target, 0.5 * self.couplings.exchange, fields);
            for (spin, field) in spins.iter().zip(&*fields) {
                let energies = (-spin.load(simd).dot(field.load(simd))).to_array();
                for (sums, terms) in sums.iter_mut().zip([energies, spin.re, spin.im]) {
                    (0..WIDTH).for_each(|lane| sums[lane] += f64::from(terms[lane]));
                }
            }
        }
        sums.map(|lanes| lanes.iter().sum())
    }
}

/// Each of the first `columns` lanes gets its neighbour to the `right` (±1), and the one that has none gets `edge`.
#[inline(always)]
fn shifted<S: Simd>(lanes: f32x8<S>, right: i32, edge: f32x8<S>, columns: usize) -> f32x8<S> {
    if right < 0 {
        edge.slide::<7>(lanes)
    } else {
        first_lanes(lanes.simd, columns - 1).select(lanes.slide::<1>(edge), edge)
    }
}

impl Sampler for Checkerboard {
    fn advance(&mut self, kind: Move, moves: &mut u64) -> bool {
        while *moves > 0 {
            self.tally.random_numbers += self.move_any(self.next, kind);
            let spins = self.spin_counts[self.next];
            self.tally.add_moves(kind, spins, spins as u64);
            self.tally.pair_evaluations += (2 * self.partition.sample.grid().bonds().len() * spins) as u64;
            *moves = moves.saturating_sub(self.partition.extent.pow(2) as u64);
            self.next = (self.next + 1) % self.partition.count();
            if self.next == 0 {
                self.sweeps += 1;
                return true;
            }
        }
        false
    }

    /// Moves the whole sublattice of `site`.
    fn inspect(&mut self, site: Site, kind: Move) -> Trace {
        let (partition, target) = (self.partition, self.partition.sublattice_of(site));
        let (before, nothing) =
            (self.spins[target].clone(), vec![Octet::default(); self.spins[target].len()]);
        let mut fields = nothing.clone();
        with_eight_lanes!(simd => self.find_fields(simd, target, self.couplings.exchange, &mut fields));
        self.move_any(target, kind);
        let field = partition.read(&fields, site.x / partition.period, site.y / partition.period);
        Trace::of_sublattice(
            partition.record(site, [&before, &self.spins[target], &nothing], 0.0, field),
            kind,
        )
    }

    fn spins(&self) -> &Spins {
        self.row_major.get_or_init(|| self.partition.scatter(&self.spins))
    }

    fn set_spins(&mut self, spins: Spins) {
        let partition = self.partition;
        self.spins = (0..partition.count()).map(|target| partition.gather(&spins, target)).collect();
        self.spin_counts.fill(0);
        for site in partition.sample.sites().filter(|&site| spins.has_spin_at(site)) {
            self.spin_counts[partition.sublattice_of(site)] += 1;
        }
        self.row_major = spins.into();
    }

    fn set_conditions(&mut self, couplings: &Couplings, temperature: f64) {
        (self.couplings, self.temperature) = (couplings.clone(), temperature);
    }

    fn measure(&self) -> Option<(f64, [f64; 2])> {
        let count = self.spin_counts.iter().sum::<usize>() as f64;
        let [energy, x, y] = with_eight_lanes!(simd => self.totals(simd)).map(|total| total / count);
        Some((energy, [x, y]))
    }

    fn sweeps(&self) -> u64 {
        self.sweeps
    }

    fn sweep_fraction(&self) -> f64 {
        self.next as f64 / self.partition.count() as f64
    }

    fn take_tally(&mut self) -> Tally {
        std::mem::take(&mut self.tally)
    }

    fn hand_over(&mut self) -> SamplerStart {
        SamplerStart {
            spins: self.spins().clone(),
            random: std::mem::replace(&mut self.random, Random::new(0)),
            sweeps: self.sweeps,
            rows_done: self.next * self.partition.sample.size() / self.partition.count(),
            tally: self.tally,
        }
    }

    fn state(&self) -> SamplerState {
        let (cursor, random) = (self.partition.first_site(self.next), self.random.state());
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
        if state.cursor.x.max(state.cursor.y) >= self.partition.period {
            return Err(state.misplaced_cursor());
        }
        state.check(0, 0.0)?;
        self.random.restore(state.random)?;
        (self.next, self.sweeps, self.tally) =
            (self.partition.sublattice_of(state.cursor), state.sweeps, state.tally);
        Ok(())
    }
}
