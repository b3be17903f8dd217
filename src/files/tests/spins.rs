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

/// A line for each site of the clean file, from its indices and its angle.
fn table(top: &str, row: impl Fn(Site, f64) -> String) -> String {
    let spins = spins_csv::read(source(CSV)).unwrap().spins;
    spins.geometry().sites().fold(top.into(), |text, site| text + &row(site, spins[site].angle()) + "\n")
}

/// The clean file as other programs write it, with a part of the note that each should get.
fn foreign_tables() -> Vec<(String, &'static str)> {
    let plain = |Site { x, y }, angle| format!("{x},{y},{angle}");
    let savetxt = |Site { x, y }, angle| format!("{:e} {:e} {angle:e}", x as f64, y as f64);
    let degrees = |site, angle: f64| plain(site, angle.to_degrees());
    let components = |Site { x, y }, angle: f64| format!("{x},{y},{},{}", angle.cos(), angle.sin());
    let square = table("", |Site { x, .. }, angle| format!("{angle}{}", if x < 4 { "," } else { "" }));
    vec![
        (table("x,y,theta\n", plain), ""),
        (table("col,row,Phi [rad]\n", plain), ""),
        (table("i,j,θ\n", plain), "i was taken as x"),
        (table("x,y,S_x,S_y\n", components), ""),
        (table("x,y,mx,my,mz\n", |site, angle| components(site, angle) + ",1"), "by up to 45.000°"),
        (table("# x y angle\n", savetxt), ""),
        (table("", savetxt), "taken as x, y and the angle"),
        (table("", components), "the components of the spin"),
        (table("", |site, angle| plain(site, angle) + ",1"), "whether the site is occupied"),
        (square.replace(",\n", ","), "a 5×5 table of angles"),
        (
            table("x,y,angle\n", |Site { x, y }, angle| plain(Site { x: x + 1, y: y + 1 }, angle)),
            "start at 1",
        ),
        (table("# angles in degrees\nx,y,angle\n", degrees), "read as degrees"),
        (table("# angles in degrees\n", degrees), "read as degrees"),
        (table("# the field is at 30 degrees\nx,y,angle\n", plain), ""),
        (table("# turned from degrees into radians\nx,y,angle\n", plain), ""),
        (table("# a sweep in degrees\nx,y,angle (rad)\n", plain), ""),
    ]
}

#[test]
fn tables_of_other_programs_hold_the_same_state_and_say_what_was_assumed() {
    let clean = spins_csv::read(source(CSV)).unwrap().spins;
    for (text, note) in foreign_tables() {
        let Found { spins, notes, warning, .. } = spins_csv::read(source(text.clone())).expect(&text);
        let is_same = spins.as_slice().iter().zip(clean.as_slice()).all(|(&a, &b)| (a - b).length() < 1e-6);
        assert!(is_same && spins.geometry() == clean.geometry() && warning.is_none(), "{text}");
        assert!(notes.concat().contains(note) && notes.is_empty() == note.is_empty(), "{notes:?} of {text}");
    }
}

#[test]
fn a_table_of_any_kind_that_lacks_its_last_lines_is_refused() {
    for (text, _) in foreign_tables() {
        let lines: Vec<_> = text.lines().collect();
        for kept in (0..lines.len()).map(|count| lines[..count].join("\n")) {
            assert!(spins_csv::read(source(kept.clone())).is_err(), "{kept}");
        }
    }
}

#[test]
fn degrees_without_a_unit_are_radians_with_a_warning() {
    let text = table("x,y,angle\n", |Site { x, y }, _| format!("{x},{y},90"));
    let Found { spins, warning, .. } = spins_csv::read(source(text)).unwrap();
    assert!((spins.as_slice()[0].y - 90.0_f32.sin()).abs() < 1e-6);
    assert!(warning.unwrap().contains("degrees, name the column \"angle (deg)\""));
}

#[test]
fn a_spin_file_is_known_by_its_content_whatever_its_name() {
    let folder = tempfile::tempdir().unwrap();
    let file = |name: &str, bytes: &[u8]| {
        fs::write(folder.path().join(name), bytes).unwrap();
        folder.path().join(name)
    };
    for name in ["a.omf", "a.ohf", "a.csv", "a.ron", "a.out", "a"] {
        for bytes in [OVF, CSV.as_bytes()] {
            let path = file(name, bytes);
            assert!(
                SpinFile::is_at(&path) && SpinFile::read(&path).unwrap().found.spins.count() == 25,
                "{name}"
            );
        }
    }
    for text in ["(size: 8)", "// x, y, angle\n(size: 8)", "\nDocument(\nsize: 8)"] {
        assert!(!SpinFile::is_at(&file("settings.txt", text.as_bytes())), "{text}");
    }
}

#[test]
fn ovf_may_have_two_components_and_a_foreign_one_is_told_the_axes() {
    let binary = [123_456_789_012_345.0].into_iter().chain([6.0, -8.0].repeat(16)).flat_map(f64::to_le_bytes);
    for (kind, data) in [("Text", "6 -8\n".repeat(16).into_bytes()), ("Binary 8", binary.collect())] {
        let mut bytes = ovf_with([4, 4, 1], kind, data);
        let place = bytes.windows(11).position(|window| window == b"valuedim: 3").unwrap();
        bytes[place + 10] = b'2';
        let file = SpinFile { path: "f".into(), found: ovf::read(source(bytes)).unwrap() };
        let (spins, notes) = file.spins_for(&file.applied_to(&Settings::default())).unwrap();
        assert!(spins.as_slice().iter().all(|spin| (spin.x, spin.y) == (0.6, -0.8)));
        assert!(
            notes.concat().contains("j*(1/2, sqrt(3)/2)") && notes.concat().contains("hex2d"),
            "{notes:?}"
        );
    }
    assert!(!ovf::read(source(OVF)).unwrap().has_unknown_axes);
}

#[test]
fn broken_csv_is_refused_with_its_place() {
    let lines: Vec<_> = CSV.lines().collect();
    let with = |line: &str| format!("{CSV}{line}\n");
    let cases = [
        (with(lines[2]), "f, line 27: site (1, 0) is repeated; it is also on line 3"),
        (lines[..25].join("\n"), "f: site (4, 4) is missing"),
        (with("2047,0,1"), "f: site (5, 0) is missing: line 27 makes L = 2048"),
        (with("2049,0,1"), "f, line 27: x must be a whole number from 0 to 2048"),
        (with("5,0,NaN"), "f, line 27: the angle must be a finite number"),
        (with("5,0"), "f, line 27: the angle is missing"),
        (CSV.replace('.', ","), "f, line 2: the row has 4 columns and the header 3; with decimal commas"),
        (
            CSV.replace('.', ",").replace("angle", "angle,note"),
            "f, line 2: the angle is a whole number, and the next",
        ),
        (CSV.replace("angle", "angle (Grad)"), "f, line 1: the angle's unit is \"grad\""),
        (CSV.replace("x,y,angle", "a,b,c"), "f, line 1: expected a header"),
        (CSV.replace("x,y,angle", "# y x spin").replace(',', " "), "f, line 1: expected a header"),
        (CSV.replace("angle", "theta,phi"), "f, line 1: the header has both theta and phi"),
        (lines[1..].join("\n").replace('.', ","), "f: there is no header, and the numbers do not show"),
        (
            table("", |Site { x, y }, _| format!("{x} {y} 0 1")),
            "f: there is no header, and the numbers do not show",
        ),
        ("1,2,3,4,5,6\n".repeat(5), "f: there is no header, and 5 rows of 6 numbers are neither"),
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
