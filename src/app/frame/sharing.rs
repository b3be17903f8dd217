//! The dialog that shows a link, as text and as a QR code.

use egui::{Align, Color32, Context, Label, Layout, Mesh, Rect, Sense, Ui, Vec2, emath::GuiRounding, vec2};
use qrcodegen::{QrCode, QrCodeEcc};

use super::Action;
use crate::app::widgets::{self, Colours};

/// The white border that a reader needs, in modules, which are the small squares of a code.
const QUIET_ZONE: i32 = 4;
/// The side of the largest code that a phone can be expected to read from across a hall, in modules.
const LARGEST_FOR_A_HALL: i32 = 77;
/// What the words and buttons take: this width beside the code, or this height under it.
const CAPTION: Vec2 = vec2(250.0, 230.0);

pub struct Sharing {
    address: String,
    /// What the link opens, in a sentence.
    contents: String,
    /// `None` if the address is too long for one.
    code: Option<QrCode>,
    can_change_site: bool,
}

impl Sharing {
    pub fn new(address: String, contents: String, can_change_site: bool) -> Self {
        let code = QrCode::encode_text(&address, QrCodeEcc::Low).ok();
        Self { address, contents, code, can_change_site }
    }

    /// Returns whether it stays open, and what was asked for.
    pub fn show(&self, ctx: &Context) -> (bool, Option<Action>) {
        let room = widgets::modal_room(ctx);
        let (beside, under) = (room - vec2(CAPTION.x + 16.0, 0.0), room - vec2(0.0, CAPTION.y));
        let modal = widgets::modal(ctx, "link").show(ctx, |ui| match &self.code {
            Some(code) if beside.min_elem() > under.min_elem() => {
                let row = |ui: &mut Ui| {
                    draw_code(ui, code, beside.min_elem());
                    ui.add_space(8.0);
                    ui.vertical(|ui| self.caption(ui, CAPTION.x)).inner
                };
                ui.horizontal_top(row).inner
            }
            Some(code) => {
                let width = under.min_elem().max(CAPTION.x);
                ui.set_width(width);
                ui.with_layout(Layout::top_down(Align::Center), |ui| draw_code(ui, code, under.min_elem()));
                self.caption(ui, width)
            }
            None => self.caption(ui, room.x.min(460.0)),
        });
        let is_closed = modal.should_close() || modal.inner.is_some();
        (!is_closed, modal.inner)
    }

    fn caption(&self, ui: &mut Ui, width: f32) -> Option<Action> {
        ui.set_width(width);
        ui.heading("The link is copied");
        ui.label(&self.contents);
        let mut address = widgets::typeset("", widgets::regular(12.5), Colours::of(ui).faint);
        address.append(
            &self.address,
            0.0,
            egui::TextFormat::simple(widgets::regular(12.5), Colours::of(ui).faint),
        );
        address.wrap = egui::text::TextWrapping {
            max_rows: 3,
            break_anywhere: true,
            max_width: width,
            ..Default::default()
        };
        ui.add(Label::new(ui.painter().layout_job(address)).show_tooltip_when_elided(false));
        let warning = match &self.code {
            None => Some("It is too long for a QR code. Send the link itself."),
            Some(code) if code.size() > LARGEST_FOR_A_HALL => {
                Some("This code is too fine to scan from across a hall. Send the link itself, too.")
            }
            Some(_) => None,
        };
        if let Some(warning) = warning {
            ui.colored_label(Colours::of(ui).caution, warning);
        }
        ui.add_space(6.0);
        let buttons = |ui: &mut Ui| {
            if ui.add(egui::Button::new("Done").selected(true)).clicked() {
                ui.close();
            }
            (self.can_change_site && ui.button("Another site…").clicked()).then_some(Action::AskForSite)
        };
        ui.horizontal(buttons).inner
    }
}

/// Black on white in either theme, with modules of whole pixels.
fn draw_code(ui: &mut Ui, code: &QrCode, most: f32) {
    let (modules, scale) = ((code.size() + 2 * QUIET_ZONE) as f32, ui.pixels_per_point());
    let module = (most * scale / modules).floor().max(1.0) / scale;
    let (rect, response) = ui.allocate_exact_size(Vec2::splat(module * modules), Sense::hover());
    response.widget_info(|| egui::WidgetInfo::labeled(egui::accesskit::Role::Image, true, "QR code"));
    let rect = rect.round_to_pixels(scale);
    let mut mesh = Mesh::default();
    mesh.add_colored_rect(rect, Color32::WHITE);
    for y in 0..code.size() {
        for x in (0..code.size()).filter(|&x| code.get_module(x, y)) {
            let corner = rect.min + module * vec2((x + QUIET_ZONE) as f32, (y + QUIET_ZONE) as f32);
            mesh.add_colored_rect(Rect::from_min_size(corner, Vec2::splat(module)), Color32::BLACK);
        }
    }
    ui.painter().add(mesh);
}
