//! A figure as an SVG picture that needs no other file.

use super::{Figure, Point, Series, Style, colour, subscripted_pieces};

const WIDTH: f64 = 720.0;
const LEFT: f64 = 78.0;
const RIGHT: f64 = WIDTH - 22.0;
const TOP: f64 = 44.0;
const BOTTOM: f64 = 384.0;
const LEGEND_TOP: f64 = BOTTOM + 68.0;
const LEGEND_LINE: f64 = 20.0;

/// For text and attributes in XML and HTML.
pub fn escaped(text: &str) -> String {
    let text = text.replace(|c: char| c.is_control() && c != '\n', " ");
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// Escaped text, with each subscript between `open` and `close`.
pub fn with_subscripts(text: &str, open: &str, close: &str) -> String {
    let piece = |(piece, low): (&str, bool)| {
        if low { format!("{open}{}{close}", escaped(piece)) } else { escaped(piece) }
    };
    subscripted_pieces(text).into_iter().map(piece).collect()
}

fn text(x: f64, y: f64, attributes: &str, content: &str) -> String {
    let content = with_subscripts(content, r#"<tspan baseline-shift="sub" font-size="75%">"#, "</tspan>");
    format!("<text x=\"{x:.1}\" y=\"{y:.1}\" {attributes}>{content}</text>\n")
}

fn path(points: impl IntoIterator<Item = [f64; 2]>, attributes: &str) -> String {
    let points: Vec<_> = points.into_iter().map(|[x, y]| format!("{x:.1},{y:.1}")).collect();
    format!("<polyline points=\"{}\" {attributes}/>\n", points.join(" "))
}

fn hex(index: usize) -> String {
    let [red, green, blue] = colour(index, false);
    format!("#{red:02x}{green:02x}{blue:02x}")
}

struct Canvas<'a> {
    figure: &'a Figure,
    bounds: [[f64; 2]; 2],
}

impl Canvas<'_> {
    fn x(&self, place: f64) -> f64 {
        let [low, high] = self.bounds[0];
        LEFT + (RIGHT - LEFT) * (place - low) / (high - low)
    }

    fn y(&self, place: f64) -> f64 {
        let [low, high] = self.bounds[1];
        BOTTOM - (BOTTOM - TOP) * (place - low) / (high - low)
    }

    fn at(&self, point: &Point) -> [f64; 2] {
        [self.x(self.figure.x.place(point.x)), self.y(self.figure.y.place(point.y))]
    }

    /// The ends of the error bar. One that has no logarithm goes to the bottom.
    fn ends(&self, point: &Point) -> [[f64; 2]; 2] {
        let end = |y| [self.at(point)[0], self.y(self.figure.y.place(y)).min(BOTTOM)];
        point.spread.unwrap_or([point.y; 2]).map(end)
    }

    fn axes(&self) -> String {
        let (figure, grid) = (self.figure, r##"stroke="#e4e6ea""##);
        let mut svg = text(LEFT, 27.0, r#"font-size="17" font-weight="600""#, &figure.title);
        for tick in figure.x.ticks(self.bounds[0], 8) {
            let x = self.x(tick.place);
            svg += &(path([[x, TOP], [x, BOTTOM]], grid)
                + &text(x, BOTTOM + 19.0, r#"text-anchor="middle""#, &tick.label));
        }
        for tick in figure.y.ticks(self.bounds[1], 7) {
            let y = self.y(tick.place);
            svg += &(path([[LEFT, y], [RIGHT, y]], grid)
                + &text(LEFT - 7.0, y + 4.5, r#"text-anchor="end""#, &tick.label));
        }
        let centred = r#"text-anchor="middle" font-size="15""#;
        svg += &text(0.5 * (LEFT + RIGHT), BOTTOM + 42.0, centred, &figure.x.label);
        svg += &text(
            -0.5 * (TOP + BOTTOM),
            19.0,
            &format!(r#"{centred} transform="rotate(-90)""#),
            &figure.y.label,
        );
        svg + &path([[LEFT, TOP], [LEFT, BOTTOM], [RIGHT, BOTTOM]], r##"stroke="#555b66" fill="none""##)
    }

    fn series(&self, series: &Series) -> String {
        let colour = hex(series.colour);
        let points: Vec<_> =
            series.points.iter().filter(|p| self.at(p).iter().all(|c| c.is_finite())).collect();
        let mut svg = String::new();
        if series.style == Style::Band {
            let outline =
                points.iter().map(|p| self.ends(p)[0]).chain(points.iter().rev().map(|p| self.ends(p)[1]));
            svg += &path(outline, &format!(r#"fill="{colour}" fill-opacity="0.2""#));
        }
        svg += &path(points.iter().map(|point| self.at(point)), &line_attributes(series));
        for point in points {
            if series.has_markers() && point.spread.is_some() {
                svg += &path(self.ends(point), &format!(r#"stroke="{colour}" stroke-width="1.3""#));
            }
            svg += &marker(self.at(point), series, point.doubtful);
        }
        if series.is_faded { format!("<g opacity=\"0.35\">\n{svg}</g>\n") } else { svg }
    }

    fn spans(&self) -> String {
        let shade = |span: &super::Span| {
            let [left, right] =
                [span.from, span.to].map(|x| self.x(self.figure.x.place(x)).clamp(LEFT, RIGHT));
            let colour = hex(span.colour);
            let corners = [[left, TOP], [right, TOP], [right, BOTTOM], [left, BOTTOM]];
            path(corners, &format!(r#"fill="{colour}" fill-opacity="0.15""#))
                + &text(left + 5.0, BOTTOM - 8.0, &format!(r#"fill="{colour}""#), &span.label)
        };
        self.figure.spans.iter().map(shade).collect()
    }

    fn marks(&self) -> String {
        let shown = self.figure.marks.iter().map(|mark| (mark, self.x(self.figure.x.place(mark.x))));
        let mark = |(index, (mark, x)): (usize, (&super::Mark, f64))| {
            let colour = hex(mark.colour);
            let (shift, anchor) = if x > RIGHT - 130.0 { (-5.0, "end") } else { (5.0, "start") };
            let y = TOP + 14.0 + 16.0 * (index % 4) as f64;
            path([[x, TOP], [x, BOTTOM]], &format!(r#"stroke="{colour}" stroke-dasharray="3 3""#))
                + &text(x + shift, y, &format!(r#"fill="{colour}" text-anchor="{anchor}""#), &mark.label)
        };
        shown.filter(|(_, x)| (LEFT..=RIGHT).contains(x)).enumerate().map(mark).collect()
    }
}

fn line_attributes(series: &Series) -> String {
    let look = match series.style {
        Style::Joined => r#"stroke-width="1""#,
        Style::Line | Style::Band => r#"stroke-width="1.7""#,
        Style::Dashed => r#"stroke-width="1.4" stroke-dasharray="6 4""#,
        Style::Markers | Style::Dots => r#"stroke-width="0""#,
    };
    format!(r#"fill="none" stroke="{}" stroke-linejoin="round" {look}"#, hex(series.colour))
}

fn marker([x, y]: [f64; 2], series: &Series, hollow: bool) -> String {
    let colour = hex(series.colour);
    let look = match series.style {
        Style::Joined | Style::Markers => {
            format!(r#"r="3.3" stroke="{colour}" fill="{}""#, if hollow { "white" } else { &colour })
        }
        Style::Dots => format!(r#"r="1.5" fill="{colour}" fill-opacity="0.5""#),
        _ => return String::new(),
    };
    format!("<circle cx=\"{x:.1}\" cy=\"{y:.1}\" {look}/>\n")
}

/// The legend, flowing under the plot, and the height at which it ends.
fn legend(figure: &Figure) -> (String, f64) {
    let (mut svg, mut x, mut y) = (String::new(), LEFT, LEGEND_TOP);
    for series in figure.series.iter().filter(|series| series.in_legend) {
        let width = 46.0 + 6.9 * series.name.chars().count() as f64;
        if x > LEFT && x + width > WIDTH {
            (x, y) = (LEFT, y + LEGEND_LINE);
        }
        svg += &path([[x, y - 4.5], [x + 22.0, y - 4.5]], &line_attributes(series));
        svg += &(marker([x + 11.0, y - 4.5], series, false) + &text(x + 28.0, y, "", &series.name));
        x += width;
    }
    if figure.series.iter().flat_map(|series| &series.points).any(|point| point.doubtful) {
        y += LEGEND_LINE;
        svg += &text(LEFT, y, r##"fill="#666c77""##, "Hollow points have too little data for a reliable τ.");
    }
    (svg, y + 14.0)
}

impl Figure {
    pub fn to_svg(&self) -> String {
        let canvas = Canvas { figure: self, bounds: self.bounds() };
        let (legend, height) = legend(self);
        let (plot_width, plot_height) = (RIGHT - LEFT, BOTTOM - TOP);
        let data: String = self.series.iter().map(|series| canvas.series(series)).collect();
        // The inner picture clips the data without an id, which a page of many figures would repeat.
        format!(
            r##"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}" font-family="Inter, Helvetica, Arial, sans-serif" font-size="13" fill="#1c1f26">
<title>{title}</title>
<desc>{provenance}</desc>
<rect width="{WIDTH}" height="{height}" fill="white"/>
{axes}<svg x="{LEFT}" y="{TOP}" width="{plot_width}" height="{plot_height}" viewBox="{LEFT} {TOP} {plot_width} {plot_height}">
{data}</svg>
{marks}{legend}</svg>
"##,
            title = escaped(&self.title),
            provenance = escaped(&self.provenance.join("\n")),
            axes = canvas.axes(),
            marks = canvas.spans() + &canvas.marks(),
        )
    }
}
