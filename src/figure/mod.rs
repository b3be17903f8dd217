//! A plot as plain data. Reports save it as SVG and CSV, and the window draws the same thing.

mod colour_map;
pub mod plots;
mod svg;
mod table;
mod ticks;

use serde::{Deserialize, Serialize};

pub use colour_map::ColourMap;
pub use svg::{escaped, with_subscripts};
pub use table::spreadsheet_safe;
pub use ticks::Tick;

/// Line colours that stay apart for colour-blind eyes, on a light and on a dark ground.
const COLOURS: [[[u8; 3]; 2]; 10] = [
    [[0, 108, 190], [96, 180, 250]],
    [[214, 104, 0], [255, 170, 70]],
    [[0, 140, 104], [70, 208, 160]],
    [[186, 70, 150], [238, 140, 200]],
    [[112, 80, 200], [176, 156, 255]],
    [[150, 124, 0], [232, 216, 90]],
    [[200, 44, 50], [255, 116, 112]],
    [[0, 150, 180], [110, 226, 240]],
    [[124, 80, 48], [200, 160, 124]],
    [[90, 96, 108], [176, 182, 194]],
];

/// The index of grey, for lines and marks that belong to no series.
pub const NEUTRAL: usize = COLOURS.len() - 1;

pub fn colour(index: usize, dark: bool) -> [u8; 3] {
    COLOURS[index % COLOURS.len()][usize::from(dark)]
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Figure {
    pub title: String,
    /// What was simulated, for a file: in the window, the lanes beside it say that.
    pub caption: String,
    pub headline: Option<Headline>,
    pub x: Axis,
    pub y: Axis,
    pub series: Vec<Series>,
    /// With one, the frame is square.
    pub map: Option<ColourMap>,
    pub marks: Vec<Mark>,
    pub spans: Vec<Span>,
    /// The window draws these, and files leave them out.
    pub cursors: Vec<Cursor>,
    /// The versions, settings and seeds that made the data, a line each.
    pub provenance: Vec<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Axis {
    /// In all text of a figure, `t_eff` has a subscript.
    pub label: String,
    pub log: bool,
    /// `None` fits the data.
    pub range: Option<[f64; 2]>,
    /// For an axis that is no number: the names at 1, 2, 3 and so on.
    pub choices: Vec<String>,
    /// The values to label, in place of round ones.
    pub ticks_at: Vec<f64>,
}

/// A figure's finding in a few words, written large in a corner that its data leave free.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Headline {
    pub text: String,
    pub corner: Corner,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Corner {
    TopLeft,
    TopRight,
    BottomLeft,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Style {
    /// Markers with error bars, joined by a thin line.
    #[default]
    Joined,
    /// Markers with error bars.
    Markers,
    Line,
    Dashed,
    /// A line in a shaded band as wide as the errors.
    Band,
    /// A cloud of small dots.
    Dots,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Series {
    pub name: String,
    /// An index for [`colour`].
    pub colour: usize,
    pub style: Style,
    pub in_legend: bool,
    /// For data that no longer hold.
    pub is_faded: bool,
    pub points: Vec<Point>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Point {
    pub x: f64,
    pub y: f64,
    /// The ends of the error bar or band.
    pub spread: Option<[f64; 2]>,
    /// Drawn hollow, because its τ is unreliable.
    pub doubtful: bool,
}

/// A labelled vertical line.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Mark {
    pub x: f64,
    pub label: String,
    pub colour: usize,
}

/// A labelled, shaded stretch of the x axis.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Span {
    pub from: f64,
    pub to: f64,
    pub label: String,
    pub colour: usize,
}

/// A dot that shows where a simulation stands now. With no `y`, it is a small pointer on the x axis.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Cursor {
    pub x: f64,
    pub y: Option<f64>,
    pub colour: usize,
}

impl Point {
    pub fn new(x: f64, y: f64) -> Self {
        Self { x, y, ..Self::default() }
    }

    /// `None` if there is no value.
    pub fn estimated(x: f64, estimate: crate::stats::Estimate, doubtful: bool) -> Option<Self> {
        let spread = estimate.pair().map(|(y, error)| [y - error, y + error]);
        estimate.mean.map(|y| Self { x, y, spread, doubtful })
    }
}

impl Series {
    pub fn new(
        name: impl Into<String>,
        colour: usize,
        style: Style,
        points: impl IntoIterator<Item = Point>,
    ) -> Self {
        let points = points.into_iter().collect();
        Self { name: name.into(), colour, style, in_legend: true, is_faded: false, points }
    }

    pub fn has_markers(&self) -> bool {
        matches!(self.style, Style::Joined | Style::Markers)
    }

    /// Whether it has no data, and only tells the legend what a kind of line means.
    pub fn is_key(&self) -> bool {
        self.colour == NEUTRAL && self.points.is_empty()
    }

    pub fn faded(self) -> Self {
        Self { is_faded: true, ..self }
    }

    pub fn unlisted(self) -> Self {
        Self { in_legend: false, ..self }
    }
}

impl Axis {
    pub fn linear(label: impl Into<String>) -> Self {
        Self { label: label.into(), ..Self::default() }
    }

    pub fn logarithmic(label: impl Into<String>) -> Self {
        Self { log: true, ..Self::linear(label) }
    }

    pub fn of_choices(label: impl Into<String>, choices: Vec<String>) -> Self {
        Self { range: Some([0.5, choices.len() as f64 + 0.5]), choices, ..Self::linear(label) }
    }

    pub fn spanning(self, low: f64, high: f64) -> Self {
        Self { range: Some([low, high]), ..self }
    }

    /// Where a value lies along the axis: itself or its logarithm. Not finite if it has no place.
    pub fn place(&self, value: f64) -> f64 {
        if self.log { value.log10() } else { value }
    }

    pub fn value_at(&self, place: f64) -> f64 {
        if self.log { 10.0_f64.powf(place) } else { place }
    }

    /// The places of the two ends, with a margin round `values`.
    fn bounds(&self, values: impl Iterator<Item = f64>) -> [f64; 2] {
        let places = values.map(|value| self.place(value)).filter(|place| place.is_finite());
        let [low, high] = match self.range {
            Some(range) if range[1] > range[0] => return range.map(|end| self.place(end)),
            _ => places.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], x| [low.min(x), high.max(x)]),
        };
        match high - low {
            span if span > 1e-9 * high.abs() => [low - 0.05 * span, high + 0.05 * span],
            span if span >= 0.0 => [low - 0.5, high + 0.5],
            _ => [0.0, 1.0],
        }
    }
}

