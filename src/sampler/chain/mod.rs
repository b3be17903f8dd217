//! The sampler that moves spins one by one, row by row, and can stop after any block of sites.
//!
//! It is put together from a field source, a far picker and a [`Rule`].

mod attempt;
mod sweep;

use std::ops::Range;

use fearless_simd::Level;

pub use self::attempt::{Attempt, Rule, Verdict};
use self::sweep::{BlockJob, BlockUpdater, RuleWithPicker, System};
use super::{
    description::SamplerInput,
    interface::{Sampler, SamplerStart, SamplerState},
    options::{BoxField, FarSampler},
    tally::{Move, Tally},
    trace::Trace,
};
use crate::{
    far::{Factors, FukuiTodo, Thinning, Work},
    field::{BLOCK, FieldMethod, FieldSource, in_row_coupling},
    model::{Couplings, NearBox, Site, Spins},
    random::Random,
};

/// A saved field above this is corrupt: the largest allowed g, J and h give |H| under 4·10³.
const LARGEST_FIELD: f32 = 1e4;

pub struct Chain {
    couplings: Couplings,
    near: NearBox,
    field_method: FieldMethod,
    system: System,
    /// Of a free shape: its spins again, without the rest of the torus.
    sample: Option<Spins>,
    field: Box<dyn FieldSource>,
    updater: Box<dyn BlockUpdater>,
    /// The next site of the sweep: always the first of a block.
    cursor: Site,
    sweeps: u64,
    tally: Tally,
}

/// The spins padded to the torus, and for a free shape also the unpadded ones.
fn on_torus(spins: Spins, couplings: &Couplings) -> (Spins, Option<Spins>) {
    if spins.geometry().is_periodic() {
        (spins, None)
    } else {
        (spins.padded(couplings.torus()), Some(spins))
    }
}

impl Chain {
    /// A chain whose rule is given the field of every other spin.
    pub fn with_whole_field(
        rule: impl Rule + 'static,
        field_method: FieldMethod,
        input: &SamplerInput,
        from: SamplerStart,
    ) -> Box<dyn Sampler> {
        Box::new(Self::new(|_| rule, f64::INFINITY, field_method, input, from))
    }

    /// A chain whose rule is given the field of the box, and picks from the far factors.
    pub fn with_box<R: Rule + 'static>(
        rule: impl FnOnce(&Factors) -> R,
        input: &SamplerInput,
        from: SamplerStart,
    ) -> Box<dyn Sampler> {
        // An empty box leaves nothing to cache.
        let is_cached = input.box_field == BoxField::Cached && input.box_radius >= 1.0;
        let field_method = if is_cached { FieldMethod::Cached } else { FieldMethod::Stencil };
        Box::new(Self::new(rule, input.box_radius, field_method, input, from))
    }

    fn new<R: Rule + 'static>(
        rule: impl FnOnce(&Factors) -> R,
        radius: f64,
        field_method: FieldMethod,
        input: &SamplerInput,
        from: SamplerStart,
    ) -> Self {
        // With exchange alone, the nearest neighbours give the whole field, and a stencil adds them up fastest.
        let (radius, field_method) = if input.couplings.has_dipoles() {
            (radius, field_method)
        } else {
            (radius.min(1.0), FieldMethod::Stencil)
        };
        let SamplerStart { spins, mut random, sweeps, rows_done, tally } = from;
        let couplings = &input.couplings.with_mirrors();
        let (spins, sample) = on_torus(spins, couplings);
        let near = NearBox::new(couplings.torus(), radius);
        let field = field_method.build(Level::new(), couplings, near, &spins);
        let far = Factors::new(couplings, near, input.far_block);
        let rule = rule(&far);
        let updater: Box<dyn BlockUpdater> = match input.far_sampler {
            FarSampler::FukuiTodo => {
                Box::new(RuleWithPicker { rule, picker: FukuiTodo::new(far, random.split()) })
            }
            FarSampler::Thinning => {
                Box::new(RuleWithPicker { rule, picker: Thinning::new(far, random.split()) })
            }
        };
        let system = System {
            spins,
            random,
            beta: (1.0 / input.temperature) as f32,
            uniform_field: couplings.uniform_field(),
            in_row: std::array::from_fn(|i| in_row_coupling(couplings, near, i.saturating_sub(BLOCK))),
            fields: Default::default(),
        };
        let cursor = Site { x: 0, y: rows_done };
        Self {
            couplings: couplings.clone(),
            near,
            field_method,
            system,
            sample,
            field,
            updater,
            cursor,
            sweeps,
            tally,
        }
    }

    /// Returns the moves attempted and accepted.
    #[inline(always)]
    fn update_block(
        &mut self,
        first: Site,
        lanes: Range<usize>,
        kind: Move,
        trace: Option<&mut Trace>,
    ) -> (usize, u64) {
        let (fields, changes) = self.field.open_block(first);
        let mut job = BlockJob { first, lanes, kind, fields, changes, empty_sites: 0 };
        let accepted = match trace {
            None => self.updater.update(&mut self.system, &mut job),
            Some(trace) => self.updater.trace(&mut self.system, &mut job, trace),
        };
        let (columns, empty_sites) = (first.x + job.lanes.start..first.x + job.lanes.end, job.empty_sites);
        self.field.commit_block(first);
        if let Some(sample) = &mut self.sample {
            sample.row_mut(first.y)[columns.clone()]
                .copy_from_slice(&self.system.spins.row(first.y)[columns.clone()]);
        }
        (columns.len() - empty_sites, accepted)
    }

    fn work(&self) -> Work {
        let far = self.updater.picker().work();
        Work {
            pair_evaluations: self.field.pair_evaluations() + far.pair_evaluations,
            random_numbers: self.system.random.drawn() + far.random_numbers,
        }
    }
}

