//! A document as one word of a link: the format, a full stop, and base64url of its RON in a zlib stream.
//! The stream's checksum tells a damaged link from a whole one.

use std::io::{Cursor, Read};

use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use flate2::{
    Compression,
    read::{ZlibDecoder, ZlibEncoder},
};

use super::is_plain_start;
use crate::{
    engine::Setting,
    files::{Document, Fault, error::quoted, ron_text},
};

const FORMAT: u32 = 1;
/// Of the RON text, in bytes.
pub const LARGEST_UNPACKED: usize = 1 << 20;
const DAMAGED: &str = "it is damaged or cut short";

pub fn pack(document: &Document) -> Result<String, String> {
    check_contents(document)?;
    let text = ron_text::to_shortest(document).map_err(|error| error.to_string())?;
    check_length(text.len())?;
    pack_text(text.as_bytes())
}

pub fn pack_text(text: &[u8]) -> Result<String, String> {
    let mut bytes = Vec::new();
    ZlibEncoder::new(text, Compression::best()).read_to_end(&mut bytes).map_err(|error| error.to_string())?;
    Ok(format!("{FORMAT}.{}", URL_SAFE_NO_PAD.encode(bytes)))
}

pub fn unpack(word: &str) -> Result<Document, String> {
    let (format, data) = word.split_once('.').ok_or(DAMAGED)?;
    Fault::check_format(format.parse().or(Err(DAMAGED))?, FORMAT).map_err(|fault| fault.cause)?;
    let bytes = URL_SAFE_NO_PAD.decode(data.trim_end_matches('=')).or(Err(DAMAGED))?;
    let mut text = Vec::new();
    ZlibDecoder::new(&bytes[..]).take(LARGEST_UNPACKED as u64 + 1).read_to_end(&mut text).or(Err(DAMAGED))?;
    check_length(text.len())?;
    let document = Document::parse(Box::new(Cursor::new(text))).map_err(|fault| fault.cause)?;
    check_contents(&document)?;
    Ok(document.without_answers())
}

fn check_length(bytes: usize) -> Result<(), String> {
    if bytes > LARGEST_UNPACKED {
        return Err(format!("its document is larger than the limit of {} MiB", LARGEST_UNPACKED >> 20));
    }
    Ok(())
}

/// Refuses start files, and all the records of earlier runs, since each of those may name a file too.
fn check_contents(document: &Document) -> Result<(), String> {
    let lanes = || document.lanes.iter().chain(document.steps.iter().flat_map(|step| &step.lanes));
    if document.worksheet.is_some()
        || document.curves != Default::default()
        || lanes().any(|lane| lane.checkpoint.is_some())
    {
        return Err("a link cannot hold a worksheet, curves or a checkpoint".into());
    }
    let of_steps = document.steps.iter().map(|step| &step.settings);
    let drafts = lanes().map(|lane| &lane.settings).chain(of_steps).chain([&document.settings]);
    match drafts.filter_map(|draft| draft.get(Setting::Start)).find(|start| !is_plain_start(start)) {
        Some(start) => Err(format!("a link cannot name a file, and {} is one", quoted(start))),
        None => Ok(()),
    }
}
