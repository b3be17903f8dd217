//! The command line: flags in, tables out. Not part of the library's interface.

mod allocator;
mod args;
mod beginning;
#[cfg(windows)]
mod console;
mod failure;
mod hand_ins;
mod keeping;
mod outputs;
mod report;
mod run;
mod setting_flags;
mod studies;
mod terminal;

use std::{path::Path, process::ExitCode};

use clap::{CommandFactory, Parser};

pub use self::allocator::Allocator;
use self::{
    args::{Cli, Command},
    failure::Failure,
};
use crate::{
    engine::{Draft, Start},
    files::Document,
    platform::disk,
    support::shell,
};

/// Runs the program with the arguments of the process.
pub fn main() -> ExitCode {
    #[cfg(windows)]
    console::attach();
    // A panic has printed its message, as when the system refuses a thread. It is a failure like any other.
    let outcome = std::panic::catch_unwind(|| obey(Cli::parse()));
    let status = outcome
        .map_or(ExitCode::FAILURE, |outcome| outcome.map_or_else(Failure::exit, |()| ExitCode::SUCCESS));
    crate::platform::signals::die_if_ctrl_c();
    status
}

fn obey(cli: Cli) -> Result<(), Failure> {
    match cli.command {
        #[cfg(all(windows, feature = "gui"))]
        None => console::for_window(|| open_window(cli.file.as_deref(), cli.settings.draft()?)),
        #[cfg(not(all(windows, feature = "gui")))]
        None => open_window(cli.file.as_deref(), cli.settings.draft()?),
        Some(Command::Run(args)) => run::run(&args),
        Some(Command::Scan(args)) => studies::scan(&args),
        Some(Command::Report(args)) => report::report(&args),
        Some(Command::Study(args)) => studies::study(&args),
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "dipolab", &mut script);
            terminal::print(String::from_utf8_lossy(&script).trim_end())
        }
    }
}

/// A checkpoint may have any name, even one that ends in `.csv`.
fn holds_spins(file: &Path) -> bool {
    crate::files::SpinFile::is_at(file) && !Document::read(file).is_ok_and(|saved| !saved.lanes.is_empty())
}

fn read_document(file: Option<&Path>) -> Result<Document, Failure> {
    let Some(file) = file else { return Ok(Document::default()) };
    if holds_spins(file) {
        return Err(Failure::Usage(format!(
            "{} holds spins, not settings; give it as --start {}",
            file.display(),
            shell::path(Start::File(file.into()).to_string().as_ref())
        )));
    }
    if file.extension().is_none() && !disk::exists(file) {
        let commands = "run, scan, report, study and completions, and go before any flag";
        return Err(Failure::Usage(format!(
            "{} is neither a file nor a command; the commands are {commands}",
            file.display()
        )));
    }
    Ok(Document::read(file)?)
}

fn open_window(mut file: Option<&Path>, mut flags: Draft) -> Result<(), Failure> {
    #[cfg(feature = "gui")]
    if let Some(address) =
        file.and_then(Path::to_str).filter(|text| crate::files::prose::is_web_address(text))
    {
        return open_link(address, &flags);
    }
    // A desktop's "Open with" can only name the file.
    if let Some(spins) = file.take_if(|file| holds_spins(file)) {
        flags.set(crate::engine::Setting::Start, &Start::File(spins.into()).to_string())?;
    }
    let flags = &flags;
    let document = if file.is_some() { read_document(file)? } else { Document::for_bare_launch(flags) };
    let opening =
        crate::files::Opening::new(document, file, flags).map_err(|error| Failure::of_setup(error, file))?;
    #[cfg(feature = "gui")]
    return crate::app::open(opening).map_err(Failure::Other);
    #[cfg(not(feature = "gui"))]
    Err(Failure::Other(format!(
        "this dipolab was built without the window (--no-default-features); `dipolab run` simulates {} without one",
        opening.setups[0].settings.label()
    )))
}

/// The flags join the link, whose last value of a setting holds.
#[cfg(feature = "gui")]
fn open_link(address: &str, flags: &Draft) -> Result<(), Failure> {
    let mut address = if address.contains('#') { address.to_owned() } else { format!("{address}#") };
    for setting in crate::engine::Setting::all(|_| true) {
        address.extend(flags.get(setting).map(|text| format!("&{setting}={text}")));
    }
    let none = &Draft::default();
    let opening = crate::files::Opening::new(Document::for_bare_launch(none), None, none)
        .map_err(|error| Failure::of_setup(error, None))?;
    crate::app::open(crate::files::Opening { address: Some(address), ..opening }).map_err(Failure::Other)
}

/// The window with these flags, for `benches/window.rs`. It touches no files.
#[cfg(feature = "gui")]
pub fn window_to_benchmark(
    context: &eframe::CreationContext<'_>,
    flags: &[&str],
) -> Option<Box<dyn eframe::App>> {
    let flags = Cli::try_parse_from(["dipolab"].iter().chain(flags)).ok()?.settings.draft().ok()?;
    let opening = crate::files::Opening::new(Document::for_bare_launch(&flags), None, &flags).ok()?;
    Some(Box::new(crate::app::App::new(context, opening, crate::app::AppConfig::default())))
}
