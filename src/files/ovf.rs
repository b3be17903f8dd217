//! OVF, the vector field format of OOMMF, mumax3, Spirit and Ubermag. We write 2.0, and read 1.0 too.

use std::{
    collections::BTreeMap,
    io::{self, Read, Write},
};

use super::{
    Fault,
    error::quoted,
    projection::Projection,
    spin_data::{Remarks, SpinData},
    text::{Lines, Source, parse_number},
};
use crate::{
    engine::Settings,
    model::{Geometry, Grid, Lattice, Shape, Spins, Vec2},
    support::{named::Named, number::parse_whole},
};

/// The version of what we put in the `Desc` lines. A reader of format 1 would take any sample for a whole periodic
/// triangular lattice, so only that is still written as format 1.
const FORMAT: u32 = 2;
const PATTERN_NOTE: &str = "dipolab lattice and shape ";
const FORMAT_NOTE: &str = "dipolab format ";
/// How the first line of OVF 1.0 begins, without spaces and in lower case. Its early revisions were called 0.99 and 0.0a0.
const VERSION_1: [&str; 3] = ["oommf:rectangularmeshv1", "oommf:rectangularmeshv0", "oommfovf1"];
/// The entries of a header that the reader uses.
const KEYS: &[&str] =
    &["xnodes", "ynodes", "znodes", "valuedim", "valuemultiplier", "meshtype", "segmentcount"];

pub fn place_of_node(geometry: Geometry) -> &'static str {
    match geometry.grid() {
        Grid::Square => "i*(1, 0) + j*(0, 1)",
        Grid::Triangular => "i*(1, 0) + j*(1/2, sqrt(3)/2)",
    }
}

