//! Reading, writing and comparing any one setting, by its entry in the table.

use std::sync::LazyLock;

use super::{Applies, Role, Setting, Settings, Start, number::as_thousands};
use crate::{sampler::Algorithm, support::named::Named};

static DEFAULTS: LazyLock<Settings> = LazyLock::new(Settings::default);

impl Setting {
    /// Every setting that passes a test, in the order of the table.
    pub fn all(is_wanted: impl Fn(Self) -> bool + Clone) -> impl Iterator<Item = Self> + Clone {
        Self::VALUES.iter().copied().filter(move |&setting| is_wanted(setting))
    }

    pub fn differences(a: &Settings, b: &Settings) -> Vec<Self> {
        Self::all(|setting| setting.differs(a, b)).collect()
    }

    /// Those whose values are not the same wherever they are used.
    pub fn varying<'a>(all: impl Iterator<Item = &'a Settings> + Clone) -> Vec<Self> {
        let varies = |setting: Self| {
            let is_heeded =
                |settings: &Settings| setting != Self::Order || !settings.lattice.is_ferromagnet();
            let mut using =
                all.clone().filter(|settings| setting.is_used_by(settings.algorithm) && is_heeded(settings));
            using.next().is_some_and(|first| using.any(|other| setting.differs(first, other)))
        };
        Self::all(varies).collect()
    }

    pub fn symbol(self) -> &'static str {
        self.spec().symbol
    }

    pub fn is_of_sample(self) -> bool {
        self.spec().role == Role::Sample
    }

    pub fn is_of_hamiltonian(self) -> bool {
        matches!(self.spec().role, Role::Coupling | Role::Field)
    }

    /// T, a term of the Hamiltonian or the order. With the sample, these say what is simulated, and not how.
    pub fn is_condition(self) -> bool {
        matches!(self, Self::Temperature | Self::Order) || self.is_of_hamiltonian()
    }

    /// Whether it is part of the short name of a method.
    pub fn is_in_label(self) -> bool {
        self.spec().role == Role::Method && self != Self::TomitaAlpha
    }

    /// Whether files leave it out while it has its default.
    pub fn is_optional(self) -> bool {
        matches!(
            self.spec().applies,
            Applies::UnlessDefault | Applies::UnlessDefaultWithDipoles | Applies::WithVacancies
        )
    }

    pub fn is_used_by(self, algorithm: Algorithm) -> bool {
        match self.spec().applies {
            Applies::WithBox => algorithm.has_box(),
            Applies::WithAlpha => algorithm.description().uses_alpha,
            Applies::WithOverrelaxation => !algorithm.moves_clusters(),
            _ => true,
        }
    }

    /// Whether it is among the flags of a run with these settings.
    pub fn applies_to(self, settings: &Settings) -> bool {
        match self.spec().applies {
            Applies::UnlessDefault => !self.has_default(settings),
            Applies::UnlessDefaultWithDipoles => !self.has_default(settings) || settings.dipolar == 0.0,
            Applies::WithVacancies => settings.vacancies > 0.0,
            _ => self.is_used_by(settings.algorithm),
        }
    }

    pub fn has_default(self, settings: &Settings) -> bool {
        !self.differs(settings, &DEFAULTS)
    }

    pub fn differs(self, a: &Settings, b: &Settings) -> bool {
        self.text(a) != self.text(b)
    }

    pub fn is_whole(self) -> bool {
        self.value(&DEFAULTS).is_whole()
    }

    /// Empty unless it is an enum.
    pub fn choices(self) -> Vec<&'static str> {
        self.value(&DEFAULTS).choices()
    }

    /// What it allows, in words that follow "must be".
    pub fn allowed(self) -> String {
        match (self, self.range()) {
            (Self::BoxRadius, _) => "a number from 0 (no box) up".into(),
            (Self::Seed | Self::VacancySeed, _) => format!("a whole number from 0 to {}", u64::MAX),
            (Self::Start, _) => Start::ALLOWED.into(),
            (_, Some(range)) => {
                let kind = if self.is_whole() { "whole number" } else { "number" };
                format!("a {kind} from {} to {}", range.start(), range.end())
            }
            (_, None) => format!("one of {}", self.choices().join(", ")),
        }
    }

    /// The value as text that [`Self::set`] reads back exactly.
    pub fn text(self, settings: &Settings) -> String {
        self.value(settings).to_string()
    }

    pub fn number(self, settings: &Settings) -> Option<f64> {
        self.value(settings).number()
    }

    pub fn set_number(self, settings: &mut Settings, value: f64) -> Result<(), SettingsError> {
        self.set(settings, &value.to_string())
    }

    /// Reads a value into `settings`, which stay as they are if it is not allowed.
    pub fn set(self, settings: &mut Settings, text: &str) -> Result<(), SettingsError> {
        let given = || text.chars().take(60).collect();
        let refuse =
            |allowed| Err(SettingsError::NotAllowed { setting: self.name(), allowed, given: given() });
        // Only for the radius are both readings of 1,400 within range.
        if let Some(thousands) = as_thousands(text, &[',']).filter(|_| self == Self::BoxRadius) {
            return refuse(format!("either {} or {thousands}", thousands / 1000.0));
        }
        let mut changed = settings.clone();
        let is_parsed = self.value_mut(&mut changed).set(text).is_some();
        let is_in_range = self.range().zip(self.number(&changed)).is_none_or(|(range, x)| range.contains(&x));
        if !is_parsed || !is_in_range {
            return refuse(self.allowed());
        }
        *settings = changed;
        Ok(())
    }
}

