//! What follows from the settings as a whole.

use super::{Setting, Settings, SettingsError};
use crate::{
    model::{Couplings, Geometry, NearBox, Order, Spins, Vacancies},
    sampler::{BoxField, FarSampler, Sampler, SamplerInput, SamplerStart, Workload},
};

impl Settings {
    /// Checks every range, that the size fits the lattice and leaves two spins, and that
    /// overrelaxation is possible if it is asked for.
    ///
    /// # Errors
    /// The first setting that is not allowed.
    ///
    /// ```
    /// let mut settings = dipolab::Settings::default();
    /// settings.temperature = 0.0;
    /// assert!(settings.validate().unwrap_err().to_string().contains("from 0.01 to 100"));
    /// ```
    pub fn validate(&self) -> Result<(), SettingsError> {
        let mut scratch = self.clone();
        for setting in Setting::all(|setting| setting != Setting::Start) {
            setting.set(&mut scratch, &setting.text(self))?;
        }
        if self.or_ratio > 0 && !self.can_overrelax() && Setting::OrRatio.applies_to(self) {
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
        let is_heeded = |setting| setting != Setting::VacancySeed || self.vacancies > 0.0;
        Setting::all(Setting::is_of_sample)
            .find(|&setting| is_heeded(setting) && setting.differs(self, other))
    }

    /// Whether the Hamiltonian has nothing but the dipolar coupling.
    pub(crate) fn is_purely_dipolar(&self) -> bool {
        self.has_only(Setting::Dipolar)
    }

    /// Whether this term of the Hamiltonian is the only one that does not vanish.
    pub(crate) fn has_only(&self, term: Setting) -> bool {
        Setting::all(Setting::is_of_hamiltonian).all(|own| (own.number(self) != Some(0.0)) == (own == term))
    }

    /// After a change from `before`: an order that was the usual one stays so, which is uniform just where g = 0.
    pub(crate) fn keep_usual_order(&mut self, before: &Self) {
        let usual = |settings: &Self| if settings.dipolar == 0.0 { Order::Uniform } else { Order::Lattice };
        if before.order == usual(before) && self.order == before.order {
            self.order = usual(self);
        }
    }

    pub(crate) fn can_overrelax(&self) -> bool {
        !self.algorithm.moves_clusters()
            && (!self.algorithm.overrelaxes_about_box() || self.box_radius >= 1.0)
    }

    /// An OR ratio that is ignored becomes 0, since it would still set the length of a cycle.
    pub(crate) fn without_ignored_or(self) -> Self {
        if Setting::OrRatio.applies_to(&self) { self } else { Self { or_ratio: 0, ..self } }
    }

    pub(crate) fn sweeps_per_cycle(&self) -> u64 {
        u64::from(self.or_ratio) + 1
    }

    /// N_box of the middle spin, with any vacancies filled; 0 for an algorithm that has no box.
    pub(crate) fn box_size(&self) -> usize {
        if self.algorithm.has_box() { self.near_box().places_about(self.geometry().middle()) } else { 0 }
    }

    /// The sites whose field is known at every move: the box, or else the whole lattice.
    pub(crate) fn near_box(&self) -> NearBox {
        NearBox::new(self.geometry(), if self.algorithm.has_box() { self.box_radius } else { f64::INFINITY })
    }

    pub(crate) fn sampler(&self, couplings: &Couplings, from: SamplerStart) -> Box<dyn Sampler> {
        let Self { temperature, box_radius, box_field, far_sampler, far_block, tomita_alpha, .. } =
            self.in_effect();
        let input = SamplerInput {
            couplings,
            temperature,
            box_radius,
            box_field,
            far_sampler,
            far_block,
            tomita_alpha,
        };
        (self.algorithm.description().build)(&input, from)
    }

    /// Nanoseconds a move on the CPU of docs/performance.md, good to about a third.
    pub(crate) fn nanoseconds_per_move(&self) -> f64 {
        let Self { size, temperature, dipolar, or_ratio, box_radius, box_field, .. } = *self;
        let workload = Workload {
            size,
            temperature,
            dipolar,
            or_ratio,
            box_size: self.box_size(),
            box_radius,
            box_field,
        };
        (self.algorithm.description().nanoseconds_per_move)(&workload)
    }

    /// With the default in place of each ignored setting, so that equal chains compare equal.
    pub(crate) fn in_effect(&self) -> Self {
        let (defaults, mut settings) = (Self::default(), self.clone());
        for setting in Setting::all(|setting| !setting.applies_to(self)) {
            setting.copy(&defaults, &mut settings);
        }
        settings.without_ignored_or()
    }

    /// The flags that give these settings, each with its value.
    pub(crate) fn flags(&self) -> impl Iterator<Item = [String; 2]> {
        let used = Setting::all(|setting| setting.applies_to(self));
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

    /// Whether a caption should name it. J = 0 and the like go without saying.
    pub(crate) fn is_notable(&self, setting: Setting) -> bool {
        setting.is_in_label()
            || matches!(setting, Setting::Size | Setting::Temperature)
            || !setting.has_default(self)
    }

    /// The `wanted` settings in a few words each, less those that do not apply or name no number.
    pub(crate) fn describe(&self, wanted: impl Fn(Setting) -> bool) -> String {
        let part = |&setting: &Setting| {
            let number = setting.number(self).map(|number| (number * 1e4).round() / 1e4).unwrap_or_default();
            Some(match setting {
                Setting::Algorithm => self.algorithm.title().into(),
                Setting::Lattice | Setting::Shape => setting.text(self),
                Setting::Order if self.lattice.is_ferromagnet() => return None,
                Setting::Order => format!("{} order", self.order),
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
        let (method, rest): (Vec<_>, Vec<_>) =
            Setting::all(|s| wanted(s) && (s.applies_to(self) || s.is_of_hamiltonian()))
                .partition(|s| s.is_in_label());
        method.iter().chain(&rest).filter_map(part).collect::<Vec<_>>().join(" · ")
    }
}
