//! The XY model, `--correlations` and `--series-also`.

use crate::{Desk, without_timings};

const XY: &str =
    "run --lattice square --size 8 --dipolar 0 --exchange 1 --temperature 0.9 --seed 1 --warmup 100";

fn column(table: &str, name: &str) -> Vec<Option<f64>> {
    let mut rows = table.lines().map(|line| line.split(',').collect::<Vec<_>>());
    let index = rows.next().expect("a header").iter().position(|own| *own == name).expect("the column");
    rows.map(|row| row[index].parse().ok()).collect()
}

#[test]
fn the_order_follows_g_unless_it_is_named_and_the_helicity_is_given_only_for_xy() {
    let desk = Desk::new();
    let xy = desk.json(&format!("{XY} --start ordered --sweeps 1100 --checkpoint c.ron"));
    assert!(xy["settings"]["order"] == "uniform" && xy["magnetization"]["mean"].as_f64() > Some(0.7));
    assert!(xy["helicity"]["mean"].is_f64() && xy["correlation_length"]["mean"].is_f64());
    desk.expect(0, &format!("{XY} --order lattice --sweeps 1100 --checkpoint c.ron"));
    let stripes = desk.json("run c.ron --sweeps 1100");
    assert!(stripes["settings"]["order"] == "lattice" && stripes["sweeps"] == 2200);
    assert!(stripes["magnetization"]["mean"].as_f64() < Some(0.2));
    let dipoles = desk.json("run --size 8 --shape disc --sweeps 110");
    assert!(dipoles["settings"]["order"] == "lattice" && dipoles["vortex_density"]["mean"].is_f64());
    assert!(dipoles["helicity"].is_null() && dipoles["correlation_length"].is_null());
    assert!(desk.expect(0, "run --size 8 --dipolar 0 --sweeps 11").1.contains("do not interact"));
}

#[test]
fn further_columns_and_correlations_outlast_a_resume_and_change_no_result() {
    let desk = Desk::new();
    let (run, also) = (format!("{XY} --algorithm cluster"), "--series-also Moment,helicity,vortex_density");
    let whole = without_timings(
        desk.json(&format!("{run} --sweeps 3000 --series whole.csv {also} --correlations g.csv")),
    );
    assert_eq!(without_timings(desk.json(&format!("{run} --sweeps 3000"))), whole);
    let series = desk.read("whole.csv");
    assert!(
        series.starts_with("sweep,energy,magnetization,mx,my,moment_x,moment_y,helicity,vortex_density\n")
    );
    assert_eq!(column(&series, "moment_x"), column(&series, "mx"));
    // No value is held over from an earlier cycle: it changes whenever the energy does.
    let cycles: Vec<_> =
        column(&series, "energy").into_iter().flatten().zip(column(&series, "helicity")).collect();
    assert!(cycles.windows(2).all(|pair| (pair[0].0 - pair[1].0).abs() < 1e-4 || pair[0].1 != pair[1].1));
    let g = desk.read("g.csv");
    assert!(
        g.starts_with("r,g,error\n0,1,0\n1,0.7") && column(&g, "error").iter().flatten().count() == 5,
        "{g}"
    );

    desk.expect(0, &format!("{run} --sweeps 1001 --checkpoint c.ron --series a.csv {also}"));
    for name in ["b.csv", "a.csv"] {
        let resumed =
            desk.json(&format!("run c.ron --sweeps 1999 --series {name} {also} --correlations h.csv"));
        assert_eq!(
            (without_timings(resumed), desk.read(name), desk.read("h.csv")),
            (whole.clone(), series.clone(), g.clone())
        );
    }
    // Columns that are no longer asked for are set aside, and new ones begin empty.
    let (_, err) = desk.expect(0, "run c.ron --sweeps 9 --series a.csv --series-also acceptance");
    assert!(desk.read("a.previous.csv") == series && err.contains("cells are empty"), "{err}");
    let acceptance = column(&desk.read("a.csv"), "acceptance");
    assert_eq!((acceptance.len(), acceptance.iter().flatten().count()), (1010, 9));
    // So is a file that can no longer be read.
    desk.write("a.csv", &series.replace(',', ";"));
    desk.expect(0, &format!("run c.ron --sweeps 9 --series a.csv {also}"));
    assert_eq!(desk.read("a.previous.csv"), series.replace(',', ";"));
}

#[test]
fn a_column_that_a_run_cannot_have_is_refused() {
    let desk = Desk::new();
    for (name, cause) in
        [("binder", "choose from moment"), ("circulation", "a free shape"), ("helicity", "--dipolar 0")]
    {
        assert!(
            desk.expect(2, &format!("run --size 4 --series s.csv --series-also {name}")).1.contains(cause)
        );
    }
    assert!(desk.names(".").is_empty());
}

#[test]
fn an_old_checkpoint_gives_null_for_what_it_never_measured() {
    let desk = Desk::new();
    desk.write("old.ron", include_str!("../fixtures/checkpoint-3.ron"));
    let summary = desk.json("run old.ron --sweeps 2000 --correlations g.csv");
    assert!(summary["correlation_length"]["mean"].is_null() && summary["vortex_density"]["mean"].is_null());
    assert!(
        summary["energy"]["mean"].is_f64() && summary["warnings"].to_string().contains("did not measure")
    );
    assert!(desk.read("g.csv").starts_with("r,g,error\n0,,\n1,,\n"));
}

#[test]
fn a_scan_may_mix_points_that_have_a_quantity_with_those_that_lack_it() {
    let desk = Desk::new();
    let grid =
        "--algorithm cluster --or-ratio 0,5 --dipolar 0,0.1 --exchange 1 --shape periodic,disc --size 6";
    desk.expect(0, &format!("scan {grid} --temperature 1.5 --seed 1 --warmup 100 --sweeps 500 --out s"));
    desk.expect(0, "report s");
    let table = desk.read("s/report/results.csv");
    let mut reader = csv::Reader::from_reader(table.as_bytes());
    let (header, rows) = (reader.headers().unwrap().clone(), reader.records().flatten().collect::<Vec<_>>());
    let filled = |name| {
        rows.iter()
            .filter(|row| header.iter().zip(*row).any(|cell| cell.0 == name && !cell.1.is_empty()))
            .count()
    };
    assert_eq!(["vortex_density", "correlation_length", "helicity"].map(filled), [4, 2, 1]);
}
