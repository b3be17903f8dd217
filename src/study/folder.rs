//! A folder of results: `scan.json`, and in `points/` each point's checkpoint, series and summary.

use std::{
    collections::BTreeMap,
    io::Write,
    path::{Path, PathBuf},
};

use serde::{Deserialize, Serialize, de::DeserializeOwned};

use super::{Job, Plan, StudyError, extension::Verdict, lock};
use crate::{
    engine::{Draft, Measurement, Moments, Quantity, Results, Run, Summary},
    files::{
        Document, Fault, FileError, Setup, atomic, has_extension,
        series::{self, EarlierRows, SeriesFile},
        text,
    },
    model::Spins,
    platform::disk,
};

const PLAN_FILE: &str = "scan.json";
/// The errors of format 1 are wider than the Γ-method's. No point is of format 2.
const POINT_FORMAT: u32 = 3;
/// The series of a point that is under way.
const PART: &str = "csv.part";
const OTHER_SETTINGS: &str = "it was made with other settings than the folder's";

#[derive(Clone, Debug)]
pub struct Folder {
    pub path: PathBuf,
    pub plan: Plan,
}

/// Written after the point's series, so that its presence means that the point is finished.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PointFile {
    pub format: u32,
    pub summary: Summary,
    /// Those of [`COST_ERRORS`], which a summary lacks.
    pub errors: BTreeMap<String, Option<f64>>,
    /// With LF line ends.
    pub series_bytes: u64,
    /// Format 1 has none.
    #[serde(default)]
    pub results: Option<Results>,
}

const COST_ERRORS: [(&str, Quantity); 5] = [
    ("seconds_per_sweep", Quantity::SweepTime),
    ("random_acceptance", Quantity::Acceptance),
    ("or_acceptance", Quantity::OrAcceptance),
    ("pair_evaluations", Quantity::Pairs),
    ("random_numbers", Quantity::RandomNumbers),
];

impl PointFile {
    pub fn results(&self) -> Results {
        let error_of =
            |quantity| *self.errors.get(COST_ERRORS.iter().find(|(_, own)| *own == quantity)?.0)?;
        self.results.clone().unwrap_or_else(|| self.summary.results(error_of))
    }
}

/// What a point's checkpoint is good for.
pub(super) enum Saved {
    Nothing,
    /// With the cycles left that the job needs, and its rows so far.
    Run(Box<Run>, EarlierRows),
    Damaged(FileError),
    /// It is past the job's end, and must not be overwritten.
    TooLong(FileError),
}

impl Folder {
    pub fn is_at(path: &Path) -> bool {
        // The plan's lock has the plan's name.
        disk::exists(&path.join(PLAN_FILE)) && !path.ends_with(lock::FOLDER)
    }

    pub fn open(path: &Path) -> Result<Self, FileError> {
        Ok(Self { path: path.to_owned(), plan: read_json(&path.join(PLAN_FILE), Plan::NEWEST_FORMAT)? })
    }

    /// Starts a folder for this plan, or takes up one whose plan is the same or grows into it.
    /// Unless `seed_is_given`, the folder's own seed stands.
    pub fn claim(path: &Path, plan: &Plan, seed_is_given: bool) -> Result<Self, StudyError> {
        atomic::create_folder(&path.join("points"))?;
        let _lock = lock::wait_for(path, PLAN_FILE);
        let plan_file = path.join(PLAN_FILE);
        // Looked at in this order because another shard writes its plan before any point.
        let has_points = disk::entries(&path.join("points"))
            .unwrap_or_default()
            .iter()
            .any(|file| has_extension(file, "json"));
        if !disk::exists(&plan_file) {
            if has_points {
                return Err(StudyError::Refused(format!(
                    "{} has points but no {PLAN_FILE}, so what made them is unknown. Choose another --out",
                    path.display()
                )));
            }
            // Shards may start together. The first plan wins, and the others check theirs against it.
            atomic::write_if_new(&plan_file, |out| write_json(out, plan))?;
        }
        let mut folder = Self::open(path)?;
        match folder.plan.judge(plan, seed_is_given)? {
            Verdict::Same => {}
            Verdict::Extended(plan) => {
                atomic::write(&plan_file, |out| write_json(out, &plan))?;
                folder.plan = plan;
            }
            Verdict::Refused(contents) => {
                return Err(StudyError::Refused(format!(
                    "{} holds {contents}. A folder can only grow, by more --sweeps or by more values beside \
                     those that it has. Otherwise choose another --out; `dipolab report` can merge folders",
                    path.display()
                )));
            }
        }
        atomic::check_writable(&path.join("points").join("probe"))?;
        Ok(folder)
    }

    fn file_of(&self, job: &Job, extension: &str) -> PathBuf {
        self.path.join("points").join(format!("{}.{extension}", job.name))
    }

