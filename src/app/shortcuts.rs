//! The keyboard. One table both does the work and fills the Help window.

use egui::{Context, Key, Modifiers};

use super::{App, preferences::ThemeChoice, slow_motion::SlowMotion, storage::Purpose};
use crate::{
    engine::{Setting, Start},
    files::View,
    sampler::Algorithm,
    support::named::Named,
};

pub struct Shortcut {
    pub shown: &'static str,
    pub meaning: &'static str,
    modifiers: Modifiers,
    keys: &'static [Key],
    /// Gets the place of the pressed key among `keys`.
    act: fn(&mut App, &Context, usize),
}

const fn plain(
    shown: &'static str,
    meaning: &'static str,
    keys: &'static [Key],
    act: fn(&mut App, &Context, usize),
) -> Shortcut {
    Shortcut { shown, meaning, modifiers: Modifiers::NONE, keys, act }
}

/// Of a pair of keys, the first lowers and the second raises.
fn sign(key: usize) -> f64 {
    if key.is_multiple_of(2) { -1.0 } else { 1.0 }
}

fn nudge(app: &mut App, setting: Setting, step: f64) {
    let value = setting.number(app.session.settings()).unwrap_or_default() + step;
    // At the end of a range, nothing happens.
    app.session.set(setting, &format!("{value:.6}")).ok();
}

/// Those with modifiers come first, since a plain key also matches with Shift held.
pub const SHORTCUTS: [Shortcut; 18] = [
    Shortcut {
        modifiers: Modifiers::COMMAND,
        ..plain(
            "Ctrl/Cmd + O, S, Q",
            "Open, save, quit",
            &[Key::O, Key::S, Key::Q],
            |app, ctx, key| match key {
                0 => app.ask(Purpose::Open),
                1 => app.ask(Purpose::Save { with_spins: true }),
                _ => ctx.send_viewport_cmd(egui::ViewportCommand::Close),
            },
        )
    },
    Shortcut {
        modifiers: Modifiers::SHIFT,
        ..plain(
            "Shift + ↓ ↑",
            "Lower or raise T by 0.001",
            &[Key::ArrowDown, Key::ArrowUp],
            |app, _, key| nudge(app, Setting::Temperature, 0.001 * sign(key)),
        )
    },
    plain("↓ ↑", "Lower or raise T by 0.01", &[Key::ArrowDown, Key::ArrowUp], |app, _, key| {
        nudge(app, Setting::Temperature, 0.01 * sign(key))
    }),
    plain("C", "Go to T_c", &[Key::C], |app, _, _| {
        drop(app.session.set(Setting::Temperature, &crate::CRITICAL_TEMPERATURE.to_string()))
    }),
    plain("[ ]", "Shrink or grow the box", &[Key::OpenBracket, Key::CloseBracket], |app, _, key| {
        nudge(app, Setting::BoxRadius, sign(key))
    }),
    plain(", .", "Lower or raise the OR ratio", &[Key::Comma, Key::Period], |app, _, key| {
        nudge(app, Setting::OrRatio, sign(key))
    }),
    plain(
        "1 to 6",
        "Choose the algorithm",
        &[Key::Num1, Key::Num2, Key::Num3, Key::Num4, Key::Num5, Key::Num6],
        |app, _, key| {
            app.session.set(Setting::Algorithm, Algorithm::VALUES[key].name()).ok();
        },
    ),
    plain("L", "Select the next lane", &[Key::L], |app, _, _| {
        app.session.selected = (app.session.selected + 1) % app.session.lanes.len()
    }),
    plain("Space", "Pause or play", &[Key::Space], |app, _, _| app.session.view.paused ^= true),
    plain("S", "Do one sweep", &[Key::S], |app, _, _| app.session.step()),
    plain("H, O", "Restart hot, or ordered", &[Key::H, Key::O], |app, _, key| {
        app.session.restart(&[Start::Random, Start::Ordered][key])
    }),
    plain(
        "− + 0",
        "Zoom out, zoom in, show the whole lattice",
        &[Key::Minus, Key::Plus, Key::Num0, Key::Equals],
        |app, _, key| {
            let (deepest, view) = (
                super::lattice::Camera::deepest_zoom(app.session.settings().lattice()),
                &mut app.session.view,
            );
            view.zoom =
                (view.zoom.min(deepest) * 1.4_f64.powf(sign(key))).clamp(*View::ZOOMS.start(), deepest);
            if key == 2 {
                view.show_whole_lattice();
            }
        },
    ),
    plain(
        "V, A, M, K",
        "Vortices, accepted moves, cloud, S(k)",
        &[Key::V, Key::A, Key::M, Key::K],
        |app, _, key| {
            let view = &mut app.session.view;
            *[&mut view.vortices, &mut view.accepted, &mut view.cloud, &mut view.structure_factor][key] ^=
                true;
        },
    ),
    plain(
        "← →, Page Up/Down",
        "Step through a move or a lesson",
        &[Key::ArrowLeft, Key::ArrowRight, Key::PageUp, Key::PageDown],
        |app, _, key| {
            if !app.slow_motion.as_mut().is_some_and(|motion| motion.turn(sign(key) as isize)) {
                app.turn_lesson_page(sign(key) as isize);
            }
        },
    ),
    plain("D", "Switch between dark and light", &[Key::D], |app, ctx, _| {
        app.preferences.set_theme(
            ctx,
            if ctx.theme() == egui::Theme::Dark { ThemeChoice::Light } else { ThemeChoice::Dark },
        );
    }),
    plain("F5", "Presentation mode", &[Key::F5], |app, ctx, _| app.set_presenting(ctx, !app.is_presenting)),
    plain("F1", "This help", &[Key::F1], |app, _, _| app.shows_help ^= true),
    plain("Esc", "Leave slow motion, or the presentation", &[Key::Escape], |app, ctx, _| {
        match app.slow_motion {
            _ if app.shows_help => app.shows_help = false,
            Some(_) => SlowMotion::close(&mut app.slow_motion, &mut app.session),
            None => app.set_presenting(ctx, false),
        }
    }),
];

pub fn handle(app: &mut App, ctx: &Context) {
    if ctx.text_edit_focused() || app.storage.has_dialog() || egui::Popup::is_any_open(ctx) {
        return;
    }
    // A control that was reached with Tab keeps the keys that work it.
    let has_focus = ctx.memory(|memory| memory.focused().is_some());
    let works_control = |key: Key| {
        has_focus
            && matches!(key, Key::Space | Key::ArrowLeft | Key::ArrowRight | Key::ArrowUp | Key::ArrowDown)
    };
    for shortcut in &SHORTCUTS {
        for (place, &key) in shortcut.keys.iter().enumerate().filter(|&(_, &key)| !works_control(key)) {
            for _ in 0..ctx.input_mut(|input| input.count_and_consume_key(shortcut.modifiers, key)) {
                (shortcut.act)(app, ctx, place);
                // Or egui would also move the focus by this arrow key.
                ctx.memory_mut(|memory| memory.move_focus(egui::FocusDirection::None));
            }
        }
    }
}
