//! The program's entrances for `web/page.js` and `web/worker.js`.

use std::{io::Cursor, path::PathBuf, sync::Arc};

use egui::{Context, Ui};
use js_sys::Uint8Array;
use wasm_bindgen::prelude::*;

use super::graphics;
use crate::{
    app::{
        App, AppConfig,
        frame::{Action, Snapshot, exporting::Exporter},
    },
    engine::Draft,
    files::{Document, Opening, has_extension, ron_text},
    platform::web::{Server, disk, page},
};

/// In a Web Worker. Exports draw with the window's code, so they need this build.
#[wasm_bindgen]
pub fn serve(name: &str) -> Option<Server> {
    Server::of::<Exporter>(name)
}

/// The app, with what a page must do for it around each frame.
struct OnPage {
    app: App,
    ctx: Context,
    is_fullscreen: bool,
}

impl eframe::App for OnPage {
    fn logic(&mut self, ctx: &Context, frame: &mut eframe::Frame) {
        self.app.logic(ctx, frame);
        if self.app.session.revive_lost_lanes() {
            self.app.notices.inform("The browser ended a lane's worker. It goes on from the spins on show.");
        }
    }

    fn ui(&mut self, ui: &mut Ui, frame: &mut eframe::Frame) {
        self.app.ui(ui, frame);
        self.app.session.threads.relay();
        if std::mem::replace(&mut self.is_fullscreen, self.app.is_presenting) != self.is_fullscreen {
            page::set_fullscreen(self.is_fullscreen);
        }
    }

    fn clear_color(&self, visuals: &egui::Visuals) -> [f32; 4] {
        visuals.panel_fill.to_normalized_gamma_f32()
    }

    fn as_any_mut(&mut self) -> Option<&mut dyn std::any::Any> {
        Some(self)
    }

    fn raw_input_hook(&mut self, ctx: &Context, input: &mut egui::RawInput) {
        self.app.raw_input_hook(ctx, input);
    }
}

fn opening_of(text: String) -> Result<Opening, String> {
    let document = Document::parse(Box::new(Cursor::new(text))).map_err(|fault| fault.cause)?;
    Opening::new(document, None, &Draft::default()).map_err(|error| error.to_string())
}

#[wasm_bindgen]
pub struct Program(eframe::WebRunner);

#[wasm_bindgen]
impl Program {
    /// `site` is the page's address for links, and `kept` a session that [`Self::session`] has given.
    pub async fn start(
        canvas: web_sys::HtmlCanvasElement,
        site: String,
        kept: Option<String>,
        allows_webgpu: bool,
    ) -> Result<Self, JsValue> {
        let restored = kept.map(opening_of).transpose();
        let failure = restored.as_ref().err().cloned();
        let bare = || Opening::new(Document::for_bare_launch(&Draft::default()), None, &Draft::default());
        let opening = restored.ok().flatten().map_or_else(bare, Ok).map_err(|error| error.to_string())?;
        let config = AppConfig {
            preferences_file: Some(PathBuf::from(disk::STORED_FOLDER).join("window.ron")),
            has_native_dialogs: true,
            site: Some(site),
            ..AppConfig::default()
        };
        let backends = if allows_webgpu { wgpu::Backends::all() } else { wgpu::Backends::GL };
        let options = eframe::WebOptions {
            wgpu_options: graphics(backends, Arc::default()),
            dithering: false,
            ..Default::default()
        };
        let create = move |context: &eframe::CreationContext<'_>| {
            if let Some(state) = &context.wgpu_render_state {
                state.device.set_device_lost_callback(|_, reason| page::graphics_lost(&reason));
            }
            let mut app = App::new(context, opening, config);
            if let Some(cause) = failure {
                page::download_unreadable_session();
                app.notices
                    .show_error(format!("The last session cannot be opened, and is downloaded: {cause}"));
            }
            Ok(Box::new(OnPage { app, ctx: context.egui_ctx.clone(), is_fullscreen: false })
                as Box<dyn eframe::App>)
        };
        let runner = eframe::WebRunner::new();
        runner.start(canvas, options, Box::new(create)).await?;
        Ok(Self(runner))
    }

    fn with_app<T>(&self, act: impl FnOnce(&mut App, &Context) -> T) -> Option<T> {
        let OnPage { app, ctx, .. } = &mut *self.0.app_mut()?;
        Some(act(app, ctx))
    }

    fn change_app(&self, change: impl FnOnce(&mut App, &Context)) {
        self.with_app(|app, ctx| {
            change(app, ctx);
            app.session.threads.relay();
            ctx.request_repaint();
        });
    }

    /// As a file would hold it.
    pub fn session(&self, with_spins: bool) -> Option<String> {
        self.with_app(|App { session, live, lesson, .. }, _| {
            let snapshot = Snapshot::of(session, live.curves.curves(), lesson.as_ref(), false);
            let snapshot = if with_spins {
                snapshot.with_spins_on_show(session)
            } else {
                snapshot.without_start_files()
            };
            ron_text::compact_text(&snapshot.into_document().ok()?).ok()
        })?
    }

    pub fn open_address(&self, address: &str) {
        self.change_app(|app, ctx| app.open_address(ctx, address));
    }

    /// Opens the first document among them, or else the first file. It may name the others.
    pub fn open_files(&self, names: Vec<String>, contents: Vec<Uint8Array>) {
        let paths: Vec<_> = names.into_iter().map(PathBuf::from).collect();
        disk::receive(paths.iter().cloned().zip(contents.iter().map(Uint8Array::to_vec)));
        if let Some(path) = paths.iter().find(|path| has_extension(path, "ron")).or(paths.first()) {
            self.change_app(|app, ctx| app.act(ctx, Action::Open(path.clone())));
        }
    }

    pub fn has_unsaved_answers(&self) -> bool {
        self.with_app(|app, _| app.has_unsaved_answers()).unwrap_or_default()
    }

    pub fn inform(&self, text: String) {
        self.change_app(|app, _| app.notices.inform(text));
    }

    /// The browser has taken Escape for itself.
    pub fn left_fullscreen(&self) {
        self.change_app(|app, ctx| {
            if app.is_presenting {
                app.act(ctx, Action::TogglePresentation);
            }
        });
    }

    /// What each lane has measured so far, as JSON, for scripts that check the build.
    pub fn results(&self) -> Option<String> {
        self.with_app(|app, _| {
            let frames = app.session.lanes().iter().filter_map(|lane| lane.current_frame());
            let lanes = frames.map(|frame| {
                serde_json::json!({ "time": frame.time, "settings": frame.settings, "results": frame.watch.results })
            });
            serde_json::Value::from_iter(lanes).to_string()
        })
    }

    pub fn stop(&self) {
        self.0.destroy();
    }
}
