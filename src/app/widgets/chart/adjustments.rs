//! What the user has changed about one chart: the curves that are hidden, and the axes that are pinned.

use egui::{Context, Id};

use crate::figure::{Axis, Figure, Point, Series};

#[derive(Clone, Default)]
pub(super) struct Adjustments {
    /// The names of entries in the legend.
    hidden: Vec<String>,
    /// For x and for y. A pin holds only while its axis shows the same thing.
    pins: [Option<Axis>; 2],
    /// The marker that was under the pointer when the menu opened.
    pub asked_about: Option<(usize, Point)>,
}

/// A key stands for every line of its kind, and any other entry for all that has its colour.
fn stands_for(entry: &Series, series: &Series) -> bool {
    if entry.is_key() { series.style == entry.style } else { series.colour == entry.colour }
}

impl Adjustments {
    fn id(figure: &Figure) -> Id {
        Id::unique(("adjustments", &figure.title))
    }

    pub fn of(ctx: &Context, figure: &Figure) -> Self {
        ctx.data(|data| data.get_temp(Self::id(figure))).unwrap_or_default()
    }

    pub fn change(ctx: &Context, figure: &Figure, change: impl FnOnce(&mut Self)) {
        ctx.data_mut(|data| change(data.get_temp_mut_or_default(Self::id(figure))));
        ctx.request_repaint();
    }

    pub fn toggle_entry(&mut self, name: &str) {
        match self.hidden.iter().position(|hidden| hidden == name) {
            Some(index) => drop(self.hidden.remove(index)),
            None => self.hidden.push(name.into()),
        }
    }

    fn pin_of(&self, index: usize, axis: &Axis) -> Option<&Axis> {
        self.pins[index].as_ref().filter(|pin| (&pin.label, pin.log) == (&axis.label, axis.log))
    }

    /// Of x and of y.
    pub fn are_pinned(&self, figure: &Figure) -> [bool; 2] {
        [self.pin_of(0, &figure.x).is_some(), self.pin_of(1, &figure.y).is_some()]
    }

    /// Holds the x axis (0) or the y axis (1) as `figure` has it, or lets it go.
    pub fn set_pinned(&mut self, index: usize, figure: &Figure, is_pinned: bool) {
        let axis = [&figure.x, &figure.y][index];
        let [low, high] = figure.bounds()[index].map(|place| axis.value_at(place));
        self.pins[index] = is_pinned.then(|| axis.clone().spanning(low, high));
    }

    /// A hidden series keeps its place, faded and with no points, so that its entry can bring it back.
    pub fn applied_to(&self, figure: &Figure) -> Figure {
        let mut shown = figure.clone();
        for (index, axis) in [&mut shown.x, &mut shown.y].into_iter().enumerate() {
            axis.range = self.pin_of(index, axis).map_or(axis.range, |pin| pin.range);
        }
        for entry in
            figure.series.iter().filter(|series| series.in_legend && self.hidden.contains(&series.name))
        {
            for series in shown.series.iter_mut().filter(|series| stands_for(entry, series)) {
                series.points.clear();
                series.is_faded = true;
            }
        }
        shown
    }
}
