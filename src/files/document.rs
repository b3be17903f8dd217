//! The one RON format of settings files, sessions, checkpoints and lessons.

use std::path::Path;

use super::{Fault, FileError, Question, View, Worksheet, fields::among_settings, ron_text, text};
use crate::{
    curves::{Curves, Ramp},
    engine::{Checkpoint, Draft, Setting, Settings, Start},
    model::Spins,
    views::Stroke,
};

/// Format 3 may name a checkpoint's series file, and holds the speed of the core. No document is of format 2.
pub(super) const FORMAT: u32 = 3;

among_settings! {
    /// Its settings hold for every lane that does not name its own.
    pub struct Document {
        format: u32,
        /// The version of dipolab that saved it.
        version: String,
        /// A lesson's title.
        title: String,
        /// Whether the window keeps the value of T_c to itself while this lesson is open.
        hide_tc: bool,
        ..
        view: Option<View>,
        lanes: Vec<LaneEntry>,
        steps: Vec<Step>,
        /// The lesson that was open when this session was saved.
        worksheet: Option<Box<Worksheet>>,
        curves: Curves,
    }
}

among_settings! {
    pub struct LaneEntry {
        ..
        spins: Option<Spins>,
        checkpoint: Option<Checkpoint>,
    }
}

among_settings! {
    /// A page of a lesson. With `lanes` it starts afresh; without, its settings change the running lanes.
    pub struct Step {
        heading: String,
        /// In Markdown.
        text: String,
        questions: Vec<Question>,
        ..
        view: Option<View>,
        lanes: Vec<LaneEntry>,
        /// Whether to open a move of the first lane's middle spin in slow motion.
        slow_motion: bool,
        /// Whether to clear the curves of earlier pages, and whether to fill in those of this one.
        clear_curves: bool,
        fill_in: bool,
        ramp: Option<Ramp>,
        /// A stroke of the brush, applied to every lane.
        stroke: Option<Stroke>,
    }
}

impl LaneEntry {
    /// At least one lane, each with the `shared` settings beneath its own.
    pub fn over(shared: &Draft, mut lanes: Vec<Self>) -> Vec<Self> {
        lanes.resize_with(lanes.len().max(1), Self::default);
        lanes.iter_mut().for_each(|lane| lane.settings = shared.overridden_by(&lane.settings));
        lanes
    }
}

impl Document {
    /// What the window opens when it is given no file. On this lattice, arrows read from the back of
    /// a hall, and τ comes within seconds.
    pub fn for_bare_launch(flags: &Draft) -> Self {
        let mut document = Self::default();
        let size = flags
            .applied_to(&Settings { size: 32, ..Settings::default() })
            .map_or(32, |settings| settings.size);
        document.settings.set(Setting::Size, &size.to_string()).ok();
        document
    }

    pub fn save(&self, path: &Path) -> Result<(), FileError> {
        if self.worksheet.is_some() { ron_text::save_compact(path, self) } else { ron_text::save(path, self) }
    }

    pub fn read(path: &Path) -> Result<Self, FileError> {
        let mut document = Self::parse(text::open(path)?).map_err(|fault| fault.in_file(path))?;
        document.find_start_files_in(path.parent().unwrap_or(Path::new("")));
        Ok(document)
    }

    pub fn parse(source: text::Source) -> Result<Self, Fault> {
        let mut document: Self = ron_text::parse(source, FORMAT)?;
        // The default temperature is T_c.
        if document.hide_tc && document.settings.get(Setting::Temperature).is_none() {
            document.settings.set(Setting::Temperature, "1").ok();
        }
        document.check()?;
        Ok(document)
    }

    pub(super) fn check(&self) -> Result<(), Fault> {
        check_scene(&self.lanes, self.view.as_ref()).map_err(Fault::new)?;
        self.curves.check().map_err(Fault::new)?;
        match (&self.worksheet, self.steps.is_empty()) {
            (None, true) => Ok(()),
            (None, false) => self.check_steps(),
            (Some(worksheet), true) => worksheet.check(),
            (Some(_), false) => Err(Fault::new("a lesson cannot hold a worksheet")),
        }
    }

    /// Of all its pages, in order.
    pub fn questions(&self) -> impl Iterator<Item = &Question> {
        self.steps.iter().flat_map(|step| &step.questions)
    }

    /// The lesson as its teacher wrote it.
    pub fn without_answers(mut self) -> Self {
        let questions = self.steps.iter_mut().flat_map(|step| &mut step.questions);
        questions.for_each(|question| question.student_answer.clear());
        self
    }

    fn check_steps(&self) -> Result<(), Fault> {
        let mut lanes = LaneEntry::over(&self.settings, self.lanes.clone());
        for (number, step) in (1..).zip(&self.steps) {
            let fault = |cause: String| Fault::new(format!("step {number}: {cause}"));
            check_scene(&step.lanes, step.view.as_ref()).map_err(fault)?;
            step.ramp.as_ref().map_or(Ok(()), Ramp::check).map_err(fault)?;
            step.stroke.as_ref().map_or(Ok(()), Stroke::check).map_err(fault)?;
            step.questions.iter().try_for_each(Question::check).map_err(fault)?;
            lanes = self.follow(lanes, step);
            for lane in &lanes {
                lane.settings.applied_to(&Settings::default()).map_err(|error| fault(error.to_string()))?;
            }
        }
        Ok(())
    }

    /// The lanes after a step, from those before it.
    fn follow(&self, mut lanes: Vec<LaneEntry>, step: &Step) -> Vec<LaneEntry> {
        if !step.lanes.is_empty() {
            return LaneEntry::over(&self.settings.overridden_by(&step.settings), step.lanes.clone());
        }
        lanes.iter_mut().for_each(|lane| lane.settings = lane.settings.overridden_by(&step.settings));
        lanes
    }

    /// The lanes as if every step up to this one had been followed, each with all that is named for it.
    pub fn lanes_of_step(&self, index: usize) -> Vec<LaneEntry> {
        let first = LaneEntry::over(&self.settings, self.lanes.clone());
        self.steps.iter().take(index + 1).fold(first, |lanes, step| self.follow(lanes, step))
    }

    /// The latest view that is given, up to a step.
    pub fn view_of_step(&self, index: usize) -> View {
        self.steps
            .iter()
            .take(index + 1)
            .rev()
            .find_map(|step| step.view.clone())
            .or(self.view.clone())
            .unwrap_or_default()
    }

    /// A start file is named from the folder of the document. With saved spins it is only a record.
    pub fn find_start_files_in(&mut self, folder: &Path) {
        let find = |draft: &mut Draft| {
            if let Some(Start::File(path)) = draft.get(Setting::Start).and_then(Start::parse) {
                // The old name is part of the new, which is therefore as valid.
                draft.set(Setting::Start, &folder.join(path).to_string_lossy()).ok();
            }
        };
        let in_scene = |shared: &mut Draft, lanes: &mut [LaneEntry]| {
            find(shared);
            lanes.iter_mut().filter(|lane| lane.spins.is_none()).for_each(|lane| find(&mut lane.settings));
        };
        in_scene(&mut self.settings, &mut self.lanes);
        self.steps.iter_mut().for_each(|step| in_scene(&mut step.settings, &mut step.lanes));
    }
}

fn check_scene(lanes: &[LaneEntry], view: Option<&View>) -> Result<(), String> {
    if lanes.iter().any(|lane| lane.checkpoint.is_some() && lane.spins.is_none()) {
        return Err("a lane has a checkpoint but no spins".into());
    }
    view.map_or(Ok(()), View::check)
}
