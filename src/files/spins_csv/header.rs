//! Which column holds what, by the names that people give them.

use super::{
    cells::{DECIMAL_COMMAS, SEPARATORS, cells, filled},
    direction::{Directions, Value},
    unit::Unit,
};
use crate::files::{error::quoted, text::parse_number};

/// In each list, an earlier name wins.
const INDEX_NAMES: [[&str; 2]; 5] = [["x", "y"], ["ix", "iy"], ["i", "j"], ["col", "row"], ["column", "row"]];
const ANGLE_NAMES: [&str; 2] = ["angle", "angles"];
const THETA_NAMES: [&str; 2] = ["theta", "θ"];
const PHI_NAMES: [&str; 4] = ["phi", "φ", "ϕ", "varphi"];
const AZIMUTH_NAMES: [&str; 4] = ["azimuth", "azimuthal", "azim", "az"];
/// Each is followed by x, y or z.
const COMPONENT_STEMS: [&str; 3] = ["s", "m", "spin"];
/// A limit on memory: each source keeps a spin for every row, to be compared with the others.
const MOST_SOURCES: usize = 8;

/// Columns that give a direction.
#[derive(Clone, Copy)]
enum Source {
    Angle { place: usize, unit: Option<Unit>, may_be_polar: bool },
    Components { x: usize, y: usize, z: Option<usize> },
}

pub struct Header {
    separator: char,
    names: Names,
    /// The places of x and y.
    indices: [usize; 2],
    /// The most trusted first. There is at least one.
    sources: Vec<Source>,
    occupied: Option<usize>,
    /// Notes on names that could be read in another way.
    pub notes: Vec<String>,
}

/// The names of a header, in lower case.
struct Names(Vec<String>);

impl Names {
    fn of(line: &str, separator: char) -> Self {
        // A unit in brackets belongs to the name before it, even where spaces separate columns.
        let line = line.trim_start_matches(['#', '%']).to_lowercase().replace(" (", "(").replace(" [", "[");
        Self(cells(&line, separator).iter().map(|cell| cell.trim().to_owned()).collect())
    }

    fn places(&self, is_wanted: impl Fn(&str) -> bool) -> Vec<usize> {
        (0..self.0.len()).filter(|&place| is_wanted(&self.0[place])).collect()
    }

    /// The columns with exactly this name, and those that begin with it, as `angle (deg)` does.
    fn exact_and_loose(&self, wanted: &str) -> [Vec<usize>; 2] {
        let begins =
            |name: &str| name != wanted && name.split([' ', '_', '(', '[', '/']).next() == Some(wanted);
        [self.places(|name| name == wanted), self.places(begins)]
    }

    fn called(&self, wanted: &str) -> Option<Vec<usize>> {
        self.exact_and_loose(wanted).into_iter().find(|places| !places.is_empty())
    }

    /// An error is a unit that we do not know.
    fn angles(&self, spellings: &[&str], may_be_polar: bool) -> Vec<Result<Source, String>> {
        let angle = |name: &str, place: usize| {
            let unit = Unit::after_name(&self.0[place][name.len()..])?;
            Ok(Source::Angle { place, unit, may_be_polar })
        };
        let places =
            |name| self.exact_and_loose(name).concat().into_iter().map(move |place| angle(name, place));
        spellings.iter().copied().flat_map(places).collect()
    }

    fn components(&self) -> impl Iterator<Item = Source> {
        COMPONENT_STEMS.into_iter().filter_map(|stem| {
            let place = |axis: char| {
                let wanted = format!("{stem}{axis}");
                self.places(|name| name.replace([' ', '_', '.', '(', ')'], "") == wanted).first().copied()
            };
            Some(Source::Components { x: place('x')?, y: place('y')?, z: place('z') })
        })
    }

    /// Alone, theta or phi is most likely the angle in the plane. Of the two together, one is the polar angle.
    fn sources(&self) -> Result<Vec<Source>, String> {
        let [plain, azimuth] = [&ANGLE_NAMES[..], &AZIMUTH_NAMES].map(|names| self.angles(names, false));
        let [theta, phi] = [&THETA_NAMES[..], &PHI_NAMES].map(|names| self.angles(names, true));
        let components: Vec<_> = self.components().map(Ok).collect();
        let is_spherical = !theta.is_empty() && !phi.is_empty();
        let needed = if is_spherical && plain.is_empty() && components.is_empty() { 2 } else { 1 };
        let groups = match is_spherical {
            true => [plain, components, theta, phi, azimuth],
            false => [plain, theta, phi, components, azimuth],
        };
        // Any other name with an unknown ending, such as `theta_error`, is no angle.
        if let Some(Err(unit)) =
            groups.iter().filter_map(|group| group.first()).take(needed).find(|s| s.is_err())
        {
            return Err(format!("the angle's unit is {}; it must be rad, deg or pi", quoted(unit)));
        }
        Ok(groups.into_iter().flatten().flatten().take(MOST_SOURCES).collect())
    }
}

/// Where a line of names has the components of the spin: x, y and perhaps z.
pub fn places_of_components(line: &str, separator: char) -> Option<Vec<usize>> {
    match Names::of(line, separator).components().next()? {
        Source::Components { x, y, z } => Some([x, y].into_iter().chain(z).collect()),
        Source::Angle { .. } => None,
    }
}

