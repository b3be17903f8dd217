//! `dipolab scan`, `report` and `study`.

use std::{
    path::Path,
    time::{Duration, Instant},
};

use super::{
    Failure,
    args::{ReportArgs, ScanArgs, StudyArgs, Workers},
    table,
    terminal::{self, Bar},
};
use crate::{
    engine::{
        Setting, Settings,
        number::{grouped, rough_duration},
        run::{DEFAULT_SWEEPS, DEFAULT_WARMUP},
    },
    study::{
        Folder, Grid, Plan, Preset, Scan, Shard, all_cores,
        report::{Data, Report},
    },
};

/// Off a terminal, as in a cluster's log, progress is a line this often.
const LOG_EVERY: Duration = Duration::from_secs(30);
/// A warning names this many points; the report's page has them all.
const MOST_NAMED: usize = 20;

pub fn scan(args: &ScanArgs) -> Result<(), Failure> {
    let lengths = &args.lengths;
    let grid = Grid::new(
        &args.settings.lists()?,
        lengths.warmup.unwrap_or(DEFAULT_WARMUP),
        lengths.sweeps.unwrap_or(DEFAULT_SWEEPS),
    )?;
    let first_seed = grid.values.get(&Setting::Seed).and_then(|seeds| seeds.first()?.parse().ok());
    let plan = Plan::new(vec![grid], None, first_seed.unwrap_or(Settings::default().seed));
    run_plan(plan, first_seed.is_some(), &args.out, &args.workers)?;
    terminal::say(&format!("Done. `dipolab report {}` makes the tables and figures.", args.out.display()));
    Ok(())
}

pub fn report(args: &ReportArgs) -> Result<(), Failure> {
    let data = Data::read(&args.folders)?;
    let beside_data = args.folders.first().map(|folder| folder.join("report"));
    publish(&data, &args.out.clone().or(beside_data).unwrap_or_default(), args.json)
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
        terminal::say(&format!(
            "Done. Once every shard is, `dipolab report {}` makes the report.",
            out.display()
        ));
        return Ok(());
    }
    publish(&Data::of(vec![folder])?, &out.join("report"), args.json)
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
    plan.note_start_files(&jobs)?;
    let scan = Scan::new(Folder::claim(out, &plan, seed_is_given)?, workers.shard.unwrap_or(Shard::WHOLE))?;
    scan.notes.iter().for_each(|note| terminal::note(note));
    let (threads, interrupted) = (threads(workers), terminal::watch_for_interrupt());
    let (seconds, bytes) = Scan::forecast(&scan.unfinished, threads);
    terminal::say(&format!(
        "{} of {} points to run, with seed {}. That will take about {} and {} MB of disk.",
        grouped(scan.unfinished.len() as u64),
        grouped(scan.total as u64),
        scan.folder.plan.seed,
        rough_duration(seconds),
        grouped((bytes / 1e6).ceil() as u64),
    ));

    let (bar, mut next_line) = (Bar::new(), Instant::now() + LOG_EVERY);
    let finished = scan.run(threads, &interrupted, |progress| {
        let what = format!("{} of {} points", progress.finished, progress.total);
        bar.show(progress.fraction, &what, progress.seconds_left);
        if bar.is_hidden() && Instant::now() > next_line {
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

fn publish(data: &Data, out: &Path, json: bool) -> Result<(), Failure> {
    let report = Report::new(data);
    let troubles = [
        ("are missing", &report.missing),
        ("are damaged", &report.damaged),
        ("have under 100τ of data, and are left out of the fits", &report.unreliable),
    ];
    for (trouble, points) in troubles.into_iter().filter(|(_, points)| !points.is_empty()) {
        let more = if points.len() > MOST_NAMED { ", and more that the report lists" } else { "" };
        terminal::warn(&format!(
            "{} of the points {trouble}: {}{more}",
            points.len(),
            points[..points.len().min(MOST_NAMED)].join(", ")
        ));
    }
    let saved = report.save(out);
    let printed =
        if json { terminal::print_json(&report.to_json()) } else { terminal::print(&findings(&report)) };
    terminal::say(&format!("The report is {}.", saved?.display()));
    printed
}

fn findings(report: &Report) -> String {
    let heading = format!("{}: {} points, {} figures", report.title, report.runs.len(), report.figures.len());
    if report.findings.is_empty() {
        return heading;
    }
    let paper =
        if report.findings.iter().any(|finding| finding.published.is_some()) { "The paper" } else { "" };
    let mut rows = vec![["Finding", "Here", paper].map(String::from)];
    rows.extend(
        report
            .findings
            .iter()
            .map(|f| [f.name.clone(), f.ours.clone(), f.published.clone().unwrap_or_default()]),
    );
    format!("{heading}\n\n{}", table::columns(&rows))
}
