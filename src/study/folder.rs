//! A folder of results: `scan.json`, and in `points/` a summary and a series for each finished point.

use std::{
    fs,
    io::Write,
    path::{Path, PathBuf},
};

use serde::{Deserialize, Serialize, de::DeserializeOwned};

use super::{Job, Plan, StudyError};
use crate::{
    engine::{Measurement, Run, Settings, Summary},
    files::{Fault, FileError, atomic, has_extension, series, text},
};

const PLAN_FILE: &str = "scan.json";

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
    /// The errors that a summary lacks.
    pub errors: CostErrors,
    pub series_bytes: u64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct CostErrors {
    pub seconds_per_sweep: Option<f64>,
    pub random_acceptance: Option<f64>,
    pub or_acceptance: Option<f64>,
    pub pair_evaluations: Option<f64>,
    pub random_numbers: Option<f64>,
}

impl Folder {
    pub fn is_at(path: &Path) -> bool {
        path.join(PLAN_FILE).exists()
    }

    pub fn open(path: &Path) -> Result<Self, FileError> {
        Ok(Self { path: path.to_owned(), plan: read_json(&path.join(PLAN_FILE))? })
    }

    /// Starts a folder for this plan, or takes up one that has it. Unless `seed_is_given`, the
    /// folder's own seed stands, so that the same command can always carry on.
    pub fn claim(path: &Path, plan: &Plan, seed_is_given: bool) -> Result<Self, StudyError> {
        atomic::create_folder(&path.join("points"))?;
        let plan_file = path.join(PLAN_FILE);
        // Looked at in this order because another shard writes its plan before any point.
        let has_points = path.join("points").read_dir().is_ok_and(|mut entries| {
            entries.any(|entry| entry.is_ok_and(|entry| has_extension(&entry.path(), "json")))
        });
        if !plan_file.exists() {
            if has_points {
                return Err(StudyError::Refused(format!(
                    "{} has points but no {PLAN_FILE}, so what made them is unknown. Choose another --out",
                    path.display()
                )));
            }
            // Shards may start together. The first plan wins, and the others check theirs against it.
            atomic::write_if_new(&plan_file, |out| write_json(out, plan))?;
        }
        let folder = Self::open(path)?;
        let own = &folder.plan;
        let asked = Plan { seed: if seed_is_given { plan.seed } else { own.seed }, ..plan.clone() };
        // The same points are the same scan, however the flags were written.
        if own.jobs()?.0 == asked.jobs()?.0 && own.start_files == asked.start_files {
            atomic::check_writable(&path.join("points").join("probe"))?;
            return Ok(folder);
        }
        let seeds =
            (own.seed != asked.seed).then(|| ["seed".into(), own.seed.to_string(), asked.seed.to_string()]);
        let flags = own.grids.iter().zip(&plan.grids).find_map(|(own, asked)| own.difference(asked));
        let cause = match seeds.or(flags.filter(|_| own.study.is_none() && plan.study.is_none())) {
            Some([flag, own, asked]) => format!("results made with --{flag} {own}, not {asked}"),
            None if own.grids == asked.grids => {
                "results made from a start file that has changed since".into()
            }
            None => "the results of another scan, study or form of the study".into(),
        };
        Err(StudyError::Refused(format!(
            "{} holds {cause}. Choose another --out; `dipolab report` can merge folders",
            path.display()
        )))
    }

    fn file_of(&self, job: &Job, extension: &str) -> PathBuf {
        self.path.join("points").join(format!("{}.{extension}", job.name))
    }

    /// With its series, each checked against the other. `None` if the point has not been run.
    pub fn read_point(&self, job: &Job) -> Result<Option<(PointFile, Vec<Measurement>)>, FileError> {
        let (path, series_path) = (self.file_of(job, "json"), self.file_of(job, "csv"));
        if !path.exists() {
            return Ok(None);
        }
        let point: PointFile = read_json(&path)?;
        let Summary { settings, sweeps, .. } = &point.summary;
        let size =
            if matches!(settings.start, crate::Start::File(_)) { settings.size } else { job.settings.size };
        let same_settings =
            *settings == Settings { size, ..job.settings.clone() } && settings.validate().is_ok();
        if !same_settings || *sweeps != job.cycles() * settings.sweeps_per_cycle() {
            return Err(Fault::new("it was made with other settings than the folder's").in_file(&path));
        }
        if fs::metadata(&series_path).map(|file| file.len()).ok() != Some(point.series_bytes) {
            return Err(Fault::new("the series is missing, cut short or changed").in_file(&series_path));
        }
        let series = series::read(&series_path)?;
        let energy = series.iter().map(|row| row.energy).sum::<f64>() / series.len() as f64;
        let differs = |saved: f64| job.stride() == 1 && (saved - energy).abs() > 1e-8;
        if series.len() as u64 != job.rows() || point.summary.energy.mean.is_some_and(differs) {
            return Err(Fault::new("the series does not match its summary").in_file(&series_path));
        }
        Ok(Some((point, series)))
    }

    pub fn save_point(&self, job: &Job, run: &Run) -> Result<(), FileError> {
        let series_path = self.file_of(job, "csv");
        series::save(&series_path, run.series.as_deref().unwrap_or_default())?;
        let averages = run.simulation.moments().averages(run.simulation.settings());
        let point = PointFile {
            format: Plan::FORMAT,
            summary: run.simulation.summary(),
            errors: CostErrors {
                seconds_per_sweep: averages.seconds_per_sweep.error,
                random_acceptance: averages.random_acceptance.error,
                or_acceptance: averages.or_acceptance.error,
                pair_evaluations: averages.pair_evaluations.error,
                random_numbers: averages.random_numbers.error,
            },
            series_bytes: fs::metadata(&series_path).map_err(atomic::failure(&series_path))?.len(),
        };
        atomic::write(&self.file_of(job, "json"), |out| write_json(out, &point))
    }
}

fn write_json(out: &mut dyn Write, value: &impl Serialize) -> std::io::Result<()> {
    serde_json::to_writer_pretty(&mut *out, value)?;
    writeln!(out)
}

/// Checks the format first, as a newer file may differ in anything else.
fn read_json<T: DeserializeOwned>(path: &Path) -> Result<T, FileError> {
    let fault = |error: serde_json::Error| Fault::new(format!("damaged: {error}")).in_file(path);
    let value: serde_json::Value = serde_json::from_reader(text::open(path)?).map_err(fault)?;
    value["format"]
        .as_u64()
        .map_or(Ok(()), |format| Fault::check_format(format, Plan::FORMAT))
        .map_err(|fault| fault.in_file(path))?;
    serde_json::from_value(value).map_err(fault)
}
