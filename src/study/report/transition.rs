//! The transition of one Hamiltonian: its kind, its temperature, and whatever follows from them.

use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use super::{
    Collapse, Finding, advice,
    binder::Crossing,
    exponents::CriticalExponents,
    kind::{Kind, Stiffening, why_no_power_law},
    size_scan::{SizeScan, model_settings},
    stiffness::{Ladder, bkt_temperature},
};
use crate::{
    engine::{LowerState, Setting, Settings},
    figure::Figure,
    stats::Estimate,
};

#[derive(Clone, Debug, Default, Serialize)]
pub struct Transition {
    /// Those of one of its runs. Only the ones of the model count.
    #[serde(serialize_with = "serialize_model")]
    pub settings: Settings,
    /// What tells it from the other Hamiltonians of the report.
    #[serde(skip)]
    pub label: String,
    pub kind: Kind,
    pub temperature: Option<Estimate>,
    /// False for the temperature of a single Binder crossing, whose drift with L can only be guessed.
    #[serde(rename = "extrapolated")]
    pub is_extrapolated: bool,
    pub stiffening: Option<Stiffening>,
    /// By rising size.
    pub binder_crossings: Vec<Crossing>,
    pub critical_exponents: CriticalExponents,
    #[serde(skip)]
    pub infinite_lattice_temperature: Option<Estimate>,
    /// These two are from the peaks of the logarithmic derivatives.
    #[serde(skip)]
    pub derivative_temperature: Option<Estimate>,
    #[serde(skip)]
    pub inverse_nu: Option<Estimate>,
    #[serde(skip)]
    pub collapse: Option<Collapse>,
    #[serde(skip)]
    pub figures: Vec<Figure>,
    pub findings: Vec<Finding>,
    pub warnings: Vec<String>,
}

/// Only the `wanted` ones, each as a summary has it.
pub fn settings_as_json(settings: &Settings, wanted: impl Iterator<Item = Setting>) -> Value {
    let all = json!(settings);
    wanted.map(|setting| (setting.key(), all[setting.key()].clone())).collect()
}

fn serialize_model<S: Serializer>(settings: &Settings, serializer: S) -> Result<S::Ok, S::Error> {
    settings_as_json(settings, model_settings()).serialize(serializer)
}

fn is_xy_model(settings: &Settings) -> bool {
    settings.dipolar == 0.0
}

/// Why the model can have no BKT phase, however its curves merge at the sizes that were run.
fn why_no_bkt_phase(settings: &Settings) -> Option<&'static str> {
    (!is_xy_model(settings) && settings.geometry().pattern.is_ferromagnet()).then_some(
        "the curves merge as in a BKT phase, but dipolar forces stiffen a ferromagnet at long distances, so larger \
         lattices will part them",
    )
}

impl Transition {
    /// `models` are all those of the report.
    pub fn of(sizes: &SizeScan, models: &[SizeScan]) -> Self {
        let varying = Setting::varying(models.iter().map(|model| model.settings));
        let named = model_settings().filter(|setting| varying.contains(setting));
        let label: Vec<_> =
            named.map(|setting| format!("{} = {}", setting.symbol(), setting.text(sizes.settings))).collect();
        let mut transition =
            Self { settings: sizes.settings.clone(), label: label.join(", "), ..Self::default() };
        if let Err(reason) = transition.find(sizes) {
            transition.warnings.push(format!("there is no {}: {reason}", transition.kind.symbol()));
        }
        transition
    }

    /// Fails with the reason why there is no temperature.
    fn find(&mut self, sizes: &SizeScan) -> Result<(), String> {
        if let Some(reason) = sizes.why_no_transition() {
            return Err(reason.into());
        }
        if is_xy_model(sizes.settings) && sizes.settings.exchange == 0.0 {
            return Err("at g = 0 and J = 0 the spins are free; --exchange 1 gives the XY model".into());
        }
        if let Some(lower) = LowerState::find(sizes.settings).filter(|lower| lower.is_hidden_from_m()) {
            return Err(advice::for_hidden_order(sizes, lower));
        }
        let (ladder, no_crossing) = (Ladder::new(sizes), self.find_binder_crossings(sizes));
        self.stiffening = Stiffening::of(&ladder);
        let found = self.decide_kind(sizes, &ladder, no_crossing);
        if self.kind != Kind::PowerLaw {
            for Crossing { sizes: [small, large], temperature, .. } in self.binder_crossings.clone() {
                self.add_finding(format!("Binder crossing, L = {small} and {large}"), temperature);
            }
        }
        self.add_binder_figures(sizes);
        self.add_stiffness_figures(sizes, &ladder);
        if self.kind == Kind::PowerLaw || (self.binder_crossings.is_empty() && !self.doubts_power_law()) {
            self.add_critical_exponents(sizes);
            self.add_collapse(sizes);
            self.add_logarithmic_derivatives(sizes);
        }
        found
    }

