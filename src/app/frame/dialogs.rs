//! Asking for a file: by the desktop's dialog, or where there is none, by a typed path.

use std::{
    path::{Path, PathBuf},
    time::Duration,
};

use crossbeam_channel::Receiver;
use egui::{Context, DragValue, Key, TextEdit, Ui};

use super::{
    Action, Sharing,
    purpose::{ExportSizes, Purpose},
};
use crate::{
    app::widgets::{self, export::Export},
    files::{PICTURE_WIDTHS, link, prose::is_web_address},
    platform::clock,
    platform::{IS_BROWSER, Threads, disk},
};

/// Nobody cancels a dialog this quickly, so one that ends sooner never opened.
const QUICKEST_CANCEL: Duration = Duration::from_millis(500);
/// The button that leads on to writing a file.
const WRITE: &str = if IS_BROWSER { "Download" } else { "Choose a file…" };

enum Dialog {
    /// The size of a picture or a movie.
    Sizes(Export),
    Native(Purpose, Receiver<Result<NativeAnswer, String>>),
    Typed(Purpose, String),
    /// Whether to write over a file that is there.
    Replace(Purpose, PathBuf),
    /// The student's name, and the numbers of the questions that have no answer.
    Name(String, Vec<usize>),
    /// Whether to do this although answers would be lost.
    Unsaved(Action),
    /// The address of the site that links lead to.
    Site(Address),
    /// A link to open.
    Link(Address),
    Sharing(Sharing),
}

/// One that is being typed.
#[derive(Default)]
struct Address {
    text: String,
    /// Why it was not accepted.
    refusal: Option<String>,
}

struct NativeAnswer {
    path: Option<PathBuf>,
    lasted: Duration,
}

enum Answer {
    Confirm,
    Cancel,
}

/// At most one is open.
pub struct Dialogs {
    pub sizes: ExportSizes,
    has_native: bool,
    open: Option<Dialog>,
}

impl Dialogs {
    pub fn new(has_native: bool) -> Self {
        Self { sizes: ExportSizes::default(), has_native, open: None }
    }

    pub fn is_open(&self) -> bool {
        self.open.is_some()
    }

    pub fn is_confirming(&self) -> bool {
        matches!(self.open, Some(Dialog::Unsaved(_)))
    }

    pub fn ask(&mut self, purpose: Purpose, threads: &Threads) {
        match purpose {
            _ if self.is_open() => {}
            Purpose::Export(export) if export.is_picture() || export.is_movie() => {
                self.open = Some(Dialog::Sizes(export))
            }
            _ => self.ask_for_path(purpose, threads),
        }
    }

    pub fn ask_for_name(&mut self, student: String, unanswered: Vec<usize>) {
        self.open.get_or_insert(Dialog::Name(student, unanswered));
    }

    pub fn confirm_loss_of_answers(&mut self, action: Action) {
        self.open.get_or_insert(Dialog::Unsaved(action));
    }

    pub fn ask_for_site(&mut self, text: String) {
        self.open.get_or_insert(Dialog::Site(Address { text, refusal: None }));
    }

    pub fn ask_for_link(&mut self) {
        self.open.get_or_insert(Dialog::Link(Address::default()));
    }

    pub fn share(&mut self, sharing: Sharing) {
        self.open.get_or_insert(Dialog::Sharing(sharing));
    }

    fn ask_for_path(&mut self, purpose: Purpose, threads: &Threads) {
        if !self.has_native {
            let suggested =
                purpose.suggestion().and_then(|name| disk::absolute(name.as_ref()).ok()).unwrap_or_default();
            self.open = Some(Dialog::Typed(purpose, suggested.display().to_string()));
            return;
        }
        let (answer, asked) = (
            crate::platform::dialog::ask_for_file(
                purpose.title(),
                &purpose.extensions(),
                purpose.suggestion(),
            ),
            clock::now(),
        );
        let wait = move |_: &_| Ok(NativeAnswer { path: answer(), lasted: clock::since(asked) });
        self.open = Some(Dialog::Native(purpose, threads.spawn("dialog", wait)));
    }

