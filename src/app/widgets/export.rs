//! What can be exported from the window.

use egui::{Response, Ui};

use crate::figure::Figure;

#[derive(Clone, Debug)]
pub enum Export {
    Picture,
    /// A movie of the frames to come.
    Movie,
    /// A movie of the past, from the rewound state on.
    PastMovie,
    /// With the extension that names the format.
    Spins(&'static str),
    Plot(Box<Figure>, &'static str),
}

pub fn plot_items(ui: &mut Ui, figure: &Figure) -> Option<Export> {
    let mut request = None;
    for (label, extension) in [("Save as SVG…", "svg"), ("Save as CSV…", "csv")] {
        if ui.button(label).clicked() {
            request = Some(Export::Plot(Box::new(figure.clone()), extension));
        }
    }
    request
}

/// The menu under a right click on a plot.
pub fn plot_menu(response: &Response, figure: &Figure) -> Option<Export> {
    let mut request = None;
    response.context_menu(|ui| request = plot_items(ui, figure));
    request
}
