//! The settings by name, with their ranges: one table for flags, files and typed fields.

use std::ops::RangeInclusive;

use super::{
    Settings, SettingsError, Start,
    number::{as_thousands, parse_real, parse_whole},
};
use crate::{
    model::{Geometry, Lattice, Shape},
    sampler::{Algorithm, BoxField, FarSampler},
    support::named::{Named, named},
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Setting {
    Algorithm,
    Lattice,
    Shape,
    Size,
    Vacancies,
    VacancySeed,
    Temperature,
    BoxRadius,
    OrRatio,
    FarSampler,
    BoxField,
    FarBlock,
    TomitaAlpha,
    Exchange,
    FieldX,
    FieldY,
    Seed,
    Start,
}

named!(Setting {
    Algorithm = "algorithm",
    Lattice = "lattice",
    Shape = "shape",
    Size = "size",
    Vacancies = "vacancies",
    VacancySeed = "vacancy-seed",
    Temperature = "temperature",
    BoxRadius = "box-radius",
    OrRatio = "or-ratio",
    FarSampler = "far-sampler",
    BoxField = "box-field",
    FarBlock = "far-block",
    TomitaAlpha = "tomita-alpha",
    Exchange = "exchange",
    FieldX = "field-x",
    FieldY = "field-y",
    Seed = "seed",
    Start = "start",
});

impl Setting {
    /// Those that say where the spins are.
    pub const SAMPLE: [Self; 5] =
        [Self::Lattice, Self::Shape, Self::Size, Self::Vacancies, Self::VacancySeed];

    /// The name in JSON, RON and CSV.
    pub fn key(self) -> &'static str {
        match self {
            Self::VacancySeed => "vacancy_seed",
            Self::BoxRadius => "box_radius",
            Self::OrRatio => "or_ratio",
            Self::FarSampler => "far_sampler",
            Self::BoxField => "box_field",
            Self::FarBlock => "far_block",
            Self::TomitaAlpha => "tomita_alpha",
            Self::FieldX => "field_x",
            Self::FieldY => "field_y",
            _ => self.name(),
        }
    }

    /// As in formulas and on axes.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Size => "L",
            Self::Temperature => "T",
            Self::BoxRadius => "r_box",
            Self::OrRatio => "OR ratio",
            Self::FarBlock => "K",
            Self::TomitaAlpha => "α",
            Self::Exchange => "J",
            Self::FieldX => "h_x",
            Self::FieldY => "h_y",
            _ => self.name(),
        }
    }

    /// Whether it is part of the short name of a method.
    pub fn is_in_label(self) -> bool {
        self == Self::Algorithm || (Self::BoxRadius..=Self::FarBlock).contains(&self)
    }

    /// The allowed values of a setting that is a number.
    pub fn range(self) -> Option<RangeInclusive<f64>> {
        Some(match self {
            Self::Size => Geometry::MIN_SIZE as f64..=Geometry::MAX_SIZE as f64,
            Self::Temperature | Self::TomitaAlpha => 0.01..=100.0,
            Self::BoxRadius => 0.0..=f64::MAX,
            Self::OrRatio => 0.0..=1000.0,
            Self::FarBlock => 1.0..=16.0,
            Self::Exchange | Self::FieldX | Self::FieldY => -100.0..=100.0,
            Self::Vacancies => 0.0..=0.9,
            Self::Seed | Self::VacancySeed => 0.0..=u64::MAX as f64,
            Self::Algorithm
            | Self::Lattice
            | Self::Shape
            | Self::FarSampler
            | Self::BoxField
            | Self::Start => return None,
        })
    }

    pub fn is_whole(self) -> bool {
        matches!(self, Self::Size | Self::OrRatio | Self::FarBlock | Self::Seed | Self::VacancySeed)
    }

    pub fn applies_to(self, algorithm: Algorithm) -> bool {
        match self {
            Self::BoxRadius | Self::FarSampler | Self::BoxField | Self::FarBlock => algorithm.has_box(),
            Self::TomitaAlpha => algorithm.description().uses_alpha,
            _ => true,
        }
    }

    /// Whether it applies, and is not a choice of geometry at its default. Seeds are hashes of what is said, so
    /// a periodic triangular lattice must say nothing of its geometry.
    pub fn is_said_of(self, settings: &Settings) -> bool {
        match self {
            Self::Lattice => settings.lattice != Lattice::default(),
            Self::Shape => settings.shape != Shape::default(),
            Self::Vacancies | Self::VacancySeed => settings.vacancies > 0.0,
            _ => self.applies_to(settings.algorithm),
        }
    }

    /// What it allows, in words that follow "must be".
    pub fn allowed(self) -> String {
        match (self, self.range()) {
            (Self::BoxRadius, _) => "a number from 0 (no box) up".into(),
            (Self::Seed | Self::VacancySeed, _) => format!("a whole number from 0 to {}", u64::MAX),
            (_, Some(range)) => {
                let kind = if self.is_whole() { "whole number" } else { "number" };
                format!("a {kind} from {} to {}", range.start(), range.end())
            }
            (Self::Algorithm, _) => Algorithm::choices(),
            (Self::Lattice, _) => Lattice::choices(),
            (Self::Shape, _) => Shape::choices(),
            (Self::FarSampler, _) => FarSampler::choices(),
            (Self::BoxField, _) => BoxField::choices(),
            _ => "random, ordered, or a file of spins, such as spins.csv or ./spins".into(),
        }
    }

    /// The value as text that [`Self::set`] reads back exactly.
    pub fn text(self, settings: &Settings) -> String {
        match self {
            Self::Algorithm => settings.algorithm.to_string(),
            Self::Lattice => settings.lattice.to_string(),
            Self::Shape => settings.shape.to_string(),
            Self::Size => settings.size.to_string(),
            Self::Vacancies => settings.vacancies.to_string(),
            Self::VacancySeed => settings.vacancy_seed.to_string(),
            Self::Temperature => settings.temperature.to_string(),
            Self::BoxRadius => settings.box_radius.to_string(),
            Self::OrRatio => settings.or_ratio.to_string(),
            Self::FarSampler => settings.far_sampler.to_string(),
            Self::BoxField => settings.box_field.to_string(),
            Self::FarBlock => settings.far_block.to_string(),
            Self::TomitaAlpha => settings.tomita_alpha.to_string(),
            Self::Exchange => settings.exchange.to_string(),
            Self::FieldX => settings.field_x.to_string(),
            Self::FieldY => settings.field_y.to_string(),
            Self::Seed => settings.seed.to_string(),
            Self::Start => settings.start.to_string(),
        }
    }

    /// The value of a setting that is a number.
    pub fn number(self, settings: &Settings) -> Option<f64> {
        Some(match self {
            Self::Size => settings.size as f64,
            Self::Vacancies => settings.vacancies,
            Self::VacancySeed => settings.vacancy_seed as f64,
            Self::Temperature => settings.temperature,
            Self::BoxRadius => settings.box_radius,
            Self::OrRatio => settings.or_ratio.into(),
            Self::FarBlock => settings.far_block as f64,
            Self::TomitaAlpha => settings.tomita_alpha,
            Self::Exchange => settings.exchange,
            Self::FieldX => settings.field_x,
            Self::FieldY => settings.field_y,
            Self::Seed => settings.seed as f64,
            Self::Algorithm
            | Self::Lattice
            | Self::Shape
            | Self::FarSampler
            | Self::BoxField
            | Self::Start => return None,
        })
    }

    /// Like [`Self::set`], for a setting that is a number.
    pub fn set_number(self, settings: &mut Settings, value: f64) -> Result<(), SettingsError> {
        self.try_set_number(settings, value).ok_or_else(|| SettingsError::NotAllowed {
            setting: self.name(),
            allowed: self.allowed(),
            given: value.to_string(),
        })
    }

    fn try_set_number(self, settings: &mut Settings, value: f64) -> Option<()> {
        if !self.range()?.contains(&value) || (self.is_whole() && value.fract() != 0.0) {
            return None;
        }
        // Adding zero turns −0 into 0.
        let value = value + 0.0;
        match self {
            Self::Size => settings.size = value as usize,
            Self::Vacancies => settings.vacancies = value,
            Self::VacancySeed => settings.vacancy_seed = value as u64,
            Self::Temperature => settings.temperature = value,
            Self::BoxRadius => settings.box_radius = value,
            Self::OrRatio => settings.or_ratio = value as u32,
            Self::FarBlock => settings.far_block = value as usize,
            Self::TomitaAlpha => settings.tomita_alpha = value,
            Self::Exchange => settings.exchange = value,
            Self::FieldX => settings.field_x = value,
            Self::FieldY => settings.field_y = value,
            Self::Seed => settings.seed = value as u64,
            Self::Algorithm
            | Self::Lattice
            | Self::Shape
            | Self::FarSampler
            | Self::BoxField
            | Self::Start => return None,
        }
        Some(())
    }

    /// Reads a value into `settings`, which stay as they are if it is not allowed.
    pub fn set(self, settings: &mut Settings, text: &str) -> Result<(), SettingsError> {
        let refuse = |allowed| SettingsError::NotAllowed {
            setting: self.name(),
            allowed,
            given: text.chars().take(60).collect(),
        };
        if self == Self::BoxRadius
            && let Some(thousands) = as_thousands(text, &[','])
        {
            // Only here are both readings within range.
            return Err(refuse(format!("either {} or {thousands}", thousands / 1000.0)));
        }
        self.try_set(settings, text).ok_or_else(|| refuse(self.allowed()))
    }

    fn try_set(self, settings: &mut Settings, text: &str) -> Option<()> {
        match self {
            Self::Algorithm => settings.algorithm = Named::from_name(text)?,
            Self::Lattice => settings.lattice = Named::from_name(text)?,
            Self::Shape => settings.shape = Named::from_name(text)?,
            Self::FarSampler => settings.far_sampler = Named::from_name(text)?,
            Self::BoxField => settings.box_field = Named::from_name(text)?,
            Self::Start => settings.start = Start::parse(text)?,
            // A float would not hold all of its 64 bits.
            Self::Seed => settings.seed = parse_whole(text)?,
            Self::VacancySeed => settings.vacancy_seed = parse_whole(text)?,
            _ if self.is_whole() => self.try_set_number(settings, parse_whole(text)? as f64)?,
            _ => self.try_set_number(settings, parse_real(text)?)?,
        }
        Some(())
    }

    /// Copies the value from valid settings.
    pub fn copy(self, from: &Settings, to: &mut Settings) {
        match self {
            Self::Algorithm => to.algorithm = from.algorithm,
            Self::FarSampler => to.far_sampler = from.far_sampler,
            Self::BoxField => to.box_field = from.box_field,
            Self::Start => to.start = from.start.clone(),
            Self::Lattice => to.lattice = from.lattice,
            Self::Shape => to.shape = from.shape,
            Self::VacancySeed => to.vacancy_seed = from.vacancy_seed,
            Self::Seed => to.seed = from.seed,
            _ => {
                let copied = self.number(from).and_then(|value| self.try_set_number(to, value));
                debug_assert!(copied.is_some());
            }
        }
    }

    /// The settings in which `a` and `b` differ.
    pub fn differences(a: &Settings, b: &Settings) -> Vec<Self> {
        Self::VALUES.iter().copied().filter(|setting| setting.text(a) != setting.text(b)).collect()
    }
}