    /// With its series, each checked against the other. `None` if the point has not been run.
    /// In a folder that is being extended, it may still be shorter than the job.
    pub fn read_point(&self, job: &Job) -> Result<Option<(PointFile, Vec<Measurement>)>, FileError> {
        let (path, series_path) = (self.file_of(job, "json"), self.file_of(job, "csv"));
        if !disk::exists(&path) {
            return Ok(None);
        }
        let mut point: PointFile = read_json(&path, POINT_FORMAT)?;
        let Summary { settings, warmup, sweeps, .. } = &point.summary;
        let per_cycle = job.settings.sweeps_per_cycle();
        if !job.has_settings(settings) || *warmup != job.warmup_cycles() * per_cycle {
            return Err(Fault::new(OTHER_SETTINGS).in_file(&path));
        }
        let (series, bytes) = series::read(&series_path)?;
        if bytes != point.series_bytes {
            return Err(Fault::new("the series is cut short or changed").in_file(&series_path));
        }
        let energy = series.iter().map(|row| row.energy).sum::<f64>() / series.len() as f64;
        let (rows, cycles) = (series.len() as u64, sweeps / per_cycle);
        let differs = |saved: f64| rows == cycles && (saved - energy).abs() > 1e-8;
        if !job.could_keep(rows, cycles) || point.summary.energy.mean.is_some_and(differs) {
            return Err(Fault::new("the series does not match its summary").in_file(&series_path));
        }
        if point.format == 1 && rows == cycles {
            renew_errors(&mut point.summary, &series);
        }
        Ok(Some((point, series)))
    }

    pub(super) fn is_finished(&self, job: &Job) -> bool {
        self.read_point(job).ok().flatten().is_some_and(|(point, _)| job.is_met_by(&point.summary))
    }

    pub(super) fn checkpoint_of(&self, job: &Job) -> PathBuf {
        self.file_of(job, "ron")
    }

    pub(super) fn resume(&self, job: &Job) -> Saved {
        let path = self.checkpoint_of(job);
        if !disk::exists(&path) {
            return Saved::Nothing;
        }
        let mut run = match read_run(&path, job) {
            Ok(run) => run,
            Err(damage) => return Saved::Damaged(damage),
        };
        if !run.end_after(job.cycles()) {
            let cause =
                "it is longer than this scan asks, so another has extended the folder; repeat that one";
            return Saved::TooLong(Fault::new(cause).in_file(&path));
        }
        let files = [PART, "csv"].map(|extension| self.file_of(job, extension));
        match EarlierRows::find(&run, job.stride(), files.iter().map(PathBuf::as_path)) {
            Some(earlier) if earlier.is_whole => Saved::Run(Box::new(run), earlier),
            _ => Saved::Damaged(Fault::new("the rows of its series are lost").in_file(&path)),
        }
    }

    /// Of a finished point, if its checkpoint is still there.
    pub(super) fn last_spins(&self, job: &Job) -> Option<Spins> {
        let mut run = read_run(&self.checkpoint_of(job), job).ok()?;
        (run.end_after(job.cycles()) && run.is_finished()).then(|| run.simulation.spins().clone())
    }

    /// Under a name of its own, so that a point that is being extended can still be reported.
    pub(super) fn open_series(
        &self,
        job: &Job,
        run: &Run,
        earlier: &EarlierRows,
    ) -> Result<SeriesFile, FileError> {
        SeriesFile::open(&self.file_of(job, PART), earlier, run, job.stride())
    }

    /// Once its series, of so many bytes, is saved.
    pub(super) fn save_point(&self, job: &Job, run: &Run, series_bytes: u64) -> Result<(), FileError> {
        let series_path = self.file_of(job, "csv");
        disk::rename(&self.file_of(job, PART), &series_path).map_err(atomic::failure(&series_path))?;
        let results = run.simulation.results();
        let point = PointFile {
            format: POINT_FORMAT,
            summary: run.simulation.summary_of(&results),
            errors: COST_ERRORS.map(|(name, quantity)| (name.into(), results.get(quantity).error)).into(),
            series_bytes,
            results: Some(results.without_correlations()),
        };
        atomic::write(&self.file_of(job, "json"), |out| write_json(out, &point))
    }
}

fn renew_errors(summary: &mut Summary, series: &[Measurement]) {
    let results = Moments::of_rows(series).results(&summary.settings);
    summary.energy.error = results.get(Quantity::Energy).error;
    summary.magnetization.error = results.get(Quantity::Magnetization).error;
    summary.binder.error = results.get(Quantity::Binder).error;
    summary.specific_heat.error = results.get(Quantity::SpecificHeat).error;
    summary.susceptibility.error = results.get(Quantity::Susceptibility).error;
}

fn read_run(path: &Path, job: &Job) -> Result<Run, FileError> {
    let setup = Setup::of_document(Document::read(path)?, &Draft::default())
        .map_err(|error| error.in_document(path))?
        .swap_remove(0);
    let is_this_point = setup.checkpoint.is_some() && job.has_settings(&setup.settings);
    let run =
        is_this_point.then(|| setup.start(0, 0)).transpose().map_err(|error| error.in_document(path))?;
    run.filter(|run| run.warmup_cycles() == job.warmup_cycles())
        .ok_or_else(|| Fault::new(OTHER_SETTINGS).in_file(path))
}

fn write_json(out: &mut dyn Write, value: &impl Serialize) -> std::io::Result<()> {
    serde_json::to_writer_pretty(&mut *out, value)?;
    writeln!(out)
}

/// Checks the format first, as a newer file may differ in anything else.
fn read_json<T: DeserializeOwned>(path: &Path, newest_format: u32) -> Result<T, FileError> {
    let fault = |error: serde_json::Error| Fault::new(format!("damaged: {error}")).in_file(path);
    let source = text::without_wide_encoding(text::open(path)?).map_err(|fault| fault.in_file(path))?;
    let value: serde_json::Value = serde_json::from_reader(source).map_err(fault)?;
    value["format"]
        .as_u64()
        .map_or(Ok(()), |format| Fault::check_format(format, newest_format))
        .map_err(|fault| fault.in_file(path))?;
    serde_json::from_value(value).map_err(fault)
}
