//! The commands and their flags.

use std::{
    ops::RangeInclusive,
    path::{Path, PathBuf},
    time::Duration,
};

use clap::{
    Args, CommandFactory, Parser, Subcommand,
    builder::{PathBufValueParser, TypedValueParser},
    parser::ValueSource,
};

use super::setting_flags::SettingFlags;
use crate::{
    api::{FurtherColumns, ScanOptions},
    engine::{
        Setting,
        number::{parse_real, parse_whole},
        run::MOST_SWEEPS,
    },
    files::{PICTURE_WIDTHS, Palette, checkpoint, has_extension},
    platform::disk::Stream,
    support::{named::Named, shell},
};

fn with_units(examples: &str) -> String {
    format!(
        "All quantities are in reduced units. Spins have length 1, and lengths are in nearest-neighbour spacings a. \
         Energies, k_B T, J and h are in units of the dipolar coupling of nearest neighbours at g = 1, μ₀μ²/4πa³. \
         Angles are in radians, and times in sweeps.\n\n{examples}"
    )
}

/// Monte Carlo algorithms at work on lattices of dipolar rotators.
///
/// With no command, dipolab opens its window.
#[derive(Parser)]
#[command(
    name = "dipolab",
    version,
    args_conflicts_with_subcommands = true,
    args_override_self = true,
    max_term_width = 110
)]
#[command(after_help = with_units("Examples:
  dipolab                                   the window, at the critical point
  dipolab lesson.ron                        a saved session, checkpoint or lesson
  dipolab run --algorithm sublattice --size 32 --json
  dipolab scan --size 16,32 --temperature 0.83:0.87:0.01 --out results
  dipolab report results
  dipolab study critical-point --out tc"))]
pub struct Cli {
    /// Settings, a session, a checkpoint, a lesson, spins or a link. Flags override it
    #[arg(value_name = "FILE")]
    pub file: Option<PathBuf>,
    #[command(flatten)]
    pub settings: SettingFlags,
    #[command(subcommand)]
    pub command: Option<Command>,
}

#[derive(Subcommand)]
pub enum Command {
    /// Run one simulation, with no window
    #[command(after_help = with_units("Examples:
  dipolab run --size 32 --temperature 0.9 --series series.csv
  dipolab run --size 128 --sweeps 1e6 --checkpoint long.ron      Ctrl-C saves it
  dipolab run long.ron --checkpoint long.ron                     carries on
  dipolab run --sweeps 1e7 --checkpoint job.ron --resume         for a job that may be requeued
  dipolab run --size 48 --picture spins.png --movie spins.gif

A FILE to write may be -, for standard output."))]
    Run(Box<RunArgs>),
    /// Run a grid of settings on all cores; the same command resumes it, and a larger one extends it
    #[command(
        after_help = with_units("Every setting takes a list (16,32,64), and numbers a range too (0.83:0.87:0.01, or 3:-3:-0.5).

Examples:
  dipolab scan --algorithm clock,sco --box-radius 1:15:2 --out boxes
  dipolab scan --size 16,32,64 --seed 1 --shard 0/4 --out sizes
  dipolab scan --chain field-x --field-x 3:-3:-0.5,-2.5:3:0.5 --out loop")
    )]
    Scan(ScanArgs),
    /// Make tables, fits and figures from scans
    #[command(after_help = "Example:\n  dipolab report shard-0 shard-1 --out merged")]
    Report(ReportArgs),
    /// Rerun a result of the paper; with no NAME, list them
    #[command(after_help = "Example:\n  dipolab study critical-point --out tc")]
    Study(StudyArgs),
    /// Print a completion script for a shell
    Completions {
        #[arg(ignore_case = true)]
        shell: clap_complete::Shell,
    },
}

#[derive(Args)]
pub struct Lengths {
    /// Sweeps to discard, rounded up to whole cycles [default: 2000]
    #[arg(long, value_name = "N", value_parser = whole(0..=MOST_SWEEPS), allow_hyphen_values = true)]
    pub warmup: Option<u64>,
    /// Sweeps to measure, rounded up to whole cycles [default: 20000]
    #[arg(long, value_name = "N", value_parser = whole(0..=MOST_SWEEPS), allow_hyphen_values = true)]
    pub sweeps: Option<u64>,
}

#[derive(Args)]
pub struct RunArgs {
    /// Settings, or a checkpoint to continue. Flags override it
    #[arg(value_name = "FILE.ron")]
    pub file: Option<PathBuf>,
    #[command(flatten)]
    pub lengths: Lengths,
    #[command(flatten)]
    pub sharing: Sharing,
    #[command(flatten)]
    pub settings: SettingFlags,
    #[command(flatten, next_help_heading = "Outputs")]
    pub outputs: Outputs,
}

