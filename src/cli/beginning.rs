//! Where `dipolab run` begins: afresh, from a file, or from the checkpoint of an earlier try.

use std::path::Path;

use super::{
    Failure,
    args::{Lengths, RunArgs},
    keeping::keep_if_unfinished,
    outputs::is_same_file,
    terminal,
};
use crate::{
    api::first_setup,
    engine::{
        Draft, Run, Setting,
        number::grouped,
        run::{DEFAULT_SWEEPS, DEFAULT_WARMUP},
    },
    files::{Document, Setup, SetupError},
    platform::disk,
};

/// Checks the inputs and the outputs, and builds the run.
pub fn begin(args: &RunArgs) -> Result<Run, Failure> {
    let (file, outputs) = (args.file.as_deref(), &args.outputs);
    let flags = args.settings.draft()?;
    let mut document = super::read_document(file)?;
    let existing = outputs.checkpoint_file().filter(|path| disk::is_file(path));
    let continues_in_place = existing.zip(file).is_some_and(|(existing, file)| is_same_file(existing, file));
    let other = existing.filter(|_| !continues_in_place);

    let previous = other.filter(|_| outputs.resume).map(PreviousRun::read).transpose()?;
    if let Some(earlier) = &previous
        && document.settings.get(Setting::Seed).is_none()
    {
        // A command that names no seed goes on with the fresh one that it got the first time.
        document.settings.set(Setting::Seed, &earlier.setup.settings.seed.to_string())?;
    }
    let of_setup = |error| Failure::of_setup(error, file);
    let setup = first_setup(document, file, &flags).map_err(of_setup)?;
    for note in &setup.notes {
        terminal::note(note);
    }
    outputs.check(file, &setup.settings.start)?;

    let series_also = outputs.series_also.as_ref().map(|also| also.for_run(&setup.settings)).transpose()?;

    let mut run = start(setup, &args.lengths).map_err(of_setup)?;
    match (previous, existing) {
        (Some(earlier), _) => run = earlier.resume(run)?,
        (None, Some(path)) if !continues_in_place => keep_if_unfinished(path, outputs.series.as_deref())?,
        (None, Some(path)) if outputs.resume => {
            let sweeps = args.lengths.sweeps.unwrap_or(DEFAULT_SWEEPS);
            let cycles = sweeps.div_ceil(run.simulation.settings().sweeps_per_cycle());
            end_after(&mut run, cycles, path)?;
        }
        (None, _) => {}
    }
    run.series_also = series_also.unwrap_or_default();
    Ok(run)
}

/// A checkpoint goes on for `--sweeps` more, or else finishes what it had left.
fn start(setup: Setup, lengths: &Lengths) -> Result<Run, SetupError> {
    let resumes = setup.checkpoint.is_some();
    let mut run = Run::of_setup(
        setup,
        lengths.warmup.unwrap_or(DEFAULT_WARMUP),
        lengths.sweeps.unwrap_or(DEFAULT_SWEEPS),
    )?;
    if resumes {
        let per_cycle = run.simulation.settings().sweeps_per_cycle();
        if lengths.warmup.is_some_and(|warmup| warmup.div_ceil(per_cycle) != run.warmup_cycles()) {
            terminal::note("--warmup is ignored, because the checkpoint has its own");
        }
        if let Some(sweeps) = lengths.sweeps.or(run.is_finished().then_some(DEFAULT_SWEEPS)) {
            run.cycles_left = sweeps.div_ceil(per_cycle);
        }
    }
    Ok(run)
}

/// The checkpoint that the same command left when it last ran.
struct PreviousRun<'a> {
    path: &'a Path,
    setup: Setup,
}

impl<'a> PreviousRun<'a> {
    fn read(path: &'a Path) -> Result<Self, Failure> {
        let setups = Setup::of_document(Document::read(path)?, &Draft::default());
        let setup = setups.map_err(|error| error.in_document(path))?.swap_remove(0);
        if setup.checkpoint.is_none() {
            return Err(refusal(path, "holds no run that can go on"));
        }
        Ok(Self { path, setup })
    }

    /// Resumes it in place of `asked`, whose settings and warm-up it must have.
    fn resume(self, asked: Run) -> Result<Run, Failure> {
        let Self { path, setup } = self;
        let (own, wanted) = (setup.settings.in_effect(), asked.simulation.settings().in_effect());
        if let Some(setting) = Setting::differences(&own, &wanted).first() {
            let (own, wanted) = (setting.text(&own), setting.text(&wanted));
            return Err(refusal(path, &format!("was made with --{setting} {own}, not {wanted}")));
        }
        let (warmup, cycles) =
            (asked.warmup_cycles(), asked.simulation.moments().cycles() + asked.cycles_left);
        let start_warning = asked.start_warning.clone();
        drop(asked);
        let mut run = setup.start(0, 0).map_err(|error| error.in_document(path))?;
        if run.warmup_cycles() != warmup {
            let [own, wanted] = [run.warmup_cycles(), warmup].map(|cycles| cycles * own.sweeps_per_cycle());
            return Err(refusal(path, &format!("was made with a warm-up of {own} sweeps, not {wanted}")));
        }
        end_after(&mut run, cycles, path)?;
        Ok(Run { start_warning, ..run })
    }
}

fn end_after(run: &mut Run, cycles: u64, path: &Path) -> Result<(), Failure> {
    let per_cycle = run.simulation.settings().sweeps_per_cycle();
    let [done, total] = [run.simulation.moments().cycles(), cycles].map(|cycles| grouped(cycles * per_cycle));
    if !run.end_after(cycles) {
        return Err(refusal(path, &format!("is already past {total} measured sweeps, with {done}")));
    }
    terminal::note(&format!("{} has {done} of {total} measured sweeps", path.display()));
    Ok(())
}

fn refusal(path: &Path, cause: &str) -> Failure {
    Failure::Usage(format!(
        "--resume: {} {cause}. Repeat the command that made it, or name another --checkpoint",
        path.display()
    ))
}
