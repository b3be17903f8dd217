//! What a key or a menu item asks of the app.

use std::path::PathBuf;

use super::{Purpose, preferences::ThemeChoice};
use crate::{
    engine::{Setting, Start},
    files::View,
    sampler::Algorithm,
};

#[derive(Clone, Debug)]
pub enum Action {
    /// Asks for a file.
    Ask(Purpose),
    Open(PathBuf),
    CopyCommand,
    Quit,

    GoToCriticalPoint,
    /// Adds to a setting.
    Nudge(Setting, f64),
    SetAlgorithm(Algorithm),
    SelectNextLane,
    PauseOrPlay,
    OneSweep,
    Restart(Start),

    /// Multiplies the zoom.
    Zoom(f64),
    ShowWholeLattice,
    Toggle(Overlay),
    ShowNext,
    ToggleStrips,
    MarkNow,
    ToggleBrush,
    UndoStroke,
    ToggleCurves,
    ToggleFillIn,
    ToggleRamp,
    SetTheme(ThemeChoice),
    SwitchTheme,
    TogglePresentation,
    ToggleHelp,

    /// The index of a built-in lesson.
    StartLesson(usize),
    /// Steps through a move, or else through a lesson.
    Turn(isize),
    /// Leaves whatever is on top.
    Escape,
}

#[derive(Clone, Copy, Debug)]
pub enum Overlay {
    Vortices,
    Accepted,
    Cloud,
    StructureFactor,
}

impl Overlay {
    pub fn switch_in(self, view: &mut View) -> &mut bool {
        match self {
            Self::Vortices => &mut view.vortices,
            Self::Accepted => &mut view.accepted,
            Self::Cloud => &mut view.cloud,
            Self::StructureFactor => &mut view.structure_factor,
        }
    }
}
