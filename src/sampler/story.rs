//! A real move in words and numbers: the parts from which each algorithm tells its own story.

use super::{
    tally::Move,
    trace::{FarRecord, Trace},
};
use crate::{
    model::{Geometry, Vec2},
    support::number::grouped,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    Sublattice,
    Auxiliary,
    Field,
    Proposal,
    Bonds,
    Clusters,
    Far,
    Probability,
    Verdict,
}

/// What became of a far factor that was drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FarOutcome {
    FalseAlarm,
    Veto,
    KeptBond,
    /// Tomita events, which weigh for the move or against it.
    EventFor,
    EventAgainst,
}

impl FarOutcome {
    pub const ALL: [Self; 5] =
        [Self::Veto, Self::KeptBond, Self::EventFor, Self::EventAgainst, Self::FalseAlarm];

    pub fn name(self) -> &'static str {
        match self {
            Self::FalseAlarm => "false alarm",
            Self::Veto => "veto",
            Self::KeptBond => "kept bond",
            Self::EventFor => "Tomita event, for",
            Self::EventAgainst => "Tomita event, against",
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Story {
    /// In the order in which the algorithm goes through them.
    pub passages: Vec<Passage>,
    /// One for each of the trace's far records.
    pub far: Vec<FarNote>,
}

#[derive(Clone, Debug)]
pub struct Passage {
    pub stage: Stage,
    pub title: &'static str,
    pub text: String,
    pub formulas: Vec<String>,
}

#[derive(Clone, Debug)]
pub struct FarNote {
    pub fate: FarOutcome,
    /// Its distance, and what it would do to the energy.
    pub line: String,
}

/// A move, with what it takes to explain it.
pub struct MoveContext<'a> {
    pub trace: &'a Trace,
    pub kind: Move,
    pub temperature: f64,
    /// False where g = 0.
    pub has_dipoles: bool,
    pub geometry: Geometry,
    /// N, the number of spins.
    pub spins: usize,
    /// The spins in the box, or `None` for an algorithm that has no box.
    pub box_size: Option<usize>,
}

pub const UNIFORM_PROPOSAL: &str = "S′ is any direction, with no regard to S or the field.";
pub const REFLECTION_IN_BOX_FIELD: &str =
    "Overrelaxation reflects S about the field of the box, which leaves that energy as it is.";
pub const FIELD_FROM_ROWS: &str = "FFTs give it for a whole row at once.";
pub const ACCEPTED: &str = "Accepted: the spin turns.";
pub const REJECTED: &str = "Rejected: the spin stays.";

pub fn number(value: f64) -> String {
    let is_tiny = value != 0.0 && value.abs() < 5e-4;
    let text =
        if is_tiny || value.abs() >= 1e5 { format!("{value:.1e}") } else { format!("{:.3}", value + 0.0) };
    text.replace('-', "−")
}

pub fn degrees(vector: Vec2) -> String {
    format!("{:.0}°", vector.angle().to_degrees().round().rem_euclid(360.0) + 0.0)
}

/// `|H| = 1.234 at 56°`.
pub fn size_and_direction(symbol: &str, vector: Vec2) -> String {
    let direction = if vector == Vec2::ZERO { String::new() } else { format!(" at {}", degrees(vector)) };
    format!("|{symbol}| = {}{direction}", number(vector.length().into()))
}

impl Passage {
    pub fn probability(text: &str, formulas: Vec<String>) -> Self {
        Self { stage: Stage::Probability, title: "The acceptance probability", text: text.into(), formulas }
    }
}

impl MoveContext<'_> {
    /// βΔE = −β(S′ − S)·H, for H = `field`.
    pub fn cost_in(&self, field: Vec2) -> f64 {
        -f64::from((self.trace.proposal - self.trace.spin).dot(field)) / self.temperature
    }

    /// βΔE_box. A reflection about the box's field changes that energy by rounding only.
    pub fn box_cost(&self) -> f64 {
        if self.trace.axis == Some(self.trace.field) { 0.0 } else { self.cost_in(self.trace.field) }
    }

    /// The logarithm of the ratio in the Metropolis test; 0 if there was none.
    fn log_ratio(&self) -> f64 {
        self.trace.test.map_or(0.0, |test| test.log_ratio)
    }

    /// The last line of a sum for the acceptance probability.
    pub fn chance(&self) -> String {
        format!("   = {}", number(self.log_ratio().exp().min(1.0)))
    }

    /// The line before it, where the ratio is exp(−`cost`) times a product over far factors.
    pub fn ratio_with_product(&self, cost: f64) -> String {
        format!("   = min(1, exp({}) · {})", number(-cost), number((self.log_ratio() + cost).exp()))
    }

    pub fn other_spins(&self) -> String {
        grouped(self.spins as u64 - 1)
    }

    pub fn field(&self, text: String) -> Passage {
        let (title, symbol) = match self.box_size {
            Some(_) => ("The box and its field", "H_box"),
            None => ("The field", "H"),
        };
        let formulas =
            vec![format!("S at {}", degrees(self.trace.spin)), size_and_direction(symbol, self.trace.field)];
        Passage { stage: Stage::Field, title, text, formulas }
    }

