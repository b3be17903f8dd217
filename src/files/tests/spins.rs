//! CSV and OVF, untidy and broken.

use super::*;

#[test]
fn untidy_csv_reads_as_the_clean_file() {
    let (header, rows) = CSV.split_once('\n').unwrap();
    let each_line =
        |edit: &dyn Fn(&str) -> String| CSV.lines().map(|line| edit(line) + "\n").collect::<String>();
    let texts = [
        CSV.replace(',', "\t"),
        CSV.replace(',', ";").replace('.', ","),
        CSV.replace(',', "  "),
        CSV.replace(',', " , ").to_uppercase(),
        format!("Angle at each x and y\nby hand\n# x, y, angle in radians\n{CSV}"),
        format!("Spins, côté gauche\n\nsep=,\n{CSV}"),
        format!("{header}\n\n,,\n{}\n", rows.lines().rev().collect::<Vec<_>>().join("\n\n")),
        each_line(&|line| format!("\"{}\",", line.replace(',', "\",\"").replace('.', ","))),
        each_line(&|line| line.split(',').rev().chain(["note"]).collect::<Vec<_>>().join(",")),
    ];
    let clean = spins_csv::read(source(CSV)).unwrap();
    for bytes in texts.iter().flat_map(|text| encodings(text)) {
        assert_eq!(
            spins_csv::read(source(bytes.clone())).as_ref(),
            Ok(&clean),
            "{}",
            String::from_utf8_lossy(&bytes)
        );
    }
    let in_degrees: String =
        Geometry::triangular(4).sites().map(|Site { x, y }| format!("{x},{y},90\n")).collect();
    assert_eq!(
        spins_csv::read(source(format!("x y angle [deg]\n{}", in_degrees.replace(',', " "))))
            .unwrap()
            .spins
            .as_slice()[5]
            .y,
        1.0
    );
    assert_eq!(
        spins_csv::read(source(format!("x,y,Angle (°)\n{in_degrees}"))).unwrap().spins.as_slice()[5].y,
        1.0
    );
}

#[test]
fn broken_csv_is_refused_with_its_place() {
    let lines: Vec<_> = CSV.lines().collect();
    let with = |line: &str| format!("{CSV}{line}\n");
    let cases = [
        (with(lines[2]), "f, line 27: site (1, 0) is repeated; it is also on line 3"),
        (lines[..25].join("\n"), "f: site (4, 4) is missing"),
        (with("2047,0,1"), "f: site (5, 0) is missing: line 27 makes L = 2048"),
        (with("2048,0,1"), "f, line 27: x must be a whole number from 0 to 2047"),
        (with("5,0,NaN"), "f, line 27: the angle must be a finite number"),
        (with("5,0"), "f, line 27: the angle is missing"),
        (CSV.replace('.', ","), "f, line 2: the row has 4 columns and the header 3; with decimal commas"),
        (
            CSV.replace('.', ",").replace("angle", "angle,note"),
            "f, line 2: the angle is a whole number, and the next",
        ),
        (CSV.replace("angle", "angle (Grad)"), "f, line 1: the angle's unit is \"grad\""),
        (lines[1..].join("\n"), "f, line 1: expected a header"),
        ("x,y,angle\n0,0,1\n".into(), "f: 1 spins do not fill an L×L lattice with L from 4"),
        ("\n \n".into(), "f: the file is empty"),
        ("a\0b".into(), "f, line 1: this is binary data"),
    ];
    for (text, expected) in cases {
        let message = complaint(spins_csv::read(source(text)));
        assert!(message.starts_with(expected), "{message}");
    }
}

fn ovf_with(nodes: [u64; 3], kind: &str, data: impl AsRef<[u8]>) -> Vec<u8> {
    let [x, y, z] = nodes;
    let header = format!(
        "# OOMMF OVF 2.0\n#\n# Segment count: 000001\n# Begin: Segment\n# Begin: Header\n## a comment\n# Title: m\n# meshtype: rectangular\n\
         # xmin: 0\n# xmax: 0\n# XNodes: {x} ## nodes\n# ynodes: {y}\n# znodes: {z}\n# valuedim: 3   ## field dimensionality\n# End: Header\n# Begin: Data {kind}\n"
    );
    [header.as_bytes(), data.as_ref(), format!("# End: Data {kind}\n# End: Segment\n").as_bytes()].concat()
}

#[test]
fn ovf_reads_as_text_and_both_binaries_and_is_projected() {
    let values = || std::iter::repeat_n([6e5, -8e5, 1e6], 16).flatten();
    let files = [
        ovf_with([4, 4, 1], "Text", " 6e5 -8e5 1e6 \n".repeat(16)),
        ovf_with([4, 4, 1], "CSV", "600000.0, -800000.0, 1000000.0,\n".repeat(16)),
        ovf_with(
            [4, 4, 1],
            "Binary 4",
            [1_234_567.0]
                .into_iter()
                .chain(values())
                .flat_map(|v: f64| (v as f32).to_le_bytes())
                .collect::<Vec<_>>(),
        ),
        ovf_with(
            [4, 4, 1],
            "binary 8",
            [123_456_789_012_345.0]
                .into_iter()
                .chain(values())
                .flat_map(f64::to_le_bytes)
                .collect::<Vec<_>>(),
        ),
    ];
    for file in files {
        let Found { spins, notes, .. } = ovf::read(source(file)).unwrap();
        assert!(spins.as_slice().iter().all(|spin| (spin.x, spin.y) == (0.6, -0.8)));
        assert!(notes[0].contains("projected onto the plane; they left it by up to 45.000°"));
    }
}

#[test]
fn broken_ovf_is_refused_with_its_place() {
    let text = |last: &str| ovf_with([4, 4, 1], "Text", "1 0 0\n".repeat(15) + last);
    let cases = [
        (ovf_with([4, 5, 1], "Text", ""), "f, line 11: the mesh is 4×5×1; it must be L×L×1"),
        (ovf_with([4, 4, 2], "Text", ""), "f, line 11: the mesh is 4×4×2"),
        (ovf_with([4_000_000_000, 4_000_000_000, 1], "Binary 4", ""), "f, line 11: the mesh is 4000000000×"),
        (text("0 0 1\n"), "f, line 32: the spin at (3, 3) has no in-plane part"),
        (text("nan 0 1\n"), "f, line 32: \"nan\" is not a finite number"),
        (text(""), "f, line 32: the data end after 15 of 16 spins"),
        (text("1 0 0\n1 0 0\n"), "f, line 33: there are more than the 16 spins"),
        (
            ovf_with([4, 4, 1], "Binary 4", 1_234_567.0_f32.to_be_bytes()),
            "f, line 16: the data do not start with the check value",
        ),
        (OVF[..OVF.len() - 100].to_vec(), "f: the data end after 19 of 25 spins"),
        (b"# OOMMF: rectangular mesh v1.0\n".to_vec(), "f, line 1: expected \"# OOMMF OVF 2.0\""),
        (
            b"# OOMMF OVF 2.0\n# Desc: dipolab format 3\n".to_vec(),
            "f, line 2: this is format 3, from a newer dipolab",
        ),
    ];
    for (bytes, expected) in cases {
        let message = complaint(ovf::read(source(bytes)));
        assert!(message.starts_with(expected), "{message}");
    }
}
