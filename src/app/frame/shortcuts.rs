//! The keyboard. One table both does the work and fills the Help window.

use std::sync::LazyLock;

use egui::{Context, Key, Modifiers};

use super::{Action, Purpose, help};
use crate::{
    app::{live::lattice::Camera, session::Session},
    engine::{Setting, Start},
    files::Strips,
    platform::IS_BROWSER,
    sampler::Algorithm,
    support::named::Named,
    views::Show,
};

const ZOOM_STEP: f64 = 1.4;
/// A browser keeps F5 for itself.
pub const PRESENTATION: Key = if IS_BROWSER { Key::P } else { Key::F5 };

/// A line of the Help window, with the keys that it stands for.
pub struct Shortcut {
    pub shown: String,
    pub meaning: &'static str,
    modifiers: Modifiers,
    keys: Vec<(Key, Action)>,
}

impl Shortcut {
    fn with(self, modifiers: Modifiers) -> Self {
        Self { modifiers, ..self }
    }
}

fn row(shown: &str, meaning: &'static str, keys: impl IntoIterator<Item = (Key, Action)>) -> Shortcut {
    Shortcut { shown: shown.into(), meaning, modifiers: Modifiers::NONE, keys: keys.into_iter().collect() }
}

fn zoom(session: &mut Session, factor: f64) {
    session.view.zoom = Camera::zoomed(&session.view, session.settings().geometry(), factor);
}

fn show_next(session: &mut Session) {
    let mut later = Show::VALUES.iter().skip_while(|&&show| show != session.view.show).skip(1);
    session.view.show = later.next().copied().unwrap_or_default();
}

fn toggle_strips(session: &mut Session) {
    let has_strips = session.view.has_strips(session.lanes().len());
    session.view.strips = if has_strips { Strips::Never } else { Strips::Always };
}

fn nudges(setting: Setting, step: f64, lower: Key, raise: Key) -> [(Key, Action); 2] {
    [(lower, Action::Nudge(setting, -step)), (raise, Action::Nudge(setting, step))]
}

fn algorithms() -> Shortcut {
    let digit = |algorithm: &Algorithm| algorithm.description().key;
    let digits = || Algorithm::VALUES.iter().map(digit);
    let shown = format!("{} to {}", digits().min().unwrap_or_default(), digits().max().unwrap_or_default());
    let key = |algorithm: &Algorithm| {
        Some((Key::from_name(&digit(algorithm).to_string())?, Action::SetAlgorithm(*algorithm)))
    };
    row(&shown, "Choose the algorithm", Algorithm::VALUES.iter().filter_map(key))
}

