//! Opening the window, or saying what is missing.

use std::{f32::consts::TAU, panic};

use egui::{IconData, Vec2, ViewportBuilder, vec2};

use super::{App, Surroundings, frame::preferences::Preferences};
use crate::files::{Opening, Palette};

const ADVICE: &str = "`dipolab run` simulates without a window";

/// Returns when the window is closed.
pub fn open(opening: Opening) -> Result<(), String> {
    let home = |base: Option<std::path::PathBuf>| base.map(|base| base.join("dipolab"));
    let surroundings = Surroundings {
        preferences_file: home(dirs::config_dir()).map(|folder| folder.join("window.ron")),
        studies_folder: home(dirs::data_local_dir()).unwrap_or_else(std::env::temp_dir).join("studies"),
        has_native_dialogs: true,
    };
    let viewport = ViewportBuilder::default()
        .with_title("dipolab")
        .with_app_id("dipolab")
        .with_icon(icon())
        .with_inner_size(Preferences::load(surroundings.preferences_file.clone()).size)
        .with_min_inner_size(Preferences::SMALLEST_SIZE);
    let options = eframe::NativeOptions { viewport, ..Default::default() };

    // The windowing crates panic where a system library is missing.
    let usual_hook = panic::take_hook();
    panic::set_hook(Box::new(move |info| {
        if !names_missing_library(&info.to_string()) {
            usual_hook(info);
        }
    }));
    let run = || {
        eframe::run_native(
            "dipolab",
            options,
            Box::new(|context| Ok(Box::new(App::new(context, opening, surroundings)))),
        )
    };
    match panic::catch_unwind(panic::AssertUnwindSafe(run)) {
        Ok(Ok(())) => Ok(()),
        Ok(Err(eframe::Error::Wgpu(_))) => Err(format!(
            "no usable graphics adapter was found. Install a Vulkan, Metal, DirectX 12 or OpenGL driver \
             (on Debian, mesa-vulkan-drivers also works without a GPU); {ADVICE}"
        )),
        Ok(Err(_)) if cfg!(all(unix, not(target_os = "macos"))) => Err(format!(
            "no display could be opened. Set DISPLAY or WAYLAND_DISPLAY to a running desktop, and check that its \
             client libraries are installed; {ADVICE}"
        )),
        Ok(Err(cause)) => Err(format!("no display could be opened ({cause}); {ADVICE}")),
        Err(panic) => Err(format!("the window failed: {}; {ADVICE}", crate::live::panic_text(&*panic))),
    }
}

fn names_missing_library(message: &str) -> bool {
    message.contains("could not be loaded")
}

/// A vortex of six arrows.
fn icon() -> IconData {
    const SIDE: u32 = 128;
    let (table, ground) = (Palette::Wheel.table(true), Palette::ground(true));
    let pixel = |index: u32| {
        let place = vec2((index % SIDE) as f32 + 0.5, (SIDE - index / SIDE) as f32 - 0.5) / SIDE as f32
            - Vec2::splat(0.5);
        let sector = (place.angle() / TAU * 6.0).round() / 6.0;
        let (outward, turn) = (Vec2::angled(TAU * sector), (sector + 0.25).rem_euclid(1.0));
        let way = (place - 0.31 * outward) / 0.31;
        let inside = |distance: f32| (0.5 - distance * SIDE as f32).clamp(0.0, 1.0);
        let arrow = inside(
            0.31 * crate::files::arrow_distance(
                way.dot(Vec2::angled(TAU * turn)),
                0.7 * way.dot(outward).abs(),
            ),
        );
        let rounded_square = inside((place.abs() - Vec2::splat(0.3)).max(Vec2::ZERO).length() - 0.19);
        let colour = table[(turn * Palette::STEPS as f32) as usize % Palette::STEPS];
        let mixed = |i: usize| egui::lerp(f32::from(ground[i])..=f32::from(colour[i]), arrow) as u8;
        [mixed(0), mixed(1), mixed(2), (255.0 * rounded_square) as u8]
    };
    IconData { rgba: (0..SIDE * SIDE).flat_map(pixel).collect(), width: SIDE, height: SIDE }
}
