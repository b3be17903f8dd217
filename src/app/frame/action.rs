//! What a key or a menu item asks of the app.

use std::path::PathBuf;

use super::{Purpose, help, preferences::ThemeChoice};
use crate::{
    app::{live::lessons, session::Session},
    engine::Setting,
    files::link::Link,
    sampler::Algorithm,
};

#[derive(Clone, Debug)]
pub enum Action {
    /// Opens a file dialog.
    Ask(Purpose),
    Open(PathBuf),
    /// Does what a dialog was for, with the path that it gave.
    UseFile(PathBuf, Purpose),
    CopyCommand,
    CopyLink,
    AskForSite,
    /// Remembers the site that links lead to, and copies one.
    UseSite(String),
    AskForLink,
    FollowLink(Box<Link>),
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
    ToggleHelp(help::Page),

    /// The index of a built-in lesson.
    StartLesson(usize),
    LeaveLesson,
    HandIn,
    /// Steps through a move, or else through a lesson.
    Turn(isize),
    /// Closes the topmost of help, an enlarged plot, slow motion, a rewind and presentation mode.
    Escape,
}

impl Action {
    /// For an address that was typed or pasted.
    pub fn following(address: &str) -> Result<Self, String> {
        let link = Link::read(address, &lessons::by_name())?;
        Ok(Self::FollowLink(Box::new(link.ok_or("This address names no settings or lesson after a #.")?)))
    }

    pub fn ends_lesson(&self) -> bool {
        matches!(
            self,
            Self::Ask(Purpose::Open)
                | Self::Open(_)
                | Self::FollowLink(_)
                | Self::Quit
                | Self::StartLesson(_)
                | Self::LeaveLesson
        )
    }
}