impl Figure {
    pub fn new(title: impl Into<String>, x: Axis, y: Axis) -> Self {
        Self { title: title.into(), x, y, ..Self::default() }
    }

    /// The places of the ends of the x axis and of the y axis.
    pub fn bounds(&self) -> [[f64; 2]; 2] {
        let points = || self.series.iter().flat_map(|series| &series.points);
        let x = self.x.bounds(points().map(|point| point.x));
        let shown = points().filter(|point| (x[0]..=x[1]).contains(&self.x.place(point.x)));
        // A logarithmic error bar can reach all the way down, so it does not stretch the axis.
        let extent = |point: &Point| point.spread.filter(|_| !self.y.log).unwrap_or([point.y; 2]);
        [x, self.y.bounds(shown.flat_map(extent))]
    }

    pub fn is_empty(&self) -> bool {
        self.map.is_none() && self.series.iter().all(|series| series.points.is_empty())
    }

    /// The title as a file name: lower-case words joined by hyphens.
    pub fn file_stem(&self) -> String {
        let symbols = [
            ("τ", "tau"),
            ("χ", "chi"),
            ("α", "alpha"),
            ("η", "eta"),
            ("ξ", "xi"),
            ("₄", "4"),
            (" -", " minus "),
        ];
        let spelt = symbols
            .iter()
            .fold(self.title.to_lowercase(), |text, &(symbol, name)| text.replace(symbol, name));
        let words: Vec<_> =
            spelt.split(|c: char| !c.is_ascii_alphanumeric()).filter(|w| !w.is_empty()).collect();
        words.join("-")
    }
}

/// Splits text into pieces, and says of each whether it is a subscript. A subscript follows an
/// underscore after a word with one Latin letter at most, so `t_eff` has one and `box_radius` has none.
pub fn subscripted_pieces(text: &str) -> Vec<(&str, bool)> {
    let (mut pieces, mut start) = (Vec::new(), 0);
    for (at, _) in text.match_indices('_') {
        let word: Vec<_> = text[..at].chars().rev().take_while(|c| c.is_alphabetic()).collect();
        let is_symbol = !word.is_empty() && word.iter().filter(|c| c.is_ascii()).count() <= 1;
        let length = text[at + 1..].bytes().take_while(u8::is_ascii_alphanumeric).count();
        if is_symbol && length > 0 && at > start {
            pieces.extend([(&text[start..at], false), (&text[at + 1..at + 1 + length], true)]);
            start = at + 1 + length;
        }
    }
    pieces.push((&text[start..], false));
    pieces
}

#[cfg(test)]
mod tests {
    use super::*;

    fn hostile() -> Figure {
        let mut figure = Figure::new("τ <b> & t_eff", Axis::logarithmic("L"), Axis::logarithmic("\"y\""));
        let points =
            [Point::new(0.0, 1.0), Point::new(8.0, -1.0), Point::new(16.0, f64::NAN), Point::new(32.0, 5.0)];
        figure.series.push(Series::new("=1+1 </svg>", 0, Style::Joined, points));
        figure.provenance.push("--start <a>.csv".into());
        figure
    }

    #[test]
    fn text_stays_text_and_undrawable_points_are_left_out() {
        let svg = hostile().to_svg();
        assert!(!svg.contains("<b>") && !svg.contains("<a>") && svg.matches("</svg>").count() == 2);
        assert!(svg.contains("&lt;b&gt; &amp;") && !svg.contains("NaN") && !svg.contains("inf"));
        assert_eq!(hostile().file_stem(), "tau-b-t-eff");
        let mut csv = Vec::new();
        hostile().write_csv(&mut csv).unwrap();
        assert!(String::from_utf8(csv).unwrap().contains("'=1+1 </svg>,32,5,"));
    }

    #[test]
    fn only_symbols_take_subscripts() {
        let pieces = subscripted_pieces("ΔE_box of or_ratio, t_eff");
        assert_eq!(
            pieces,
            [("ΔE", false), ("box", true), (" of or_ratio, t", false), ("eff", true), ("", false)]
        );
    }
}
