//! The lanes and how they are tied together. The plain view is a session of one lane.
//!
//! Panels read the lanes, and change them only through the methods here.

mod by_hand;
mod editing;
mod strip_scale;

use crossbeam_channel::Receiver;

use crate::{
    curves::Ramp,
    engine::{Settings, SettingsError, Simulation, Start},
    files::{MOST_LANES, Setup, SpinFile, Tab, TimeAxis, View, room},
    live::{CurveUpdate, Lane, OverlayChoice, Pace, Race, StripScale, ViewRequest, When},
    model::Site,
    platform::Threads,
    sampler::{Algorithm, Move},
};

pub struct Session {
    pub threads: Threads,
    /// From one to [`MOST_LANES`].
    lanes: Vec<Lane>,
    /// The lane that the controls act on.
    selected: usize,
    pub view: View,
    pub is_pointer_down: bool,
    /// While a lesson asks for T_c, nothing may mark it, go to it or give its value.
    pub hides_critical_point: bool,
    /// Whether the lane lends most of its core to Fill in.
    pub yields_core: bool,
    /// Whether Fill in or a study is at work.
    pub has_background_work: bool,
    /// The radius that the explorer has found best for the selected lane, to mark on its slider.
    pub best_radius: Option<f64>,
    /// For each lane, the OR ratio to return to when overrelaxation becomes possible again.
    suspended_or: [Option<u32>; MOST_LANES],
    /// Why changes were not made, for the app to say.
    pub refusals: Vec<String>,
    strip_scale: Option<StripScale>,
    /// How many marks and strokes there have been.
    marks: u64,
    strokes: u64,
    painting: Option<by_hand::Painting>,
    /// Only in a pause.
    rewind: Option<When>,
}

impl Session {
    pub fn new(threads: Threads, setups: Vec<Setup>, view: View) -> Self {
        let mut session = Self {
            threads,
            lanes: Vec::new(),
            selected: 0,
            view: View::default(),
            is_pointer_down: false,
            hides_critical_point: false,
            yields_core: false,
            has_background_work: false,
            best_radius: None,
            suspended_or: Default::default(),
            refusals: Vec::new(),
            strip_scale: None,
            marks: 0,
            strokes: 0,
            painting: None,
            rewind: None,
        };
        session.replace(setups, view);
        session
    }

    /// Starts afresh with other lanes.
    pub fn replace(&mut self, setups: Vec<Setup>, view: View) {
        self.view = view;
        self.selected = setups.len() - 1;
        self.suspended_or = Default::default();
        self.start_race(setups);
        self.lanes.iter_mut().for_each(Lane::clear_results);
        self.unlink_what_differs();
    }

    /// Shows the running lanes in another way.
    pub fn set_view(&mut self, view: View) {
        if std::mem::replace(&mut self.view, view).race != self.view.race {
            self.restart_from_present_spins();
        }
        self.unlink_what_differs();
    }

    pub fn lanes(&self) -> &[Lane] {
        &self.lanes
    }

    pub fn selected(&self) -> usize {
        self.selected
    }

    pub fn select(&mut self, index: usize) {
        self.selected = index % self.lanes.len();
    }

    /// The selected lane.
    pub fn lane(&self) -> &Lane {
        &self.lanes[self.selected]
    }

    pub fn settings(&self) -> &Settings {
        self.lane().settings()
    }

    /// Whether a known transition holds for the selected lane, and may be shown.
    pub fn has_known_critical_point(&self) -> bool {
        !self.hides_critical_point
            && self.settings().known_transition().is_some()
            && !self.lane().frame().is_some_and(|frame| frame.has_edited_sites)
    }

    /// The selected lane's settings, with the OR ratio that it would have with a box.
    pub fn intended_settings(&self) -> Settings {
        Settings {
            or_ratio: self.suspended_or[self.selected].unwrap_or(self.settings().or_ratio),
            ..self.settings().clone()
        }
    }

    fn is_paused(&self) -> bool {
        self.view.paused || self.view.tab != Tab::Live
    }