#[derive(Args)]
pub struct Sharing {
    /// The most threads that share a large lattice, with the sublattice sampler; the chain is the same with any number
    #[arg(long, value_name = "N", default_value = "1", allow_hyphen_values = true)]
    #[arg(value_parser = whole(1..=ScanOptions::MOST_JOBS as u64))]
    pub threads: u64,
}

#[derive(Args)]
pub struct Outputs {
    /// Print the summary as one JSON object
    #[arg(long)]
    pub json: bool,
    /// Save sweep,energy,magnetization,mx,my for each measured cycle; mx and my are the order parameter's components
    #[arg(long, value_name = "FILE.csv")]
    pub series: Option<PathBuf>,
    /// Add columns to the series: moment, circulation, vortex-density, helicity, acceptance, sweep-time and the like
    #[arg(long, value_name = "NAME,…", requires = "series", value_parser = |names: &str| FurtherColumns::of(names.split(',')))]
    pub series_also: Option<FurtherColumns>,
    /// Save the correlation function as r,g,error, for r from 0 to L/2
    #[arg(long, value_name = "FILE.csv")]
    pub correlations: Option<PathBuf>,
    /// Save the last state, as .csv or .ovf
    #[arg(long, value_name = "FILE", value_parser = file(&["csv", "ovf"]))]
    pub save_spins: Option<PathBuf>,
    /// Draw the last state
    #[arg(long, value_name = "FILE.png", value_parser = file(&["png"]))]
    pub picture: Option<PathBuf>,
    /// Film the measured sweeps
    #[arg(long, value_name = "FILE.gif", value_parser = file(&["gif"]))]
    pub movie: Option<PathBuf>,
    /// Plot the series and its autocorrelation as SVG and CSV files in this folder
    #[arg(long, value_name = "DIR", value_parser = folder())]
    pub plots: Option<PathBuf>,
    /// Save a checkpoint now and then, on Ctrl-C and at the end
    #[arg(long, value_name = "FILE.ron")]
    pub checkpoint: Option<PathBuf>,
    /// If the --checkpoint file exists, carry on from it until --sweeps are measured in all
    #[arg(long, requires = "checkpoint")]
    pub resume: bool,
    #[command(flatten)]
    pub saving: Saving,
    /// The width of the picture and the movie in pixels [default: 1600 and 640]
    #[arg(long, value_name = "PIXELS", allow_hyphen_values = true)]
    #[arg(value_parser = whole((*PICTURE_WIDTHS.start()).into()..=(*PICTURE_WIDTHS.end()).into()))]
    pub width: Option<u64>,
    /// The most frames in the movie
    #[arg(long, value_name = "N", default_value = "100", value_parser = whole(1..=10_000), allow_hyphen_values = true)]
    pub frames: u64,
    /// The colours of directions: wheel or colour-blind
    #[arg(long, value_name = "NAME", default_value = "wheel", value_parser = named::<Palette>)]
    pub palette: Palette,
    /// Draw the spins averaged over this many lattice constants, with streamlines
    #[arg(long, value_name = "RADIUS", value_parser = real(0.5..=256.0), allow_hyphen_values = true)]
    pub domains: Option<f64>,
    /// On the square and honeycomb lattices, take colours and domains from the order parameter
    #[arg(long)]
    pub by_order: bool,
    /// Draw on a light ground
    #[arg(long)]
    pub light: bool,
}

/// `dipolab run` of a checkpoint, with every flag of [`Outputs`] and [`Sharing`] that this process was given.
pub fn command_to_resume(checkpoint: &Path) -> String {
    let mut command = format!("dipolab run {}", shell::path(checkpoint));
    let matches = Cli::command().get_matches();
    let Some(given) = matches.subcommand_matches("run") else { return command };
    for arg in Sharing::augment_args(Outputs::augment_args(clap::Command::new(""))).get_arguments() {
        let id = arg.get_id().as_str();
        if given.value_source(id) == Some(ValueSource::CommandLine) {
            command += &format!(" --{}", arg.get_long().unwrap_or(id));
            if let Some(value) =
                given.get_raw(id).and_then(Iterator::last).filter(|_| arg.get_action().takes_values())
            {
                let joint = if value.as_encoded_bytes().starts_with(b"-") { '=' } else { ' ' };
                command += &format!("{joint}{}", shell::quoted(&value.to_string_lossy()));
            }
        }
    }
    command
}

#[derive(Args)]
pub struct Saving {
    /// The most seconds between checkpoints [default: 30]
    #[arg(long, value_name = "SECONDS", value_parser = real(0.0..=1e6), allow_hyphen_values = true)]
    checkpoint_every: Option<f64>,
}