/// Why settings cannot be used.
///
/// ```
/// let mut settings = dipolab::Settings::default();
/// settings.size = 3;
/// let error = settings.validate().unwrap_err();
/// assert!(matches!(error, dipolab::SettingsError::NotAllowed { setting: "size", .. }));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SettingsError {
    /// A value is out of range, is not a number, or is an unknown name.
    #[error("{setting} must be {allowed}, not \"{given}\"")]
    #[non_exhaustive]
    NotAllowed {
        /// The setting, named as its flag is, without the dashes in front.
        setting: &'static str,
        /// What it allows, in words.
        allowed: String,
        /// What it was given.
        given: String,
    },
    /// Overrelaxation was asked of clock or Tomita with no box.
    #[error(
        "or-ratio must be 0 when {algorithm} has no box, because its overrelaxation reflects \
         about the field of the box: set or-ratio to 0, or box-radius to 1 or more"
    )]
    #[non_exhaustive]
    OverrelaxationNeedsBox {
        /// The algorithm that was asked for.
        algorithm: Algorithm,
    },
    /// The first spins do not suit the settings.
    #[error("start cannot be used: {0}")]
    UnusableStart(String),
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_entry_has_the_same_name_as_flag_and_key_and_takes_the_ends_of_its_range_and_no_more() {
        for &setting in Setting::VALUES {
            assert_eq!(setting.key(), setting.name().replace('-', "_"));
            let mut settings = Settings::default();
            let Some(range) = setting.range().filter(|range| *range.end() < 1e15) else { continue };
            for (end, beyond) in [(*range.start(), range.start() - 1.0), (*range.end(), range.end() + 1.0)] {
                setting.set_number(&mut settings, end).unwrap();
                assert!(setting.set_number(&mut settings, beyond).is_err(), "{setting}");
                assert_eq!(setting.number(&settings), Some(end));
            }
        }
    }

    /// The seeds of every saved scan are hashes of this text.
    #[test]
    fn the_flags_at_the_defaults_never_change() {
        let flags: Vec<_> = Settings { seed: 1, ..Settings::default() }.flags().flatten().collect();
        assert_eq!(
            flags.join(" "),
            "--algorithm clock --size 64 --temperature 0.849 --box-radius 11 --or-ratio 10 --far-sampler fukui-todo \
             --box-field rows --far-block 1 --exchange 0 --field-x 0 --field-y 0 --seed 1 --start random"
        );
    }
}
