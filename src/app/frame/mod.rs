//! What surrounds the tabs: the top bar and its menus, the keyboard, files, notices and preferences.

mod action;
mod dialogs;
pub mod exporting;
pub mod help;
mod notices;
pub mod preferences;
mod purpose;
mod recovery;
mod screen;
mod sharing;
pub mod shortcuts;
mod storage;
mod taps;
mod top_bar;

pub use action::Action;
pub use dialogs::Dialogs;
pub use notices::Notices;
pub use purpose::Purpose;
pub use recovery::Recovery;
pub use screen::Screen;
pub use sharing::Sharing;
pub use storage::{Outcome, Snapshot, Storage};
pub use taps::Taps;
pub use top_bar::TopBar;
