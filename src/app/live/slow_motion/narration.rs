//! A real move in words and numbers.

use crate::{
    engine::number::grouped,
    live::Inspection,
    model::Vec2,
    sampler::{Algorithm, FarRecord, Move},
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    Field,
    Proposal,
    Far,
    Probability,
    Verdict,
}

/// What became of a far factor that was drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fate {
    FalseAlarm,
    Veto,
    KeptBond,
    /// Tomita events, which weigh for the move or against it.
    EventFor,
    EventAgainst,
}

impl Fate {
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

/// The text of a stage, and its formulas.
pub struct Passage {
    pub title: &'static str,
    pub text: String,
    pub formulas: Vec<String>,
}

fn number(value: f64) -> String {
    let is_tiny = value != 0.0 && value.abs() < 5e-4;
    crate::app::widgets::with_minus(&if is_tiny || value.abs() >= 1e5 {
        format!("{value:.1e}")
    } else {
        format!("{:.3}", value + 0.0)
    })
}

fn degrees(vector: Vec2) -> String {
    format!("{:.0}°", vector.angle().to_degrees().round().rem_euclid(360.0) + 0.0)
}

impl Inspection {
    /// In the order in which the algorithm goes through them.
    pub fn stages(&self) -> &'static [Stage] {
        use Stage::*;
        match self.settings.algorithm {
            Algorithm::Sco => &[Field, Far, Proposal, Probability, Verdict],
            algorithm if algorithm.has_box() => &[Field, Proposal, Far, Probability, Verdict],
            _ => &[Field, Proposal, Probability, Verdict],
        }
    }

    /// βΔE in a field.
    fn cost_in(&self, field: Vec2) -> f64 {
        -f64::from((self.trace.proposal - self.trace.spin).dot(field)) / self.settings.temperature
    }

    /// A reflection about the box's field changes that energy by rounding only.
    fn box_cost(&self) -> f64 {
        if self.trace.axis == Some(self.trace.field) { 0.0 } else { self.cost_in(self.trace.field) }
    }

    pub fn fate(&self, far: &FarRecord) -> Fate {
        match self.settings.algorithm {
            _ if far.events == 0 => Fate::FalseAlarm,
            Algorithm::Clock => Fate::Veto,
            Algorithm::Sco => Fate::KeptBond,
            _ if self.cost_in(far.field) > 0.0 => Fate::EventAgainst,
            _ => Fate::EventFor,
        }
    }

    /// A far factor in a line: its distance and what it would do to the energy.
    pub fn far_line(&self, far: &FarRecord) -> String {
        let lattice = self.settings.lattice();
        let distance =
            far.offsets.iter().map(|&offset| lattice.shortest(offset).length_squared()).min().unwrap_or(0);
        let times = if far.events > 1 && self.settings.algorithm == Algorithm::Tomita {
            format!(" ×{}", far.events)
        } else {
            String::new()
        };
        let effect = match self.settings.algorithm {
            Algorithm::Sco => format!(
                "q = {}",
                number(
                    -(-f64::from(far.strength + self.trace.spin.dot(far.field)) / self.settings.temperature)
                        .exp_m1()
                )
            ),
            _ => format!("βΔE_j = {}", number(self.cost_in(far.field))),
        };
        format!("{}{times} at r = {:.1}, {effect}", self.fate(far).name(), f64::from(distance).sqrt())
    }

    fn box_refused(&self) -> bool {
        self.settings.algorithm == Algorithm::Clock
            && self.trace.test.is_some_and(|(log_ratio, uniform)| log_ratio.exp() < uniform)
    }

    pub fn passage(&self, stage: Stage) -> Passage {
        let (title, (text, formulas)) = match stage {
            Stage::Field if self.settings.algorithm.has_box() => ("The box and its field", self.field()),
            Stage::Field => ("The field", self.field()),
            Stage::Proposal => ("The proposal", self.proposal()),
            Stage::Far => ("The far spins", (self.far(), Vec::new())),
            Stage::Probability => ("The acceptance probability", self.probability()),
            Stage::Verdict => ("The verdict", (self.verdict(), Vec::new())),
        };
        Passage { title, text, formulas }
    }

    fn field(&self) -> (String, Vec<String>) {
        let (others, in_box) =
            (grouped(self.settings.lattice().site_count() as u64 - 1), self.settings.box_size());
        let text = match self.settings.algorithm {
            Algorithm::Metropolis => format!(
                "All {others} other spins add up to one field. It is kept in memory, so reading it is free; keeping it true is not."
            ),
            _ if !self.settings.algorithm.has_box() => {
                format!("All {others} other spins add up to one field. FFTs give it for a whole row at once.")
            }
            _ if in_box == 0 => format!("There is no box: each of the {others} other spins counts as far."),
            _ => format!(
                "The {} lit spins are the box. Their pulls are added up exactly, so that they can cancel.",
                grouped(in_box as u64)
            ),
        };
        let (symbol, field) =
            (if self.settings.algorithm.has_box() { "H_box" } else { "H" }, self.trace.field);
        let direction = if field == Vec2::ZERO { String::new() } else { format!(" at {}", degrees(field)) };
        (
            text,
            vec![
                format!("S at {}", degrees(self.trace.spin)),
                format!("|{symbol}| = {}{direction}", number(field.length().into())),
            ],
        )
    }

