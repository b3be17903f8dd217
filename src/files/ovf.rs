//! OVF 2.0, the vector field format of OOMMF, mumax3, Spirit and Ubermag.

use std::{
    collections::BTreeMap,
    io::{self, Read, Write},
};

use super::{
    Fault,
    error::quoted,
    spin_file::Found,
    text::{Lines, Source},
};
use crate::{
    engine::{Settings, number::parse_real},
    model::{Geometry, Grid, Lattice, Shape, Spins, Vec2},
    support::named::Named,
};

/// The version of what we put in the `Desc` lines. A reader of format 1 would take any sample for a whole periodic
/// triangular lattice, so only that is still written as format 1.
const FORMAT: u32 = 2;
const PATTERN_NOTE: &str = "dipolab lattice and shape ";
const FORMAT_NOTE: &str = "dipolab format ";
/// An in-plane part under this share of the vector is rounding, and has no direction.
const LEAST_IN_PLANE: f64 = 1e-6;

/// One rectangular segment in binary. The nodes are the lattice indices, a nanometre apart.
pub fn write(out: &mut dyn Write, spins: &Spins, settings: &Settings) -> io::Result<()> {
    let (geometry, size) = (spins.geometry(), spins.geometry().size());
    let is_plain = geometry == Geometry::triangular(size) && spins.count() == geometry.site_count();
    let (format, Geometry { lattice, shape, .. }) = (if is_plain { 1 } else { FORMAT }, geometry);
    let a2 = if geometry.grid() == Grid::Square { "(0, 1)" } else { "(1/2, sqrt(3)/2)" };
    // In OVF, "##" starts a comment, and some readers split a line at every colon.
    let made_by = settings.provenance().replace(['#', ':'], "_");
    write!(
        out,
        "# OOMMF OVF 2.0\n# Segment count: 1\n# Begin: Segment\n# Begin: Header\n# Title: dipolab spins\n\
         # Desc: {FORMAT_NOTE}{format}\n# Desc: {made_by}\n# Desc: {PATTERN_NOTE}{lattice} {shape}\n\
         # Desc: node (i, j) lies at i*(1, 0) + j*{a2}\n\
         # meshunit: m\n# meshtype: rectangular\n# valuedim: 3\n# valuelabels: m_x m_y m_z\n# valueunits: 1 1 1\n"
    )?;
    for (axis, nodes) in [('x', size), ('y', size), ('z', 1)] {
        writeln!(
            out,
            "# {axis}min: 0\n# {axis}max: {nodes}e-9\n# {axis}base: 5e-10\n# {axis}stepsize: 1e-9\n# {axis}nodes: {nodes}"
        )?;
    }
    writeln!(out, "# End: Header\n# Begin: Data Binary 4")?;
    let values = spins.as_slice().iter().flat_map(|spin| [spin.x, spin.y, 0.0]);
    std::iter::once(1_234_567.0_f32)
        .chain(values)
        .try_for_each(|value| out.write_all(&value.to_le_bytes()))?;
    writeln!(out, "\n# End: Data Binary 4\n# End: Segment")
}

/// The spins of the first segment. A zero vector is an empty site.
pub fn read(source: Source) -> Result<Found, Fault> {
    let mut lines = Lines::new(source)?;
    let header = Header::read(&mut lines)?;
    let mut projection = Projection { size: header.size()?, spins: Vec::new(), largest_tilt: 0.0 };
    match header.data.as_str() {
        "text" | "csv" => read_text(&mut lines, &mut projection)?,
        "binary4" => {
            read_binary(&mut lines, &mut projection, 1_234_567.0, |bytes| f32::from_le_bytes(bytes).into())?
        }
        "binary8" => read_binary(&mut lines, &mut projection, 123_456_789_012_345.0, f64::from_le_bytes)?,
        other => {
            return Err(lines
                .fault(format!("the data are {}; they must be text, binary 4 or binary 8", quoted(other))));
        }
    }

    let tilt = projection.largest_tilt.asin().to_degrees();
    let segments =
        header.values.get("segmentcount").and_then(|(count, _)| count.parse::<u64>().ok()).unwrap_or(1);
    let notes = [
        (tilt > 1e-4)
            .then(|| format!("the spins were projected onto the plane; they left it by up to {tilt:.3}°")),
        (segments > 1).then(|| format!("only the first of {segments} segments was read")),
    ];
    let spins = Spins::from_vec(projection.spins).map_err(Fault::new)?;
    Ok(Found { spins, pattern: header.pattern, notes: notes.into_iter().flatten().collect() })
}

