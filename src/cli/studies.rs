//! `dipolab scan` and `study`.

use std::{ops::ControlFlow, path::Path, sync::atomic::Ordering::Relaxed, time::Duration};

use super::{
    Failure,
    args::{ScanArgs, StudyArgs},
    report::publish,
    terminal::{self, Bar},
};
use crate::{
    api::{Report, Scan, ScanOptions, table},
    engine::{
        Settings,
        number::{grouped, rough_duration},
    },
    platform::{clock, signals},
    study::{self, Preset},
};

/// Off a terminal, as in a cluster's log, progress is a line this often.
const LOG_EVERY: Duration = Duration::from_secs(30);

pub fn scan(args: &ScanArgs) -> Result<(), Failure> {
    let defaults = args.workers.options();
    let options = ScanOptions {
        warmup: args.lengths.warmup.unwrap_or(defaults.warmup),
        sweeps: args.lengths.sweeps.unwrap_or(defaults.sweeps),
        chain: args.chain.map(|setting| setting.to_string()),
        ..defaults
    };
    run(&Scan::new(&args.out, &args.settings.named(), &options)?, options.threads())?;
    terminal::say(&format!("Done. `{}` makes the tables and figures.", report_command(&args.out)));
    Ok(())
}

pub fn study(args: &StudyArgs) -> Result<(), Failure> {
    let options = args.workers.options();
    let Some(name) = &args.name else { return list_studies(options.threads()) };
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
    run(&Scan::of_plan(out, plan, args.seed.is_some(), &options)?, options.threads())?;
    if args.workers.shard.is_some() {
        terminal::say(&format!("Done. Once every shard is, `{}` makes the report.", report_command(out)));
        return Ok(());
    }
    publish(&Report::read(&[out])?, &out.join("report"), args.json)
}

fn report_command(folder: &Path) -> String {
    format!("dipolab report {}", crate::support::shell::path(folder))
}

fn list_studies(threads: usize) -> Result<(), Failure> {
    let mut rows = vec![["NAME", "quick", "--full", ""].map(String::from)];
    for preset in Preset::all() {
        let time = |full| -> Result<String, Failure> {
            Ok(rough_duration(study::Scan::forecast(&preset.plan(full, 0)?.jobs()?.0, threads).0))
        };
        rows.push([preset.name.into(), time(false)?, time(true)?, preset.about.clone()]);
    }
    terminal::print(&format!(
        "{}\n\nTimes are forecasts for this machine. Run one with `dipolab study NAME --out DIR`.",
        table::columns(&rows)
    ))
}

fn run(scan: &Scan, threads: usize) -> Result<(), Failure> {
    scan.notes().iter().for_each(|note| terminal::note(note));
    let mut printed = 0;
    let mut warn_of_news = || {
        for warning in &scan.warnings()[printed..] {
            terminal::warn(warning);
            printed += 1;
        }
    };
    warn_of_news();
    let interrupted = signals::watch_for_interrupt(terminal::warn);
    announce(&scan.points, threads);

    let (bar, mut next_line) = (Bar::new(), clock::now() + LOG_EVERY);
    let is_finished = scan.run(|progress| {
        warn_of_news();
        let what = format!("{} of {} points", progress.finished, progress.total);
        bar.show(progress.fraction, &what, progress.seconds_left);
        if bar.is_hidden() && clock::now() > next_line {
            terminal::say(&terminal::with_time_left(&what, progress.seconds_left));
            next_line += LOG_EVERY;
        }
        if interrupted.load(Relaxed) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    })?;
    if is_finished { Ok(()) } else { Err(Failure::Other("interrupted; the same command carries on".into())) }
}

fn announce(points: &study::Scan, threads: usize) {
    let (seconds, bytes) = study::Scan::forecast(&points.unfinished, threads);
    terminal::say(&format!(
        "{} of {} points to run, with seed {}. That will take about {} and {} MB of disk.",
        grouped(points.unfinished.len() as u64),
        grouped(points.total as u64),
        points.folder.plan.seed,
        rough_duration(seconds),
        grouped((bytes / 1e6).ceil() as u64),
    ));
}
