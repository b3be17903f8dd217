//! What an entry in the table of settings says, and the macro that turns the table into types.

use std::fmt::Display;

use super::{
    Start,
    number::{parse_real, parse_whole},
};
use crate::{
    model::{Lattice, Order, Shape},
    sampler::{Algorithm, BoxField, FarSampler},
    support::named::Named,
};

/// What a change of the setting invalidates. Every change starts new averages.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Where the spins are. A change starts afresh.
    Sample,
    Temperature,
    /// A term of the Hamiltonian. A change rebuilds the sampler's tables.
    Coupling,
    /// A term of the Hamiltonian that is in no table.
    Field,
    /// What m measures. The spins carry it, so a change rebuilds the sampler too.
    Order,
    /// How the same distribution is sampled.
    Method,
    /// How the chain began.
    Beginning,
}

/// When a setting is part of a run's flags. A scan's seeds are hashes of those, and checkpoints are matched by them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Applies {
    /// What a new setting must have, so that older seeds and checkpoints stay as they are.
    UnlessDefault,
    /// The same, and also where g = 0, which implies another value.
    UnlessDefaultWithDipoles,
    Always,
    WithBox,
    WithAlpha,
    WithOverrelaxation,
    WithVacancies,
}

#[derive(Clone, Copy)]
pub struct Spec {
    pub role: Role,
    pub applies: Applies,
    /// Whether a change needs a new sampler, with new tables.
    pub rebuilds_sampler: bool,
    /// Beside its control.
    pub title: &'static str,
    /// In formulas and on axes.
    pub symbol: &'static str,
    /// Its tooltip.
    pub meaning: &'static str,
}

impl Spec {
    pub const fn new(role: Role, applies: Applies, title: &'static str, symbol: &'static str) -> Self {
        let rebuilds_sampler = matches!(role, Role::Coupling | Role::Order | Role::Method);
        Self { role, applies, rebuilds_sampler, title, symbol, meaning: "" }
    }

    pub const fn keeping_sampler(self) -> Self {
        Self { rebuilds_sampler: false, ..self }
    }

    pub const fn meaning(self, meaning: &'static str) -> Self {
        Self { meaning, ..self }
    }
}

/// A field of the settings, whatever its type. `Display` gives text that `set` reads back exactly.
pub trait Value: Display {
    /// `None` if the text is not of this type.
    fn set(&mut self, text: &str) -> Option<()>;

    fn number(&self) -> Option<f64> {
        None
    }

    fn is_whole(&self) -> bool {
        false
    }

    /// Those of an enum.
    fn choices(&self) -> Vec<&'static str> {
        Vec::new()
    }
}

impl Value for f64 {
    fn set(&mut self, text: &str) -> Option<()> {
        parse_real(text).map(|value| *self = value)
    }

    fn number(&self) -> Option<f64> {
        Some(*self)
    }
}

impl Value for Start {
    fn set(&mut self, text: &str) -> Option<()> {
        Self::parse(text).map(|value| *self = value)
    }
}

macro_rules! values {
    (whole: $($whole:ty),+; named: $($named:ty),+) => {
        $(impl Value for $whole {
            fn set(&mut self, text: &str) -> Option<()> {
                parse_whole(text)?.try_into().ok().map(|value| *self = value)
            }

            fn number(&self) -> Option<f64> {
                Some(*self as f64)
            }

            fn is_whole(&self) -> bool {
                true
            }
        })+

        $(impl Value for $named {
            fn set(&mut self, text: &str) -> Option<()> {
                Self::from_name(text).map(|value| *self = value)
            }

            fn choices(&self) -> Vec<&'static str> {
                Self::names()
            }
        })+
    };
}

values!(whole: u32, u64, usize; named: Algorithm, Lattice, Order, Shape, FarSampler, BoxField);

/// Makes the struct `Settings`, the enum `Setting` of its fields, and the ways from one to the other.
macro_rules! settings {
    ($(#[doc = $help:literal] $(#[serde $serde:tt])?
       $setting:ident, $field:ident: $type:ty = $default:expr $(, in $range:expr)?; $spec:expr;)+) => {
        /// The settings of one simulation. Start from [`Settings::default`] and change what you need.
        ///
        /// A setting that the chosen algorithm does not use is ignored.
        ///
        /// ```
        /// let mut settings = dipolab::Settings::default();
        /// settings.size = 32;
        /// assert!(settings.validate().is_ok());
        /// ```
        #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
        #[non_exhaustive]
        pub struct Settings {$(
            #[doc = concat!($help, ". Default: `", stringify!($default), "`.", $(" Range: `", stringify!($range), "`.")?)]
            $(#[serde $serde])?
            pub $field: $type,
        )+}

        impl Default for Settings {
            fn default() -> Self {
                Self { $($field: $default),+ }
            }
        }

        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Display, IntoStaticStr, VariantArray)]
        #[strum(serialize_all = "kebab-case")]
        pub enum Setting { $($setting),+ }

        impl Setting {
            pub fn spec(self) -> Spec {
                match self { $(Self::$setting => const { $spec }),+ }
            }

            /// Its name in JSON, RON and CSV.
            pub fn key(self) -> &'static str {
                match self { $(Self::$setting => stringify!($field)),+ }
            }

            pub fn help(self) -> &'static str {
                match self { $(Self::$setting => $help.trim()),+ }
            }

            /// `None` unless it is a number.
            pub fn range(self) -> Option<std::ops::RangeInclusive<f64>> {
                match self { $($(Self::$setting => Some($range),)?)+ _ => None }
            }

            pub fn copy(self, from: &Settings, to: &mut Settings) {
                match self { $(Self::$setting => to.$field.clone_from(&from.$field)),+ }
            }

            pub(super) fn value(self, settings: &Settings) -> &dyn Value {
                match self { $(Self::$setting => &settings.$field),+ }
            }

            pub(super) fn value_mut(self, settings: &mut Settings) -> &mut dyn Value {
                match self { $(Self::$setting => &mut settings.$field),+ }
            }
        }
    };
}

pub(super) use settings;
