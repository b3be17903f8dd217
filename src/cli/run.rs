//! `dipolab run`.

use std::{
    io::ErrorKind,
    sync::atomic::Ordering::Relaxed,
    time::{Duration, Instant},
};

use super::{
    Failure,
    args::{Outputs, RunArgs, command_to_resume},
    beginning::begin,
    outputs::{Filming, is_same_file},
    table,
    terminal::{self, Bar},
};
use crate::{
    engine::{Run, Setting, Start, Summary, run::MOST_SAVED_ROWS},
    files::{FileError, Lock, Stream, atomic, checkpoint},
};

const DRAW_EVERY: Duration = Duration::from_millis(50);

/// A run with its outputs, and what has gone wrong so far.
struct Runner<'a> {
    run: Run,
    outputs: &'a Outputs,
    filming: Option<Filming>,
    /// Each has been printed.
    warnings: Vec<String>,
    failures: Vec<FileError>,
}

pub fn run(args: &RunArgs) -> Result<(), Failure> {
    let lock = args.outputs.lock()?;
    let ((run, warning), outputs) = (begin(args)?, &args.outputs);
    let mut runner = Runner { run, outputs, filming: None, warnings: Vec::new(), failures: Vec::new() };
    if let Some(warning) = warning {
        runner.warn(&warning);
    }
    if let Some(cause) = lock.as_ref().and_then(Lock::failure) {
        runner.warn(&format!("cannot lock the checkpoint: {cause}; see that no second run uses it"));
    }
    if let (Start::File(start), Some(end)) = (&runner.run.simulation.settings().start, &outputs.save_spins)
        && is_same_file(start, end)
        && args.settings.draft()?.get(Setting::Seed).is_some()
    {
        runner.warn(
            "passes over one spin file with the same --seed draw the same random numbers, and can give the same \
             sample twice; give each its own seed, or use --checkpoint or `scan --chain`",
        );
    }
    runner.prepare()?;
    runner.work()?;
    runner.finish()
}

impl Runner<'_> {
    fn warn(&mut self, warning: &str) {
        if !self.warnings.iter().any(|earlier| earlier == warning) {
            terminal::warn(warning);
            self.warnings.push(warning.to_owned());
        }
    }

    fn prepare(&mut self) -> Result<(), FileError> {
        let (outputs, measured) = (self.outputs, self.run.simulation.moments().cycles());
        let rows = self.run.series.take().unwrap_or_default();
        let lacks_rows = outputs.wants_series() && (rows.len() as u64) < measured;
        if lacks_rows {
            self.warn(
                "the checkpoint does not hold all its rows, so the series is shorter than the averages",
            );
        }
        // A finished job that is started once more keeps the files that it could not make again.
        let is_done = outputs.resume && measured > 0 && self.run.is_finished();
        let keeps_series = is_done && lacks_rows && outputs.series.as_ref().is_none_or(|path| path.is_file());
        let wants_rows = outputs.wants_series() || outputs.checkpoint.is_some();
        self.run.series = (wants_rows && !keeps_series).then_some(rows);
        if let Some(path) = outputs.movie.as_ref().filter(|path| !(is_done && path.is_file())) {
            self.filming = Some(Filming::new(path, outputs, &self.run)?);
        }
        Ok(())
    }

    fn work(&mut self) -> Result<(), Failure> {
        let (interrupted, bar) = (terminal::watch_for_interrupt(), Bar::new());
        let (began, total) = (Instant::now(), self.run.sweeps_left());
        // A stream cannot take back what it was given, so it gets only the last checkpoint.
        let periodic = self.outputs.checkpoint_file();
        let mut timer = checkpoint::Timer::new(self.outputs.saving.interval());
        let mut next_drawing = began;
        while !self.run.is_finished() {
            if interrupted.load(Relaxed) {
                return Err(self.interruption());
            }
            if self.run.step()
                && let Some(Err(failure)) =
                    self.filming.as_mut().map(|filming| filming.after_cycle(&self.run))
            {
                self.failures.push(failure);
                self.filming = None;
            }
            let now = Instant::now();
            if now < next_drawing {
                continue;
            }
            next_drawing = now + DRAW_EVERY;
            let (done, seconds) = (1.0 - self.run.sweeps_left() / total, began.elapsed().as_secs_f64());
            let what = if self.run.warmup_cycles_left > 0 { "warming up" } else { "measuring" };
            bar.show(done, what, (seconds > 0.5 && done > 0.0).then(|| seconds * (1.0 / done - 1.0)));
            if !self.outputs.wants_series() {
                self.run.series.take_if(|rows| rows.len() > MOST_SAVED_ROWS);
            }
            // The disk may have room again by the end, so the run goes on.
            if let Some(Err(failure)) = periodic.map(|path| timer.save_if_due(path, &self.run)) {
                self.warn(&failure.to_string());
            }
        }
        Ok(())
    }

    fn interruption(&self) -> Failure {
        let Some(path) = &self.outputs.checkpoint else { return Failure::Other("interrupted".into()) };
        if let Err(failure) = atomic::save_or_keep(path, |path| checkpoint::save(path, &self.run)) {
            return failure.into();
        }
        Failure::Other(match Stream::at(path) {
            Some(_) => "interrupted".into(),
            None if self.outputs.resume => "interrupted; the same command carries on".into(),
            None => format!("interrupted; `{}` carries on", command_to_resume(path)),
        })
    }

    fn finish(self) -> Result<(), Failure> {
        let Self { run, outputs, filming, warnings, mut failures } = self;
        failures.extend(outputs.save(&run));
        failures.extend(filming.and_then(|filming| filming.finish(&run).err()));
        let mut summary = run.simulation.summary();
        let unprinted = summary.warnings.len();
        summary.warnings.extend(warnings);
        let printed = print(&summary, outputs);
        for warning in &summary.warnings[..unprinted] {
            terminal::warn(warning);
        }
        // After `| head`, nobody misses the rest of standard output.
        failures.retain(|failure| {
            !matches!(failure, FileError::Output { path, cause }
                if cause.kind() == ErrorKind::BrokenPipe && Stream::at(path) == Some(Stream::Output))
        });
        match failures.iter().map(FileError::to_string).reduce(|a, b| format!("{a}; {b}")) {
            Some(failures) => Err(Failure::Other(failures)),
            None => printed,
        }
    }
}

fn print(summary: &Summary, outputs: &Outputs) -> Result<(), Failure> {
    let text = if outputs.json { terminal::json(summary)? } else { table::of_summary(summary) };
    if outputs.prints_an_image() {
        terminal::say(&text);
        return Ok(());
    }
    terminal::print(&text)
}
