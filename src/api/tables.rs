//! The tables of settings and of observables, for programs that offer them to their own users.

use serde::Serialize;

use crate::{
    engine::{Quantity, Setting, Settings},
    support::named::Named,
};

/// An entry of the table of settings.
///
/// ```
/// let size = dipolab::SettingInfo::all().find(|setting| setting.name == "size").unwrap();
/// assert_eq!((&*size.allowed, &*size.default), ("a whole number from 4 to 2048", "64"));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct SettingInfo {
    /// As in a summary, with underscores.
    pub name: &'static str,
    /// What it sets, with its unit.
    pub help: &'static str,
    /// The type of its values.
    pub kind: ValueKind,
    /// Its values, in words.
    pub allowed: String,
    /// Its default, in words.
    pub default: String,
}

/// The type of a setting's values.
///
/// ```
/// use dipolab::{SettingInfo, ValueKind};
///
/// let seed = SettingInfo::all().find(|setting| setting.name == "seed").unwrap();
/// assert_eq!(seed.kind, ValueKind::Whole);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum ValueKind {
    /// A whole number.
    Whole,
    /// Any number.
    Real,
    /// One of some names.
    Name,
    /// A name, or the path of a file.
    Path,
}

impl SettingInfo {
    /// Every setting. Later releases may add more.
    ///
    /// ```
    /// assert!(dipolab::SettingInfo::all().any(|setting| setting.name == "field_x"));
    /// ```
    pub fn all() -> impl Iterator<Item = Self> {
        Setting::VALUES.iter().copied().map(Self::of)
    }

    pub(crate) fn of(setting: Setting) -> Self {
        let defaults = Settings::default();
        let default = match setting {
            Setting::Seed => "a fresh one, which is reported".into(),
            Setting::OrRatio => format!("{}, or 0 where OR is impossible", defaults.or_ratio),
            Setting::Order => "lattice, or uniform at g = 0".into(),
            _ => setting.text(&defaults),
        };
        let kind = match setting {
            _ if setting.is_whole() => ValueKind::Whole,
            _ if setting.range().is_some() => ValueKind::Real,
            _ if setting.choices().is_empty() => ValueKind::Path,
            _ => ValueKind::Name,
        };
        Self { name: setting.key(), help: setting.help(), kind, allowed: setting.allowed(), default }
    }
}

/// An entry of the table of observables.
///
/// ```
/// let tau = dipolab::ObservableInfo::all().find(|observable| observable.name == "tau").unwrap();
/// assert_eq!((tau.symbol, tau.unit, tau.has_series), ("τ", "sweeps", false));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct ObservableInfo {
    /// As in a series, with underscores.
    pub name: String,
    /// Its name in words.
    pub title: &'static str,
    /// In formulas and on axes. It may be empty.
    pub symbol: &'static str,
    /// Empty for a pure number, or one in reduced units.
    pub unit: &'static str,
    /// What it tells. It may be empty.
    pub meaning: &'static str,
    /// Whether it has a value in each cycle, and so can be a column of a [`Series`](crate::Series).
    pub has_series: bool,
}

impl ObservableInfo {
    /// Every observable. Later releases may add more.
    ///
    /// ```
    /// assert!(dipolab::ObservableInfo::all().any(|observable| observable.name == "binder"));
    /// ```
    pub fn all() -> impl Iterator<Item = Self> {
        Quantity::VALUES.iter().map(|quantity| {
            let spec = quantity.spec();
            Self {
                name: quantity.key(),
                title: spec.title,
                symbol: spec.symbol,
                unit: spec.unit,
                meaning: spec.meaning,
                has_series: quantity.channel().is_some(),
            }
        })
    }
}
