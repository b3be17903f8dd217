//! What every room is built from: the theme, text, charts, and a control for each setting.

pub mod chart;
pub mod export;
pub mod glossary;
mod names;
pub mod offscreen;
mod parts;
pub mod prose;
pub mod settings;
pub mod sliders;
pub mod small_screen;
mod text;
pub mod texture;
pub mod theme;
pub mod touch;

pub use names::{shared_name, telling_name};
pub use parts::{
    arrow, choice, chooser, fitted_line, invitation, lane_badge, lane_letter, menu_arrow, modal, modal_room,
    placard, slider, tag, triangle, wide_button,
};
pub use text::{body, explain, heading, line, name, note, order_symbol, typeset, with_minus};
pub use theme::{Colours, bold, regular};
