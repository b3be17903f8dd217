//! Folders that are stopped, extended and shared end as a plain scan does.

use std::{
    fs,
    path::Path,
    sync::atomic::{AtomicBool, Ordering::Relaxed},
    thread,
    time::Duration,
};

use super::*;
use crate::{
    engine::{Measurement, Setting, Start},
    support::named::Named,
};

/// From flags such as `size 4,5 temperature 1`.
fn grid(flags: &str, sweeps: u64) -> Grid {
    let words: Vec<_> = flags.split(' ').collect();
    let list = |&[name, text]: &[&str; 2]| {
        let setting = Setting::from_name(name).unwrap();
        (setting, Values::parse(setting, text).unwrap())
    };
    Grid::new(&words.as_chunks().0.iter().map(list).collect::<Vec<_>>(), 100, sweeps).unwrap()
}

fn chain(temperatures: &str, sweeps: u64) -> Plan {
    let grid = grid(&format!("size 4,6 temperature {temperatures}"), sweeps);
    Plan::new(vec![Grid { chain: Some(Setting::Temperature), ..grid }], None, 1)
}

fn study(grids: Vec<Grid>) -> Plan {
    Plan::new(grids, Some("trial".into()), 1)
}

fn scan(path: &Path, plan: &Plan) -> Scan {
    Scan::new(Folder::claim(path, plan, true).unwrap(), Shard::WHOLE).unwrap()
}

fn refusal(path: &Path, plan: &Plan) -> String {
    Folder::claim(path, plan, true).unwrap_err().to_string()
}

/// Runs what is left, and gives every point's series.
fn finish(path: &Path, plan: &Plan) -> Vec<Vec<Measurement>> {
    let scan = scan(path, plan);
    assert!(scan.run(2, &AtomicBool::new(false), |_| {}).unwrap());
    let jobs = scan.folder.plan.jobs().unwrap().0;
    jobs.iter().map(|job| scan.folder.read_point(job).unwrap().unwrap().1).collect()
}

fn plain(plan: &Plan) -> Vec<Vec<Measurement>> {
    finish(tempfile::tempdir().unwrap().path(), plan)
}

#[test]
fn a_chain_that_is_stopped_again_and_again_equals_a_plain_one() {
    let (folder, plan) = (tempfile::tempdir().unwrap(), chain("1,0.5,1", 22_000));
    let mut stops_within_a_point = 0;
    for milliseconds in 1.. {
        let (scan, stop) = (scan(folder.path(), &plan), AtomicBool::new(false));
        assert_eq!(scan.notes, [""; 0]);
        stops_within_a_point += usize::from(scan.unfinished.iter().any(|job| job.sweeps < 22_000));
        let is_finished = thread::scope(|scope| {
            scope.spawn(|| {
                thread::sleep(Duration::from_millis(milliseconds));
                stop.store(true, Relaxed);
            });
            scan.run(2, &stop, |_| {}).unwrap()
        });
        if is_finished {
            break;
        }
    }
    assert!(stops_within_a_point > 0);
    assert!(finish(folder.path(), &plan) == plain(&plan));
}

#[test]
fn a_longer_point_goes_on_from_its_checkpoint_and_is_thinned_as_a_plain_one() {
    let folder = tempfile::tempdir().unwrap();
    let plan = |sweeps| study(vec![grid("algorithm fft-metropolis size 4 or-ratio 0", sweeps)]);
    assert_eq!(finish(folder.path(), &plan(101_001))[0].len(), 50_501);
    let extending = scan(folder.path(), &plan(201_000));
    assert_eq!((extending.unfinished[0].warmup, extending.unfinished[0].sweeps), (0, 99_999));
    let series = finish(folder.path(), &plan(201_000));
    assert!(series[0].len() == 50_250 && series == plain(&plan(201_000)));
    // The released program kept every third of these cycles.
    let job = &plan(201_000).jobs().unwrap().0[0];
    assert!(job.could_keep(67_000, 201_000) && !job.could_keep(100_500, 201_000));
}

