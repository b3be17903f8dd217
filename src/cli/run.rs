//! `dipolab run`.

use std::{io::ErrorKind, ops::ControlFlow, path::Path, sync::atomic::Ordering::Relaxed};

use super::{
    Failure,
    args::{Outputs, RunArgs, command_to_resume},
    beginning::begin,
    keeping::keep_series,
    outputs::{Filming, is_same_file},
    terminal::{self, Bar},
};
use crate::{
    api::Event,
    engine::{Measurement, Run, Setting, Start, Summary, run::MOST_KEPT_ROWS},
    files::{
        FileError, atomic, checkpoint,
        series::{EarlierRows, SeriesFile, further_columns},
    },
    platform::{
        disk::{self, Lock, Stream},
        signals,
    },
};

/// The outputs of a run, and what has gone wrong so far.
struct Runner<'a> {
    outputs: &'a Outputs,
    series: Option<SeriesFile>,
    filming: Option<Filming>,
    /// Each has been printed.
    warnings: Vec<String>,
    failures: Vec<FileError>,
}

pub fn run(args: &RunArgs) -> Result<(), Failure> {
    let lock = args.outputs.lock()?;
    let (mut run, outputs) = (begin(args)?, &args.outputs);
    let mut runner =
        Runner { outputs, series: None, filming: None, warnings: Vec::new(), failures: Vec::new() };
    if let Some(warning) = &run.start_warning {
        runner.warn(warning);
    }
    if let Some(cause) = lock.as_ref().and_then(Lock::failure) {
        runner.warn(&format!("cannot lock the checkpoint: {cause}; see that no second run uses it"));
    }
    if let (Start::File(start), Some(end)) = (&run.simulation().settings().start, &outputs.save_spins)
        && is_same_file(start, end)
        && args.settings.draft()?.get(Setting::Seed).is_some()
    {
        runner.warn(
            "passes over one spin file with the same --seed draw the same random numbers, and can give the same \
             sample twice; give each its own seed, or use --checkpoint or `scan --chain`",
        );
    }
    run.set_threads(args.sharing.threads as usize);
    runner.prepare(&mut run)?;
    runner.work(&mut run)?;
    runner.finish(&run)
}

