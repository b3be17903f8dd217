//! Changing the lanes' settings, some of which they share.

use super::Session;
use crate::{
    curves::Against,
    engine::{Draft, Setting, Settings, SettingsError},
    sampler::Algorithm,
    support::named::Named,
};

/// What the view's `link_temperature` ties together.
const THERMAL: [Setting; 4] = [Setting::Temperature, Setting::Exchange, Setting::FieldX, Setting::FieldY];

impl Session {
    pub(super) fn unlink_what_differs(&mut self) {
        let all = self.all_settings();
        let all_share =
            |setting: Setting| all.iter().all(|settings| setting.text(settings) == setting.text(&all[0]));
        self.view.link_temperature &= THERMAL.into_iter().all(all_share);
        self.view.link_size &= Setting::SAMPLE.into_iter().all(all_share);
    }

    pub(super) fn is_shared(&self, setting: Setting) -> bool {
        match setting {
            _ if THERMAL.contains(&setting) => self.view.link_temperature,
            _ if Setting::SAMPLE.contains(&setting) => self.view.link_size,
            Setting::Seed | Setting::Start => true,
            _ => false,
        }
    }

    /// Gives `setting` a value that is known to be allowed, in the selected lane and all that share it.
    pub fn change(&mut self, setting: Setting, change: impl Fn(&mut Settings)) {
        self.edit(self.is_shared(setting), change);
        // The size is chosen between drags, to lay one curve over another.
        if self.view.follows_slider
            && let Some(against) = Against::of(setting).filter(|&against| against != Against::Size)
        {
            self.view.against = against;
        }
    }

    pub fn set_algorithm(&mut self, algorithm: Algorithm) {
        self.change(Setting::Algorithm, |settings| settings.algorithm = algorithm);
    }

    /// A number that is not allowed changes nothing.
    pub fn set_number(&mut self, setting: Setting, value: f64) {
        let mut changed = self.settings().clone();
        if setting.set_number(&mut changed, value).is_ok() {
            self.change(setting, |settings| setting.copy(&changed, settings));
        }
    }

    /// For what the user has typed.
    pub fn set_text(&mut self, setting: Setting, text: &str) -> Result<(), SettingsError> {
        let mut changed = self.settings().clone();
        setting.set(&mut changed, text)?;
        self.change(setting, |settings| setting.copy(&changed, settings));
        Ok(())
    }

    /// Gives every lane the selected one's value of whatever is shared.
    pub fn share_linked_settings(&mut self) {
        let linked: Vec<_> =
            THERMAL.into_iter().chain(Setting::SAMPLE).filter(|&setting| self.is_shared(setting)).collect();
        let source = self.settings().clone();
        self.edit(true, |settings| linked.iter().for_each(|setting| setting.copy(&source, settings)));
    }

    /// Sets what a draft names, in all lanes. If one refuses it, none changes.
    pub fn apply(&mut self, draft: &Draft) -> Result<(), SettingsError> {
        for lane in &self.lanes {
            draft.applied_to(lane.settings())?;
        }
        let values = draft.applied_to(self.settings())?;
        let named = || Setting::VALUES.iter().filter(|&&setting| draft.get(setting).is_some());
        self.edit(true, |settings| named().for_each(|setting| setting.copy(&values, settings)));
        Ok(())
    }

    pub(super) fn indices(&self, all: bool) -> std::ops::Range<usize> {
        if all { 0..self.lanes.len() } else { self.selected..self.selected + 1 }
    }

    /// A new sample, seed or start restarts the lanes. Anything else acts on the running spins. A size snaps to
    /// the lattice.
    fn edit(&mut self, to_all: bool, change: impl Fn(&mut Settings)) {
        self.stop_ramp();
        let before = self.all_settings();
        let (mut all, suspended_before) = (before.clone(), self.suspended_or);
        for index in self.indices(to_all) {
            let settings = &mut all[index];
            settings.or_ratio = self.suspended_or[index].take().unwrap_or(settings.or_ratio);
            change(settings);
            *settings = settings.resized(settings.size);
            if let Err(refusal) = settings.check_sample() {
                self.suspended_or = suspended_before;
                return self.refusals.push(refusal);
            }
            if !settings.can_overrelax() {
                self.suspended_or[index] = Some(std::mem::take(&mut settings.or_ratio));
            }
        }
        if all.iter().zip(&before).any(|(new, old)| {
            new.other_sample(old).is_some() || (new.seed, &new.start) != (old.seed, &old.start)
        }) {
            self.restart_with(all, false);
        } else {
            self.lanes.iter_mut().zip(all).for_each(|(lane, settings)| lane.configure(settings));
        }
    }
}
