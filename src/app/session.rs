//! The lanes and how they are tied together. The plain view is a session of one lane.

use crate::{
    engine::{Draft, Setting, Settings, SettingsError, Start},
    files::{MOST_LANES, Setup, Tab, TimeAxis, View},
    live::{Lane, Pace, Race, Threads, Wanted},
    model::Spins,
};

/// What [`View::link_temperature`] ties together.
const THERMAL: [Setting; 4] = [Setting::Temperature, Setting::Exchange, Setting::FieldX, Setting::FieldY];

pub struct Session {
    pub threads: Threads,
    /// From one to [`MOST_LANES`].
    pub lanes: Vec<Lane>,
    /// The lane that the controls act on.
    pub selected: usize,
    pub view: View,
    /// For each lane, the OR ratio to return to when overrelaxation becomes possible again.
    suspended_or: [Option<u32>; MOST_LANES],
}

impl Session {
    pub fn new(threads: Threads, setups: Vec<Setup>, view: View) -> Self {
        let mut session = Self {
            threads,
            lanes: Vec::new(),
            selected: 0,
            view: View::default(),
            suspended_or: Default::default(),
        };
        session.replace(setups, view);
        session
    }

    /// Starts afresh with other lanes.
    pub fn replace(&mut self, setups: Vec<Setup>, view: View) {
        (self.view, self.selected, self.suspended_or) = (view, setups.len() - 1, Default::default());
        self.start_race(setups);
        self.unlink_what_differs();
    }

    /// Shows the running lanes in another way.
    pub fn set_view(&mut self, view: View) {
        if std::mem::replace(&mut self.view, view).race != self.view.race {
            self.restart_from_present_spins();
        }
        self.unlink_what_differs();
    }

    fn unlink_what_differs(&mut self) {
        let all = self.all_settings();
        let all_share =
            |setting: Setting| all.iter().all(|settings| setting.text(settings) == setting.text(&all[0]));
        self.view.link_temperature &= THERMAL.into_iter().all(all_share);
        self.view.link_size &= all_share(Setting::Size);
    }

    pub fn lane(&self) -> &Lane {
        &self.lanes[self.selected]
    }

    pub fn settings(&self) -> &Settings {
        self.lane().settings()
    }

    /// The selected lane's settings, with the OR ratio that it would have with a box.
    pub fn intended_settings(&self) -> Settings {
        Settings {
            or_ratio: self.suspended_or[self.selected].unwrap_or(self.settings().or_ratio),
            ..self.settings().clone()
        }
    }

    fn pace(&self) -> Pace {
        let View { vortices, accepted, structure_factor, .. } = self.view;
        let paused = self.view.paused || self.view.tab != Tab::Live;
        Pace {
            paused,
            limit: self.view.speed_limit,
            overlays: Wanted { vortices, accepted, structure_factor },
        }
    }

    /// Passes the view on to the threads, and takes in their latest frames.
    pub fn sync(&mut self) {
        let pace = self.pace();
        for lane in &mut self.lanes {
            lane.set_pace(pace);
            lane.poll();
        }
    }

    fn start_race(&mut self, setups: Vec<Setup>) {
        self.lanes.truncate(setups.len());
        self.selected = self.selected.min(setups.len() - 1);
        self.sync();
        let races = Race::between(setups.len(), self.view.race);
        for (index, (setup, race)) in setups.into_iter().zip(races).enumerate() {
            match self.lanes.get_mut(index) {
                Some(lane) => lane.restart(&self.threads, setup, race),
                None => self.lanes.push(Lane::start(&self.threads, setup, race, self.pace())),
            }
        }
    }

    fn all_settings(&self) -> Vec<Settings> {
        self.lanes.iter().map(|lane| lane.settings().clone()).collect()
    }

