//! The finished points of some folders, read once and kept small.

use std::{
    collections::HashMap,
    path::{Path, PathBuf},
};

use crate::{
    engine::{Measurement, Start, Summary},
    files::{Fault, FileError},
    stats::EnergyHistogram,
    study::{Folder, Job, StudyError, folder::PointFile},
};

/// Relaxation is followed this far at most.
const LONGEST_RELAXATION: usize = 100_000;

pub struct Record {
    pub name: String,
    pub point: PointFile,
    /// Of m, m² and m⁴, if τ is reliable.
    pub histogram: Option<EnergyHistogram<3>>,
    /// Sweep and m_x, for one of the replicas that relax from the ordered state.
    pub relaxation: Option<Vec<[f64; 2]>>,
}

impl Record {
    pub fn new(name: String, point: PointFile, series: &[Measurement], is_relaxation: bool) -> Self {
        let Summary { settings, independent_samples, tau_reliable, .. } = &point.summary;
        let sites = settings.lattice().site_count() as f64;
        let histogram = independent_samples.filter(|_| *tau_reliable && !is_relaxation).and_then(|samples| {
            let energies: Vec<_> = series.iter().map(|row| row.energy * sites).collect();
            let moments = series.iter().map(|row| [1, 2, 4].map(|power| row.magnetization.powi(power)));
            EnergyHistogram::new(
                1.0 / settings.temperature,
                &energies,
                moments,
                samples.min(series.len() as f64),
            )
        });
        let relaxation = is_relaxation
            .then(|| series.iter().take(LONGEST_RELAXATION).map(|row| [row.sweep as f64, row.mx]).collect());
        Self { name, point, histogram, relaxation }
    }

    pub fn summary(&self) -> &Summary {
        &self.point.summary
    }
}

/// A point that some folders' plans call for.
struct Wanted {
    /// The folders, by index, with the point's name in each.
    places: Vec<(usize, Job)>,
    is_relaxation: bool,
    record: Option<Record>,
    damage: Vec<String>,
}

#[derive(Default)]
pub struct Data {
    folders: Vec<Folder>,
    wanted: Vec<Wanted>,
}

impl Data {
    /// Each path is a scan's folder, or holds such folders.
    pub fn read(paths: &[PathBuf]) -> Result<Self, StudyError> {
        let mut folders = Vec::new();
        for path in paths {
            folders.extend(
                scans_in(path)?.iter().map(|path| Folder::open(path)).collect::<Result<Vec<_>, _>>()?,
            );
        }
        Self::of(folders)
    }

    pub fn of(folders: Vec<Folder>) -> Result<Self, StudyError> {
        let (mut wanted, mut index_of_chain) = (Vec::<Wanted>::new(), HashMap::new());
        for (index, folder) in folders.iter().enumerate() {
            for job in folder.plan.jobs()?.0 {
                // A point in several folders is one chain, and counts once.
                let at = *index_of_chain.entry(job.settings.provenance()).or_insert(wanted.len());
                if at == wanted.len() {
                    wanted.push(Wanted {
                        places: Vec::new(),
                        is_relaxation: false,
                        record: None,
                        damage: Vec::new(),
                    });
                }
                wanted[at].places.push((index, job));
                wanted[at].places.sort_by_key(|(_, job)| std::cmp::Reverse(job.sweeps));
            }
        }
        mark_relaxations(&mut wanted);
        let mut data = Self { folders, wanted };
        data.refresh();
        Ok(data)
    }

    /// Reads the points that have been finished since the last call.
    pub fn refresh(&mut self) {
        for wanted in self.wanted.iter_mut().filter(|wanted| wanted.record.is_none()) {
            wanted.damage.clear();
            wanted.record = wanted.places.iter().find_map(|(folder, job)| {
                let read = self.folders[*folder].read_point(job);
                let (point, series) =
                    read.inspect_err(|damage| wanted.damage.push(damage.to_string())).ok()??;
                Some(Record::new(job.name.clone(), point, &series, wanted.is_relaxation))
            });
        }
    }

    pub(super) fn records(&self) -> Vec<&Record> {
        self.wanted.iter().filter_map(|wanted| wanted.record.as_ref()).collect()
    }

    pub(super) fn missing(&self) -> Vec<String> {
        let absent = self.wanted.iter().filter(|wanted| wanted.record.is_none() && wanted.damage.is_empty());
        absent.filter_map(|wanted| wanted.places.first()).map(|(_, job)| job.name.clone()).collect()
    }

    pub(super) fn damaged(&self) -> Vec<String> {
        self.wanted.iter().flat_map(|wanted| wanted.damage.clone()).collect()
    }

    /// The study that every folder belongs to, if there is one.
    pub(super) fn study(&self) -> Option<&str> {
        let study = self.folders.first()?.plan.study.as_deref();
        study.filter(|_| self.folders.iter().all(|folder| folder.plan.study.as_deref() == study))
    }

    /// A line for each grid.
    pub(super) fn provenance(&self) -> Vec<String> {
        let mut lines: Vec<String> = Vec::new();
        for (plan, grid) in
            self.folders.iter().flat_map(|f| f.plan.grids.iter().map(move |grid| (&f.plan, grid)))
        {
            let mut values = grid.values.clone();
            values.entry(crate::engine::Setting::Seed).or_insert_with(|| vec![plan.seed.to_string()]);
            let flags: String =
                values.iter().map(|(setting, list)| format!(" --{setting} {}", list.join(","))).collect();
            let mut line = format!(
                "dipolab {} scan{flags} --warmup {} --sweeps {}",
                crate::VERSION,
                grid.warmup,
                grid.sweeps
            );
            line.extend((grid.growth != 0.0).then(|| format!(", both times (L/16)^{}", grid.growth)));
            line.extend((grid.replicas > 1).then(|| format!(", {} replicas", grid.replicas)));
            if !lines.contains(&line) {
                lines.push(line);
            }
        }
        lines
    }
}

/// Several seeds of one point, all from the ordered state with no warm-up, are a relaxation experiment.
fn mark_relaxations(wanted: &mut [Wanted]) {
    let key = |wanted: &Wanted| {
        let job = wanted
            .places
            .first()
            .map(|(_, job)| job)
            .filter(|job| job.warmup == 0 && job.settings.start == Start::Ordered)?;
        Some((crate::Settings { seed: 0, ..job.settings.clone() }.provenance(), job.sweeps))
    };
    let mut counts = HashMap::new();
    wanted.iter().filter_map(key).for_each(|key| *counts.entry(key).or_insert(0) += 1);
    for wanted in wanted {
        wanted.is_relaxation =
            key(wanted).is_some_and(|key| counts[&key] >= super::relaxation::FEWEST_REPLICAS);
    }
}

fn scans_in(path: &Path) -> Result<Vec<PathBuf>, FileError> {
    if Folder::is_at(path) {
        return Ok(vec![path.to_owned()]);
    }
    let entries = path.read_dir().map_err(|cause| Fault::from(cause).in_file(path))?;
    let mut scans: Vec<_> =
        entries.flatten().map(|entry| entry.path()).filter(|path| Folder::is_at(path)).collect();
    scans.sort();
    if scans.is_empty() {
        return Err(Fault::new(
            "no scan.json is here; give a folder that `dipolab scan` or `dipolab study` wrote",
        )
        .in_file(path));
    }
    Ok(scans)
}
