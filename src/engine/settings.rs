//! Everything that decides a simulation.

use std::{fmt, path::PathBuf};

use serde::{Deserialize, Deserializer, Serialize, Serializer, de::Error};

use super::Setting;
use crate::{
    model::{CRITICAL_TEMPERATURE, Couplings, Geometry, Lattice, Shape, Spins, Vacancies},
    sampler::{Algorithm, BoxField, FarSampler, Method},
    support::named::{Named, same_name},
};

/// The settings of one simulation. Start from [`Settings::default`] and change what you need.
///
/// A setting that the chosen algorithm does not use is ignored.
///
/// ```
/// use dipolab::{Algorithm, Settings};
///
/// let mut settings = Settings::default();
/// settings.algorithm = Algorithm::Sco;
/// settings.temperature = 0.0;
/// let error = settings.validate().unwrap_err();
/// assert!(error.to_string().contains("from 0.01 to 100"));
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Settings {
    /// Default: clock.
    pub algorithm: Algorithm,
    /// Default: triangular.
    #[serde(default)]
    pub lattice: Lattice,
    /// Default: periodic.
    #[serde(default)]
    pub shape: Shape,
    /// L, from 4 to 2048. A periodic square or kagome lattice needs an even one, and a periodic honeycomb
    /// a multiple of 3. Default: 64.
    pub size: usize,
    /// The share of the spins that is removed at random, from 0 to 0.9. Default: 0.
    #[serde(default)]
    pub vacancies: f64,
    /// The same one gives the same vacancies, whatever `seed` is. Default: 0.
    #[serde(default)]
    pub vacancy_seed: u64,
    /// T, from 0.01 to 100. Default: 0.849, the critical temperature.
    pub temperature: f64,
    /// The radius of the box, from 0 up. Under 1 there is no box. Default: 11.
    pub box_radius: f64,
    /// Overrelaxation sweeps before each random sweep, from 0 to 1000. Default: 10.
    pub or_ratio: u32,
    /// Default: Fukui–Todo.
    pub far_sampler: FarSampler,
    /// Default: rows.
    pub box_field: BoxField,
    /// Far sites are grouped in tiles of this side, from 1 to 16. Default: 1.
    pub far_block: usize,
    /// Tomita's α̃, from 0.01 to 100. Default: 0.7.
    pub tomita_alpha: f64,
    /// The nearest-neighbour exchange J, from −100 to 100. Default: 0.
    pub exchange: f64,
    /// The uniform field along x, from −100 to 100. Default: 0.
    pub field_x: f64,
    /// The uniform field along y, from −100 to 100. Default: 0.
    pub field_y: f64,
    /// Default: a fresh one each time.
    pub seed: u64,
    /// Default: random.
    pub start: Start,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            algorithm: Algorithm::Clock,
            lattice: Lattice::Triangular,
            shape: Shape::Periodic,
            size: 64,
            vacancies: 0.0,
            vacancy_seed: 0,
            temperature: CRITICAL_TEMPERATURE,
            box_radius: 11.0,
            or_ratio: 10,
            far_sampler: FarSampler::FukuiTodo,
            box_field: BoxField::Rows,
            far_block: 1,
            tomita_alpha: 0.7,
            exchange: 0.0,
            field_x: 0.0,
            field_y: 0.0,
            // Short enough to type, and to survive JSON readers that hold every number as a float.
            seed: rand::random::<u32>().into(),
            start: Start::Random,
        }
    }
}

impl Settings {
    /// Checks every range, that the size fits the lattice and leaves two spins, and that
    /// overrelaxation is possible if it is asked for.
    ///
    /// # Errors
    /// The first setting that is not allowed.
    pub fn validate(&self) -> Result<(), SettingsError> {
        let mut scratch = self.clone();
        for &setting in Setting::VALUES.iter().filter(|&&setting| setting != Setting::Start) {
            setting.set(&mut scratch, &setting.text(self))?;
        }
        if self.or_ratio > 0 && !self.can_overrelax() {
            return Err(SettingsError::OverrelaxationNeedsBox { algorithm: self.algorithm });
        }
        self.check_sample()
    }

