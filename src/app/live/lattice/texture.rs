//! Small pictures that are drawn on the CPU, and only when what they show has changed.

use egui::{ColorImage, TextureHandle, TextureOptions, Ui};

/// One texture for each `name`, which is made again for each new `version`.
pub fn cached<V: Clone + PartialEq + Send + Sync + 'static>(
    ui: &Ui,
    name: (&'static str, usize),
    version: V,
    options: TextureOptions,
    make: impl FnOnce() -> ColorImage,
) -> TextureHandle {
    let id = egui::Id::unique(name);
    let texture = match ui.data(|data| data.get_temp::<(V, TextureHandle)>(id)) {
        Some((shown, texture)) if shown == version => return texture,
        Some((_, mut texture)) => {
            texture.set(make(), options);
            texture
        }
        None => ui.ctx().load_texture(name.0, make(), options),
    };
    ui.data_mut(|data| data.insert_temp(id, (version, texture.clone())));
    texture
}