#[test]
fn a_checkpoint_is_really_continued_and_a_damaged_one_is_not() {
    let plan = |sweeps| Plan::new(vec![grid("size 4", sweeps)], None, 1);
    let whole = plain(&plan(2_200)).remove(0);
    let extended_after = |edit: &dyn Fn(&str) -> String| {
        let folder = tempfile::tempdir().unwrap();
        finish(folder.path(), &plan(1_100));
        let path = folder.path().join("points/00000-clock-L4-T0.849.ron");
        fs::write(&path, edit(&fs::read_to_string(&path).unwrap())).unwrap();
        (scan(folder.path(), &plan(2_200)).notes.concat(), finish(folder.path(), &plan(2_200)).remove(0))
    };
    let (notes, series) = extended_after(&|text| {
        let (before, state) = text.split_once(" s: (").unwrap();
        format!("{before} s: (1,{}", state.split_once(',').unwrap().1)
    });
    assert!(notes.is_empty() && series[..100] == whole[..100] && series[199] != whole[199]);
    let (notes, series) = extended_after(&|text| text[..text.len() / 2].to_owned());
    assert!(notes.contains("starts from sweep 0") && series == whole, "{notes}");
}

#[test]
fn a_study_takes_up_new_grids_and_keeps_those_that_its_preset_has_lost() {
    let folder = tempfile::tempdir().unwrap();
    let [old, longer, new] = [grid("size 5,6", 110), grid("size 6", 220), grid("size 4", 110)];
    finish(folder.path(), &study(vec![old.clone()]));
    let grown = study(vec![new.clone(), longer, old]);
    assert_eq!(scan(folder.path(), &grown).unfinished.len(), 2);
    assert!(finish(folder.path(), &grown) == plain(&grown));
    let names = |plan| -> Vec<_> {
        scan(folder.path(), plan)
            .folder
            .plan
            .jobs()
            .unwrap()
            .0
            .iter()
            .map(|job| job.name[..14].to_owned())
            .collect()
    };
    assert_eq!(names(&grown), ["00002-clock-L4", "00001-clock-L6", "00000-clock-L5"]);
    let rewritten = study(vec![Grid { warmup: 0, ..grid("size 6,7", 110) }]);
    assert_eq!(names(&rewritten), ["00002-clock-L4", "00001-clock-L6", "00000-clock-L5", "00003-clock-L7"]);
    assert_eq!(scan(folder.path(), &rewritten).folder.plan.earlier.len(), 2);
    assert!(refusal(folder.path(), &Plan { seed: 2, ..grown }).contains("--seed 1, not 2"));
}

#[test]
fn a_plan_that_an_editor_saved_with_a_mark_or_as_utf_16_still_opens() {
    let (folder, plan) = (tempfile::tempdir().unwrap(), chain("1,2", 0));
    Folder::claim(folder.path(), &plan, true).unwrap();
    let path = folder.path().join("scan.json");
    let marked = format!("\u{feff}{}", fs::read_to_string(&path).unwrap());
    for bytes in [marked.encode_utf16().flat_map(u16::to_le_bytes).collect(), marked.into_bytes()] {
        fs::write(&path, bytes).unwrap();
        assert_eq!(Folder::open(folder.path()).unwrap().plan, plan);
    }
}

#[test]
fn one_form_of_a_study_refuses_the_other() {
    for (preset, full) in Preset::all().iter().flat_map(|preset| [(preset, false), (preset, true)]) {
        let folder = tempfile::tempdir().unwrap();
        Folder::claim(folder.path(), &preset.plan(full, 1).unwrap(), true).unwrap();
        assert!(refusal(folder.path(), &preset.plan(!full, 1).unwrap()).contains("form of the study"));
    }
}

#[test]
fn a_chain_grows_at_its_end_in_its_middle_and_in_length_as_a_plain_one() {
    let folder = tempfile::tempdir().unwrap();
    finish(folder.path(), &chain("2,1", 110));
    for (plan, to_run) in
        [(chain("2,1,2", 110), 2), (chain("2,1.5,1,2", 110), 6), (chain("2,1.5,1,2", 220), 8)]
    {
        assert_eq!(scan(folder.path(), &plan).unfinished.len(), to_run);
        assert!(finish(folder.path(), &plan) == plain(&plan));
    }
    assert!(
        refusal(folder.path(), &chain("2,1,1.5,2", 220)).contains("--temperature 2,1.5,1,2, not 2,1,1.5,2")
    );
    assert!(refusal(folder.path(), &chain("2,1.5,1", 220)).contains("--temperature"));
}