    pub(crate) fn check_sample(&self) -> Result<(), SettingsError> {
        let (geometry, mut fitting) = (self.geometry(), self.geometry().fitting_sizes());
        if fitting != [self.size] {
            fitting.sort_unstable();
            let nearest: Vec<_> = fitting.iter().map(usize::to_string).collect();
            let allowed = format!(
                "a multiple of {} for a periodic {} lattice, such as {}",
                geometry.size_step(),
                self.lattice,
                nearest.join(" or ")
            );
            return Err(SettingsError::NotAllowed { setting: "size", allowed, given: self.size.to_string() });
        }
        if self.spin_count() < Spins::FEWEST {
            let allowed = format!("small enough to leave two of the {} spins", geometry.place_count());
            return Err(SettingsError::NotAllowed {
                setting: "vacancies",
                allowed,
                given: self.vacancies.to_string(),
            });
        }
        Ok(())
    }

    /// With the nearest size to this one that fits the lattice.
    pub(crate) fn resized(&self, size: usize) -> Self {
        let fitting = Geometry::new(size, self.lattice, self.shape).fitting_sizes();
        Self { size: fitting.first().copied().unwrap_or(size), ..self.clone() }
    }

    pub(crate) fn vacant(&self) -> Vacancies {
        Vacancies { share: self.vacancies, seed: self.vacancy_seed }
    }

    /// N, unless a file or the brush has emptied other sites.
    pub(crate) fn spin_count(&self) -> usize {
        self.geometry().place_count() - self.vacant().count(self.geometry())
    }

    /// The first setting by which the two have their spins at different sites.
    pub(crate) fn other_sample(&self, other: &Self) -> Option<Setting> {
        let differs = |setting: &Setting| setting.text(self) != setting.text(other);
        let is_heeded = |setting: &Setting| *setting != Setting::VacancySeed || self.vacancies > 0.0;
        Setting::SAMPLE.into_iter().filter(is_heeded).find(differs)
    }

    /// Whether T_c is [`CRITICAL_TEMPERATURE`].
    pub(crate) fn has_known_critical_point(&self) -> bool {
        self.geometry() == Geometry::triangular(self.size)
            && [self.vacancies, self.exchange, self.field_x, self.field_y] == [0.0; 4]
    }

    pub(crate) fn can_overrelax(&self) -> bool {
        !self.algorithm.overrelaxes_about_box() || self.box_radius >= 1.0
    }

    pub(crate) fn geometry(&self) -> Geometry {
        Geometry::new(self.size, self.lattice, self.shape)
    }

    pub(crate) fn couplings(&self) -> Couplings {
        Couplings::new(self.geometry(), self.exchange, [self.field_x, self.field_y])
    }

    pub(crate) fn sweeps_per_cycle(&self) -> u64 {
        u64::from(self.or_ratio) + 1
    }

    /// N_box of the middle spin, with any vacancies filled; 0 for an algorithm that has no box.
    pub(crate) fn box_size(&self) -> usize {
        let geometry = self.geometry();
        if self.algorithm.has_box() {
            self.method().near_box(geometry).places_about(geometry.middle())
        } else {
            0
        }
    }

    pub(crate) fn method(&self) -> Method {
        let Self { algorithm, box_radius, box_field, far_sampler, far_block, tomita_alpha, .. } =
            self.in_effect();
        Method { algorithm, box_radius, box_field, far_sampler, far_block, tomita_alpha }
    }

    /// With the default in place of each ignored setting, so that equal chains compare equal.
    pub(crate) fn in_effect(&self) -> Self {
        let (defaults, mut settings) = (Self::default(), self.clone());
        for setting in Setting::VALUES.iter().filter(|setting| !setting.is_said_of(self)) {
            setting.copy(&defaults, &mut settings);
        }
        settings
    }

    /// The flags that give these settings, each with its value, less those that need no saying.
    pub(crate) fn flags(&self) -> impl Iterator<Item = [String; 2]> {
        let used = Setting::VALUES.iter().filter(|setting| setting.is_said_of(self));
        used.map(|setting| [format!("--{setting}"), setting.text(self)])
    }

    /// The version, settings and seed, on one line, for a file to record.
    pub(crate) fn provenance(&self) -> String {
        let flags: Vec<_> = self.flags().flatten().collect();
        format!("dipolab {} {}", crate::VERSION, flags.join(" ")).replace(char::is_control, " ")
    }

    /// The algorithm in a few words: `Clock · r 11 · OR 10`.
    pub(crate) fn label(&self) -> String {
        self.describe(Setting::is_in_label)
    }