    /// Returns what to do, once a dialog has been answered.
    pub fn show(&mut self, ctx: &Context, threads: &Threads) -> Option<Action> {
        match self.open.take()? {
            Dialog::Sizes(export) => match show_sizes(ctx, &export, &mut self.sizes) {
                None => self.open = Some(Dialog::Sizes(export)),
                Some(Answer::Confirm) => self.ask_for_path(Purpose::Export(export), threads),
                Some(Answer::Cancel) => {}
            },
            Dialog::Native(purpose, answer) => match answer.try_recv() {
                Err(_) => self.open = Some(Dialog::Native(purpose, answer)),
                Ok(Ok(NativeAnswer { path: Some(path), .. })) => {
                    // The desktop has asked only about the name as it was typed, perhaps with no extension.
                    let completed = purpose.completed(path.clone());
                    if completed == path {
                        return Some(Action::UseFile(path, purpose));
                    }
                    return self.unless_in_the_way(ctx, completed, purpose);
                }
                Ok(Ok(NativeAnswer { lasted, .. })) if lasted > QUICKEST_CANCEL || IS_BROWSER => {}
                Ok(_) => {
                    self.has_native = false;
                    self.ask_for_path(purpose, threads);
                    ctx.request_repaint();
                }
            },
            Dialog::Typed(purpose, mut text) => match show_typed(ctx, &purpose, &mut text) {
                Some(Answer::Confirm) if !text.trim().is_empty() => {
                    return self.unless_in_the_way(ctx, purpose.completed(text.trim().into()), purpose);
                }
                Some(Answer::Cancel) => {}
                _ => self.open = Some(Dialog::Typed(purpose, text)),
            },
            Dialog::Replace(purpose, path) => match show_replace(ctx, &purpose, &path) {
                None => self.open = Some(Dialog::Replace(purpose, path)),
                Some(Answer::Confirm) => return Some(Action::UseFile(path, purpose)),
                Some(Answer::Cancel) => {}
            },
            Dialog::Name(mut student, unanswered) => match show_name(ctx, &mut student, &unanswered) {
                Some(Answer::Confirm) if !student.trim().is_empty() => {
                    self.ask_for_path(Purpose::HandIn { student: student.trim().into() }, threads);
                }
                Some(Answer::Cancel) => {}
                _ => self.open = Some(Dialog::Name(student, unanswered)),
            },
            Dialog::Unsaved(action) => match show_unsaved(ctx) {
                None => self.open = Some(Dialog::Unsaved(action)),
                Some(Answer::Confirm) => return Some(action),
                Some(Answer::Cancel) => {}
            },
            Dialog::Site(mut site) => {
                let answer = show_site(ctx, &mut site);
                return self.take_address(answer, site, Dialog::Site, using_site);
            }
            Dialog::Link(mut address) => {
                let answer = show_link(ctx, &mut address);
                return self.take_address(answer, address, Dialog::Link, Action::following);
            }
            Dialog::Sharing(sharing) => {
                let (stays_open, action) = sharing.show(ctx);
                self.open = stays_open.then_some(Dialog::Sharing(sharing));
                return action;
            }
        }
        None
    }

    /// The dialog stays open until `read` accepts the address, or it is cancelled.
    fn take_address(
        &mut self,
        answer: Option<Answer>,
        mut address: Address,
        dialog: fn(Address) -> Dialog,
        read: fn(&str) -> Result<Action, String>,
    ) -> Option<Action> {
        match answer {
            Some(Answer::Confirm) => match read(&address.text) {
                Ok(action) => return Some(action),
                Err(refusal) => address.refusal = Some(refusal),
            },
            Some(Answer::Cancel) => return None,
            None => {}
        }
        self.open = Some(dialog(address));
        None
    }

    /// Asks first, if writing to `path` would replace a file.
    fn unless_in_the_way(&mut self, ctx: &Context, path: PathBuf, purpose: Purpose) -> Option<Action> {
        if purpose.suggestion().is_none() || !disk::is_file(&path) {
            return Some(Action::UseFile(path, purpose));
        }
        self.open = Some(Dialog::Replace(purpose, path));
        ctx.request_repaint();
        None
    }

    /// Answers the typed dialog as the desktop's would be answered.
    #[cfg(test)]
    pub fn answer_natively(&mut self, path: PathBuf) {
        let Some(Dialog::Typed(purpose, _)) = self.open.take() else { panic!("no path is asked for") };
        let (sender, answer) = crossbeam_channel::bounded(1);
        sender.send(Ok(NativeAnswer { path: Some(path), lasted: Duration::MAX })).ok();
        self.open = Some(Dialog::Native(purpose, answer));
    }
}

