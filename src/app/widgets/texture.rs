//! Small pictures that are drawn on the CPU, and only when what they show has changed.

use egui::{Color32, ColorImage, Painter, Pos2, Rect, TextureHandle, TextureOptions, pos2};

/// Fills `rect` with a picture. There is one texture for each `name`, which is made again for each new `version`.
pub fn paint<V: Clone + PartialEq + Send + Sync + 'static>(
    painter: &Painter,
    rect: Rect,
    name: (&'static str, usize),
    version: V,
    make: impl FnOnce() -> ColorImage,
) {
    let (ctx, id) = (painter.ctx(), egui::Id::unique(name));
    let texture = match ctx.data(|data| data.get_temp::<(V, TextureHandle)>(id)) {
        Some((shown, texture)) if shown == version => texture,
        Some((_, mut texture)) => {
            match make() {
                // Unlike `set`, this keeps the texture on the GPU.
                image if image.size == texture.size() => {
                    texture.set_partial([0, 0], image, TextureOptions::LINEAR)
                }
                image => texture.set(image, TextureOptions::LINEAR),
            }
            texture
        }
        None => ctx.load_texture(name.0, make(), TextureOptions::LINEAR),
    };
    painter.image(texture.id(), rect, Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0)), Color32::WHITE);
    ctx.data_mut(|data| data.insert_temp(id, (version, texture)));
}
