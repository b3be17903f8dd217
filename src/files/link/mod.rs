//! Links: settings, a built-in lesson or a whole document, after the `#` of a web address.

mod packed;
#[cfg(test)]
mod tests;

use percent_encoding::percent_decode_str;

use super::{Document, LaneEntry, Opening, View, document::FORMAT, error::quoted, fields::unknown_field};
use crate::{
    engine::{Draft, Setting, Settings, Start},
    support::named::{Named, same_name},
};

/// The built-in lessons, each with its name in links.
pub type Lessons<'a> = &'a [(&'a str, &'a Document)];

/// What a link may name beside settings.
const OWN_NAMES: [&str; 4] = ["lesson", "page", "doc", "embed"];
/// A message may repeat a piece of the link, which can be of any length.
const LONGEST_MESSAGE: usize = 400;

/// What a link opens. It has been checked whole, and names no file.
#[derive(Clone, Debug, PartialEq)]
pub struct Link {
    pub document: Document,
    /// These override the document, as flags do.
    pub settings: Draft,
    /// A page that the document has, from 0.
    pub page: Option<usize>,
}

impl Link {
    /// `None` if the address asks for nothing to be opened.
    pub fn read(address: &str, lessons: Lessons<'_>) -> Result<Option<Self>, String> {
        Self::of_parts(&parts(address), lessons).map_err(|cause| {
            let plain = cause.chars().take(LONGEST_MESSAGE).map(|c| if c.is_control() { ' ' } else { c });
            format!("This link cannot be opened: {}.", String::from_iter(plain))
        })
    }

    fn of_parts(parts: &[(String, String)], lessons: Lessons<'_>) -> Result<Option<Self>, String> {
        let (mut settings, mut document, mut page) = (Draft::default(), None, None);
        for (name, value) in parts {
            match (name.as_str(), Setting::from_name(name)) {
                ("lesson" | "doc", _) if document.is_some() => {
                    return Err("it names more than one lesson or document".into());
                }
                ("lesson", _) => document = Some(built_in(value, lessons)?),
                ("doc", _) => document = Some(packed::unpack(value)?),
                ("page", _) => page = Some(value),
                ("embed", _) if is_on(value).is_some() => {}
                ("embed", _) => return Err(format!("embed must be 1 or 0, not {}", quoted(value))),
                (_, Some(Setting::Start)) if !is_plain_start(value) => {
                    return Err(format!("start must be random or ordered in a link, not {}", quoted(value)));
                }
                (_, Some(setting)) => settings.set(setting, value).map_err(|error| error.to_string())?,
                (_, None) => return Err(unknown_field(name, &[&OWN_NAMES[..], &Setting::names()].concat())),
            }
        }
        let names_settings = settings != Draft::default();
        if document.is_none() && page.is_none() && !names_settings {
            return Ok(None);
        }
        let document = document.unwrap_or_else(|| Document::for_bare_launch(&settings));
        if names_settings && !document.steps.is_empty() {
            return Err("a lesson has its own settings, so a link to one cannot name others".into());
        }
        let page = page.map(|text| page_index(text, document.steps.len())).transpose()?;
        let link = Self { document, settings, page };
        link.opening().map(|_| Some(link))
    }

    pub fn opening(&self) -> Result<Opening, String> {
        Opening::new(self.document.clone(), None, &self.settings).map_err(|error| error.to_string())
    }
}

/// The names, in lower case, and the values after the `#`. Mail programs and course pages may have
/// wrapped the address, put it in brackets or quotes, or escaped its signs.
fn parts(address: &str) -> Vec<(String, String)> {
    let fragment = address.split_once('#').unwrap_or_default().1;
    let text = percent_decode_str(fragment).decode_utf8_lossy().replace(char::is_whitespace, "");
    let text = text.trim_end_matches(['>', '"', '\'', '”', '’', ')', '.', ',']).replace("&amp;", "&");
    let part = |part: &str| {
        let (name, value) = part.split_once('=').unwrap_or((part, ""));
        (name.to_lowercase(), value.to_owned())
    };
    text.split('&').filter(|part| !part.is_empty()).map(part).collect()
}

