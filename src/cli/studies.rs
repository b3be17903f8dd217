//! `dipolab scan` and `study`.

use std::{path::Path, time::Duration};

use super::{
    Failure,
    args::{ScanArgs, StudyArgs, Workers},
    report::publish,
    table,
    terminal::{self, Bar},
};
use crate::{
    engine::{
        Setting, Settings,
        number::{grouped, rough_duration},
        run::{DEFAULT_SWEEPS, DEFAULT_WARMUP},
    },
    platform::{all_cores, clock},
    study::{Folder, Grid, Plan, Preset, Scan, Shard, report::Data},
};

/// Off a terminal, as in a cluster's log, progress is a line this often.
const LOG_EVERY: Duration = Duration::from_secs(30);

pub fn scan(args: &ScanArgs) -> Result<(), Failure> {
    let (lengths, lists) = (&args.lengths, args.settings.lists()?);
    for warning in lists.iter().flat_map(|(setting, values)| values.warnings(*setting)) {
        terminal::warn(&warning);
    }
    let grid = Grid::new(
        &lists,
        lengths.warmup.unwrap_or(DEFAULT_WARMUP),
        lengths.sweeps.unwrap_or(DEFAULT_SWEEPS),
    )?;
    let grid = Grid { chain: args.chain, ..grid };
    let first_seed = grid.values.get(&Setting::Seed).and_then(|seeds| seeds.first()?.parse().ok());
    let plan = Plan::new(vec![grid], None, first_seed.unwrap_or(Settings::default().seed));
    run_plan(plan, first_seed.is_some(), &args.out, &args.workers)?;
    terminal::say(&format!("Done. `{}` makes the tables and figures.", report_command(&args.out)));
    Ok(())
}

pub fn study(args: &StudyArgs) -> Result<(), Failure> {
    let Some(name) = &args.name else { return list_studies(threads(&args.workers)) };
    let Some(preset) = Preset::find(name) else {
        let names: Vec<_> = Preset::all().iter().map(|preset| preset.name).collect();
        return Err(Failure::Usage(format!(
            "there is no study \"{name}\"; NAME must be one of {}",
            names.join(", ")
        )));
    };
    let out = args
        .out
        .as_deref()
        .ok_or_else(|| Failure::Usage("--out DIR is needed, to say where the results go".into()))?;
    let plan = preset.plan(args.full, args.seed.unwrap_or(Settings::default().seed))?;
    let folder = run_plan(plan, args.seed.is_some(), out, &args.workers)?;
    if args.workers.shard.is_some() {
        terminal::say(&format!("Done. Once every shard is, `{}` makes the report.", report_command(out)));
        return Ok(());
    }
    publish(&Data::of(vec![folder])?, &out.join("report"), args.json)
}

fn report_command(folder: &Path) -> String {
    format!("dipolab report {}", crate::support::shell::path(folder))
}

fn threads(workers: &Workers) -> usize {
    workers.jobs.map_or_else(all_cores, |jobs| jobs as usize)
}

fn list_studies(threads: usize) -> Result<(), Failure> {
    let mut rows = vec![["NAME", "quick", "--full", ""].map(String::from)];
    for preset in Preset::all() {
        let time = |full| -> Result<String, Failure> {
            Ok(rough_duration(Scan::forecast(&preset.plan(full, 0)?.jobs()?.0, threads).0))
        };
        rows.push([preset.name.into(), time(false)?, time(true)?, preset.about.clone()]);
    }
    terminal::print(&format!(
        "{}\n\nTimes are forecasts for this machine. Run one with `dipolab study NAME --out DIR`.",
        table::columns(&rows)
    ))
}

fn run_plan(mut plan: Plan, seed_is_given: bool, out: &Path, workers: &Workers) -> Result<Folder, Failure> {
    let (jobs, skipped) = plan.jobs()?;
    if jobs.is_empty() {
        return Err(Failure::Usage(format!("no point is left to run: {}", skipped.join("; "))));
    }
    for start in plan.note_start_files(&jobs)? {
        start.notes.iter().for_each(|note| terminal::note(note));
        start.warning.iter().for_each(|warning| terminal::warn(warning));
    }
    let mut scan =
        Scan::new(Folder::claim(out, &plan, seed_is_given)?, workers.shard.unwrap_or(Shard::WHOLE))?;
    scan.checkpoint_every = workers.saving.interval();
    for note in &scan.notes {
        terminal::note(note);
    }
    let (threads, interrupted) =
        (threads(workers), crate::platform::signals::watch_for_interrupt(terminal::warn));
    let (seconds, bytes) = Scan::forecast(&scan.unfinished, threads);
    terminal::say(&format!(
        "{} of {} points to run, with seed {}. That will take about {} and {} MB of disk.",
        grouped(scan.unfinished.len() as u64),
        grouped(scan.total as u64),
        scan.folder.plan.seed,
        rough_duration(seconds),
        grouped((bytes / 1e6).ceil() as u64),
    ));

    let (bar, mut next_line) = (Bar::new(), clock::now() + LOG_EVERY);
    let mut has_warned = false;
    let finished = scan.run(threads, &interrupted, |progress| {
        if !has_warned && let Some(cause) = scan.lock_failure.get() {
            terminal::warn(&format!(
                "cannot lock the points of {}: {cause}; run at once only the shards of one command",
                out.display()
            ));
            has_warned = true;
        }
        let what = format!("{} of {} points", progress.finished, progress.total);
        bar.show(progress.fraction, &what, progress.seconds_left);
        if bar.is_hidden() && clock::now() > next_line {
            terminal::say(&terminal::with_time_left(&what, progress.seconds_left));
            next_line += LOG_EVERY;
        }
    })?;
    if finished {
        Ok(scan.folder)
    } else {
        Err(Failure::Other("interrupted; the same command carries on".into()))
    }
}
