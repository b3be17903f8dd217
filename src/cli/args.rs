//! The commands and their flags.

use std::{ops::RangeInclusive, path::PathBuf};

use clap::{Args, Parser, Subcommand};

use super::setting_flags::SettingFlags;
use crate::{
    engine::{
        number::{parse_real, parse_whole},
        run::MOST_SWEEPS,
    },
    files::{PICTURE_WIDTHS, Palette, has_extension},
    study::Shard,
    support::named::Named,
};

/// Monte Carlo algorithms at work on a triangular lattice of dipolar rotators.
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
#[command(after_help = "Examples:
  dipolab                                   the window, at the critical point
  dipolab lesson.ron                        a saved session, checkpoint or lesson
  dipolab run --algorithm heat-bath --size 32 --json
  dipolab scan --size 16,32 --temperature 0.83:0.87:0.01 --out results
  dipolab report results
  dipolab study critical-point --out tc")]
pub struct Cli {
    /// Settings, a session, a checkpoint or a lesson. Flags override it
    #[arg(value_name = "FILE.ron")]
    pub file: Option<PathBuf>,
    #[command(flatten)]
    pub settings: SettingFlags,
    #[command(subcommand)]
    pub command: Option<Command>,
}

#[derive(Subcommand)]
pub enum Command {
    /// Run one simulation, with no window
    #[command(after_help = "Examples:
  dipolab run --size 32 --temperature 0.9 --series series.csv
  dipolab run --size 128 --sweeps 1e6 --checkpoint long.ron      Ctrl-C saves it
  dipolab run long.ron --checkpoint long.ron                     carries on
  dipolab run --size 48 --picture spins.png --movie spins.gif")]
    Run(Box<RunArgs>),
    /// Run a grid of settings on all cores; the same command resumes it
    #[command(after_help = "Every setting takes a list (16,32,64), and numbers a range too (0.83:0.87:0.01).

Examples:
  dipolab scan --algorithm clock,sco --box-radius 1:15:2 --out boxes
  dipolab scan --size 16,32,64 --seed 1 --shard 0/4 --out sizes")]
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
    pub settings: SettingFlags,
    #[command(flatten, next_help_heading = "Outputs")]
    pub outputs: Outputs,
}

#[derive(Args)]
pub struct Outputs {
    /// Print the summary as one JSON object
    #[arg(long)]
    pub json: bool,
    /// Save sweep,energy,magnetization,mx,my for each measured cycle
    #[arg(long, value_name = "FILE.csv")]
    pub series: Option<PathBuf>,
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
    #[arg(long, value_name = "DIR")]
    pub plots: Option<PathBuf>,
    /// Save a checkpoint now and then, on Ctrl-C and at the end
    #[arg(long, value_name = "FILE.ron")]
    pub checkpoint: Option<PathBuf>,
    /// Seconds between checkpoints
    #[arg(long, value_name = "SECONDS", default_value = "30", value_parser = seconds, allow_hyphen_values = true)]
    pub checkpoint_every: f64,
    /// The width of the picture and the movie in pixels [default: 1600 and 640]
    #[arg(long, value_name = "PIXELS", allow_hyphen_values = true)]
    #[arg(value_parser = whole((*PICTURE_WIDTHS.start()).into()..=(*PICTURE_WIDTHS.end()).into()))]
    pub width: Option<u64>,
    /// The most frames in the movie
    #[arg(long, value_name = "N", default_value = "100", value_parser = whole(1..=10_000), allow_hyphen_values = true)]
    pub frames: u64,
    /// The colours of directions: wheel or colour-blind
    #[arg(long, value_name = "NAME", default_value = "wheel", value_parser = palette)]
    pub palette: Palette,
    /// Draw on a light ground
    #[arg(long)]
    pub light: bool,
}

#[derive(Args)]
pub struct Workers {
    /// Points to run at a time [default: one for each core]
    #[arg(long, value_name = "N", value_parser = whole(1..=4096), allow_hyphen_values = true)]
    pub jobs: Option<u64>,
    /// Run only every N-th point, from point I on, with I from 0
    #[arg(long, value_name = "I/N", value_parser = shard, allow_hyphen_values = true)]
    pub shard: Option<Shard>,
}

#[derive(Args)]
pub struct ScanArgs {
    /// The folder for the results
    #[arg(long, value_name = "DIR")]
    pub out: PathBuf,
    #[command(flatten)]
    pub lengths: Lengths,
    #[command(flatten)]
    pub workers: Workers,
    #[command(flatten)]
    pub settings: SettingFlags,
}

#[derive(Args)]
pub struct ReportArgs {
    /// Folders that `scan` or `study` wrote, or a folder of such folders
    #[arg(value_name = "DIR", required = true)]
    pub folders: Vec<PathBuf>,
    /// Where to write the report [default: report/ in the first DIR]
    #[arg(long, value_name = "DIR")]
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
    #[arg(long, value_name = "DIR")]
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
    move |text| {
        let allowed = || {
            format!(
                "it must be a whole number from {} to {}, without thousands marks",
                range.start(),
                range.end()
            )
        };
        parse_whole(text).filter(|value| range.contains(value)).ok_or_else(allowed)
    }
}

fn seconds(text: &str) -> Result<f64, &'static str> {
    parse_real(text)
        .filter(|seconds| (0.0..=1e6).contains(seconds))
        .ok_or("it must be a number from 0 to 1000000")
}

fn file(extensions: &'static [&str]) -> impl Fn(&str) -> Result<PathBuf, String> + Clone {
    move |text| {
        let path = Some(PathBuf::from(text))
            .filter(|path| extensions.iter().any(|extension| has_extension(path, extension)));
        path.ok_or_else(|| format!("the name must end in .{}", extensions.join(" or .")))
    }
}

fn palette(text: &str) -> Result<Palette, String> {
    Palette::from_name(text).ok_or_else(|| format!("it must be {}", Palette::choices()))
}

fn shard(text: &str) -> Result<Shard, &'static str> {
    let shard = text
        .split_once('/')
        .and_then(|(index, count)| Some(Shard { index: parse_whole(index)?, count: parse_whole(count)? }));
    shard
        .filter(|shard| shard.index < shard.count)
        .ok_or("it must be I/N with I from 0 to N − 1, such as 0/4")
}