/// Those with modifiers come first, since a plain key also matches with Shift held.
pub static SHORTCUTS: LazyLock<Vec<Shortcut>> = LazyLock::new(|| {
    use Action::*;
    let files = [(Key::O, Ask(Purpose::Open)), (Key::S, Ask(Purpose::Save { with_spins: true }))];
    let files = if IS_BROWSER {
        row("Ctrl/Cmd + O, S", "Open, save", files)
    } else {
        row("Ctrl/Cmd + O, S, Q", "Open, save, quit", files.into_iter().chain([(Key::Q, Quit)]))
    };
    let temperature = |step| nudges(Setting::Temperature, step, Key::ArrowDown, Key::ArrowUp);
    let radius = nudges(Setting::BoxRadius, 1.0, Key::OpenBracket, Key::CloseBracket);
    let restarts = [
        (Key::H, Edit(|session| session.restart(&Start::Random))),
        (Key::O, Edit(|session| session.restart(&Start::Ordered))),
    ];
    let zooms = [
        (Key::Minus, Edit(|session| zoom(session, 1.0 / ZOOM_STEP))),
        (Key::Plus, Edit(|session| zoom(session, ZOOM_STEP))),
        (Key::Equals, Edit(|session| zoom(session, ZOOM_STEP))),
        (Key::Num0, Edit(|session| session.view.show_whole_lattice())),
    ];
    let overlays = [
        (Key::V, Edit(|session| session.view.vortices ^= true)),
        (Key::A, Edit(|session| session.view.accepted ^= true)),
        (Key::M, Edit(|session| session.view.cloud ^= true)),
        (Key::K, Edit(|session| session.view.structure_factor ^= true)),
    ];
    let views = [(Key::W, Edit(show_next)), (Key::T, Edit(toggle_strips))];
    let tools = [(Key::N, Edit(Session::mark_now)), (Key::B, Edit(|session| session.view.painting ^= true))];
    let turns = [
        (Key::ArrowLeft, Turn(-1)),
        (Key::ArrowRight, Turn(1)),
        (Key::PageUp, Turn(-1)),
        (Key::PageDown, Turn(1)),
    ];
    vec![
        files.with(Modifiers::COMMAND),
        row("Ctrl/Cmd + Z", "Undo a stroke", [(Key::Z, Edit(Session::undo_stroke))]).with(Modifiers::COMMAND),
        row("Shift + ↓ ↑", "Lower or raise T by 0.001", temperature(0.001)).with(Modifiers::SHIFT),
        row("↓ ↑", "Lower or raise T by 0.01", temperature(0.01)),
        row("C", "Go to T_c", [(Key::C, GoToCriticalPoint)]),
        row("[ ]", "Shrink or grow the box", radius),
        row(", .", "Lower or raise the OR ratio", nudges(Setting::OrRatio, 1.0, Key::Comma, Key::Period)),
        algorithms(),
        row("L", "Select the next lane", [(Key::L, Edit(|session| session.select(session.selected() + 1)))]),
        row("Space", "Pause or play", [(Key::Space, Edit(|session| session.view.paused ^= true))]),
        row("S", "Do one sweep", [(Key::S, Edit(Session::step))]),
        row("H, O", "Restart hot, or ordered", restarts),
        row("− + 0", "Zoom out, zoom in, show the whole lattice", zooms),
        row("V, A, M, K", "Vortices, accepted moves, cloud, S(k)", overlays),
        row("W, T", "Spins, domains or memory; strips", views),
        row("N, B", "Mark now; take or leave the brush", tools),
        row("G", "Plots over time, or curves", [(Key::G, Edit(|session| session.view.curves ^= true))]),
        row("F, R", "Fill in the curves, or ramp the slider", [(Key::F, ToggleFillIn), (Key::R, ToggleRamp)]),
        row("← →, Page Up/Down", "Step through a move or a lesson", turns),
        row("D", "Switch between dark and light", [(Key::D, SwitchTheme)]),
        row("Q", "Copy a link, and show its QR code", [(Key::Q, CopyLink)]),
        row(PRESENTATION.name(), "Presentation mode", [(PRESENTATION, TogglePresentation)]),
        row("F1", "The glossary, and this help", [(Key::F1, ToggleHelp(help::Page::Glossary))]),
        row("Esc", "Leave a move, the past, or the presentation", [(Key::Escape, Escape)]),
    ]
});

/// Takes this frame's key presses.
pub fn pressed(ctx: &Context) -> Vec<Action> {
    // The Esc that ends the typing has taken the focus away by now.
    let (is_typing, id) = (ctx.text_edit_focused(), egui::Id::unique("was typing"));
    let was_typing = ctx.data_mut(|data| std::mem::replace(data.get_temp_mut_or_default(id), is_typing));
    if egui::Popup::is_any_open(ctx) {
        return Vec::new();
    }
    // A control that was reached with Tab keeps the keys that work it.
    let has_focus = ctx.memory(|memory| memory.focused().is_some());
    let works_control = |key: Key| match key {
        Key::F1 | Key::F5 => false,
        Key::Escape => is_typing || was_typing,
        Key::Space | Key::ArrowLeft | Key::ArrowRight | Key::ArrowUp | Key::ArrowDown => has_focus,
        _ => is_typing,
    };
    let mut actions = Vec::new();
    for shortcut in SHORTCUTS.iter() {
        for (key, action) in shortcut.keys.iter().filter(|(key, _)| !works_control(*key)) {
            let presses = ctx.input_mut(|input| input.count_and_consume_key(shortcut.modifiers, *key));
            actions.extend(std::iter::repeat_n(action.clone(), presses));
        }
    }
    if !actions.is_empty() {
        // Otherwise egui would also move the focus by an arrow key.
        ctx.memory_mut(|memory| memory.move_focus(egui::FocusDirection::None));
    }
    actions
}
