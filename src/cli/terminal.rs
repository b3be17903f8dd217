//! Standard output, standard error and progress bars.

use std::io::{self, Write};

use indicatif::{ProgressBar, ProgressStyle};

use super::Failure;
use crate::engine::number::rough_duration;

/// A result, on standard output.
pub fn print(text: &str) -> Result<(), Failure> {
    writeln!(io::stdout(), "{text}").and_then(|()| io::stdout().flush()).map_err(|cause| match cause.kind() {
        io::ErrorKind::BrokenPipe => Failure::ClosedPipe,
        _ => Failure::Other(format!("cannot write to standard output: {cause}")),
    })
}

pub fn json(value: &impl serde::Serialize) -> Result<String, Failure> {
    serde_json::to_string_pretty(value).map_err(|cause| Failure::Other(cause.to_string()))
}

pub fn print_json(value: &impl serde::Serialize) -> Result<(), Failure> {
    print(&json(value)?)
}

/// A line on standard error. If that is closed, there is nowhere left to complain.
pub fn say(text: &str) {
    writeln!(io::stderr(), "{text}").ok();
}

pub fn note(text: &str) {
    say(&format!("note: {text}"));
}

pub fn warn(text: &str) {
    say(&format!("warning: {text}"));
}

/// Drawn only on a terminal, and wiped when dropped.
pub struct Bar(ProgressBar);

impl Bar {
    const STEPS: u64 = 1_000;

    pub fn new() -> Self {
        let style = ProgressStyle::with_template("{wide_bar} {percent:>3}%  {msg:48}")
            .unwrap_or_else(|_| ProgressStyle::default_bar());
        Self(ProgressBar::new(Self::STEPS).with_style(style))
    }

    pub fn is_hidden(&self) -> bool {
        self.0.is_hidden()
    }

    pub fn show(&self, fraction: f64, what: &str, seconds_left: Option<f64>) {
        self.0.set_position((fraction * Self::STEPS as f64) as u64);
        self.0.set_message(with_time_left(what, seconds_left));
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}

pub fn with_time_left(what: &str, seconds_left: Option<f64>) -> String {
    seconds_left.map_or(what.to_owned(), |seconds| format!("{what}, {} left", rough_duration(seconds)))
}
