//! Changing the lanes' settings, some of which they share.

use super::Session;
use crate::{
    engine::{Draft, Role, Setting, Settings, SettingsError},
    files::room,
    sampler::Algorithm,
};

impl Session {
    pub(super) fn unlink_what_differs(&mut self) {
        let varying = Setting::varying(self.lanes.iter().map(|lane| lane.settings()));
        self.view.link_temperature &= !varying.iter().any(|setting| setting.is_condition());
        self.view.link_size &= !varying.iter().any(|setting| setting.is_of_sample());
    }

    pub(super) fn is_shared(&self, setting: Setting) -> bool {
        match setting.spec().role {
            Role::Temperature | Role::Coupling | Role::Field | Role::Order => self.view.link_temperature,
            Role::Sample => self.view.link_size,
            Role::Beginning => true,
            Role::Method => false,
        }
    }

    /// Gives `setting` a value that is known to be allowed, in the selected lane and all that share it.
    pub fn change(&mut self, setting: Setting, change: impl Fn(&mut Settings)) {
        self.edit(self.is_shared(setting), change);
        // The size is chosen between drags, to lay one curve over another.
        if self.view.follows_slider && Setting::AXES.contains(&setting) && setting != Setting::Size {
            self.view.against = setting;
        }
    }

    pub fn set_algorithm(&mut self, algorithm: Algorithm) {
        self.change(Setting::Algorithm, |settings| settings.algorithm = algorithm);
    }

    /// A number that is not allowed changes nothing.
    pub fn set_number(&mut self, setting: Setting, value: f64) {
        self.set_text(setting, &value.to_string()).ok();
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
            Setting::all(|setting| self.is_shared(setting) && setting.spec().role != Role::Beginning)
                .collect();
        let source = self.settings().clone();
        self.edit(true, |settings| linked.iter().for_each(|setting| setting.copy(&source, settings)));
    }

    /// Sets what a draft names, in all lanes. If one refuses it, none changes.
    pub fn apply(&mut self, draft: &Draft) -> Result<(), SettingsError> {
        for lane in &self.lanes {
            draft.applied_to(lane.settings())?;
        }
        let values = draft.applied_to(self.settings())?;
        let named = || Setting::all(|setting| draft.get(setting).is_some());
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
            settings.keep_usual_order(&before[index]);
            *settings = settings.resized(settings.size);
            if !settings.can_overrelax() {
                self.suspended_or[index] = Some(std::mem::take(&mut settings.or_ratio));
            }
        }
        let samples = all.iter().try_for_each(Settings::check_sample).map_err(|refusal| refusal.to_string());
        if let Err(refusal) = samples.and_then(|()| room::check(&all)) {
            self.suspended_or = suspended_before;
            return self.refusals.push(refusal);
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
