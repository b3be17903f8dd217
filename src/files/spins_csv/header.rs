//! Which column holds what, by the names that people give them.

use super::{
    cells::{DECIMAL_COMMAS, SEPARATORS, cells, filled},
    table::{Entry, Value},
    unit::Unit,
};
use crate::{engine::number::parse_real, files::error::quoted};

/// In each list, an earlier name wins.
const INDEX_NAMES: [[&str; 2]; 5] = [["x", "y"], ["ix", "iy"], ["i", "j"], ["col", "row"], ["column", "row"]];
const ANGLE_NAMES: [&[&str]; 3] = [&["angle", "angles"], &["theta", "θ"], &["phi", "φ", "ϕ"]];
/// Each is followed by x, y or z.
const COMPONENT_STEMS: [&str; 3] = ["s", "m", "spin"];

enum Direction {
    Angle(usize),
    Components { x: usize, y: usize, z: Option<usize> },
}

pub struct Header {
    pub separator: char,
    /// The places of x and y.
    indices: [usize; 2],
    direction: Direction,
    occupied: Option<usize>,
    width: usize,
    pub unit: Option<Unit>,
    /// On a name that could be read in another way.
    pub note: Option<&'static str>,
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

    /// The columns with exactly this name, or else those that begin with it, as `angle (deg)` does.
    fn called(&self, wanted: &str) -> Option<Vec<usize>> {
        let exact = self.places(|name| name == wanted);
        let loose = self.places(|name| name.split([' ', '_', '(', '[', '/']).next() == Some(wanted));
        [exact, loose].into_iter().find(|places| !places.is_empty())
    }

    fn components(&self) -> Option<Direction> {
        COMPONENT_STEMS.into_iter().find_map(|stem| {
            let place = |axis: char| {
                let wanted = format!("{stem}{axis}");
                self.places(|name| name.replace([' ', '_', '.', '(', ')'], "") == wanted).first().copied()
            };
            Some(Direction::Components { x: place('x')?, y: place('y')?, z: place('z') })
        })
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
        let (x_name, x, y) =
            INDEX_NAMES.into_iter().find_map(|[x, y]| Some((x, names.called(x)?, names.called(y)?)))?;
        let [plain, theta, phi] =
            ANGLE_NAMES.map(|spellings| spellings.iter().find_map(|&name| Some((name, names.called(name)?))));
        let is_spherical = plain.is_none() && theta.is_some() && phi.is_some();
        let angle = plain.or(theta).or(phi).filter(|_| !is_spherical);

        let mut unit = None;
        let direction = match (&angle, names.components()) {
            (Some((name, places)), _) => {
                let text = names.0[places[0]][name.len()..].trim_matches([' ', '_', '(', ')', '[', ']', '/']);
                unit = Unit::named(text.trim_start_matches("in "));
                if unit.is_none() && !text.is_empty() {
                    return Some(Err(format!("the angle's unit is {}; it must be rad or deg", quoted(text))));
                }
                Direction::Angle(places[0])
            }
            (None, Some(components)) => components,
            (None, None) if is_spherical => {
                return Some(Err(
                    "the header has both theta and phi; name the one in the plane \"angle\"".into()
                ));
            }
            (None, None) => return None,
        };
        if x.len() > 1 || y.len() > 1 || angle.is_some_and(|(_, places)| places.len() > 1) {
            return Some(Err("the header names x, y or angle more than once".into()));
        }
        Some(Ok(Self {
            separator,
            indices: [x[0], y[0]],
            direction,
            occupied: names.0.iter().position(|name| name == "occupied"),
            width: filled(&names.0),
            unit,
            note: (x_name == "i").then_some("i was taken as x, and j as y"),
        }))
    }

    /// Whether a row could be one whose angle was split in two at a decimal comma.
    pub fn may_be_split(&self, cells: &[String]) -> bool {
        let Direction::Angle(place) = self.direction else { return false };
        let [angle, next] = [place, place + 1].map(|place| cells.get(place).map_or("", String::as_str));
        self.separator == ','
            && !self.indices.contains(&(place + 1))
            && angle.parse::<i32>().is_ok()
            && next.len() > 2
            && next.bytes().all(|byte| byte.is_ascii_digit())
    }

    pub fn has_fractional_angle(&self, cells: &[String]) -> bool {
        let Direction::Angle(place) = self.direction else { return false };
        cells.get(place).is_some_and(|angle| angle.contains(['.', ',']))
    }

    pub fn entry(&self, cells: &[String]) -> Result<Entry, String> {
        let filled = filled(cells);
        if filled > self.width {
            let hint = if self.separator == ',' { DECIMAL_COMMAS } else { "" };
            return Err(format!("the row has {filled} columns and the header {}{hint}", self.width));
        }
        let cell = |place: usize| cells.get(place).map_or("", |cell| cell.trim());
        let index = |name, text| Entry::index(name, parse_real(text), || quoted(text));
        let (x, y) = (index("x", cell(self.indices[0]))?, index("y", cell(self.indices[1]))?);
        match self.occupied.map(cell) {
            Some(flag) if parse_real(flag) == Some(0.0) => return Ok(Entry { x, y, value: Value::Empty }),
            Some(flag) if parse_real(flag) != Some(1.0) => {
                return Err(format!("occupied must be 1 or 0, not {}", quoted(flag)));
            }
            _ => {}
        }
        let number = |name: &str, place: usize| {
            parse_real(cell(place)).ok_or_else(|| match cell(place) {
                "" => format!("the {name} is missing; the file may be cut short"),
                text => format!("the {name} must be a finite number, not {}", quoted(text)),
            })
        };
        let value = match self.direction {
            Direction::Angle(place) => Value::Angle(number("angle", place)?),
            Direction::Components { x, y, z } => Value::Vector([
                number("x component", x)?,
                number("y component", y)?,
                z.map_or(Ok(0.0), |z| number("z component", z))?,
            ]),
        };
        Ok(Entry { x, y, value })
    }
}