    /// The whole story of a move in the field of all other spins. The texts say where that field comes
    /// from, how a random move is proposed, and what follows an accepted one.
    pub fn whole_field_story(&self, source: &str, proposal: &str, accepted: &str) -> Story {
        let reflection = "Overrelaxation reflects S about its field, which leaves the energy as it is.";
        let (field, accepted) = match self.has_dipoles {
            true => {
                (format!("All {} other spins add up to one field. {source}", self.other_spins()), accepted)
            }
            false => ("With g = 0, only the nearest neighbours add to the field.".into(), ACCEPTED),
        };
        let passages = vec![
            self.field(field),
            self.proposal(proposal, reflection),
            self.metropolis_test(),
            self.verdict(accepted, REJECTED),
        ];
        Story { passages, far: Vec::new() }
    }

    pub fn box_field(&self) -> Passage {
        self.field(match self.box_size.unwrap_or(0) {
            0 => format!("There is no box: each of the {} other spins counts as far.", self.other_spins()),
            sites => format!(
                "The {} lit spins are the box. Their pulls are added up exactly, so that they can cancel.",
                grouped(sites as u64)
            ),
        })
    }

    /// With the text for either kind of move.
    pub fn proposal(&self, random: &str, overrelaxation: &str) -> Passage {
        let text = match self.kind {
            _ if self.trace.axis == Some(Vec2::ZERO) => {
                "There is no field to reflect about, so the spin stays."
            }
            Move::Random => random,
            Move::Overrelaxation => overrelaxation,
        };
        let symbol = if self.box_size.is_some() { "βΔE_box" } else { "βΔE" };
        let formulas = vec![
            format!("S′ at {}", degrees(self.trace.proposal)),
            format!("{symbol} = {}", number(self.box_cost())),
        ];
        Passage { stage: Stage::Proposal, title: "The proposal", text: text.into(), formulas }
    }

    pub fn far_count(&self) -> usize {
        self.spins - 1 - self.box_size.unwrap_or(0)
    }

    /// `role` says what a far spin does once it is drawn.
    pub fn far_spins(&self, role: &str) -> Passage {
        let drawn: usize = self.trace.far.iter().map(|far| far.offsets.len()).sum();
        let asked = format!(
            "{} of the {} far spins {} drawn.",
            grouped(drawn as u64),
            grouped(self.far_count() as u64),
            if drawn == 1 { "was" } else { "were" }
        );
        let text = match drawn {
            _ if self.far_count() == 0 => "The box covers the lattice, so no spin is far.".into(),
            _ if !self.has_dipoles && self.box_size > Some(0) => {
                "With g = 0, no far spin acts, so none is drawn.".into()
            }
            0 => format!("{asked} Each had its chance, in proportion to its strength."),
            _ => format!("{asked} {role}"),
        };
        Passage { stage: Stage::Far, title: "The far spins", text, formulas: Vec::new() }
    }

    /// `fate` labels a factor that had a real event, and `effect` gives the number to show, such as βΔE_j.
    pub fn far_notes(
        &self,
        fate: impl Fn(&FarRecord) -> FarOutcome,
        effect: impl Fn(&FarRecord) -> String,
    ) -> Vec<FarNote> {
        let note = |far: &FarRecord| {
            let fate = if far.events == 0 { FarOutcome::FalseAlarm } else { fate(far) };
            let is_counted =
                matches!(fate, FarOutcome::EventFor | FarOutcome::EventAgainst) && far.events > 1;
            let times = if is_counted { format!(" ×{}", far.events) } else { String::new() };
            let distances = far.offsets.iter().map(|&offset| self.geometry.distance_squared(offset));
            let distance = f64::from(distances.min().unwrap_or(0)).sqrt();
            FarNote { fate, line: format!("{}{times} at r = {distance:.1}, {}", fate.name(), effect(far)) }
        };
        self.trace.far.iter().map(note).collect()
    }

    pub fn far_cost(&self, far: &FarRecord) -> String {
        format!("βΔE_j = {}", number(self.cost_in(far.field)))
    }

    /// The plain Metropolis test, or that the move needs none.
    fn metropolis_test(&self) -> Passage {
        if self.trace.test.is_none() {
            let text = "This move samples the right law by itself, so it needs no test.";
            return Passage::probability(text, vec!["P = 1".into()]);
        }
        let filled = format!("   = min(1, exp({}))", number(-self.box_cost()));
        Passage::probability(
            "A move that lowers the energy is always taken, and one that raises it sometimes.",
            vec!["P = min(1, exp(−βΔE))".into(), filled, self.chance()],
        )
    }

    /// With the text for either outcome.
    pub fn verdict(&self, accepted: &str, rejected: &str) -> Passage {
        let test = self.trace.test.map(|test| {
            let relation = if test.passed() { "under" } else { "over" };
            format!(
                "The random number was {}, {relation} {}. ",
                number(test.uniform),
                number(test.log_ratio.exp().min(1.0))
            )
        });
        let text = test.unwrap_or_default() + if self.trace.accepted { accepted } else { rejected };
        Passage { stage: Stage::Verdict, title: "The verdict", text, formulas: Vec::new() }
    }
}
