//! A figure as an SVG picture that needs no other file.

use base64::{Engine, engine::general_purpose::STANDARD};

use super::{ColourMap, Figure, Point, Series, Style, colour, subscripted_pieces};

const WIDTH: f64 = 720.0;
const LEFT: f64 = 78.0;
const RIGHT: f64 = WIDTH - 22.0;
const TOP: f64 = 44.0;
const BOTTOM: f64 = 384.0;
const LEGEND_TOP: f64 = BOTTOM + 68.0;
const LEGEND_LINE: f64 = 20.0;
const FONT_SIZE: f64 = 13.0;
/// The mean width of a letter, as a share of the font's size.
const LETTER_WIDTH: f64 = 0.55;
/// The size of a subscript, and how far it drops, as shares of the font's size.
const SUBSCRIPT_SIZE: f64 = 0.75;
const SUBSCRIPT_DROP: f64 = 0.25;

#[derive(Clone, Copy)]
enum Anchor {
    Start,
    Middle,
    End,
}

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

/// Only an estimate, since the viewer chooses the font.
fn text_width(content: &str, size: f64) -> f64 {
    let letters =
        |(piece, low): (&str, bool)| piece.chars().count() as f64 * if low { SUBSCRIPT_SIZE } else { 1.0 };
    LETTER_WIDTH * size * subscripted_pieces(content).into_iter().map(letters).sum::<f64>()
}

