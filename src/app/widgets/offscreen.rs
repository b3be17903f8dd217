//! Draws what the window would, into a picture of any size. It needs no GPU, so any thread can do it.

use std::collections::HashMap;

use egui::{
    CentralPanel, Color32, ColorImage, Context, ImageData, Pos2, RawInput, Rect, TextureId, Theme, Ui, Vec2,
    ViewportId,
    epaint::{ImageDelta, Primitive, Vertex},
};

use super::theme::{self, Colours};

/// Pixels are sampled just off their centres, so that none lies on the edge that two triangles share.
const SAMPLE: [f64; 2] = [0.500_13, 0.500_29];

pub struct Offscreen {
    ctx: Context,
    size: Vec2,
    pixels_per_point: f32,
    textures: HashMap<TextureId, ColorImage>,
}

impl Offscreen {
    /// `size` is in points, and `width` in pixels.
    pub fn new(size: Vec2, width: u32, dark: bool) -> Self {
        let ctx = Context::default();
        theme::install(&ctx);
        ctx.set_theme(Theme::from_dark_mode(dark));
        Self { ctx, size, pixels_per_point: width as f32 / size.x, textures: HashMap::new() }
    }

    pub fn render(&mut self, mut draw: impl FnMut(&mut Ui)) -> ColorImage {
        let screen = Rect::from_min_size(Pos2::ZERO, self.size);
        let mut input =
            RawInput { screen_rect: Some(screen), max_texture_side: Some(1 << 14), ..RawInput::default() };
        input.viewports.entry(ViewportId::ROOT).or_default().native_pixels_per_point =
            Some(self.pixels_per_point);
        let mut output = self.ctx.run_ui(input, |ui| {
            CentralPanel::default().frame(egui::Frame::new().fill(Colours::of(ui).panel)).show(ui, &mut draw);
        });
        for (id, deltas) in output.textures_delta.set.drain() {
            deltas.iter().for_each(|delta| self.update_texture(id, delta));
        }

        let pixels = (self.size * self.pixels_per_point).round();
        let mut image = ColorImage::filled([pixels.x as usize, pixels.y as usize], Color32::BLACK);
        for clipped in self.ctx.tessellate(output.shapes, self.pixels_per_point) {
            let Primitive::Mesh(mesh) = clipped.primitive else { continue };
            let Some(texture) = self.textures.get(&mesh.texture_id) else { continue };
            let clip = (clipped.clip_rect * self.pixels_per_point)
                .intersect(Rect::from_min_size(Pos2::ZERO, pixels));
            for indices in mesh.indices.chunks_exact(3) {
                let corners = [0, 1, 2].map(|corner| mesh.vertices[indices[corner] as usize]);
                let in_pixels =
                    corners.map(|corner| Vertex { pos: corner.pos * self.pixels_per_point, ..corner });
                fill_triangle(&mut image, clip, in_pixels, texture);
            }
        }
        output.textures_delta.free.drain().for_each(|id| drop(self.textures.remove(&id)));
        image
    }

    fn update_texture(&mut self, id: TextureId, delta: &ImageDelta) {
        let ImageData::Color(patch) = &delta.image;
        match delta.pos.zip(self.textures.get_mut(&id)) {
            Some(([left, top], texture)) => {
                for (index, &pixel) in patch.pixels.iter().enumerate() {
                    texture[(left + index % patch.width(), top + index / patch.width())] = pixel;
                }
            }
            None => drop(self.textures.insert(id, ColorImage::clone(patch))),
        }
    }
}

/// Colours and texture coordinates vary linearly between the corners. egui smooths edges by thin translucent triangles.
fn fill_triangle(image: &mut ColorImage, clip: Rect, corners: [Vertex; 3], texture: &ColorImage) {
    let bounds = Rect::from_points(&corners.map(|corner| corner.pos)).expand(0.5).intersect(clip);
    let [a, b, c] = corners.map(|corner| [f64::from(corner.pos.x), f64::from(corner.pos.y)]);
    let area =
        |p: [f64; 2], q: [f64; 2], r: [f64; 2]| (q[0] - p[0]) * (r[1] - p[1]) - (q[1] - p[1]) * (r[0] - p[0]);
    let whole = area(a, b, c).recip();
    for y in bounds.top().round() as usize..bounds.bottom().round() as usize {
        for x in bounds.left().round() as usize..bounds.right().round() as usize {
            let at = [x as f64 + SAMPLE[0], y as f64 + SAMPLE[1]];
            let weights = [area(at, b, c), area(a, at, c), area(a, b, at)].map(|part| (part * whole) as f32);
            if !weights.iter().all(|weight| (0.0..=1.0).contains(weight)) {
                continue;
            }
            let mix =
                |part: &dyn Fn(&Vertex) -> f32| (0..3).map(|i| weights[i] * part(&corners[i])).sum::<f32>();
            let [red, green, blue, alpha] =
                [0, 1, 2, 3].map(|i| mix(&|corner| corner.color[i].into()).round() as u8);
            let [u, v] = [0, 1].map(|i| {
                ((mix(&|corner| corner.uv[i]) * texture.size[i] as f32) as usize).min(texture.size[i] - 1)
            });
            let colour = Color32::from_rgba_premultiplied(red, green, blue, alpha) * texture[(u, v)];
            image[(x, y)] = image[(x, y)].blend(colour);
        }
    }
}

#[cfg(test)]
mod tests {
    use egui::{pos2, vec2};

    use super::*;

    #[test]
    fn a_translucent_square_is_even_across_its_two_triangles_and_lines_and_text_leave_ink() {
        let image = Offscreen::new(vec2(100.0, 50.0), 200, true).render(|ui| {
            ui.painter().rect_filled(ui.max_rect(), 0.0, Color32::WHITE);
            let square = Rect::from_min_max(pos2(10.0, 10.0), pos2(40.0, 40.0));
            ui.painter().rect_filled(square, 0.0, Color32::from_black_alpha(51));
            ui.painter().vline(50.0, 0.0..=50.0, egui::Stroke::new(1.0, Color32::BLUE));
            ui.painter().text(pos2(60.0, 10.0), egui::Align2::LEFT_TOP, "τ", theme::bold(30.0), Color32::RED);
        });
        assert_eq!(image.size, [200, 100]);
        assert!((21..79).all(|x| (21..79).all(|y| image[(x, y)] == Color32::from_gray(204))));
        assert_eq!([image[(0, 0)], image[(18, 50)], image[(199, 99)]], [Color32::WHITE; 3]);
        assert_eq!((90..110).filter(|&x| image[(x, 50)] == Color32::BLUE).count(), 2);
        assert!((100..1000).contains(&image.pixels.iter().filter(|&&pixel| pixel == Color32::RED).count()));
    }
}