/// One rectangular segment in binary. The nodes are the lattice indices, a nanometre apart.
pub fn write(out: &mut dyn Write, spins: &Spins, settings: &Settings) -> io::Result<()> {
    let (geometry, size) = (spins.geometry(), spins.geometry().size());
    let is_plain = geometry == Geometry::triangular(size) && spins.count() == geometry.site_count();
    let (format, Geometry { lattice, shape, .. }) = (if is_plain { 1 } else { FORMAT }, geometry);
    let place = place_of_node(geometry);
    // In OVF, "##" starts a comment, and some readers split a line at every colon.
    let made_by = settings.provenance().replace(['#', ':'], "_");
    write!(
        out,
        "# OOMMF OVF 2.0\n# Segment count: 1\n# Begin: Segment\n# Begin: Header\n# Title: dipolab spins\n\
         # Desc: {FORMAT_NOTE}{format}\n# Desc: {made_by}\n# Desc: {PATTERN_NOTE}{lattice} {shape}\n\
         # Desc: node (i, j) lies at {place}\n\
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
pub fn read(source: Source) -> Result<SpinData, Fault> {
    let mut lines = Lines::new(source)?;
    let header = Header::read(&mut lines)?;
    let (size, components) = (header.size()?, header.components()?);
    let sign = header.sign()?;
    let mut data = Data { size, components, sign, spins: Vec::new(), projection: Projection::default() };
    match header.data.as_str() {
        "text" | "csv" => read_text(&mut lines, &mut data)?,
        "binary4" => {
            read_binary(&mut lines, &mut data, 1_234_567.0, |bytes| f32::from_le_bytes(bytes).into())?
        }
        "binary8" => read_binary(&mut lines, &mut data, 123_456_789_012_345.0, f64::from_le_bytes)?,
        other => {
            return Err(lines
                .fault(format!("the data are {}; they must be text, binary 4 or binary 8", quoted(other))));
        }
    }

    let segments =
        header.values.get("segmentcount").and_then(|(count, _)| count.parse::<u64>().ok()).unwrap_or(1);
    let mut notes = data.projection.notes().map_err(Fault::new)?;
    notes.extend((segments > 1).then(|| format!("only the first of {segments} segments was read")));
    let spins = Spins::from_vec(data.spins).map_err(Fault::new)?;
    Ok(SpinData {
        pattern: header.pattern,
        has_unknown_axes: header.pattern.is_none(),
        remarks: Remarks { notes, ..Remarks::default() },
        ..spins.into()
    })
}

/// Whether this is the first line of an OVF file, of any version.
pub fn is_first_line(line: &str) -> bool {
    let line = normalised(line);
    line.starts_with("#oommfovf") || (line.starts_with("#oommf:") && line.contains("meshv"))
}

/// Names and keywords in OVF ignore case and spaces.
fn normalised(text: &str) -> String {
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
            let begins = |starts: &[&str]| starts.iter().any(|start| normalised(content).starts_with(start));
            if !identified && begins(&VERSION_1) {
                values.insert("valuedim".to_owned(), ("3".to_owned(), lines.number));
            } else if !identified && !begins(&["oommfovf2"]) {
                let found = quoted(&line);
                return Err(lines.fault(format!(
                    "expected \"# OOMMF OVF 2.0\" or \"# OOMMF: rectangular mesh v1.0\", but found {found}"
                )));
            }
            identified = true;
            let Some((key, value)) = content.split_once(':') else { continue };
            match (normalised(key).as_str(), normalised(value)) {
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
                (key, value) if KEYS.contains(&key) => {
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

    /// An entry as a whole number, with its line.
    fn whole(&self, key: &str) -> Result<(u64, usize), Fault> {
        let (text, line) =
            self.values.get(key).ok_or_else(|| Fault::new(format!("the header has no {key}")))?;
        let fault = || Fault::at(*line, format!("{key} must be a whole number, not {}", quoted(text)));
        Ok((parse_whole(text).ok_or_else(fault)?, *line))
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
        Ok(x as usize)
    }

    /// The sign of the factor by which OVF 1.0 scales every value.
    fn sign(&self) -> Result<f64, Fault> {
        let Some((text, line)) = self.values.get("valuemultiplier") else { return Ok(1.0) };
        let fault = || Fault::at(*line, format!("valuemultiplier must be a number, not {}", quoted(text)));
        parse_number(text).map(f64::signum).ok_or_else(fault)
    }

    fn components(&self) -> Result<usize, Fault> {
        match self.whole("valuedim")? {
            (count @ (2 | 3), _) => Ok(count as usize),
            (other, line) => {
                Err(Fault::at(line, format!("valuedim is {other}; spins need 2 or 3 components")))
            }
        }
    }
}

/// The vectors that have been read.
struct Data {
    size: usize,
    /// 2 or 3.
    components: usize,
    /// ±1, for every component.
    sign: f64,
    spins: Vec<Vec2>,
    projection: Projection,
}

impl Data {
    fn is_complete(&self) -> bool {
        self.spins.len() == self.size * self.size
    }

    fn add(&mut self, vector: [f64; 3]) -> Result<(), String> {
        let count = self.spins.len();
        if self.is_complete() {
            return Err(self.too_many());
        }
        let place = || format!("at ({}, {})", count % self.size, count / self.size);
        self.spins.push(self.projection.of(vector.map(|part| self.sign * part), place)?);
        Ok(())
    }

    fn too_many(&self) -> String {
        format!("there are more than the {} spins that the header gives", self.spins.len())
    }

    fn cut_short(&self) -> String {
        let (read, expected) = (self.spins.len(), self.size * self.size);
        format!("the data end after {read} of {expected} spins; the file may be cut short")
    }
}

fn read_text(lines: &mut Lines, data: &mut Data) -> Result<(), Fault> {
    let (mut vector, mut filled) = ([0.0; 3], 0);
    while let Some(line) = lines.next()? {
        if line.trim_start().starts_with('#') && normalised(&line).starts_with("#end:data") {
            return if data.is_complete() && filled == 0 {
                Ok(())
            } else {
                Err(lines.fault(data.cut_short()))
            };
        }
        let content = line.split('#').next().unwrap_or_default();
        // Spirit can put commas between the numbers. Without any point in a line that has spaces
        // between its numbers, a comma is a decimal comma.
        let commas_separate = content.contains('.') || content.split_whitespace().count() < data.components;
        for word in content
            .split(|c: char| c.is_whitespace() || (commas_separate && c == ','))
            .filter(|w| !w.is_empty() && *w != ",")
        {
            let value = parse_number(word.trim_end_matches(','));
            vector[filled] =
                value.ok_or_else(|| lines.fault(format!("{} is not a finite number", quoted(word))))?;
            filled = (filled + 1) % data.components;
            if filled == 0 {
                data.add(vector).map_err(|cause| lines.fault(cause))?;
            }
        }
    }
    let unclosed = "the file ends before \"End: Data\"; it may be cut short".to_owned();
    Err(lines.fault(if data.is_complete() { unclosed } else { data.cut_short() }))
}

fn read_binary<const BYTES: usize>(
    lines: &mut Lines,
    data: &mut Data,
    check_value: f64,
    decode: impl Fn([u8; BYTES]) -> f64,
) -> Result<(), Fault> {
    let mut next_bytes = |data: &Data| {
        let mut bytes = [0; BYTES];
        lines.source.read_exact(&mut bytes).map(|()| bytes).map_err(|_| Fault::new(data.cut_short()))
    };
    let value = |mut bytes: [u8; BYTES], is_big_endian: bool| {
        if is_big_endian {
            bytes.reverse();
        }
        decode(bytes)
    };
    // OVF 1.0 is big-endian and 2.0 little-endian, and the check value shows which.
    let check = next_bytes(data)?;
    let Some(is_big_endian) = [false, true].into_iter().find(|&order| value(check, order) == check_value)
    else {
        return Err(lines.fault(format!("the data do not start with the check value {check_value}")));
    };
    let mut next = |data: &Data| next_bytes(data).map(|bytes| value(bytes, is_big_endian));
    while !data.is_complete() {
        let vector = [next(data)?, next(data)?, if data.components == 3 { next(data)? } else { 0.0 }];
        data.add(vector).map_err(Fault::new)?;
    }
    let mut rest = Vec::new();
    lines.source.by_ref().take(16).read_to_end(&mut rest)?;
    if rest.trim_ascii_start().first().is_some_and(|&byte| byte != b'#') {
        return Err(Fault::new(data.too_many()));
    }
    Ok(())
}