#[test]
fn a_stage_starts_from_the_last_spins_of_the_one_before_even_if_they_were_deleted() {
    let (folder, plan) = (tempfile::tempdir().unwrap(), chain("2,1,2", 110));
    let whole = finish(folder.path(), &plan);
    let (opened, jobs) = (Folder::open(folder.path()).unwrap(), plan.jobs().unwrap().0);
    let mut run = jobs[2].start(opened.last_spins(&jobs[1])).unwrap();
    assert_eq!(run.simulation.settings().start, Start::Continued("point 2 of its chain".into()));
    assert_eq!(Some(run.simulation.spins()), opened.last_spins(&jobs[1]).as_ref());
    while !run.is_finished() {
        run.step();
    }
    assert_eq!(Some(&run.simulation.measure()), whole[2].last());

    for job in &jobs {
        fs::remove_file(opened.checkpoint_of(job)).unwrap();
    }
    fs::remove_file(opened.checkpoint_of(&jobs[2]).with_extension("json")).unwrap();
    assert!(finish(folder.path(), &plan) == whole);
}

#[test]
fn a_point_that_another_process_holds_is_left_to_the_end_and_a_longer_one_is_never_cut() {
    let folder = tempfile::tempdir().unwrap();
    let plan = |sweeps| Plan::new(vec![grid("size 4,5", sweeps)], None, 1);
    let (short, stop) = (scan(folder.path(), &plan(110)), AtomicBool::new(false));
    let (held, free) = (&short.unfinished[0], &short.unfinished[1]);
    let lock = lock::take(folder.path(), &held.name).unwrap();
    assert!(!short.run(1, &stop, |progress| stop.store(progress.finished > 0, Relaxed)).unwrap());
    assert!(!short.folder.is_finished(held) && short.folder.is_finished(free));
    drop(lock);

    let long = finish(folder.path(), &plan(220));
    assert!(short.run(1, &AtomicBool::new(false), |_| {}).unwrap());
    assert!(short.folder.read_point(held).unwrap().unwrap().1 == long[0]);
    fs::remove_file(short.folder.checkpoint_of(held).with_extension("json")).unwrap();
    let error = short.run(1, &AtomicBool::new(false), |_| {}).unwrap_err().to_string();
    assert!(error.contains("longer than this scan asks"), "{error}");
}

#[test]
fn the_last_scan_in_a_folder_removes_the_hidden_files_of_killed_ones() {
    let (folder, plan) = (tempfile::tempdir().unwrap(), Plan::new(vec![grid("size 4", 11)], None, 1));
    finish(folder.path(), &plan);
    let leftover = folder.path().join("points/.dipolab-Ab3xYz.unfinished");
    fs::write(&leftover, "sweep,en").unwrap();
    let of_a_live_shard = lock::take(folder.path(), "another point").unwrap();
    finish(folder.path(), &plan);
    assert!(leftover.exists());
    drop(of_a_live_shard);
    finish(folder.path(), &plan);
    assert_eq!((leftover.exists(), folder.path().join("points").read_dir().unwrap().count()), (false, 3));
}

#[test]
fn a_folder_whose_line_ends_became_crlf_is_whole_and_can_grow() {
    let folder = tempfile::tempdir().unwrap();
    // Long enough that the rows must come from the file.
    let plan = |sweeps| Plan::new(vec![grid("algorithm sublattice size 4 or-ratio 0", sweeps)], None, 1);
    let before = finish(folder.path(), &plan(66_000));
    for entry in folder.path().join("points").read_dir().unwrap().chain(folder.path().read_dir().unwrap()) {
        let path = entry.unwrap().path();
        if let Ok(text) = fs::read_to_string(&path) {
            fs::write(&path, text.replace('\n', "\r\n")).unwrap();
        }
    }
    assert!(scan(folder.path(), &plan(66_000)).unfinished.is_empty());
    assert!(finish(folder.path(), &plan(66_000)) == before);
    assert_eq!(scan(folder.path(), &plan(67_000)).unfinished[0].sweeps, 1_000);
    assert!(finish(folder.path(), &plan(67_000)) == plain(&plan(67_000)));
}

#[test]
fn the_errors_of_a_point_of_format_1_come_anew_from_its_series() {
    let (folder, plan) = (tempfile::tempdir().unwrap(), Plan::new(vec![grid("size 4", 22_000)], None, 1));
    finish(folder.path(), &plan);
    let (opened, job) = (Folder::open(folder.path()).unwrap(), &plan.jobs().unwrap().0[0]);
    let point = opened.read_point(job).unwrap().unwrap().0;
    let mut old = folder::PointFile { format: 1, results: None, ..point.clone() };
    (old.summary.energy.error, old.summary.susceptibility.error) = (Some(9.0), None);
    fs::write(opened.checkpoint_of(job).with_extension("json"), serde_json::to_vec(&old).unwrap()).unwrap();
    assert!(point.summary.susceptibility.error.is_some());
    assert_eq!(opened.read_point(job).unwrap().unwrap().0.summary, point.summary);
}
