//! The window's size, within what the monitor and the graphics adapter allow.

use egui::{Context, Vec2, ViewportCommand, vec2};

use super::preferences::Preferences;

/// About what a desktop puts around a window: borders, a title bar and a task bar.
const DECORATIONS: Vec2 = vec2(16.0, 88.0);

#[derive(Default)]
pub struct Screen {
    is_fitted: bool,
    /// The largest side that the desktop was told of, in points.
    largest_side: f32,
}

/// `None` if a window of this size has room on the monitor.
fn shrunk(window: Vec2, monitor: Vec2) -> Option<Vec2> {
    let room = (monitor - DECORATIONS).max(Vec2::splat(200.0));
    (window.x > room.x || window.y > room.y).then(|| window.min(room))
}

impl Screen {
    pub fn fit(&mut self, ctx: &Context) {
        // The window is one texture, so it cannot be larger than the adapter's.
        let largest_side = ctx.input(|input| input.max_texture_side) as f32 / ctx.pixels_per_point();
        if std::mem::replace(&mut self.largest_side, largest_side) != largest_side {
            ctx.send_viewport_cmd(ViewportCommand::MaxInnerSize(Vec2::splat(largest_side.floor())));
        }

        let monitor = ctx.input(|input| input.viewport().monitor_size);
        let Some(monitor) = monitor.filter(|_| !self.is_fitted) else { return };
        self.is_fitted = true;
        if let Some(size) = shrunk(ctx.viewport_rect().size(), monitor) {
            // Maximised, it gets all the room there is. The size is for when it is restored.
            ctx.send_viewport_cmd(ViewportCommand::MinInnerSize(size.min(Preferences::SMALLEST_SIZE.into())));
            ctx.send_viewport_cmd(ViewportCommand::InnerSize(size));
            ctx.send_viewport_cmd(ViewportCommand::Maximized(true));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_window_is_shrunk_to_leave_room_for_its_title_bar_and_no_further() {
        let usual = vec2(1366.0, 768.0);
        assert_eq!(shrunk(usual, usual), Some(vec2(1350.0, 680.0)));
        assert_eq!(shrunk(vec2(1000.0, 3000.0), usual), Some(vec2(1000.0, 680.0)));
        assert_eq!(shrunk(usual, vec2(1920.0, 1080.0)), None);
    }
}
