//! A Markov chain that can stop after any block of sites, and go on as if it never had.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::{
    Method, Move, Tally, Trace,
    sweep::{BlockJob, System, Updater},
};
use crate::{
    far::PickerState,
    field::{BLOCK, FieldSource, in_row_coupling},
    model::{Couplings, Site, Spins, Vec2},
    random::{Random, RandomState},
};

pub struct Chain {
    couplings: Couplings,
    method: Method,
    system: System,
    field: Box<dyn FieldSource>,
    updater: Box<dyn Updater>,
    /// The next site of the sweep: always the first of a block.
    cursor: Site,
    sweeps: u64,
    tally: Tally,
}

/// A [`Chain`] as saved in a checkpoint, less its spins.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ChainState {
    sweeps: u64,
    cursor: Site,
    tally: Tally,
    random: RandomState,
    picker: PickerState,
    #[serde(with = "crate::support::packed")]
    fields: Vec<Vec2>,
}

impl Chain {
    pub fn new(
        couplings: Couplings,
        method: Method,
        temperature: f64,
        spins: Spins,
        mut random: Random,
    ) -> Self {
        let near = method.near_box(spins.lattice());
        let field = method.field_method().build(&couplings, near, &spins);
        let updater = method.updater(&couplings, random.split());
        let system = System {
            spins,
            random,
            beta: (1.0 / temperature) as f32,
            uniform_field: couplings.uniform_field(),
            in_row: std::array::from_fn(|i| in_row_coupling(&couplings, near, i.saturating_sub(BLOCK))),
        };
        Self {
            couplings,
            method,
            system,
            field,
            updater,
            cursor: Site::default(),
            sweeps: 0,
            tally: Tally::default(),
        }
    }

    /// Goes on from the present spins. Tables are rebuilt only if J or the method changes.
    pub fn reconfigure(&mut self, couplings: Couplings, method: Method, temperature: f64) {
        if method == self.method && couplings.exchange == self.couplings.exchange {
            self.system.beta = (1.0 / temperature) as f32;
            self.system.uniform_field = couplings.uniform_field();
            self.couplings = couplings;
            return;
        }
        let random = std::mem::replace(&mut self.system.random, Random::new(0));
        let rebuilt = Self::new(couplings, method, temperature, self.system.spins.clone(), random);
        *self = Self {
            cursor: Site { x: 0, y: self.cursor.y },
            sweeps: self.sweeps,
            tally: self.tally,
            ..rebuilt
        };
    }

    pub fn spins(&self) -> &Spins {
        &self.system.spins
    }

    pub fn couplings(&self) -> &Couplings {
        &self.couplings
    }

    /// Whole sweeps done.
    pub fn sweeps(&self) -> u64 {
        self.sweeps
    }

    /// The part of the present sweep that is done, from 0 to 1.
    pub fn sweep_fraction(&self) -> f64 {
        let lattice = self.spins().lattice();
        lattice.index(self.cursor) as f64 / lattice.site_count() as f64
    }

    /// The counts since the last call.
    pub fn take_tally(&mut self) -> Tally {
        std::mem::take(&mut self.tally)
    }

    /// Updates up to `blocks` blocks, counting them off. Returns true at the end of the sweep.
    pub fn advance(&mut self, kind: Move, blocks: &mut u64) -> bool {
        let size = self.spins().lattice().size();
        let work_before = self.work();
        let mut finished = false;
        while *blocks > 0 && !finished {
            let first = self.cursor;
            if first.x == 0 {
                if first.y == 0 {
                    self.field.begin_sweep(self.sweeps, &self.system.spins);
                }
                self.field.begin_row(first.y);
            }
            let lanes = 0..BLOCK.min(size - first.x);
            let accepted = self.update_block(first, lanes.clone(), kind, None);
            self.tally.add_moves(kind, lanes.len(), accepted);
            *blocks -= 1;
            self.cursor.x += BLOCK;
            if self.cursor.x >= size {
                self.field.end_row(first.y, &self.system.spins);
                finished = first.y + 1 == size;
                self.cursor = Site { x: 0, y: if finished { 0 } else { first.y + 1 } };
            }
        }
        self.sweeps += u64::from(finished);
        let work = self.work();
        self.tally.pair_evaluations += work[0] - work_before[0];
        self.tally.random_numbers += work[1] - work_before[1];
        finished
    }

    /// One move at any site, out of turn and left out of the tally. Returns whether it was accepted.
    pub fn update_site(&mut self, site: Site, kind: Move, trace: Option<&mut Trace>) -> bool {
        if self.cursor.x > 0 {
            // The row under way is closed, and will be swept again from its start.
            self.field.end_row(self.cursor.y, &self.system.spins);
            self.cursor.x = 0;
        }
        let lane = site.x % BLOCK;
        self.field.begin_row(site.y);
        let accepted = self.update_block(Site { x: site.x - lane, ..site }, lane..lane + 1, kind, trace);
        self.field.end_row(site.y, &self.system.spins);
        accepted > 0
    }

    #[inline(always)]
    fn update_block(
        &mut self,
        first: Site,
        lanes: Range<usize>,
        kind: Move,
        trace: Option<&mut Trace>,
    ) -> u64 {
        let (fields, changes) = self.field.open_block(first);
        let mut job = BlockJob { first, lanes, kind, fields, changes };
        let accepted = match trace {
            None => self.updater.update(&mut self.system, &mut job),
            Some(trace) => self.updater.trace(&mut self.system, &mut job, trace),
        };
        self.field.commit_block(first);
        accepted
    }

    /// Running counts of pair evaluations and of random numbers.
    fn work(&self) -> [u64; 2] {
        let far = self.updater.far_work();
        [
            self.field.pair_evaluations() + far.pair_evaluations,
            self.system.random.drawn() + far.random_numbers,
        ]
    }

    pub fn state(&self) -> ChainState {
        ChainState {
            sweeps: self.sweeps,
            cursor: self.cursor,
            tally: self.tally,
            random: self.system.random.state(),
            picker: self.updater.picker_state(),
            fields: self.field.memory(),
        }
    }

    /// Takes up a state that was saved with this chain's spins and settings.
    pub fn restore(&mut self, state: ChainState) -> Result<(), String> {
        let (size, Site { x, y }) = (self.spins().lattice().size(), state.cursor);
        if x >= size || y >= size || x % BLOCK != 0 {
            return Err(format!("a sweep cannot stop at site ({x}, {y})"));
        }
        let expected = self.field.memory().len();
        if state.fields.len() != expected {
            return Err(format!(
                "{} fields are saved, but these settings need {expected}",
                state.fields.len()
            ));
        }
        // No allowed coupling gives a field anywhere near this.
        if !state.fields.iter().all(|field| field.length() < 1e4) {
            return Err("a saved field is not a plausible number".into());
        }
        let Tally { attempted, accepted, pair_evaluations, random_numbers } = state.tally;
        let counts = [attempted, accepted, [pair_evaluations, random_numbers], [state.sweeps; 2]];
        if counts.as_flattened().iter().any(|&count| count > u64::MAX / 4) {
            return Err("a saved count is larger than any run can reach".into());
        }
        self.system.random = Random::restore(state.random)?;
        self.updater.restore_picker(state.picker)?;
        self.field.restore(&state.fields);
        (self.sweeps, self.cursor, self.tally) = (state.sweeps, state.cursor, state.tally);
        Ok(())
    }
}
