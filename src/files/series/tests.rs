//! A series that is stopped and taken up equals one that was written in one go.

use std::fs;

use super::*;
use crate::engine::{Settings, Simulation};

fn start(seed: u64) -> Run {
    let settings = Settings { size: 4, or_ratio: 1, seed, ..Settings::default() };
    Run::new(Simulation::new(settings).unwrap(), 10, 1_000)
}

fn measure(run: &mut Run, series: &mut SeriesFile, cycles: usize) {
    let rows = std::iter::repeat_with(|| run.step()).flatten().take(cycles);
    rows.for_each(|row| series.push(&row).unwrap());
    series.save().unwrap();
}

fn write(path: &Path, stride: u64, cycles: usize) -> Run {
    let mut run = start(1);
    let mut series = SeriesFile::open(path, &EarlierRows::default(), &run, stride).unwrap();
    measure(&mut run, &mut series, cycles);
    run
}

#[test]
fn a_series_goes_on_from_its_file_whatever_was_done_to_its_end_or_its_line_ends() {
    let edits: [fn(String) -> String; 4] = [
        |text| text,
        |text| text[..text.len() - 20].to_owned(),
        |text| text.replace('\n', "\r\n"),
        |text| format!("\u{feff}{text}"),
    ];
    let folder = tempfile::tempdir().unwrap();
    let [path, other, plain] = ["s.csv", "other.csv", "plain.csv"].map(|name| folder.path().join(name));
    for (edit, stride, target) in
        edits.into_iter().flat_map(|edit| [(edit, 1, &path), (edit, 4, &path), (edit, 1, &other)])
    {
        let mut run = write(&plain, 1, 101);
        run.first_rows.truncate(3);
        // The file is ahead of the run, as after a kill.
        write(&path, 1, 130);
        fs::write(&path, edit(fs::read_to_string(&path).unwrap())).unwrap();
        let earlier = EarlierRows::find(&run, stride, [path.as_path()]).unwrap();
        assert!(earlier.is_whole);
        let mut series = SeriesFile::open(target, &earlier, &run, stride).unwrap();
        measure(&mut run, &mut series, 9);
        write(&plain, stride, 110);
        assert_eq!(fs::read_to_string(target).unwrap(), fs::read_to_string(&plain).unwrap());
    }
}

#[test]
fn a_file_of_another_run_or_with_a_gap_or_a_changed_energy_is_not_taken_up() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("s.csv");
    let mut run = write(&path, 1, 50);
    let (text, rows) = (fs::read_to_string(&path).unwrap(), std::mem::take(&mut run.first_rows));
    let is_found = |run: &Run, text: &str| {
        fs::write(&path, text).unwrap();
        EarlierRows::find(run, 1, [path.as_path()]).is_some()
    };
    assert!(is_found(&run, &text));
    let line_of = |row: &Measurement| cells_of(row) + "\n";
    let changed = line_of(&Measurement { energy: 0.0, ..rows[20] });
    for (row, new) in [(0, ""), (20, ""), (49, ""), (20, changed.as_str())] {
        assert!(!is_found(&run, &text.replace(&line_of(&rows[row]), new)), "{row} {new}");
    }
    let mut other = start(2);
    while other.simulation.moments().cycles() < 50 {
        other.step();
    }
    other.first_rows.clear();
    assert!(!is_found(&other, &text));
}

#[test]
fn the_old_file_stays_until_the_first_save_and_a_removed_one_comes_back_whole() {
    let folder = tempfile::tempdir().unwrap();
    let (path, mut run) = (folder.path().join("s.csv"), start(1));
    fs::write(&path, "old").unwrap();
    let mut series = SeriesFile::open(&path, &EarlierRows::default(), &run, 1).unwrap();
    assert_eq!(fs::read_to_string(&path).unwrap(), "old");
    measure(&mut run, &mut series, 5);
    fs::remove_file(&path).unwrap();
    measure(&mut run, &mut series, 5);
    measure(&mut run, &mut series, 5);
    assert_eq!(read(&path).unwrap(), (run.first_rows, fs::metadata(&path).unwrap().len()));
}