    /// Starts a race between these settings. Each takes the spins of the first lane of its size, if
    /// `keep_spins` and there is one, and otherwise its own start.
    fn restart_with(&mut self, all: Vec<Settings>, keep_spins: bool) {
        let frames = || self.lanes.iter().filter_map(Lane::picture).filter(|_| keep_spins);
        let setup = |mut settings: Settings| {
            let spins =
                frames().find(|frame| frame.settings.size == settings.size).map(|frame| frame.spins.clone());
            if spins.is_none() && matches!(settings.start, Start::File(_)) {
                settings.start = Start::Random;
            }
            Setup { spins, ..settings.into() }
        };
        self.start_race(all.into_iter().map(setup).collect());
    }

    pub fn restart(&mut self, start: &Start) {
        let all =
            self.all_settings().into_iter().map(|settings| Settings { start: start.clone(), ..settings });
        self.restart_with(all.collect(), false);
    }

    pub fn restart_from_present_spins(&mut self) {
        self.restart_with(self.all_settings(), true);
    }

    /// Gives every lane these spins, and so their size.
    pub fn import(&mut self, spins: &Spins, start: &Start) {
        let setup = |settings| Setup {
            spins: Some(spins.clone()),
            ..Settings { size: spins.lattice().size(), start: start.clone(), ..settings }.into()
        };
        self.start_race(self.all_settings().into_iter().map(setup).collect());
    }

    pub fn add_lane(&mut self, settings: Settings) {
        if self.lanes.len() < MOST_LANES {
            self.restart_with([self.all_settings(), vec![settings]].concat(), true);
            self.selected = self.lanes.len() - 1;
            self.suspended_or[self.selected] = None;
        }
    }

    pub fn remove_lane(&mut self, index: usize) {
        if self.lanes.len() > 1 {
            self.lanes.remove(index);
            self.selected = self.selected.min(self.lanes.len() - 1);
            self.suspended_or[index..].rotate_left(1);
            self.restart_from_present_spins();
        }
    }

    pub fn set_race(&mut self, race: TimeAxis) {
        self.view.race = race;
        self.restart_from_present_spins();
    }

    pub fn step(&mut self) {
        self.view.paused = true;
        self.sync();
        self.lanes.iter_mut().for_each(Lane::step);
    }

    fn is_shared(&self, setting: Setting) -> bool {
        match setting {
            _ if THERMAL.contains(&setting) => self.view.link_temperature,
            Setting::Size => self.view.link_size,
            Setting::Seed | Setting::Start => true,
            _ => false,
        }
    }

    /// Sets a value in the selected lane, and in every lane that shares it.
    pub fn set(&mut self, setting: Setting, text: &str) -> Result<(), SettingsError> {
        let mut draft = Draft::default();
        draft.set(setting, text)?;
        self.apply(&draft, self.is_shared(setting))
    }

    /// Gives every lane the selected one's value of whatever is shared.
    pub fn share_linked_settings(&mut self) -> Result<(), SettingsError> {
        let linked = THERMAL.into_iter().chain([Setting::Size]);
        let mut draft = Draft::default();
        linked
            .filter(|&setting| self.is_shared(setting))
            .try_for_each(|setting| draft.set(setting, &setting.text(self.settings())))?;
        self.apply(&draft, true)
    }

    /// A new size, seed or start restarts the lanes. Anything else acts on the running spins.
    pub fn apply(&mut self, draft: &Draft, to_all: bool) -> Result<(), SettingsError> {
        let (before, mut suspended) = (self.all_settings(), self.suspended_or);
        let mut all = before.clone();
        for (index, settings) in
            all.iter_mut().enumerate().filter(|&(index, _)| to_all || index == self.selected)
        {
            let wanted = suspended[index].unwrap_or(settings.or_ratio);
            *settings = draft.applied_to(&Settings { or_ratio: wanted, ..settings.clone() })?;
            suspended[index] = (!settings.can_overrelax()).then_some(wanted);
        }
        self.suspended_or = suspended;
        if all
            .iter()
            .zip(&before)
            .any(|(new, old)| (new.size, new.seed, &new.start) != (old.size, old.seed, &old.start))
        {
            self.restart_with(all, false);
        } else {
            self.lanes.iter_mut().zip(all).for_each(|(lane, settings)| lane.configure(settings));
        }
        Ok(())
    }
}