    /// For a lane of this size.
    pub fn pace(&self, size: usize) -> Pace {
        let View { vortices, accepted, .. } = self.view;
        let structure_factor = self.view.needs_structure_factor();
        Pace {
            paused: self.is_paused(),
            limit: self.view.speed_limit,
            overlays: OverlayChoice { vortices, accepted, structure_factor },
            views: ViewRequest { style: self.view.style(size), mark: self.marks, strip: self.strip_scale },
            rewind: self.rewind,
            is_pointer_down: self.is_pointer_down,
            yields_core: self.yields_core && !self.is_pointer_down,
            has_all_cores: self.lanes.len() == 1 && !self.has_background_work,
        }
    }

    /// Call once, before anything draws, so that all of the window shows the same frames.
    pub fn take_in_frames(&mut self) {
        self.lanes.iter_mut().for_each(Lane::poll);
        self.pass_on_view();
    }

    /// Tells the threads how to run, and what to put in their frames.
    pub fn pass_on_view(&mut self) {
        self.rewind.take_if(|_| !self.view.paused);
        if !self.is_pointer_down {
            self.finish_stroke();
        }
        let frames: Vec<_> = self.lanes.iter().filter_map(|lane| Some(&**lane.frame()?)).collect();
        self.strip_scale = (self.view.has_strips(self.lanes.len()))
            .then(|| strip_scale::next(self.strip_scale, self.view.race, &frames));
        for index in 0..self.lanes.len() {
            let pace = self.pace(self.lanes[index].settings().size);
            self.lanes[index].set_pace(pace);
        }
    }

    fn start_race(&mut self, setups: Vec<Setup>) {
        self.lanes.truncate(setups.len());
        self.selected = self.selected.min(setups.len() - 1);
        self.rewind = None;
        self.finish_stroke();
        self.pass_on_view();
        self.strip_scale = None;
        let races = Race::between(setups.len(), self.view.race);
        for (index, (setup, race)) in setups.into_iter().zip(races).enumerate() {
            match self.lanes.get_mut(index) {
                Some(lane) => lane.restart(&self.threads, setup, race),
                None => {
                    let pace = self.pace(setup.settings.size);
                    self.lanes.push(Lane::start(&self.threads, setup, race, pace));
                }
            }
        }
    }

    pub fn all_settings(&self) -> Vec<Settings> {
        self.lanes.iter().map(|lane| lane.settings().clone()).collect()
    }

    /// Starts a race between these settings. Each takes the spins of the first lane of its sample, if
    /// `keep_spins` and there is one, and otherwise its own start.
    fn restart_with(&mut self, all: Vec<Settings>, keep_spins: bool) {
        let frames = || self.lanes.iter().filter_map(Lane::picture).filter(|_| keep_spins);
        let setup = |mut settings: Settings| {
            let spins = frames()
                .find(|frame| frame.settings.other_sample(&settings).is_none())
                .map(|frame| frame.spins.clone());
            if spins.is_none() && matches!(settings.start, Start::File(_)) {
                settings.start = Start::Random;
            }
            Setup { spins, ..settings.into() }
        };
        self.start_race(all.into_iter().map(setup).collect());
    }

    /// Sites that were removed or restored by hand stay so.
    pub fn restart(&mut self, start: &Start) {
        self.stop_ramp();
        let setup = |lane: &Lane| {
            let settings = Settings { start: start.clone(), ..lane.settings().clone() };
            let spins = lane.frame().filter(|frame| frame.has_edited_sites).and_then(|frame| {
                let whole = Simulation::first_spins(&Settings { vacancies: 0.0, ..settings.clone() }).ok()?;
                Some(whole.at_sites_of(&frame.spins))
            });
            Setup { spins, ..settings.into() }
        };
        self.start_race(self.lanes.iter().map(setup).collect());
    }

    pub fn restart_from_present_spins(&mut self) {
        self.stop_ramp();
        self.restart_with(self.all_settings(), true);
    }

