//! What a key or a menu item asks of the app.

use std::path::PathBuf;

use super::{Purpose, preferences::ThemeChoice};
use crate::{app::session::Session, engine::Setting, sampler::Algorithm};

#[derive(Clone, Debug)]
pub enum Action {
    /// Opens a file dialog.
    Ask(Purpose),
    Open(PathBuf),
    CopyCommand,
    Quit,

    GoToCriticalPoint,
    /// Adds to a setting.
    Nudge(Setting, f64),
    SetAlgorithm(Algorithm),
    /// A change that needs nothing but the lanes and their view.
    Edit(fn(&mut Session)),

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
    /// Closes the topmost of help, an enlarged plot, slow motion, a rewind and presentation mode.
    Escape,
}
