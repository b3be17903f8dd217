//! Asking for a file: by the desktop's dialog, or where there is none, by a typed path.

use std::{
    path::PathBuf,
    time::{Duration, Instant},
};

use crossbeam_channel::Receiver;
use egui::{Context, DragValue, Key, TextEdit, Ui};

use super::{App, exports::Export, storage::Purpose, widgets};
use crate::files::{PICTURE_WIDTHS, has_extension};

/// Nobody cancels a dialog this quickly, so one that ends sooner never opened.
const QUICKEST_CANCEL: Duration = Duration::from_millis(500);

pub enum Dialog {
    /// The size of a picture or a movie.
    Options(Export),
    /// The path, and how long the dialog lasted.
    Native(Purpose, Receiver<Result<(Option<PathBuf>, Duration), String>>),
    Typed(Purpose, String),
}

impl Purpose {
    /// The title, the extensions, and for a file to write, the stem to suggest.
    fn describe(&self) -> (&'static str, Vec<&'static str>, Option<String>) {
        match self {
            Self::Open => ("Open a session, checkpoint or lesson", vec!["ron"], None),
            Self::Import => ("Import spins", vec!["csv", "ovf"], None),
            Self::Save { .. } => ("Save the session", vec!["ron"], Some("session".into())),
            Self::Export(Export::Picture) => ("Export a picture", vec!["png"], Some("lattice".into())),
            Self::Export(Export::Movie) => ("Export a movie", vec!["gif"], Some("lattice".into())),
            Self::Export(Export::Spins(extension)) => {
                ("Export the spins", vec![extension], Some("spins".into()))
            }
            Self::Export(Export::Plot(figure, extension)) => {
                ("Export the plot", vec![extension], Some(figure.file_stem()))
            }
        }
    }

    fn suggestion(&self) -> Option<String> {
        let (_, extensions, stem) = self.describe();
        stem.map(|stem| format!("{stem}.{}", extensions[0]))
    }

    /// A file to write gets the extension of its format if it lacks it.
    fn completed(&self, mut path: PathBuf) -> PathBuf {
        let (_, extensions, stem) = self.describe();
        if stem.is_some() && !has_extension(&path, extensions[0]) {
            path.add_extension(extensions[0]);
        }
        path
    }
}

/// `Some(true)` to go on, and `Some(false)` to cancel.
fn modal(ctx: &Context, title: &str, contents: impl FnOnce(&mut Ui) -> &'static str) -> Option<bool> {
    let modal = widgets::modal(ctx, "dialog").show(ctx, |ui| {
        ui.set_width(460.0);
        ui.heading(title);
        let confirm = contents(ui);
        ui.add_space(6.0);
        let clicked = ui
            .horizontal(|ui| {
                [ui.add(egui::Button::new(confirm).selected(true)).clicked(), ui.button("Cancel").clicked()]
            })
            .inner;
        (clicked[0] || ui.input(|input| input.key_pressed(Key::Enter)))
            .then_some(true)
            .or(clicked[1].then_some(false))
    });
    modal.inner.or(modal.should_close().then_some(false))
}

impl App {
    pub(super) fn ask(&mut self, purpose: Purpose) {
        match purpose {
            _ if self.storage.has_dialog() => {}
            Purpose::Export(export @ (Export::Picture | Export::Movie)) => {
                self.storage.dialog = Some(Dialog::Options(export))
            }
            _ => self.ask_for_path(purpose),
        }
    }

    fn ask_for_path(&mut self, purpose: Purpose) {
        if !self.storage.has_native_dialogs {
            let suggested =
                purpose.suggestion().and_then(|name| std::path::absolute(name).ok()).unwrap_or_default();
            self.storage.dialog = Some(Dialog::Typed(purpose, suggested.display().to_string()));
            return;
        }
        let (title, extensions, _) = purpose.describe();
        let dialog =
            rfd::AsyncFileDialog::new().set_title(title).add_filter(extensions.join(", "), &extensions);
        // The dialog is made here, because macOS wants that on the main thread, and awaited elsewhere.
        let answer: std::pin::Pin<Box<dyn Future<Output = _> + Send>> = match purpose.suggestion() {
            Some(name) => Box::pin(dialog.set_file_name(name).save_file()),
            None => Box::pin(dialog.pick_file()),
        };
        let asked = Instant::now();
        let wait = move |_: &_| {
            Ok((
                pollster::block_on(answer).map(|file: rfd::FileHandle| file.path().to_owned()),
                asked.elapsed(),
            ))
        };
        self.storage.dialog = Some(Dialog::Native(purpose, self.session.threads.spawn("dialog", wait)));
    }

    pub(super) fn show_dialog(&mut self, ctx: &Context) {
        match self.storage.dialog.take() {
            None => {}
            Some(Dialog::Options(export)) => match self.show_options(ctx, &export) {
                None => self.storage.dialog = Some(Dialog::Options(export)),
                Some(true) => self.ask_for_path(Purpose::Export(export)),
                Some(false) => {}
            },
            Some(Dialog::Native(purpose, answer)) => match answer.try_recv() {
                Err(_) => self.storage.dialog = Some(Dialog::Native(purpose, answer)),
                Ok(Ok((Some(path), _))) => self.fulfil(ctx, purpose.clone(), purpose.completed(path)),
                Ok(Ok((None, lasted))) if lasted > QUICKEST_CANCEL => {}
                Ok(_) => {
                    self.storage.has_native_dialogs = false;
                    self.ask_for_path(purpose);
                    ctx.request_repaint();
                }
            },
            Some(Dialog::Typed(purpose, mut text)) => match show_typed(ctx, &purpose, &mut text) {
                Some(true) if !text.trim().is_empty() => {
                    self.fulfil(ctx, purpose.clone(), purpose.completed(text.trim().into()))
                }
                Some(false) => {}
                _ => self.storage.dialog = Some(Dialog::Typed(purpose, text)),
            },
        }
    }

    fn show_options(&mut self, ctx: &Context, export: &Export) -> Option<bool> {
        let (is_movie, storage) = (matches!(export, Export::Movie), &mut self.storage);
        modal(ctx, Purpose::Export(export.clone()).describe().0, |ui| {
            let mut number = |label: &str, value: &mut u32, range| {
                ui.horizontal(|ui| {
                    widgets::name(
                        &ui.add(DragValue::new(value).range(range)).labelled_by(ui.label(label).id),
                        label,
                    )
                });
            };
            number("pixels wide", &mut storage.widths[usize::from(is_movie)], PICTURE_WIDTHS);
            if is_movie {
                number("frames", &mut storage.movie_frames, 1..=10_000);
            }
            widgets::note(
                ui,
                "It shows one whole period of the selected lane, in the present theme and colours.",
            );
            "Choose a file…"
        })
    }
}

fn show_typed(ctx: &Context, purpose: &Purpose, text: &mut String) -> Option<bool> {
    modal(ctx, purpose.describe().0, |ui| {
        widgets::note(
            ui,
            "This desktop offers no file dialog. Type a path, or drop a file on the window to open it.",
        );
        let field = ui.add(TextEdit::singleline(text).desired_width(f32::INFINITY));
        widgets::name(&field, "Path");
        if ui.memory(|memory| memory.focused().is_none()) {
            field.request_focus();
        }
        match purpose.suggestion() {
            None => "Open file",
            Some(_) if purpose.completed(text.trim().into()).exists() => "Replace file",
            Some(_) => "Save file",
        }
    })
}
