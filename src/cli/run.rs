//! `dipolab run`.

use std::{io::ErrorKind, path::Path, sync::atomic::Ordering::Relaxed, time::Duration};

use super::{
    Failure,
    args::{Outputs, RunArgs, command_to_resume},
    beginning::begin,
    keeping::keep_series,
    outputs::{Filming, is_same_file},
    table,
    terminal::{self, Bar},
};
use crate::{
    engine::{Measurement, Run, Setting, Start, Summary, run::MOST_KEPT_ROWS},
    files::{
        FileError, atomic, checkpoint,
        series::{EarlierRows, SeriesFile, further_columns},
    },
    platform::{
        clock,
        disk::{self, Lock, Stream},
        signals,
    },
};

const DRAW_EVERY: Duration = Duration::from_millis(50);

/// A run with its outputs, and what has gone wrong so far.
struct Runner<'a> {
    run: Run,
    outputs: &'a Outputs,
    series: Option<SeriesFile>,
    filming: Option<Filming>,
    /// Each has been printed.
    warnings: Vec<String>,
    failures: Vec<FileError>,
}

pub fn run(args: &RunArgs) -> Result<(), Failure> {
    let lock = args.outputs.lock()?;
    let ((run, warning), outputs) = (begin(args)?, &args.outputs);
    let mut runner =
        Runner { run, outputs, series: None, filming: None, warnings: Vec::new(), failures: Vec::new() };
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

    fn prepare(&mut self) -> Result<(), Failure> {
        let outputs = self.outputs;
        // A finished job that is started once more keeps the files that it could not make again.
        let is_done = outputs.resume && self.run.simulation.moments().cycles() > 0 && self.run.is_finished();
        if let Some(path) = &outputs.series {
            self.open_series(path, is_done)?;
        }
        if let Some(path) = outputs.movie.as_ref().filter(|path| !(is_done && disk::is_file(path))) {
            self.filming = Some(Filming::new(path, outputs, &self.run)?);
        }
        Ok(())
    }

    fn open_series(&mut self, path: &Path, is_done: bool) -> Result<(), Failure> {
        let is_file = Stream::at(path).is_none();
        // A run that goes on with fewer columns must not cost the others.
        let is_dropped = |name: &String| self.run.series_also.iter().all(|quantity| quantity.key() != *name);
        let goes_on = is_file && self.run.simulation.moments().cycles() > 0;
        let loses_columns = goes_on && further_columns(path).iter().any(is_dropped);
        let kept = loses_columns.then(|| keep_series(path)).transpose()?;
        let files =
            is_file.then_some(path).into_iter().chain(kept.as_deref()).chain(self.run.series_file.as_deref());
        let earlier = EarlierRows::find(&self.run, 1, files);
        if !earlier.as_ref().is_some_and(|earlier| earlier.is_whole) {
            self.warn("the earlier rows are not all at hand, so the series is shorter than the averages");
            if is_file && disk::is_file(path) {
                if is_done {
                    return Ok(());
                } else if !earlier.as_ref().is_some_and(|earlier| earlier.is_in(path)) {
                    keep_series(path)?;
                }
            }
        } else if goes_on
            && !self.run.series_also.is_empty()
            && disk::is_file(path)
            && !earlier.as_ref().is_some_and(|earlier| earlier.is_in(path))
        {
            // It cannot be read, as after a spreadsheet has saved it, but only it has the further columns.
            keep_series(path)?;
        }
        if earlier.is_none() {
            // The series begins anew, and its first rows will tell its file from others.
            self.run.first_rows.clear();
        }
        if is_file {
            self.run.series_file = std::path::absolute(path).ok();
        }
        match SeriesFile::open(path, &earlier.unwrap_or_default(), &self.run, 1) {
            Ok(series) => {
                if series.has_gaps {
                    self.warn("the earlier rows were saved without some of the --series-also columns, so those cells are empty");
                }
                self.series = Some(series);
            }
            Err(failure) => self.give_up_series(failure)?,
        }
        // A run that can be resumed writes in place from the start, so that a kill leaves no hidden file.
        if self.outputs.checkpoint_file().is_some() { self.save_series() } else { Ok(()) }
    }

    /// Before each checkpoint, which must never be ahead of its rows.
    fn save_series(&mut self) -> Result<(), Failure> {
        let failure = self.series.as_mut().and_then(|series| series.save().err());
        failure.map_or(Ok(()), |failure| self.give_up_series(failure))
    }

    /// The run goes on without it, unless stopping at the last checkpoint is the only way to keep every row.
    fn give_up_series(&mut self, failure: FileError) -> Result<(), Failure> {
        self.series = None;
        let is_long = self.run.simulation.moments().cycles() + self.run.cycles_left > MOST_KEPT_ROWS as u64;
        let is_file = self.outputs.series.as_deref().is_some_and(|path| Stream::at(path).is_none());
        if let Some(path) = self.outputs.checkpoint_file().filter(|_| is_long && is_file) {
            return Err(Failure::Other(format!(
                "{failure}; {} is left as it was last saved",
                path.display()
            )));
        }
        self.failures.push(failure);
        Ok(())
    }

    fn record(&mut self, row: &Measurement) -> Result<(), Failure> {
        if let Some(Err(failure)) = self.filming.as_mut().map(|filming| filming.after_cycle(&self.run)) {
            self.failures.push(failure);
            self.filming = None;
        }
        let failure =
            self.series.as_mut().and_then(|series| series.push_with(row, &self.run.further_values).err());
        failure.map_or(Ok(()), |failure| self.give_up_series(failure))
    }

    fn work(&mut self) -> Result<(), Failure> {
        let (interrupted, bar) = (signals::watch_for_interrupt(terminal::warn), Bar::new());
        let (began, total) = (clock::now(), self.run.sweeps_left());
        // A stream cannot take back what it was given, so it gets only the last checkpoint.
        let periodic = self.outputs.checkpoint_file();
        let mut timer = checkpoint::Timer::new(self.outputs.saving.interval());
        let mut next_drawing = began;
        while !self.run.is_finished() {
            if interrupted.load(Relaxed) {
                if self.outputs.checkpoint.is_some() {
                    self.save_series()?;
                }
                return Err(self.interruption());
            }
            if let Some(row) = self.run.step() {
                self.record(&row)?;
            }
            let now = clock::now();
            if now < next_drawing {
                continue;
            }
            next_drawing = now + DRAW_EVERY;
            let (done, seconds) = (1.0 - self.run.sweeps_left() / total, clock::since(began).as_secs_f64());
            let what = if self.run.warmup_cycles_left > 0 { "warming up" } else { "measuring" };
            bar.show(done, what, (seconds > 0.5 && done > 0.0).then(|| seconds * (1.0 / done - 1.0)));
            if let Some(path) = periodic.filter(|_| timer.is_due()) {
                self.save_series()?;
                // The disk may have room again by the end, so the run goes on.
                if let Err(failure) = timer.save(path, &self.run) {
                    self.warn(&failure.to_string());
                }
            }
        }
        self.save_series()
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
        let Self { run, outputs, filming, warnings, mut failures, .. } = self;
        let mut summary = run.simulation.summary();
        failures.extend(outputs.save(&run, &summary));
        failures.extend(filming.and_then(|filming| filming.finish(&run).err()));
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