impl Header {
    /// `None` for a line that is no header.
    pub fn of(line: &str) -> Option<Result<Self, String>> {
        SEPARATORS.into_iter().find_map(|separator| Self::split_by(line, separator))
    }

    /// Whether a line that is no header of ours still names an index, and so is meant as one.
    pub fn is_attempted_by(line: &str, separator: char) -> bool {
        let names = Names::of(line, separator);
        INDEX_NAMES.as_flattened().iter().any(|name| names.called(name).is_some())
    }

    fn split_by(line: &str, separator: char) -> Option<Result<Self, String>> {
        let names = Names::of(line, separator);
        let pair = |[x, y]: [&'static str; 2]| Some(([x, y], names.called(x)?, names.called(y)?));
        let mut pairs = INDEX_NAMES.into_iter().filter_map(pair);
        let ([x_name, y_name], x, y) = pairs.next()?;
        let sources = match names.sources() {
            Ok(sources) if sources.is_empty() => return None,
            Ok(sources) if x.len() == 1 && y.len() == 1 => sources,
            Ok(_) => return Some(Err("the header names x or y more than once".into())),
            Err(cause) => return Some(Err(cause)),
        };
        let mut notes: Vec<_> = pairs
            .map(|([a, b], ..)| format!("the sites are from {x_name} and {y_name}, not from {a} and {b}"))
            .collect();
        notes.extend((x_name == "i").then(|| "i was taken as x, and j as y".into()));
        let occupied = names.0.iter().position(|name| name == "occupied");
        Some(Ok(Self { separator, names, indices: [x[0], y[0]], sources, occupied, notes }))
    }

    /// One for each of an entry's values, with no rows yet.
    pub fn directions(&self) -> Vec<Directions> {
        let name = |place: usize| self.names.0[place].as_str();
        let of_source = |&source: &Source| match source {
            Source::Angle { place, unit, may_be_polar } => Directions::new(name(place), may_be_polar, unit),
            Source::Components { x, y, .. } => {
                Directions::new(&format!("({}, {})", name(x), name(y)), false, None)
            }
        };
        self.sources.iter().map(of_source).collect()
    }

    pub fn gives_a_unit(&self) -> bool {
        self.sources.iter().any(|source| matches!(source, Source::Angle { unit: Some(_), .. }))
    }

    /// The cells of the `number`-th row, from 1. R's `write.table` begins a row with its name, which has no
    /// place in the header.
    pub fn cells(&self, line: &str, number: usize) -> Vec<String> {
        let mut cells = cells(line, self.separator);
        if filled(&cells) == filled(&self.names.0) + 1
            && (line.starts_with('"') || cells[0].parse() == Ok(number))
        {
            cells.remove(0);
        }
        cells
    }

    /// Whether a row could be one whose angle was split in two at a decimal comma.
    pub fn may_be_split(&self, cells: &[String]) -> bool {
        let Source::Angle { place, .. } = self.sources[0] else { return false };
        let [angle, next] = [place, place + 1].map(|place| cells.get(place).map_or("", String::as_str));
        self.separator == ','
            && !self.indices.contains(&(place + 1))
            && angle.parse::<i32>().is_ok()
            && next.len() > 2
            && next.bytes().all(|byte| byte.is_ascii_digit())
    }

    pub fn has_fractional_angle(&self, cells: &[String]) -> bool {
        let Source::Angle { place, .. } = self.sources[0] else { return false };
        cells.get(place).is_some_and(|angle| angle.contains(['.', ',']))
    }

    /// A row's x and y, and its value from each source.
    pub fn entry(&self, cells: &[String]) -> Result<([f64; 2], Vec<Value>), String> {
        let (filled, width) = (filled(cells), filled(&self.names.0));
        if filled > width {
            let hint = if self.separator == ',' { DECIMAL_COMMAS } else { "" };
            return Err(format!("the row has {filled} columns and the header {width}{hint}"));
        }
        let cell = |place: usize| cells.get(place).map_or("", |cell| cell.trim());
        let number = |name: &str, place: usize| {
            parse_number(cell(place)).ok_or_else(|| match cell(place) {
                "" => format!("{name} is missing; the file may be cut short"),
                text => format!("{name} must be a finite number, not {}", quoted(text)),
            })
        };
        let place = [number("x", self.indices[0])?, number("y", self.indices[1])?];
        let is_occupied = match self.occupied.map(cell) {
            None => true,
            Some(flag) if flag.eq_ignore_ascii_case("true") || parse_number(flag) == Some(1.0) => true,
            Some(flag) if flag.eq_ignore_ascii_case("false") || parse_number(flag) == Some(0.0) => false,
            Some(flag) => return Err(format!("occupied must be 1 or 0, not {}", quoted(flag))),
        };
        let value = |source: Source| match source {
            _ if !is_occupied => Ok(Value::Empty),
            Source::Angle { place, .. } => number("the angle", place).map(Value::Angle),
            Source::Components { x, y, z } => Ok(Value::Vector([
                number("the x component", x)?,
                number("the y component", y)?,
                z.map_or(Ok(0.0), |z| number("the z component", z))?,
            ])),
        };
        let mut values = vec![value(self.sources[0])?];
        values
            .extend(self.sources[1..].iter().map(|&source| value(source).unwrap_or_else(Value::Unreadable)));
        Ok((place, values))
    }
}