impl Sampler for Chain {
    fn advance(&mut self, kind: Move, moves: &mut u64) -> bool {
        let size = self.spins().geometry().size();
        let work_before = self.work();
        let mut finished = false;
        while *moves > 0 && !finished {
            let first = self.cursor;
            if first.x == 0 {
                if first.y == 0 {
                    self.field.begin_sweep(self.sweeps, &self.system.spins);
                }
                self.field.begin_row(first.y);
            }
            let lanes = 0..BLOCK.min(size - first.x);
            let (attempted, accepted) = self.update_block(first, lanes.clone(), kind, None);
            self.tally.add_moves(kind, attempted, accepted);
            *moves = moves.saturating_sub(lanes.len() as u64);
            self.cursor.x += BLOCK;
            if self.cursor.x >= size {
                self.field.end_row(first.y, &self.system.spins);
                finished = first.y + 1 == size;
                self.cursor = Site { x: 0, y: if finished { 0 } else { first.y + 1 } };
            }
        }
        self.sweeps += u64::from(finished);
        let work = self.work();
        self.tally.pair_evaluations += work.pair_evaluations - work_before.pair_evaluations;
        self.tally.random_numbers += work.random_numbers - work_before.random_numbers;
        finished
    }

    fn inspect(&mut self, site: Site, kind: Move) -> Trace {
        if self.cursor.x > 0 {
            // The row under way is closed, and will be swept again from its start.
            self.field.end_row(self.cursor.y, &self.system.spins);
            self.cursor.x = 0;
        }
        let lane = site.x % BLOCK;
        self.field.begin_row(site.y);
        let mut trace = Trace::default();
        self.update_block(Site { x: site.x - lane, ..site }, lane..lane + 1, kind, Some(&mut trace));
        self.field.end_row(site.y, &self.system.spins);
        trace.keep_far_spins(&self.system.spins, site);
        trace
    }

    fn spins(&self) -> &Spins {
        self.sample.as_ref().unwrap_or(&self.system.spins)
    }

    fn set_spins(&mut self, spins: Spins) {
        (self.system.spins, self.sample) = on_torus(spins, &self.couplings);
        self.field = self.field_method.build(Level::new(), &self.couplings, self.near, &self.system.spins);
        self.updater.picker_mut().forget_spins();
        // The row under way is swept again from its start.
        self.cursor.x = 0;
    }

    fn set_conditions(&mut self, couplings: &Couplings, temperature: f64) {
        self.system.beta = (1.0 / temperature) as f32;
        self.system.uniform_field = couplings.uniform_field();
        self.couplings = couplings.with_mirrors();
    }

    fn sweeps(&self) -> u64 {
        self.sweeps
    }

    fn sweep_fraction(&self) -> f64 {
        let geometry = self.spins().geometry();
        geometry.index(self.cursor) as f64 / geometry.site_count() as f64
    }

    fn take_tally(&mut self) -> Tally {
        std::mem::take(&mut self.tally)
    }

    fn hand_over(&mut self) -> SamplerStart {
        SamplerStart {
            spins: self.spins().clone(),
            random: std::mem::replace(&mut self.system.random, Random::new(0)),
            sweeps: self.sweeps,
            rows_done: self.cursor.y,
            tally: self.tally,
        }
    }

    fn state(&self) -> SamplerState {
        SamplerState {
            sweeps: self.sweeps,
            cursor: self.cursor,
            tally: self.tally,
            random: self.system.random.state(),
            picker: Some(self.updater.picker().state()),
            fields: self.field.saved_fields(),
        }
    }

    fn restore(&mut self, state: SamplerState) -> Result<(), String> {
        let size = self.spins().geometry().size();
        let Site { x, y } = state.cursor;
        if x >= size || y >= size || x % BLOCK != 0 {
            return Err(state.misplaced_cursor());
        }
        state.check(self.field.saved_fields().len(), LARGEST_FIELD)?;
        self.system.random.restore(state.random)?;
        self.updater.picker_mut().restore(state.picker.ok_or("the saved `picker` is missing")?)?;
        self.field.restore(&state.fields);
        self.sweeps = state.sweeps;
        self.cursor = state.cursor;
        self.tally = state.tally;
        Ok(())
    }
}