/// Names and keywords in OVF ignore case and spaces.
fn squeezed(text: &str) -> String {
    text.split_whitespace().collect::<String>().to_lowercase()
}

struct Header {
    /// The entries that matter, each with its line.
    values: BTreeMap<String, (String, usize)>,
    /// What follows "Begin: Data".
    data: String,
    pattern: Option<(Lattice, Shape)>,
}

impl Header {
    fn read(lines: &mut Lines) -> Result<Self, Fault> {
        let (mut values, mut identified) = (BTreeMap::new(), false);
        let mut pattern = None;
        while let Some(line) = lines.next()? {
            let content = line.split("##").next().unwrap_or_default().trim().trim_start_matches('#');
            if content.trim().is_empty() {
                continue;
            }
            if !identified && !squeezed(content).starts_with("oommfovf2") {
                let found = quoted(&line);
                return Err(lines.fault(format!(
                    "expected \"# OOMMF OVF 2.0\", but found {found}; only version 2.0 is read"
                )));
            }
            identified = true;
            let Some((key, value)) = content.split_once(':') else { continue };
            match (squeezed(key).as_str(), squeezed(value)) {
                ("begin", value) if value.starts_with("data") => {
                    return Ok(Self { values, data: value[4..].to_owned(), pattern });
                }
                ("desc", _) => {
                    if let Some(Ok(format)) = value.trim().strip_prefix(FORMAT_NOTE).map(str::parse) {
                        Fault::check_format(format, FORMAT).map_err(|fault| lines.fault(fault.cause))?;
                        pattern = pattern.or((format == 1).then(Default::default));
                    } else if let Some(names) = value.trim().strip_prefix(PATTERN_NOTE) {
                        let named = names
                            .split_once(' ')
                            .and_then(|(a, b)| Lattice::from_name(a).zip(Shape::from_name(b)));
                        let unknown = || lines.fault(format!("{} is no lattice and shape", quoted(names)));
                        pattern = Some(named.ok_or_else(unknown)?);
                    }
                }
                (
                    key @ ("xnodes" | "ynodes" | "znodes" | "valuedim" | "meshtype" | "segmentcount"),
                    value,
                ) => {
                    values.insert(key.to_owned(), (value, lines.number));
                }
                _ => {}
            }
        }
        Err(if identified {
            lines.fault("the file ends before \"Begin: Data\"")
        } else {
            Fault::new("the file is empty")
        })
    }

    fn whole(&self, key: &str) -> Result<(u64, usize), Fault> {
        let (text, line) =
            self.values.get(key).ok_or_else(|| Fault::new(format!("the header has no {key}")))?;
        let value = crate::engine::number::parse_whole(text);
        Ok((
            value.ok_or_else(|| {
                Fault::at(*line, format!("{key} must be a whole number, not {}", quoted(text)))
            })?,
            *line,
        ))
    }

    /// L, from the node counts. Programs disagree on what the bounds mean, so those are ignored.
    fn size(&self) -> Result<usize, Fault> {
        if let Some((kind, line)) = self.values.get("meshtype").filter(|(kind, _)| kind != "rectangular") {
            return Err(Fault::at(
                *line,
                format!("the mesh is {}; it must be rectangular, L×L×1", quoted(kind)),
            ));
        }
        let (x, line) = self.whole("xnodes")?;
        let (y, _) = self.whole("ynodes")?;
        let (z, _) = self.whole("znodes")?;
        let (min, max) = (Geometry::MIN_SIZE as u64, Geometry::MAX_SIZE as u64);
        if x != y || z != 1 || !(min..=max).contains(&x) {
            return Err(Fault::at(
                line,
                format!("the mesh is {x}×{y}×{z}; it must be L×L×1, with L from {min} to {max}"),
            ));
        }
        match self.whole("valuedim")? {
            (3, _) => Ok(x as usize),
            (other, line) => Err(Fault::at(line, format!("valuedim is {other}; spins need 3 components"))),
        }
    }
}