    /// Goes on from the spins on show if a browser has ended a lane's worker, and returns whether it has. One that
    /// never ran would fail again.
    #[cfg(target_family = "wasm")]
    pub fn revive_lost_lanes(&mut self) -> bool {
        let is_lost =
            |lane: &Lane| lane.failure() == Some(crate::platform::web::LOST) && lane.frame().is_some();
        self.lanes.iter().any(is_lost).then(|| self.restart_from_present_spins()).is_some()
    }

    /// Gives every lane the spins of a file, and so their size. Returns what the user should know of them.
    pub fn import(&mut self, file: &SpinFile) -> Result<Vec<String>, SettingsError> {
        let (mut setups, mut notes) = (Vec::new(), Vec::new());
        for settings in self.all_settings() {
            let settings = Settings { start: Start::File(file.path.clone()), ..file.applied_to(&settings) };
            let (spins, own_notes) = file.spins_for(&settings)?;
            notes.extend(own_notes.into_iter().filter(|note| !notes.contains(note)).collect::<Vec<_>>());
            setups.push(Setup { spins: Some(spins), ..settings.into() });
        }
        room::check(setups.iter().map(|setup| &setup.settings)).map_err(SettingsError::UnusableStart)?;
        self.stop_ramp();
        self.start_race(setups);
        Ok(notes)
    }

    #[cfg(test)]
    pub fn start_from(&mut self, spins: &crate::model::Spins) {
        let (size, geometry) = (spins.geometry().size(), spins.geometry());
        let settings =
            Settings { size, lattice: geometry.lattice, shape: geometry.shape, ..self.settings().clone() };
        self.start_race(vec![Setup { spins: Some(spins.clone()), ..settings.into() }]);
    }

    /// Adds a lane like the selected one but for its algorithm, and starts the race again.
    pub fn add_lane(&mut self, algorithm: Algorithm) {
        if self.lanes.len() < MOST_LANES {
            self.stop_ramp();
            let mut settings = Settings { algorithm, ..self.intended_settings() };
            if !settings.can_overrelax() {
                settings.or_ratio = 0;
            }
            let all = [self.all_settings(), vec![settings]].concat();
            if let Err(refusal) = room::check(&all) {
                return self.refusals.push(refusal);
            }
            self.restart_with(all, true);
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
        self.rewind = None;
        self.pass_on_view();
        self.lanes.iter_mut().for_each(Lane::step);
    }

    /// Pauses, and makes one move in a lane. Returns the number that its inspection will carry.
    pub fn inspect(&mut self, lane: usize, site: Site, kind: Move) -> u64 {
        self.view.paused = true;
        self.rewind = None;
        self.pass_on_view();
        self.lanes[lane].inspect(site, kind)
    }

    /// Asks every lane for its state. The channel of one that has failed closes without a value.
    pub fn snapshots(&mut self) -> Vec<Receiver<Setup>> {
        let answers = self.lanes.iter_mut().map(Lane::save).collect();
        // The window may be ending, and then no frame would step a lane that has no thread.
        self.threads.step_unthreaded();
        answers
    }

    /// In the selected lane, and in all that share the setting.
    pub fn start_ramp(&mut self, ramp: Ramp) {
        self.stop_ramp();
        self.view.paused = false;
        for index in self.indices(self.is_shared(ramp.setting)) {
            self.lanes[index].start_ramp(ramp);
        }
    }

    pub fn is_ramping(&self) -> bool {
        self.lanes.iter().any(Lane::is_ramping)
    }

    pub fn stop_ramp(&mut self) {
        if self.is_ramping() {
            self.lanes.iter_mut().for_each(Lane::stop_ramp);
            // Each lane has ramped at its own pace.
            self.share_linked_settings();
        }
    }

    /// What the lanes have measured for the curves since the last call.
    pub fn take_curve_updates(&mut self) -> Vec<CurveUpdate> {
        self.lanes.iter_mut().flat_map(Lane::take_curve_updates).collect()
    }

    /// The lanes that are working.
    pub fn busy_lanes(&self) -> usize {
        if self.is_paused() { 0 } else { self.lanes.iter().filter(|lane| lane.failure().is_none()).count() }
    }

    #[cfg(test)]
    pub fn fail(&mut self, lane: usize) {
        self.lanes[lane].fail();
    }
}
