//! The readers on clean, untidy and broken input, and files there and back.

mod documents;
mod foreign_tables;
mod properties;
mod spins;
mod writing;

use std::{fs, io::Cursor};

use proptest::prelude::*;

use super::{spin_data::SpinData, *};
use crate::{
    engine::{Draft, EndOf, Run, Setting, Simulation},
    model::{Geometry, Lattice, Shape, Site, Vec2, plain},
    sampler::{Algorithm, BoxField, FarSampler},
    support::{named::Named, testing::seeded},
};

const CSV: &str = include_str!("../../../tests/fixtures/spins.csv");
const OVF: &[u8] = include_bytes!("../../../tests/fixtures/spins-1.ovf");
const CHECKPOINT: &str = include_str!("../../../tests/fixtures/checkpoint-1.ron");
const LESSON: &str = include_str!("../../../tests/fixtures/lesson-1.ron");

fn source(bytes: impl Into<Vec<u8>>) -> text::Source {
    Box::new(Cursor::new(bytes.into()))
}

fn encodings(text: &str) -> Vec<Vec<u8>> {
    let wide = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let marked = format!("\u{feff}{text}");
    vec![
        marked.clone().into(),
        wide(&marked, u16::to_le_bytes),
        wide(&marked, u16::to_be_bytes),
        wide(text, u16::to_le_bytes),
        encoding_rs::WINDOWS_1252.encode(text).0.into(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        text.trim_end().into(),
    ]
}

/// A line for each site of the clean file, from its indices and its angle.
fn table(top: &str, row: impl Fn(Site, f64) -> String) -> String {
    let spins = spins_csv::read(source(CSV)).unwrap().spins;
    spins.geometry().sites().fold(top.into(), |text, site| text + &row(site, spins[site].angle()) + "\n")
}

fn complaint<T>(result: Result<T, Fault>) -> String {
    result.err().expect("a fault").in_file("f".as_ref()).to_string()
}
