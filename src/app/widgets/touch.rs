//! Fingers: a long press stands for pointing, and two fingers never click or paint.

use egui::{Context, Id, Pos2, RectAlign, Response, Tooltip, Ui};

/// A tooltip keeps this far from the finger, which would hide it. In points.
const CLEARANCE: f32 = 28.0;

/// Where one finger has rested for longer than a tap.
pub fn held_at(ctx: &Context) -> Option<Pos2> {
    let click = ctx.options(|options| options.input_options);
    let place = ctx.input(|input| {
        let (origin, place) = (input.pointer.press_origin()?, input.pointer.latest_pos()?);
        let is_long = input.time - input.pointer.press_start_time()? > click.max_click_duration;
        (input.any_touches() && is_long && origin.distance(place) <= click.max_click_dist).then_some(place)
    });
    place.filter(|_| !has_pinched(ctx))
}

/// Whether the touch under way has had two fingers at any time, up to the frame in which the last lets go.
pub fn has_pinched(ctx: &Context) -> bool {
    ctx.data(|data| data.get_temp(Id::unique("has pinched"))) == Some(true)
}

/// Call once, before anything draws.
pub fn follow_fingers(ctx: &Context) {
    let had_pinched = has_pinched(ctx);
    let has_pinched = ctx.input(|input| {
        input.multi_touch().is_some()
            || (had_pinched && (input.any_touches() || input.pointer.any_released()))
    });
    ctx.data_mut(|data| data.insert_temp(Id::unique("has pinched"), has_pinched));
}

/// Shows while the mouse rests on the widget, or a finger does. Under a finger, the first one of a frame wins.
pub fn tooltip(response: Response, contents: impl Fn(&mut Ui)) -> Response {
    let ctx = &response.ctx;
    if !ctx.input(|input| input.any_touches()) {
        return response.on_hover_ui(&contents).on_disabled_hover_ui(&contents);
    }
    let is_here = |_: &Pos2| ctx.rect_contains_pointer(response.layer_id, response.interact_rect);
    if let Some(finger) = held_at(ctx).filter(is_here) {
        let (id, pass) = (Id::unique("held tooltip"), Some(ctx.cumulative_pass_nr()));
        if ctx.data_mut(|data| std::mem::replace(data.get_temp_mut_or_default(id), pass)) != pass {
            // Off the sides of the screen, or egui would put it under the finger.
            let half = 0.5 * ctx.global_style().spacing.tooltip_width + 8.0;
            let screen = ctx.content_rect();
            let finger = egui::pos2(finger.x.max(screen.left() + half).min(screen.right() - half), finger.y);
            let mut tooltip =
                Tooltip::always_open(ctx.clone(), response.layer_id, response.id, finger).gap(CLEARANCE);
            tooltip.popup = tooltip.popup.align(RectAlign::TOP);
            tooltip.show(contents);
        }
    }
    response
}