/// Takes vectors of any length, and keeps their directions in the plane.
struct Projection {
    size: usize,
    spins: Vec<Vec2>,
    /// The sine of the largest angle to the plane.
    largest_tilt: f64,
}

impl Projection {
    fn is_complete(&self) -> bool {
        self.spins.len() == self.size * self.size
    }

    fn add(&mut self, [x, y, z]: [f64; 3]) -> Result<(), String> {
        let site =
            || format!("the spin at ({}, {})", self.spins.len() % self.size, self.spins.len() / self.size);
        let in_plane = x.hypot(y);
        if self.is_complete() {
            return Err(format!("there are more than the {} spins that the header gives", self.spins.len()));
        } else if !(x.is_finite() && y.is_finite() && in_plane.hypot(z).is_finite()) {
            return Err(format!("{} is not finite (NaN or infinite)", site()));
        } else if [x, y, z] == [0.0; 3] {
            self.spins.push(Vec2::ZERO);
            return Ok(());
        } else if in_plane <= LEAST_IN_PLANE * z.abs() {
            return Err(format!("{} has no in-plane part", site()));
        }
        self.largest_tilt = self.largest_tilt.max(z.abs() / in_plane.hypot(z));
        // A vector that is already a unit one keeps its bits, so that our own files read back exactly.
        let length = if (in_plane - 1.0).abs() < 1e-6 { 1.0 } else { in_plane };
        self.spins.push(Vec2::new((x / length) as f32, (y / length) as f32));
        Ok(())
    }

    fn cut_short(&self) -> String {
        format!(
            "the data end after {} of {} spins; the file may be cut short",
            self.spins.len(),
            self.size * self.size
        )
    }
}

fn read_text(lines: &mut Lines, projection: &mut Projection) -> Result<(), Fault> {
    let (mut vector, mut filled) = ([0.0; 3], 0);
    while let Some(line) = lines.next()? {
        if line.trim_start().starts_with('#') && squeezed(&line).starts_with("#end:data") {
            return if projection.is_complete() && filled == 0 {
                Ok(())
            } else {
                Err(lines.fault(projection.cut_short()))
            };
        }
        let content = line.split('#').next().unwrap_or_default();
        // Spirit can put commas between the numbers. Without any point in a line that has spaces
        // between its numbers, a comma is a decimal comma.
        let commas_separate = content.contains('.') || content.split_whitespace().count() < 3;
        for word in content
            .split(|c: char| c.is_whitespace() || (commas_separate && c == ','))
            .filter(|w| !w.is_empty() && *w != ",")
        {
            let value = parse_real(word.trim_end_matches(','));
            vector[filled] =
                value.ok_or_else(|| lines.fault(format!("{} is not a finite number", quoted(word))))?;
            filled = (filled + 1) % 3;
            if filled == 0 {
                projection.add(vector).map_err(|cause| lines.fault(cause))?;
            }
        }
    }
    let unclosed = "the file ends before \"End: Data\"; it may be cut short".to_owned();
    Err(lines.fault(if projection.is_complete() { unclosed } else { projection.cut_short() }))
}

fn read_binary<const BYTES: usize>(
    lines: &mut Lines,
    projection: &mut Projection,
    check_value: f64,
    decode: impl Fn([u8; BYTES]) -> f64,
) -> Result<(), Fault> {
    let mut next = |projection: &Projection| {
        let mut bytes = [0; BYTES];
        lines
            .source
            .read_exact(&mut bytes)
            .map(|()| decode(bytes))
            .map_err(|_| Fault::new(projection.cut_short()))
    };
    if next(projection)? != check_value {
        return Err(
            lines.fault(format!("the data do not start with the check value {check_value}, little-endian"))
        );
    }
    while !projection.is_complete() {
        let vector = [next(projection)?, next(projection)?, next(projection)?];
        projection.add(vector).map_err(Fault::new)?;
    }
    let mut rest = Vec::new();
    lines.source.by_ref().take(16).read_to_end(&mut rest)?;
    if rest.trim_ascii_start().first().is_some_and(|&byte| byte != b'#') {
        return Err(Fault::new(format!(
            "there are more than the {} spins that the header gives",
            projection.spins.len()
        )));
    }
    Ok(())
}
