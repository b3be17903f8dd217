//! What the window remembers from one start to the next.

use std::path::{Path, PathBuf};

use egui::{Context, ThemePreference};
use serde::{Deserialize, Serialize};
use strum::{Display, IntoStaticStr, VariantArray};

use crate::{
    files::{Palette, atomic, ron_text},
    platform::disk,
    support::named::serde_by_name,
};

const FORMAT: u32 = 1;
const MOST_RECENT: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Display, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub enum ThemeChoice {
    System,
    Light,
    Dark,
}

serde_by_name!(ThemeChoice);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Preferences {
    format: u32,
    pub size: (f32, f32),
    pub theme: ThemeChoice,
    pub palette: Palette,
    pub recent: Vec<PathBuf>,
    /// The address of the site that links lead to.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub site: Option<String>,
    /// Where to save. A file that cannot be read, perhaps from a newer version, is left as it is.
    #[serde(skip)]
    file: Option<PathBuf>,
}

impl Default for Preferences {
    fn default() -> Self {
        Self {
            format: FORMAT,
            size: (1366.0, 768.0),
            theme: ThemeChoice::System,
            palette: Palette::Wheel,
            recent: Vec::new(),
            site: None,
            file: None,
        }
    }
}

impl Preferences {
    pub const SMALLEST_SIZE: (f32, f32) = (1000.0, 600.0);

    pub fn load(file: Option<PathBuf>) -> Self {
        let saved = file
            .as_deref()
            .filter(|file| disk::exists(file))
            .map(|file| ron_text::read::<Self>(file, FORMAT));
        let Ok(saved) = saved.unwrap_or(Ok(Self::default())) else { return Self::default() };
        let within = |side: f32, least: f32| side.clamp(least, 8_000.0);
        Self {
            size: (within(saved.size.0, Self::SMALLEST_SIZE.0), within(saved.size.1, Self::SMALLEST_SIZE.1)),
            file,
            ..saved
        }
    }

    /// These are conveniences, so a failure to save them is not worth an interruption.
    pub fn save(&self) {
        if let Some((file, folder)) = self.file.as_deref().and_then(|file| Some((file, file.parent()?))) {
            atomic::create_folder(folder).and_then(|()| ron_text::save(file, self)).ok();
        }
    }

    pub fn theme(&self) -> ThemePreference {
        match self.theme {
            ThemeChoice::System => ThemePreference::System,
            ThemeChoice::Light => ThemePreference::Light,
            ThemeChoice::Dark => ThemePreference::Dark,
        }
    }

    pub fn set_theme(&mut self, ctx: &Context, theme: ThemeChoice) {
        self.theme = theme;
        ctx.set_theme(self.theme());
        self.save();
    }

    pub fn set_site(&mut self, site: String) {
        self.site = Some(site);
        self.save();
    }

    pub fn add_recent(&mut self, path: &Path) {
        // RON holds only paths that are text.
        let Some(path) = disk::absolute(path).ok().filter(|path| path.to_str().is_some()) else {
            return;
        };
        self.recent.retain(|known| *known != path);
        self.recent.insert(0, path);
        self.recent.truncate(MOST_RECENT);
        self.save();
    }

    /// Notes the size and the palette, and saves them once they have held still for a second.
    pub fn observe(&mut self, ctx: &Context, palette: Palette) {
        let id = egui::Id::unique("preferences changed");
        let now = ctx.input(|input| input.time);
        let is_fullscreen = ctx.input(|input| input.viewport().fullscreen == Some(true));
        let size = if is_fullscreen {
            self.size
        } else {
            (ctx.viewport_rect().size() * ctx.zoom_factor()).round().into()
        };
        if (size, palette) != (self.size, self.palette) {
            self.size = size;
            self.palette = palette;
            ctx.data_mut(|data| data.insert_temp(id, now));
        }
        match ctx.data(|data| data.get_temp::<f64>(id)) {
            Some(changed) if now < changed + 1.0 => ctx.request_repaint_after_secs(0.5),
            Some(_) => {
                ctx.data_mut(|data| data.remove::<f64>(id));
                self.save();
            }
            None => {}
        }
    }
}