/// It keeps to what converters such as CairoSVG understand. They take a font size in percent for a share of the page,
/// ignore `baseline-shift`, and anchor each piece of a text by itself.
fn text([x, y]: [f64; 2], anchor: Anchor, size: f64, attributes: &str, content: &str) -> String {
    let pieces = subscripted_pieces(content);
    let (x, anchor) = match anchor {
        Anchor::Start => (x, ""),
        Anchor::Middle if pieces.len() == 1 => (x, r#" text-anchor="middle""#),
        Anchor::End if pieces.len() == 1 => (x, r#" text-anchor="end""#),
        Anchor::Middle => (x - 0.5 * text_width(content, size), ""),
        Anchor::End => (x - text_width(content, size), ""),
    };
    let (small, drop) = (SUBSCRIPT_SIZE * size, SUBSCRIPT_DROP * size);
    let piece = |(index, (piece, low)): (usize, (&str, bool))| match (escaped(piece), low) {
        (piece, true) => format!(r#"<tspan dy="{drop}" font-size="{small}">{piece}</tspan>"#),
        (piece, false) if index == 0 || piece.is_empty() => piece,
        (piece, false) => format!(r#"<tspan dy="-{drop}">{piece}</tspan>"#),
    };
    let content: String = pieces.into_iter().enumerate().map(piece).collect();
    format!("<text x=\"{x:.1}\" y=\"{y:.1}\" font-size=\"{size}\"{anchor} {attributes}>{content}</text>\n")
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
    /// The right edge of the frame.
    right: f64,
}

impl Canvas<'_> {
    fn x(&self, place: f64) -> f64 {
        let [low, high] = self.bounds[0];
        LEFT + (self.right - LEFT) * (place - low) / (high - low)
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
        let mut svg = text([LEFT, 27.0], Anchor::Start, 17.0, r#"font-weight="600""#, &figure.title);
        for tick in figure.x.ticks(self.bounds[0], 8) {
            let x = self.x(tick.place);
            svg += &(path([[x, TOP], [x, BOTTOM]], grid)
                + &text([x, BOTTOM + 19.0], Anchor::Middle, FONT_SIZE, "", &tick.label));
        }
        for tick in figure.y.ticks(self.bounds[1], 7) {
            let y = self.y(tick.place);
            svg += &(path([[LEFT, y], [self.right, y]], grid)
                + &text([LEFT - 7.0, y + 4.5], Anchor::End, FONT_SIZE, "", &tick.label));
        }
        svg += &text([0.5 * (LEFT + self.right), BOTTOM + 42.0], Anchor::Middle, 15.0, "", &figure.x.label);
        let upright = r#"transform="rotate(-90)""#;
        svg += &text([-0.5 * (TOP + BOTTOM), 19.0], Anchor::Middle, 15.0, upright, &figure.y.label);
        svg + &path([[LEFT, TOP], [LEFT, BOTTOM], [self.right, BOTTOM]], r##"stroke="#555b66" fill="none""##)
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

    /// The cells, as a PNG inside the file.
    fn map(&self, map: &ColourMap) -> Result<String, png::EncodingError> {
        let (mut file, side) = (Vec::new(), map.side() as u32);
        let mut encoder = png::Encoder::new(&mut file, side, side);
        encoder.set_color(png::ColorType::Rgba);
        encoder.write_header()?.write_image_data(&map.pixels())?;
        let (x, y, data) = (self.x(-map.reach), self.y(map.reach), STANDARD.encode(file));
        let (width, height) = (self.x(map.reach) - x, self.y(-map.reach) - y);
        let place = format!(
            r#"x="{x:.1}" y="{y:.1}" width="{width:.1}" height="{height:.1}" preserveAspectRatio="none""#
        );
        Ok(format!("<image {place} href=\"data:image/png;base64,{data}\"/>\n"))
    }

    /// The bar beside the frame, in strips that overlap so that no seams show.
    fn colour_scale(&self, map: &ColourMap) -> String {
        const STRIPS: u32 = 68;
        let (left, right, y) =
            (self.right + 24.0, self.right + 42.0, |share: f64| BOTTOM - (BOTTOM - TOP) * share);
        let mut svg = text([left, TOP - 12.0], Anchor::Start, 15.0, "", &map.scale.label);
        for share in (0..STRIPS).map(|strip| f64::from(strip) / f64::from(STRIPS)) {
            let [red, green, blue] = ColourMap::colour(share + 0.5 / f64::from(STRIPS));
            let corners = [[left, y(share)], [right, y(share)], [right, TOP], [left, TOP]];
            svg += &path(corners, &format!(r#"fill="rgb({red},{green},{blue})""#));
        }
        for tick in map.ticks(7) {
            svg += &text([right + 6.0, y(tick.place) + 4.5], Anchor::Start, FONT_SIZE, "", &tick.label);
        }
        svg
    }

    fn spans(&self) -> String {
        let shade = |span: &super::Span| {
            let [left, right] =
                [span.from, span.to].map(|x| self.x(self.figure.x.place(x)).clamp(LEFT, self.right));
            let colour = hex(span.colour);
            let corners = [[left, TOP], [right, TOP], [right, BOTTOM], [left, BOTTOM]];
            path(corners, &format!(r#"fill="{colour}" fill-opacity="0.15""#))
                + &text(
                    [left + 5.0, BOTTOM - 8.0],
                    Anchor::Start,
                    FONT_SIZE,
                    &format!(r#"fill="{colour}""#),
                    &span.label,
                )
        };
        self.figure.spans.iter().map(shade).collect()
    }

    fn marks(&self) -> String {
        let shown = self.figure.marks.iter().map(|mark| (mark, self.x(self.figure.x.place(mark.x))));
        let mark = |(index, (mark, x)): (usize, (&super::Mark, f64))| {
            let colour = hex(mark.colour);
            let fits = x + 10.0 + text_width(&mark.label, FONT_SIZE) < self.right;
            let (shift, anchor) = if fits { (5.0, Anchor::Start) } else { (-8.0, Anchor::End) };
            let y = TOP + 14.0 + 16.0 * (index % 4) as f64;
            path([[x, TOP], [x, BOTTOM]], &format!(r#"stroke="{colour}" stroke-dasharray="3 3""#))
                + &text([x + shift, y], anchor, FONT_SIZE, &format!(r#"fill="{colour}""#), &mark.label)
        };
        shown.filter(|(_, x)| (LEFT..=self.right).contains(x)).enumerate().map(mark).collect()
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

/// The legend, flowing under the plot, with the headline and the caption, and the height at which it ends.
fn legend(figure: &Figure) -> (String, f64) {
    let (mut svg, mut x, mut y) = (String::new(), LEFT, LEGEND_TOP);
    for series in figure.series.iter().filter(|series| series.in_legend) {
        let width = 46.0 + text_width(&series.name, FONT_SIZE);
        if x > LEFT && x + width > WIDTH {
            (x, y) = (LEFT, y + LEGEND_LINE);
        }
        svg += &path([[x, y - 4.5], [x + 22.0, y - 4.5]], &line_attributes(series));
        svg += &marker([x + 11.0, y - 4.5], series, false);
        svg += &text([x + 28.0, y], Anchor::Start, FONT_SIZE, "", &series.name);
        x += width;
    }
    if figure.series.iter().flat_map(|series| &series.points).any(|point| point.doubtful) {
        y += LEGEND_LINE;
        let note = "Hollow points have too little data for a reliable τ.";
        svg += &text([LEFT, y], Anchor::Start, FONT_SIZE, r##"fill="#666c77""##, note);
    }
    for line in figure
        .headline
        .iter()
        .map(|headline| &headline.text)
        .chain([&figure.caption])
        .filter(|line| !line.is_empty())
    {
        y += LEGEND_LINE;
        svg += &text([LEFT, y], Anchor::Start, FONT_SIZE, "", line);
    }
    (svg, y + 14.0)
}

impl Figure {
    pub fn to_svg(&self) -> String {
        let right = if self.map.is_some() { LEFT + BOTTOM - TOP } else { RIGHT };
        let canvas = Canvas { figure: self, bounds: self.bounds(), right };
        let (legend, height) = legend(self);
        let (plot_width, plot_height) = (right - LEFT, BOTTOM - TOP);
        let map = self.map.iter().flat_map(|map| canvas.map(map));
        let data: String = map.chain(self.series.iter().map(|series| canvas.series(series))).collect();
        let scale = self.map.as_ref().map(|map| canvas.colour_scale(map)).unwrap_or_default();
        // The inner picture clips the data without an id, which a page of many figures would repeat.
        format!(
            r##"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}" font-family="Inter, Helvetica, Arial, sans-serif" fill="#1c1f26">
<title>{title}</title>
<desc>{provenance}</desc>
<rect width="{WIDTH}" height="{height}" fill="white"/>
{axes}<svg x="{LEFT}" y="{TOP}" width="{plot_width}" height="{plot_height}" viewBox="{LEFT} {TOP} {plot_width} {plot_height}">
{data}</svg>
{marks}{scale}{legend}</svg>
"##,
            title = escaped(&self.title),
            provenance = escaped(&self.provenance.join("\n")),
            axes = canvas.axes(),
            marks = canvas.spans() + &canvas.marks(),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_subscript_has_a_size_of_its_own_and_the_text_after_it_returns_to_the_line() {
        let svg = text([100.0, 50.0], Anchor::Middle, 20.0, "", "T_c/2");
        // 3.75 letters of 11 pixels.
        assert!(svg.starts_with(r#"<text x="79.4" y="50.0""#) && !svg.contains("anchor"), "{svg}");
        assert!(svg.contains(r#">T<tspan dy="5" font-size="15">c</tspan><tspan dy="-5">/2</tspan></text>"#));
        assert!(text([100.0, 50.0], Anchor::Middle, 20.0, "", "T").contains(r#"text-anchor="middle""#));
    }
}
