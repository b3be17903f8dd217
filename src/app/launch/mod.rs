//! Starting the app, in a window of the desktop or on a web page.

#[cfg(not(target_family = "wasm"))]
mod desktop;
#[cfg(target_family = "wasm")]
mod web;

use std::sync::{Arc, OnceLock};

#[cfg(not(target_family = "wasm"))]
pub use desktop::open;
use eframe::egui_wgpu::{WgpuConfiguration, WgpuSetup, WgpuSetupCreateNew};

/// eframe's own choice asks for 8192-pixel textures, which is too much for some adapters and too little for
/// some windows.
fn graphics(backends: wgpu::Backends, chosen: Arc<OnceLock<wgpu::Backend>>) -> WgpuConfiguration {
    let mut setup = WgpuSetupCreateNew::without_display_handle();
    setup.instance_descriptor.backends &= backends;
    setup.device_descriptor = Arc::new(move |adapter| {
        chosen.get_or_init(|| adapter.get_info().backend);
        wgpu::DeviceDescriptor { required_limits: limits_within(adapter.limits()), ..Default::default() }
    });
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
}