    fn proposal(&self) -> (String, Vec<String>) {
        let text = match (self.kind, self.settings.algorithm) {
            _ if self.trace.axis == Some(Vec2::ZERO) => {
                "There is no field to reflect about, so the spin stays."
            }
            (Move::Random, Algorithm::HeatBath) => "S′ is drawn from its exact law, ∝ exp(β S′·H).",
            (Move::Random, _) => "S′ is any direction, with no regard to S or the field.",
            (Move::Overrelaxation, Algorithm::Sco) => {
                "Overrelaxation reflects S about the field of the box and the kept bonds, which leaves their energy as it is."
            }
            (Move::Overrelaxation, algorithm) if algorithm.has_box() => {
                "Overrelaxation reflects S about the field of the box, which leaves that energy as it is."
            }
            (Move::Overrelaxation, _) => {
                "Overrelaxation reflects S about its field, which leaves the energy as it is."
            }
        };
        let symbol = if self.settings.algorithm.has_box() { "βΔE_box" } else { "βΔE" };
        (
            text.into(),
            vec![
                format!("S′ at {}", degrees(self.trace.proposal)),
                format!("{symbol} = {}", number(self.box_cost())),
            ],
        )
    }

    fn far(&self) -> String {
        let far_count = self.settings.lattice().site_count() - 1 - self.settings.box_size();
        let drawn: usize = self.trace.far.iter().map(|far| far.offsets.len()).sum();
        let asked = format!(
            "{} of the {} far spins {} drawn.",
            grouped(drawn as u64),
            grouped(far_count as u64),
            if drawn == 1 { "was" } else { "were" }
        );
        match self.settings.algorithm {
            _ if far_count == 0 => "The box covers the lattice, so no spin is far.".into(),
            _ if self.box_refused() => {
                "The box has already refused the move, so no far spin is asked.".into()
            }
            _ if drawn == 0 => format!("{asked} Each had its chance, in proportion to its strength."),
            Algorithm::Clock => format!(
                "{asked} One vetoes by how much the move would cost it; otherwise it was a false alarm. The first veto ends the search."
            ),
            Algorithm::Sco => format!(
                "{asked} A bond is kept with probability q, most often where it is satisfied. All others are switched off."
            ),
            _ => format!(
                "{asked} Each real event weighs for the move or against it, by what the move does to that pair."
            ),
        }
    }

    fn probability(&self) -> (String, Vec<String>) {
        let (cost, log_ratio) = (self.box_cost(), self.trace.test.map_or(0.0, |(log_ratio, _)| log_ratio));
        let (box_factor, chance) =
            (format!("exp({})", number(-cost)), format!("   = {}", number(log_ratio.exp().min(1.0))));
        let (text, formulas) = match (self.settings.algorithm, self.trace.test) {
            (Algorithm::Clock, _) => {
                let far = match self.trace.accepted {
                    _ if self.box_refused() => "far spins: not asked",
                    true => "far spins: no veto",
                    false => "far spins: one veto",
                };
                let own =
                    format!("box: exp({}) = {}", number(-cost.max(0.0)), number((-cost.max(0.0)).exp()));
                (
                    "Every factor must agree by itself; a gain in one cannot pay for a loss in another. The product over far spins is never computed: their vetoes sample it.",
                    vec!["P = exp(−β[ΔE_box]⁺) · Π exp(−β[ΔE_j]⁺)".into(), own, far.into()],
                )
            }
            (_, None) => {
                ("This move samples the right law by itself, so it needs no test.", vec!["P = 1".into()])
            }
            (Algorithm::Sco, _) => {
                let kept: f64 = self
                    .trace
                    .far
                    .iter()
                    .filter(|far| far.events > 0)
                    .map(|far| self.cost_in(far.field))
                    .sum();
                let total = if self.trace.axis.is_some() { 0.0 } else { cost + kept };
                let filled =
                    format!("   = min(1, exp({}) · {})", number(-total), number((log_ratio + total).exp()));
                (
                    "The kept bonds join the box in ΔE. The product makes up for how they were chosen.",
                    vec!["P = min(1, exp(−βΔE) · Π q(S′)/q(S))".into(), filled, chance],
                )
            }
            (Algorithm::Tomita, _) => {
                let filled = format!("   = min(1, {box_factor} · {})", number((log_ratio + cost).exp()));
                (
                    "Each event brings a weight w, set by x = βΔE_j. Gains and losses can cancel.",
                    vec![
                        "w = (α + [−x]⁺)/(α + [x]⁺)".into(),
                        "P = min(1, exp(−βΔE_box) · Π w)".into(),
                        filled,
                        chance,
                    ],
                )
            }
            _ => (
                "A move that lowers the energy is always taken, and one that raises it sometimes.",
                vec!["P = min(1, exp(−βΔE))".into(), format!("   = min(1, {box_factor})"), chance],
            ),
        };
        (text.into(), formulas)
    }

    fn verdict(&self) -> String {
        let test = self.trace.test.map(|(log_ratio, uniform)| {
            let relation = if uniform <= log_ratio.exp() { "under" } else { "over" };
            format!(
                "The random number was {}, {relation} {}. ",
                number(uniform),
                number(log_ratio.exp().min(1.0))
            )
        });
        let outcome = match (self.trace.accepted, self.settings.algorithm) {
            (true, Algorithm::Metropolis) => format!(
                "Accepted. Now the fields of all {} other spins must be updated.",
                grouped(self.settings.lattice().site_count() as u64 - 1)
            ),
            (true, _) => "Accepted: the spin turns.".into(),
            (false, Algorithm::Clock) if !self.box_refused() => {
                "Rejected by a far spin's veto: the spin stays.".into()
            }
            (false, _) => "Rejected: the spin stays.".into(),
        };
        test.unwrap_or_default() + &outcome
    }
}
