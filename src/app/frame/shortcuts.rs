//! The keyboard. One table both does the work and fills the Help window.

use std::sync::LazyLock;

use egui::{Context, Key, Modifiers};

use super::{Action, Purpose, action::Overlay};
use crate::{
    engine::{Setting, Start},
    sampler::Algorithm,
    support::named::Named,
};

const ZOOM_STEP: f64 = 1.4;

/// A line of the Help window, with the keys that it stands for.
pub struct Shortcut {
    pub shown: String,
    pub meaning: &'static str,
    modifiers: Modifiers,
    keys: Vec<(Key, Action)>,
}

fn plain(shown: &str, meaning: &'static str, keys: impl IntoIterator<Item = (Key, Action)>) -> Shortcut {
    Shortcut { shown: shown.into(), meaning, modifiers: Modifiers::NONE, keys: keys.into_iter().collect() }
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
    plain(&shown, "Choose the algorithm", Algorithm::VALUES.iter().filter_map(key))
}

/// Those with modifiers come first, since a plain key also matches with Shift held.
pub static SHORTCUTS: LazyLock<Vec<Shortcut>> = LazyLock::new(|| {
    use Action::*;
    let files =
        [(Key::O, Ask(Purpose::Open)), (Key::S, Ask(Purpose::Save { with_spins: true })), (Key::Q, Quit)];
    let undo = plain("Ctrl/Cmd + Z", "Undo a stroke", [(Key::Z, UndoStroke)]);
    let temperature = |step| nudges(Setting::Temperature, step, Key::ArrowDown, Key::ArrowUp);
    let radius = nudges(Setting::BoxRadius, 1.0, Key::OpenBracket, Key::CloseBracket);
    let restarts = [(Key::H, Restart(Start::Random)), (Key::O, Restart(Start::Ordered))];
    let zooms = [
        (Key::Minus, Zoom(1.0 / ZOOM_STEP)),
        (Key::Plus, Zoom(ZOOM_STEP)),
        (Key::Equals, Zoom(ZOOM_STEP)),
        (Key::Num0, ShowWholeLattice),
    ];
    let overlays = [
        (Key::V, Toggle(Overlay::Vortices)),
        (Key::A, Toggle(Overlay::Accepted)),
        (Key::M, Toggle(Overlay::Cloud)),
        (Key::K, Toggle(Overlay::StructureFactor)),
    ];
    let turns = [
        (Key::ArrowLeft, Turn(-1)),
        (Key::ArrowRight, Turn(1)),
        (Key::PageUp, Turn(-1)),
        (Key::PageDown, Turn(1)),
    ];
    vec![
        Shortcut { modifiers: Modifiers::COMMAND, ..plain("Ctrl/Cmd + O, S, Q", "Open, save, quit", files) },
        Shortcut { modifiers: Modifiers::COMMAND, ..undo },
        Shortcut {
            modifiers: Modifiers::SHIFT,
            ..plain("Shift + ↓ ↑", "Lower or raise T by 0.001", temperature(0.001))
        },
        plain("↓ ↑", "Lower or raise T by 0.01", temperature(0.01)),
        plain("C", "Go to T_c", [(Key::C, GoToCriticalPoint)]),
        plain("[ ]", "Shrink or grow the box", radius),
        plain(", .", "Lower or raise the OR ratio", nudges(Setting::OrRatio, 1.0, Key::Comma, Key::Period)),
        algorithms(),
        plain("L", "Select the next lane", [(Key::L, SelectNextLane)]),
        plain("Space", "Pause or play", [(Key::Space, PauseOrPlay)]),
        plain("S", "Do one sweep", [(Key::S, OneSweep)]),
        plain("H, O", "Restart hot, or ordered", restarts),
        plain("− + 0", "Zoom out, zoom in, show the whole lattice", zooms),
        plain("V, A, M, K", "Vortices, accepted moves, cloud, S(k)", overlays),
        plain("W, T", "Spins, domains or memory; strips", [(Key::W, ShowNext), (Key::T, ToggleStrips)]),
        plain("N, B", "Mark now; take or leave the brush", [(Key::N, MarkNow), (Key::B, ToggleBrush)]),
        plain("G", "Plots over time, or curves", [(Key::G, ToggleCurves)]),
        plain(
            "F, R",
            "Fill in the curves, or ramp the slider",
            [(Key::F, ToggleFillIn), (Key::R, ToggleRamp)],
        ),
        plain("← →, Page Up/Down", "Step through a move or a lesson", turns),
        plain("D", "Switch between dark and light", [(Key::D, SwitchTheme)]),
        plain("F5", "Presentation mode", [(Key::F5, TogglePresentation)]),
        plain("F1", "This help", [(Key::F1, ToggleHelp)]),
        plain("Esc", "Leave a move, the past, or the presentation", [(Key::Escape, Escape)]),
    ]
});

/// Takes this frame's key presses.
pub fn pressed(ctx: &Context) -> Vec<Action> {
    if ctx.text_edit_focused() || egui::Popup::is_any_open(ctx) {
        return Vec::new();
    }
    // A control that was reached with Tab keeps the keys that work it.
    let has_focus = ctx.memory(|memory| memory.focused().is_some());
    let works_control = |key: Key| {
        has_focus
            && matches!(key, Key::Space | Key::ArrowLeft | Key::ArrowRight | Key::ArrowUp | Key::ArrowDown)
    };
    let mut actions = Vec::new();
    for shortcut in SHORTCUTS.iter() {
        for (key, action) in shortcut.keys.iter().filter(|(key, _)| !works_control(*key)) {
            let presses = ctx.input_mut(|input| input.count_and_consume_key(shortcut.modifiers, *key));
            actions.extend(std::iter::repeat_n(action.clone(), presses));
        }
    }
    if !actions.is_empty() {
        // Or egui would also move the focus by an arrow key.
        ctx.memory_mut(|memory| memory.move_focus(egui::FocusDirection::None));
    }
    actions
}
