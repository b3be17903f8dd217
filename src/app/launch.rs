//! Opening the window, or saying what is missing.

use std::{panic, sync::Arc};

use eframe::egui_wgpu::{WgpuConfiguration, WgpuError, WgpuSetup, WgpuSetupCreateNew};
use egui::ViewportBuilder;

use super::{App, Surroundings, frame::preferences::Preferences};
use crate::files::Opening;

const ICON: &[u8] = include_bytes!("../../assets/icon.png");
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
        .with_icon(eframe::icon_data::from_png_bytes(ICON).unwrap_or_default())
        .with_inner_size(Preferences::load(surroundings.preferences_file.clone()).size)
        .with_min_inner_size(Preferences::SMALLEST_SIZE);
    let options = eframe::NativeOptions { viewport, wgpu_options: graphics(), ..Default::default() };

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
        Ok(Err(eframe::Error::Wgpu(
            cause @ (WgpuError::RequestAdapterError(_) | WgpuError::CreateSurfaceError(_)),
        ))) => Err(format!(
            "no usable graphics adapter was found ({cause}). Install a Vulkan, Metal, DirectX 12 or OpenGL driver \
             (on Debian, mesa-vulkan-drivers also works without a GPU); {ADVICE}"
        )),
        Ok(Err(eframe::Error::Wgpu(cause))) => Err(format!(
            "the graphics adapter failed: {cause}. Set WGPU_BACKEND to vulkan or gl to try another; {ADVICE}"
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

/// eframe's own choice asks for 8192-pixel textures, which is too much for some adapters and too little for
/// some windows.
fn graphics() -> WgpuConfiguration {
    let device_descriptor = Arc::new(|adapter: &wgpu::Adapter| wgpu::DeviceDescriptor {
        required_limits: limits_within(adapter.limits()),
        ..Default::default()
    });
    let setup = WgpuSetupCreateNew { device_descriptor, ..WgpuSetupCreateNew::without_display_handle() };
    WgpuConfiguration { wgpu_setup: WgpuSetup::CreateNew(setup), ..Default::default() }
}

/// The least that any adapter has is enough for us, except in the size of textures.
fn limits_within(adapter: wgpu::Limits) -> wgpu::Limits {
    wgpu::Limits::downlevel_webgl2_defaults().using_resolution(adapter.clone()).or_worse_values_from(&adapter)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_window_asks_for_the_textures_that_the_adapter_has() {
        for side in [4096, 16384] {
            let adapter =
                wgpu::Limits { max_texture_dimension_2d: side, ..wgpu::Limits::downlevel_defaults() };
            let asked = limits_within(adapter.clone());
            assert!(asked.check_limits(&adapter));
            assert_eq!(asked.max_texture_dimension_2d, side);
        }
    }

    #[test]
    fn the_icon_is_a_picture() {
        assert!(eframe::icon_data::from_png_bytes(ICON).is_ok_and(|icon| icon.width >= 128));
    }
}