impl Runner<'_> {
    fn warn(&mut self, warning: &str) {
        if !self.warnings.iter().any(|earlier| earlier == warning) {
            terminal::warn(warning);
            self.warnings.push(warning.to_owned());
        }
    }

    fn prepare(&mut self, run: &mut Run) -> Result<(), Failure> {
        let outputs = self.outputs;
        // A finished job that is started once more keeps the files that it could not make again.
        let is_done = outputs.resume && run.simulation.moments().cycles() > 0 && run.is_finished();
        if let Some(path) = &outputs.series {
            self.open_series(run, path, is_done)?;
        }
        if let Some(path) = outputs.movie.as_ref().filter(|path| !(is_done && disk::is_file(path))) {
            self.filming = Some(Filming::new(path, outputs, run)?);
        }
        Ok(())
    }

    fn open_series(&mut self, run: &mut Run, path: &Path, is_done: bool) -> Result<(), Failure> {
        let is_file = Stream::at(path).is_none();
        // A run that goes on with fewer columns must not cost the others.
        let is_dropped = |name: &String| run.series_also.iter().all(|quantity| quantity.key() != *name);
        let goes_on = is_file && run.simulation.moments().cycles() > 0;
        let loses_columns = goes_on && further_columns(path).iter().any(is_dropped);
        let kept = loses_columns.then(|| keep_series(path)).transpose()?;
        let files =
            is_file.then_some(path).into_iter().chain(kept.as_deref()).chain(run.series_file.as_deref());
        let earlier = EarlierRows::find(run, 1, files);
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
            && !run.series_also.is_empty()
            && disk::is_file(path)
            && !earlier.as_ref().is_some_and(|earlier| earlier.is_in(path))
        {
            // It cannot be read, as after a spreadsheet has saved it, but only it has the further columns.
            keep_series(path)?;
        }
        if earlier.is_none() {
            // The series begins anew, and its first rows will tell its file from others.
            run.first_rows.clear();
        }
        if is_file {
            run.series_file = std::path::absolute(path).ok();
        }
        match SeriesFile::open(path, &earlier.unwrap_or_default(), run, 1) {
            Ok(series) => {
                if series.has_gaps {
                    self.warn("the earlier rows were saved without some of the --series-also columns, so those cells are empty");
                }
                self.series = Some(series);
            }
            Err(failure) => self.give_up_series(run, failure)?,
        }
        // A run that can be resumed writes in place from the start, so that a kill leaves no hidden file.
        if self.outputs.checkpoint_file().is_some() { self.save_series(run) } else { Ok(()) }
    }

    /// Before each checkpoint, which must never be ahead of its rows.
    fn save_series(&mut self, run: &Run) -> Result<(), Failure> {
        let failure = self.series.as_mut().and_then(|series| series.save().err());
        failure.map_or(Ok(()), |failure| self.give_up_series(run, failure))
    }

    /// The run goes on without it, unless stopping at the last checkpoint is the only way to keep every row.
    fn give_up_series(&mut self, run: &Run, failure: FileError) -> Result<(), Failure> {
        self.series = None;
        let is_long = run.simulation.moments().cycles() + run.cycles_left > MOST_KEPT_ROWS as u64;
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

    fn record(&mut self, run: &Run, row: &Measurement) -> Result<(), Failure> {
        if let Some(Err(failure)) = self.filming.as_mut().map(|filming| filming.after_cycle(run)) {
            self.failures.push(failure);
            self.filming = None;
        }
        let failure =
            self.series.as_mut().and_then(|series| series.push_with(row, &run.further_values).err());
        failure.map_or(Ok(()), |failure| self.give_up_series(run, failure))
    }

    fn work(&mut self, run: &mut Run) -> Result<(), Failure> {
        let (interrupted, bar) = (signals::watch_for_interrupt(terminal::warn), Bar::new());
        let mut timer = checkpoint::Timer::new(self.outputs.saving.interval());
        let mut handle = |run: &Run, event| {
            match event {
                Event::Measured(row) => self.record(run, &row)?,
                Event::Progress(progress) => {
                    let what = if run.planned().0 > 0 { "warming up" } else { "measuring" };
                    bar.show(progress.fraction, what, progress.seconds_left);
                    self.save_if_due(run, &mut timer)?;
                }
            }
            if interrupted.load(Relaxed) && !run.is_finished() {
                if self.outputs.checkpoint.is_some() {
                    self.save_series(run)?;
                }
                return Err(self.interruption(run));
            }
            Ok(())
        };
        match run.work(|run, event| handle(run, event).map_or_else(ControlFlow::Break, ControlFlow::Continue))
        {
            ControlFlow::Break(failure) => Err(failure),
            ControlFlow::Continue(()) => self.save_series(run),
        }
    }

    /// A stream cannot take back what it was given, so it gets only the last checkpoint.
    fn save_if_due(&mut self, run: &Run, timer: &mut checkpoint::Timer) -> Result<(), Failure> {
        if timer.is_due()
            && let Some(path) = self.outputs.checkpoint_file()
        {
            self.save_series(run)?;
            // The disk may have room again by the end, so the run goes on.
            if let Err(failure) = timer.save(path, run) {
                self.warn(&failure.to_string());
            }
        }
        Ok(())
    }

    fn interruption(&self, run: &Run) -> Failure {
        let Some(path) = &self.outputs.checkpoint else { return Failure::Other("interrupted".into()) };
        if let Err(failure) = atomic::save_or_keep(path, |path| checkpoint::save(path, run)) {
            return failure.into();
        }
        Failure::Other(match Stream::at(path) {
            Some(_) => "interrupted".into(),
            None if self.outputs.resume => "interrupted; the same command carries on".into(),
            None => format!("interrupted; `{}` carries on", command_to_resume(path)),
        })
    }

    fn finish(self, run: &Run) -> Result<(), Failure> {
        let Self { outputs, filming, warnings, mut failures, .. } = self;
        let mut summary = run.summary();
        failures.extend(outputs.save(run, &summary));
        failures.extend(filming.and_then(|filming| filming.finish(run).err()));
        summary.warnings.retain(|warning| !warnings.contains(warning));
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
    let text = if outputs.json { terminal::json(summary)? } else { summary.to_string() };
    if outputs.prints_an_image() {
        terminal::say(&text);
        return Ok(());
    }
    terminal::print(&text)
}