impl Saving {
    pub fn interval(&self) -> Duration {
        self.checkpoint_every.map_or(checkpoint::DEFAULT_INTERVAL, Duration::from_secs_f64)
    }
}

#[derive(Args)]
pub struct Workers {
    /// Points to run at a time; when fewer are left, large ones share the rest [default: one for each core]
    #[arg(long, value_name = "N", value_parser = whole(1..=ScanOptions::MOST_JOBS as u64), allow_hyphen_values = true)]
    pub jobs: Option<u64>,
    /// Run only every N-th point or chain, from number I on, with I from 0
    #[arg(long, value_name = "I/N", value_parser = shard, allow_hyphen_values = true)]
    pub shard: Option<(u64, u64)>,
    #[command(flatten)]
    pub saving: Saving,
}

impl Workers {
    pub fn options(&self) -> ScanOptions {
        ScanOptions {
            jobs: self.jobs.map(|jobs| jobs as usize),
            shard: self.shard.unwrap_or((0, 1)),
            checkpoint_every: self.saving.interval(),
            checks_memory: false,
            ..ScanOptions::default()
        }
    }
}

#[derive(Args)]
pub struct ScanArgs {
    /// The folder for the results
    #[arg(long, value_name = "DIR", value_parser = folder())]
    pub out: PathBuf,
    /// Visit this setting's values in the order given, each from the last spins of the one before
    #[arg(long, value_name = "SETTING", value_parser = named::<Setting>)]
    pub chain: Option<Setting>,
    #[command(flatten)]
    pub lengths: Lengths,
    #[command(flatten)]
    pub workers: Workers,
    #[command(flatten)]
    pub settings: SettingFlags,
}

#[derive(Args)]
pub struct ReportArgs {
    /// Folders that `scan` or `study` wrote, a folder of such folders, or a folder of hand-ins
    #[arg(value_name = "DIR", required = true)]
    pub folders: Vec<PathBuf>,
    /// Where to write the report [default: report/ in the first DIR]
    #[arg(long, value_name = "DIR", value_parser = folder())]
    pub out: Option<PathBuf>,
    /// Print the runs and the fits as one JSON object
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct StudyArgs {
    /// The study
    pub name: Option<String>,
    /// The folder for the results and the report
    #[arg(long, value_name = "DIR", value_parser = folder())]
    pub out: Option<PathBuf>,
    /// Run the long form, with larger lattices and smaller errors
    #[arg(long)]
    pub full: bool,
    /// The seed [default: a fresh one, which is reported]
    #[arg(long, value_parser = whole(0..=u64::MAX), allow_hyphen_values = true)]
    pub seed: Option<u64>,
    #[command(flatten)]
    pub workers: Workers,
    /// Print the report as one JSON object
    #[arg(long)]
    pub json: bool,
}

fn whole(range: RangeInclusive<u64>) -> impl Fn(&str) -> Result<u64, String> + Clone {
    let (low, high) = (range.start(), range.end());
    let allowed = format!("it must be a whole number from {low} to {high}, without thousands marks");
    move |text| parse_whole(text).filter(|value| range.contains(value)).ok_or_else(|| allowed.clone())
}

fn real(range: RangeInclusive<f64>) -> impl Fn(&str) -> Result<f64, String> + Clone {
    let allowed = format!("it must be a number from {} to {}", range.start(), range.end());
    move |text| parse_real(text).filter(|value| range.contains(value)).ok_or_else(|| allowed.clone())
}

fn file(extensions: &'static [&str]) -> impl Fn(&str) -> Result<PathBuf, String> + Clone {
    move |text| {
        let path = PathBuf::from(text);
        if extensions.iter().any(|extension| has_extension(&path, extension)) || Stream::at(&path).is_some() {
            return Ok(path);
        }
        Err(format!("the name must end in .{}", extensions.join(" or .")))
    }
}

/// Any path, UTF-8 or not, but `-`.
fn folder() -> impl TypedValueParser<Value = PathBuf> {
    PathBufValueParser::new().try_map(|path| match path.as_os_str() == "-" {
        true => Err("it must be a folder, which cannot go to standard output"),
        false => Ok(path),
    })
}

fn named<T: Named>(text: &str) -> Result<T, String> {
    T::from_name(text).ok_or_else(|| format!("it must be one of {}", T::names().join(", ")))
}

fn shard(text: &str) -> Result<(u64, u64), &'static str> {
    let shard = text.split_once('/').and_then(|(index, count)| parse_whole(index).zip(parse_whole(count)));
    shard.filter(|(index, count)| index < count).ok_or("it must be I/N with I from 0 to N − 1, such as 0/4")
}