/// `contents` returns the label of the button that confirms.
fn modal(ctx: &Context, title: &str, contents: impl FnOnce(&mut Ui) -> &'static str) -> Option<Answer> {
    let mut answer = None;
    let modal = widgets::modal(ctx, "dialog").show(ctx, |ui| {
        ui.set_width(widgets::modal_room(ctx).x.min(460.0));
        ui.heading(title);
        let confirm = egui::Button::new(contents(ui)).selected(true);
        ui.add_space(6.0);
        ui.horizontal(|ui| {
            if ui.add(confirm).clicked() || ui.input(|input| input.key_pressed(Key::Enter)) {
                answer = Some(Answer::Confirm);
            }
            if ui.button("Cancel").clicked() {
                answer.get_or_insert(Answer::Cancel);
            }
        });
    });
    answer.or(modal.should_close().then_some(Answer::Cancel))
}

fn show_sizes(ctx: &Context, export: &Export, sizes: &mut ExportSizes) -> Option<Answer> {
    modal(ctx, Purpose::Export(export.clone()).title(), |ui| {
        let mut number = |label: &str, value: &mut u32, range| {
            ui.horizontal(|ui| {
                let field = ui.add(DragValue::new(value).range(range));
                widgets::name(&field.labelled_by(ui.label(label).id), label);
            });
        };
        if export.is_movie() {
            let width =
                if export.is_of_race() { &mut sizes.race_movie_width } else { &mut sizes.movie_width };
            number("pixels wide", width, PICTURE_WIDTHS);
            number("frames", &mut sizes.movie_frames, 1..=10_000);
        } else {
            number("pixels wide", &mut sizes.picture_width, PICTURE_WIDTHS);
        }
        let shown =
            if export.is_of_race() { "every lane and the scoreboard" } else { "all of the selected lane" };
        widgets::note(ui, &format!("It shows {shown}, in the present view, theme and colours."));
        WRITE
    })
}

fn focused_field(ui: &mut Ui, field: TextEdit<'_>, name: &str) {
    let field = ui.add(field.id_salt(name).desired_width(f32::INFINITY));
    widgets::name(&field, name);
    if ui.memory(|memory| memory.focused().is_none()) {
        field.request_focus();
    }
}

fn show_name(ctx: &Context, student: &mut String, unanswered: &[usize]) -> Option<Answer> {
    modal(ctx, "Hand in", |ui| {
        widgets::note(ui, "This saves your answers and curves in a small file, to send to your teacher.");
        focused_field(ui, TextEdit::singleline(student).hint_text("Your name").char_limit(60), "Your name");
        if !unanswered.is_empty() {
            let numbers: Vec<_> = unanswered.iter().map(usize::to_string).collect();
            let questions = if numbers.len() == 1 { "question" } else { "questions" };
            let text = format!("You have not answered {questions} {}.", numbers.join(", "));
            ui.colored_label(widgets::Colours::of(ui).caution, text);
        }
        WRITE
    })
}

fn using_site(text: &str) -> Result<Action, String> {
    let site = link::site_of(text);
    if !is_web_address(site) {
        return Err("The address must begin with https:// or http://, and have no spaces.".into());
    }
    Ok(Action::UseSite(site.into()))
}

fn address_field(ui: &mut Ui, address: &mut Address, name: &str, example: &str) {
    focused_field(ui, TextEdit::singleline(&mut address.text).hint_text(example), name);
    if let Some(refusal) = &address.refusal {
        ui.colored_label(widgets::Colours::of(ui).bad, refusal);
    }
}

fn show_site(ctx: &Context, site: &mut Address) -> Option<Answer> {
    modal(ctx, "Where should links lead?", |ui| {
        widgets::note(ui, "Give the address at which dipolab runs in a browser. It is remembered.");
        address_field(ui, site, "Site", "https://example.org/dipolab/");
        "Copy link"
    })
}

fn show_link(ctx: &Context, address: &mut Address) -> Option<Answer> {
    modal(ctx, "Open a link", |ui| {
        address_field(ui, address, "Link", "https://example.org/dipolab/#size=48");
        "Open link"
    })
}

fn show_unsaved(ctx: &Context) -> Option<Answer> {
    modal(ctx, "Your answers are not saved", |ui| {
        ui.label("To keep them, cancel, and then hand in or save.");
        "Lose the answers"
    })
}

fn show_typed(ctx: &Context, purpose: &Purpose, text: &mut String) -> Option<Answer> {
    modal(ctx, purpose.title(), |ui| {
        widgets::note(
            ui,
            "This desktop offers no file dialog. Type a path, or drop a file on the window to open it.",
        );
        focused_field(ui, TextEdit::singleline(text), "Path");
        if purpose.suggestion().is_some() { "Save file" } else { "Open file" }
    })
}

fn show_replace(ctx: &Context, purpose: &Purpose, path: &Path) -> Option<Answer> {
    modal(ctx, purpose.title(), |ui| {
        ui.label(format!("{} already exists.", path.display()));
        "Replace file"
    })
}