fn is_on(value: &str) -> Option<bool> {
    match value.to_lowercase().as_str() {
        "1" | "true" | "" => Some(true),
        "0" | "false" => Some(false),
        _ => None,
    }
}

/// Whether the address asks for no top bar. That holds even if the rest of it is damaged.
pub fn is_embedded(address: &str) -> bool {
    parts(address).iter().rfind(|(name, _)| name == "embed").and_then(|(_, value)| is_on(value)) == Some(true)
}

/// Whether this start needs nothing from a disk.
fn is_plain_start(text: &str) -> bool {
    matches!(Start::parse(text), Some(Start::Random | Start::Ordered))
}

fn built_in(name: &str, lessons: Lessons<'_>) -> Result<Document, String> {
    lessons.iter().find(|(own, _)| same_name(own, name)).map(|&(_, lesson)| lesson.clone()).ok_or_else(|| {
        let names: Vec<_> = lessons.iter().map(|&(name, _)| name).collect();
        format!("there is no lesson {}; the lessons are {}", quoted(name), names.join(", "))
    })
}

fn page_index(text: &str, pages: usize) -> Result<usize, String> {
    match text.parse::<usize>() {
        _ if pages == 0 => Err("it names a page, but no lesson".into()),
        Ok(page) if (1..=pages).contains(&page) => Ok(page - 1),
        _ => Err(format!("page must be from 1 to {pages}, not {}", quoted(text))),
    }
}

/// The address of a site, without any `#` and what follows it.
pub fn site_of(address: &str) -> &str {
    address.split('#').next().unwrap_or_default().trim()
}

/// What follows the `#` of a link to these lanes. One that began with a file or with saved spins starts at random.
pub fn to_lanes(lanes: &[Settings], view: &View) -> Result<String, String> {
    let mut view = view.clone();
    // Any slider turns the curves to its setting, even while they are out of sight.
    if !view.curves && view.follows_slider {
        view.against = View::default().against;
    }
    let view = Some(view).filter(|view| *view != View::default());
    if let ([settings], None) = (lanes, &view) {
        let parts: Vec<_> = needed(settings).map(|(setting, text)| format!("{setting}={text}")).collect();
        return Ok(parts.join("&"));
    }
    let mut document = Document { format: FORMAT, view, ..Document::default() };
    for settings in lanes {
        let mut lane = LaneEntry::default();
        for (setting, text) in needed(settings) {
            lane.settings.set(setting, &text).map_err(|error| error.to_string())?;
        }
        document.lanes.push(lane);
    }
    Ok(format!("doc={}", packed::pack(&document)?))
}

/// The settings that a link must name, with their values.
fn needed(settings: &Settings) -> impl Iterator<Item = (Setting, String)> {
    let is_needed = |setting: Setting| match setting {
        Setting::Size | Setting::Seed => true,
        Setting::Start => settings.start == Start::Ordered,
        Setting::Order => setting.applies_to(settings),
        _ => !setting.has_default(settings),
    };
    Setting::all(is_needed).map(|setting| (setting, setting.text(settings)))
}

/// What follows the `#` of a link to a lesson, which opens at `page`, counted from 0. It holds no answers.
pub fn to_lesson(lesson: &Document, page: usize, lessons: Lessons<'_>) -> Result<String, String> {
    let lesson = lesson.clone().without_answers();
    let whole = match lessons.iter().find(|&&(_, built_in)| *built_in == lesson) {
        Some((name, _)) => format!("lesson={name}"),
        None => format!("doc={}", packed::pack(&lesson)?),
    };
    Ok(if page == 0 { whole } else { format!("{whole}&page={}", page + 1) })
}