    /// The `wanted` settings in a few words each, less those that go without saying.
    pub(crate) fn describe(&self, wanted: impl Fn(Setting) -> bool) -> String {
        let part = |&setting: &Setting| {
            let number = setting.number(self).map(|number| (number * 1e4).round() / 1e4).unwrap_or_default();
            Some(match setting {
                Setting::Algorithm => self.algorithm.title().into(),
                Setting::Lattice | Setting::Shape => setting.text(self),
                Setting::Vacancies => format!("{}% vacant", (self.vacancies * 1e4).round() / 1e2),
                Setting::VacancySeed => format!("vacancy seed {}", self.vacancy_seed),
                Setting::BoxRadius if number < 1.0 => "no box".into(),
                Setting::BoxRadius if number >= 1e4 => "whole box".into(),
                Setting::BoxRadius => format!("r {number}"),
                Setting::OrRatio if number > 0.0 => format!("OR {number}"),
                Setting::FarSampler if self.far_sampler == FarSampler::Thinning => "thinning".into(),
                Setting::BoxField if self.box_field == BoxField::Cached => "cached".into(),
                Setting::FarBlock if number == 1.0 => return None,
                Setting::OrRatio
                | Setting::FarSampler
                | Setting::BoxField
                | Setting::Seed
                | Setting::Start => return None,
                _ => format!("{} {number}", setting.symbol()),
            })
        };
        let (method, rest): (Vec<_>, Vec<_>) = Setting::VALUES
            .iter()
            .filter(|&&s| wanted(s) && s.is_said_of(self))
            .partition(|s| s.is_in_label());
        method.iter().chain(&rest).filter_map(part).collect::<Vec<_>>().join(" · ")
    }
}

/// The first state of a simulation.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Start {
    /// Independent random directions, from the seed.
    Random,
    /// The lattice's ground state: on the triangular one, every spin along +x.
    Ordered,
    /// The spins in a CSV or OVF file. The command line and the window read it; a program
    /// passes its own spins to [`Simulation::with_angles`](crate::Simulation::with_angles).
    File(PathBuf),
    /// The last spins of an earlier run, which the text names: a checkpoint that was continued with
    /// a changed setting, or the point before in a chain. It is a record, and cannot be asked for.
    Continued(String),
}

impl Start {
    const CONTINUED: &str = "continued from ";

    pub(crate) fn parse(text: &str) -> Option<Self> {
        let named =
            [Self::Random, Self::Ordered].into_iter().find(|start| same_name(&start.to_string(), text));
        let file = Self::names_a_file(text).then(|| Self::File(text.into()));
        named.or(file).or(Self::continued(text))
    }

    /// For a start that is only a record, where the name of the checkpoint may end in anything.
    pub(crate) fn continued(text: &str) -> Option<Self> {
        text.strip_prefix(Self::CONTINUED).map(|earlier| Self::Continued(earlier.into()))
    }

    /// A bare word is more likely a mistake than a file. A name that ends in .csv or .ovf is always one.
    fn names_a_file(text: &str) -> bool {
        let is_spin_file = [".csv", ".ovf"].iter().any(|end| text.to_ascii_lowercase().ends_with(end));
        is_spin_file || (text.contains(['.', '/', '\\']) && !text.starts_with(Self::CONTINUED))
    }
}

impl fmt::Display for Start {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Random => f.pad("random"),
            Self::Ordered => f.pad("ordered"),
            Self::File(path) if Self::names_a_file(&path.to_string_lossy()) => path.display().fmt(f),
            Self::File(path) => write!(f, "./{}", path.display()),
            Self::Continued(earlier) => write!(f, "{}{earlier}", Self::CONTINUED),
        }
    }
}

impl Serialize for Start {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Start {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = String::deserialize(deserializer)?;
        Self::parse(&text).ok_or_else(|| Error::custom(format!("start must be {}", Setting::Start.allowed())))
    }
}

/// Why settings cannot be used.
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
    fn a_file_is_never_taken_for_another_kind_of_start() {
        let file = |name: &str| Some(Start::File(name.into()));
        assert_eq!(Start::parse("continued from monday.CSV"), file("continued from monday.CSV"));
        assert_eq!(Start::parse("continued from a/b.ron"), Some(Start::Continued("a/b.ron".into())));
        for name in ["continued from monday.txt", "random"] {
            assert_eq!(Start::parse(&Start::File(name.into()).to_string()), file(&format!("./{name}")));
        }
    }
}
