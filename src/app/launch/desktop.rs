//! Opening the window, or saying what is missing.

use std::{
    panic,
    sync::{
        Arc, OnceLock,
        atomic::{AtomicBool, Ordering::Relaxed},
    },
};

use eframe::egui_wgpu::WgpuError;
use egui::ViewportBuilder;

use super::graphics;
use crate::{
    app::{App, AppConfig, frame::preferences::Preferences},
    files::Opening,
    platform::disk,
};

const ICON: &[u8] = include_bytes!("../../../assets/icon.png");
const ADVICE: &str = "`dipolab run` simulates without a window";

/// The driver's reason, once the graphics device is lost.
static LOST_DEVICE: OnceLock<String> = OnceLock::new();

/// Returns when the window is closed.
pub fn open(opening: Opening) -> Result<(), String> {
    let [config_folder, data_folder] = disk::user_folders();
    let config = AppConfig {
        preferences_file: config_folder.map(|folder| folder.join("window.ron")),
        recovery_folder: data_folder.as_ref().map(|folder| folder.join("recovery")),
        studies_folder: data_folder.unwrap_or_else(std::env::temp_dir).join("studies"),
        has_native_dialogs: true,
        is_unthreaded: false,
        site: None,
    };
    let viewport = ViewportBuilder::default()
        .with_title("dipolab")
        .with_app_id("dipolab")
        .with_icon(eframe::icon_data::from_png_bytes(ICON).unwrap_or_default())
        .with_inner_size(Preferences::load(config.preferences_file.clone()).size)
        .with_min_inner_size(Preferences::SMALLEST_SIZE);

    // The windowing crates panic where a system library is missing, and egui-wgpu when its device is lost.
    let usual_hook = panic::take_hook();
    let has_panicked = AtomicBool::new(false);
    panic::set_hook(Box::new(move |info| match lost_device() {
        // wgpu panics once more as it is dropped, after the app has saved its session. That would abort.
        Some(message) if has_panicked.swap(true, Relaxed) => {
            eprintln!("error: {message}");
            std::process::exit(1);
        }
        None if !names_missing_library(&info.to_string()) => usual_hook(info),
        _ => {}
    }));
    let mut opening = Some(opening);
    let run_on = |backends| {
        let chosen = Arc::new(OnceLock::new());
        let wgpu_options = graphics(backends, Arc::clone(&chosen));
        let options =
            eframe::NativeOptions { viewport: viewport.clone(), wgpu_options, ..Default::default() };
        let app: eframe::AppCreator<'_> = Box::new(|context| {
            // A device fails before this is called.
            let opening = opening.take().ok_or("the window was opened twice")?;
            if let Some(state) = &context.wgpu_render_state {
                state.device.set_device_lost_callback(|_, reason| drop(LOST_DEVICE.set(reason)));
            }
            Ok(Box::new(App::new(context, opening, config.clone())))
        });
        eframe::run_native("dipolab", options, app).map_err(|cause| {
            let is_of_device = matches!(cause, eframe::Error::Wgpu(WgpuError::RequestDeviceError(_)));
            Failure { cause, broken: chosen.get().copied().filter(|_| is_of_device) }
        })
    };
    let run = || with_fallback(wgpu::Backends::from_env().unwrap_or(wgpu::Backends::all()), run_on);
    match panic::catch_unwind(panic::AssertUnwindSafe(run)) {
        Ok(Ok(())) => Ok(()),
        _ if let Some(message) = lost_device() => Err(message),
        Ok(Err(eframe::Error::Wgpu(
            cause @ (WgpuError::RequestAdapterError(_) | WgpuError::CreateSurfaceError(_)),
        ))) => Err(format!(
            "no usable graphics adapter was found ({cause}). Install a Vulkan, Metal, DirectX 12 or OpenGL driver \
             (on Debian, mesa-vulkan-drivers also works without a GPU); {ADVICE}"
        )),
        Ok(Err(eframe::Error::Wgpu(cause))) => Err(format!("the graphics adapter failed: {cause}; {ADVICE}")),
        Ok(Err(_)) if cfg!(all(unix, not(target_os = "macos"))) => Err(format!(
            "no display could be opened. Set DISPLAY or WAYLAND_DISPLAY to a running desktop, and check that its \
             client libraries are installed; {ADVICE}"
        )),
        Ok(Err(cause)) => Err(format!("no display could be opened ({cause}); {ADVICE}")),
        Err(panic) => Err(format!("the window failed: {}; {ADVICE}", crate::platform::panic_text(&*panic))),
    }
}

fn lost_device() -> Option<String> {
    let reason = LOST_DEVICE.get()?;
    Some(format!(
        "the graphics device was lost ({reason}), as can happen after sleep or over a remote desktop. Start \
         dipolab again, and it offers to restore the session"
    ))
}

struct Failure<E> {
    cause: E,
    /// The backend, if its adapter was chosen and then gave no device.
    broken: Option<wgpu::Backend>,
}

/// Leaves out one broken backend after another. If none works, the cause is that of the first, which is the system's own.
fn with_fallback<E>(
    mut backends: wgpu::Backends,
    mut run_on: impl FnMut(wgpu::Backends) -> Result<(), Failure<E>>,
) -> Result<(), E> {
    let mut first_cause = None;
    loop {
        let Err(Failure { cause, broken }) = run_on(backends) else { return Ok(()) };
        let cause = first_cause.unwrap_or(cause);
        match broken {
            Some(backend) if backends != backend.into() => backends.remove(backend.into()),
            _ => return Err(cause),
        }
        first_cause = Some(cause);
    }
}

fn names_missing_library(message: &str) -> bool {
    message.contains("could not be loaded")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_broken_backend_gives_way_to_the_next_and_the_first_cause_is_kept() {
        use wgpu::{Backend, Backends};
        let outcome = |allowed: Backends, working: Backends| {
            with_fallback(allowed, |backends| {
                let best =
                    [Backend::Dx12, Backend::Gl].into_iter().find(|&best| backends.contains(best.into()));
                let works = best.is_some_and(|best| working.contains(best.into()));
                if works { Ok(()) } else { Err(Failure { cause: best, broken: best }) }
            })
        };
        assert_eq!(outcome(Backends::all(), Backends::GL), Ok(()));
        assert_eq!(outcome(Backends::all(), Backends::empty()), Err(Some(Backend::Dx12)));
        assert_eq!(outcome(Backends::DX12, Backends::GL), Err(Some(Backend::Dx12)));
    }

    #[test]
    fn the_icon_is_a_picture() {
        assert!(eframe::icon_data::from_png_bytes(ICON).is_ok_and(|icon| icon.width >= 128));
    }
}