    /// Sets the kind, and the temperature in the way that suits it.
    fn decide_kind(
        &mut self,
        sizes: &SizeScan,
        ladder: &Ladder,
        no_crossing: Option<String>,
    ) -> Result<(), String> {
        if let [only] = &sizes.members[..] {
            let size = only.size;
            return Err(format!(
                "a Binder crossing needs runs at two sizes or more, such as --size {size},{}",
                2 * size
            ));
        }
        let with_advice = |reason: &str| {
            let rough = ladder.rough_bkt_temperature().unwrap_or(sizes.settings.temperature);
            format!("{reason}. This scan can tell more: {}", advice::for_stiffness(sizes, rough))
        };
        let (helicities, etas) = (ladder.helicity_flows(), ladder.eta_flows());
        let by_helicity = bkt_temperature(&helicities);
        let merges = self.stiffening.is_some_and(|stiffening| stiffening.shows_bkt_phase());
        if by_helicity.is_some() || (merges && why_no_bkt_phase(sizes.settings).is_none()) {
            (self.kind, self.temperature) = (Kind::Bkt, by_helicity.or_else(|| bkt_temperature(&etas)));
            self.is_extrapolated = self.temperature.is_some();
            self.add_kind();
            self.add_flows(&helicities, "The flow of the helicity modulus");
            self.add_flows(&etas, "The flow of η");
            let reason = "the transition is of the BKT kind, but the runs are too short, or their temperatures too few, to place it";
            return self.temperature.map(drop).ok_or_else(|| with_advice(reason));
        }
        if is_xy_model(sizes.settings) {
            return Err(with_advice(
                "the XY model has no power-law transition, and these runs do not show a BKT one",
            ));
        }
        if let Some(stiffening) = self.stiffening.filter(Stiffening::denies_order) {
            if let Some(reason) = why_no_bkt_phase(sizes.settings) {
                return Err(reason.into());
            }
            return Err(with_advice(&format!(
                "the data do not fit a power-law transition, since the stiffness hardly grows with L ({stiffening}), but \
                 they are too few to show a BKT one"
            )));
        }
        let Some(crossing) = self.binder_crossings.last() else {
            return Err(no_crossing.unwrap_or_default());
        };
        if let Some(reason) = why_no_power_law(sizes, crossing) {
            return Err(with_advice(&reason));
        }
        self.kind = Kind::PowerLaw;
        self.warnings.extend(no_crossing.map(|reason| format!("T_c is from smaller sizes only: {reason}")));
        self.extrapolate_binder_crossings();
        self.add_kind();
        Ok(())
    }

    fn add_kind(&mut self) {
        self.findings.insert(0, Finding::new("Transition", self.verdict()));
        if let Some(stiffening) = self.stiffening {
            self.add_finding("Below it, the stiffness grows as L^p", stiffening);
        }
    }

    /// Whether the data speak against a power law, and do not merely fail to show one.
    pub fn doubts_power_law(&self) -> bool {
        let is_doubted = !self.binder_crossings.is_empty()
            || self.stiffening.is_some_and(|stiffening| stiffening.denies_order())
            || is_xy_model(&self.settings);
        self.kind == Kind::Bkt || (self.kind == Kind::Unknown && is_doubted)
    }

    /// `power law, T_c = 0.849(1)`.
    pub fn verdict(&self) -> String {
        let Some(temperature) = self.temperature else { return self.kind.title().into() };
        let remark = if self.is_extrapolated { "" } else { " from one crossing, not extrapolated" };
        format!("{}, {} = {temperature}{remark}", self.kind.title(), self.kind.symbol())
    }

    pub(super) fn add_finding(&mut self, name: impl Into<String>, ours: impl ToString) {
        self.findings.push(Finding::new(name, ours));
    }
}
