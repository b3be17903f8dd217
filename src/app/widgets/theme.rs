//! Fonts, colours and spacing, for the light and the dark theme.

use std::sync::{Arc, OnceLock};

use egui::{
    Color32, Context, CornerRadius, FontData, FontDefinitions, FontFamily, FontId, Frame, Margin, Stroke,
    TextStyle, Theme, Ui, vec2,
};

use crate::{figure, files::Palette, platform::IS_BROWSER, support::named::Named};

const BOLD_FAMILY: &str = "bold";

pub fn regular(size: f32) -> FontId {
    FontId::proportional(size)
}

pub fn bold(size: f32) -> FontId {
    FontId::new(size, FontFamily::Name(BOLD_FAMILY.into()))
}

#[derive(Clone, Copy)]
pub struct Colours {
    dark: bool,
    pub text: Color32,
    pub faint: Color32,
    pub panel: Color32,
    pub card: Color32,
    pub ground: Color32,
    pub line: Color32,
    pub good: Color32,
    pub caution: Color32,
    pub bad: Color32,
}

pub fn rgb([red, green, blue]: [u8; 3]) -> Color32 {
    Color32::from_rgb(red, green, blue)
}

/// [`Palette::table`], which is too slow to make for every picture.
pub fn wheel(palette: Palette, dark: bool) -> &'static [[u8; 3]; Palette::STEPS] {
    static TABLES: [[OnceLock<[[u8; 3]; Palette::STEPS]>; 2]; Palette::VALUES.len()] =
        [const { [const { OnceLock::new() }; 2] }; _];
    TABLES[palette as usize][usize::from(dark)].get_or_init(|| palette.table(dark))
}

impl Colours {
    pub fn of(ui: &Ui) -> Self {
        Self::new(ui.visuals().dark_mode)
    }

    fn new(dark: bool) -> Self {
        let pick = |on_light, on_dark| rgb(if dark { on_dark } else { on_light });
        Self {
            dark,
            text: pick([26, 29, 36], [230, 233, 240]),
            faint: pick([92, 99, 112], [152, 160, 175]),
            panel: pick([243, 244, 247], [23, 26, 33]),
            card: pick([255, 255, 255], [16, 18, 24]),
            ground: rgb(Palette::ground(dark)),
            line: pick([214, 218, 226], [49, 54, 66]),
            good: rgb(figure::colour(2, dark)),
            caution: rgb(figure::colour(1, dark)),
            bad: rgb(figure::colour(6, dark)),
        }
    }

    /// The colour of a lane, or of any series of a figure.
    pub fn series(self, index: usize) -> Color32 {
        rgb(figure::colour(index, self.dark))
    }

    pub fn panel_frame(self, horizontal: i8, vertical: i8) -> Frame {
        // A page is cleared to this colour. Painting it again would take a quarter of a frame in software.
        let fill = if IS_BROWSER { Color32::TRANSPARENT } else { self.panel };
        Frame::new().fill(fill).inner_margin(Margin::symmetric(horizontal, vertical))
    }
}

pub fn install(ctx: &Context) {
    let mut fonts = FontDefinitions::default();
    let faces: [(&str, &[u8]); 3] = [
        ("regular", include_bytes!("../../../assets/fonts/Inter-Regular.otf")),
        (BOLD_FAMILY, include_bytes!("../../../assets/fonts/Inter-SemiBold.otf")),
        ("symbols", include_bytes!("../../../assets/fonts/MathSymbols.ttf")),
    ];
    fonts
        .font_data
        .extend(faces.map(|(name, bytes)| (name.to_owned(), Arc::new(FontData::from_static(bytes)))));
    let fallbacks = fonts.families.get(&FontFamily::Proportional).cloned().unwrap_or_default();
    for (family, face) in
        [(FontFamily::Proportional, "regular"), (FontFamily::Name(BOLD_FAMILY.into()), BOLD_FAMILY)]
    {
        fonts.families.insert(
            family,
            [face.to_owned(), "symbols".to_owned()].into_iter().chain(fallbacks.clone()).collect(),
        );
    }
    // The browser's build leaves egui's own fonts out. There, the browser draws what ours lack.
    fonts.families.entry(FontFamily::Monospace).or_default().push("regular".into());
    ctx.set_fonts(fonts);

    for theme in [Theme::Light, Theme::Dark] {
        ctx.style_mut_of(theme, |style| {
            let colours = Colours::new(theme == Theme::Dark);
            let sizes = [
                (TextStyle::Body, regular(14.0)),
                (TextStyle::Button, regular(14.0)),
                (TextStyle::Small, regular(12.0)),
                (TextStyle::Heading, bold(17.0)),
            ];
            style.text_styles.extend(sizes);
            let spacing = &mut style.spacing;
            spacing.item_spacing = vec2(7.0, 5.0);
            spacing.button_padding = vec2(8.0, 3.0);
            spacing.interact_size.y = 22.0;
            spacing.slider_rail_height = 5.0;
            spacing.tooltip_width = 340.0;
            spacing.icon_width = 16.0;
            spacing.combo_height = 420.0;
            style.interaction.selectable_labels = false;

            let visuals = &mut style.visuals;
            visuals.panel_fill = colours.panel;
            visuals.window_fill = colours.panel;
            visuals.extreme_bg_color = colours.card;
            visuals.window_stroke = Stroke::new(1.0, colours.line);
            visuals.weak_text_color = Some(colours.faint);
            visuals.selection.bg_fill = colours.panel.lerp_to_gamma(colours.series(0), 0.36);
            visuals.selection.stroke = Stroke::new(1.0, colours.text);
            // A blinking cursor would keep a paused window drawing.
            visuals.text_cursor.blink = false;
            visuals.handle_shape = egui::style::HandleShape::Circle;
            let widgets = &mut visuals.widgets;
            widgets.noninteractive.bg_stroke.color = colours.line;
            let states = [
                (&mut widgets.noninteractive, 0.0),
                (&mut widgets.inactive, 0.1),
                (&mut widgets.hovered, 0.17),
                (&mut widgets.active, 0.24),
                (&mut widgets.open, 0.17),
            ];
            for (state, lift) in states {
                state.weak_bg_fill = colours.panel.lerp_to_gamma(colours.text, lift);
                state.bg_fill = colours.panel.lerp_to_gamma(colours.text, 1.5 * lift);
                state.fg_stroke.color = colours.text;
                state.corner_radius = CornerRadius::same(5);
                state.expansion = 0.0;
            }
        });
    }
}
