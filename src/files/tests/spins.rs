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
        (CSV.replace("angle", "theta,phi (grad)"), "f, line 1: the angle's unit is \"grad\""),
        (
            table("x,y,theta,sx,sy\n", |Site { x, y }, _| format!("{x},{y},1.57,1,0"))
                .replace("4,4,1.57,1", "4,4,1.57,?"),
            "f, line 26: the x component must be",
        ),
        (CSV.replace("\n2,1,", "\n2.5,1,"), "f, line 9: x must be a whole number"),
        (CSV.replace("x,y,angle", "a,b,c"), "f, line 1: expected a header"),
        (CSV.replace("x,y,angle", "# y x spin").replace(',', " "), "f, line 1: expected a header"),
        (
            table("x,y,theta,phi\n", |Site { x, y }, _| format!("{x},{y},-1,-2")),
            "f: the header has both theta and phi",
        ),
        (lines[1..].join("\n").replace('.', ","), "f: there is no header, and the numbers do not show"),
        (
            table("", |Site { x, y }, _| format!("{x} {y} 0 1")),
            "f: there is no header, and the numbers do not show",
        ),
        ("1,2,3,4,5,7\n".repeat(5), "f: there is no header, and 5 rows of 6 numbers are neither"),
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
        let SpinData { spins, remarks, .. } = ovf::read(source(file)).unwrap();
        assert!(spins.as_slice().iter().all(|spin| (spin.x, spin.y) == (0.6, -0.8)));
        assert!(remarks.notes[0].contains("projected onto the plane; they left it by up to 45.000°"));
    }
}

#[test]
fn ovf_1_is_big_endian_and_scaled_by_its_multiplier() {
    let values = |check: f64| std::iter::once(check).chain([-3.0, 4.0, 0.0].repeat(16));
    let blocks = [
        ("Text", "-3 4 0\n".repeat(16).into_bytes()),
        ("Binary 4", values(1_234_567.0).flat_map(|value| (value as f32).to_be_bytes()).collect()),
        ("Binary 8", values(123_456_789_012_345.0).flat_map(f64::to_be_bytes).collect()),
    ];
    for (kind, data) in blocks {
        let header = format!(
            "# OOMMF: rectangular mesh v1.0\n# meshtype: rectangular\n# valuemultiplier: -8e5\n# xnodes: 4\n\
             # ynodes: 4\n# znodes: 1\n# Begin: Data {kind}\n"
        );
        let file = [header.as_bytes(), &data, format!("\n# End: Data {kind}\n").as_bytes()].concat();
        assert_eq!(ovf::read(source(file)).unwrap().spins.as_slice(), [Vec2::new(0.6, -0.8); 16], "{kind}");
    }
}

#[test]
fn a_spin_along_z_stays_a_spin_and_is_named() {
    let vector = |x, y| if (x, y) == (2, 1) { "0 0 -1" } else { "0 1 0" };
    let cells: String =
        Geometry::triangular(4).sites().map(|Site { x, y }| format!("{}\n", vector(x, y))).collect();
    let rows = table("x y sx sy sz\n", |Site { x, y }, _| format!("{x} {y} {}", vector(x, y)));
    let read = [ovf::read(source(ovf_with([4, 4, 1], "Text", cells))), spins_csv::read(source(rows))];
    for (found, place) in read.into_iter().zip(["at (2, 1)", "on line 9"]) {
        let SpinData { spins, remarks, .. } = found.unwrap();
        assert_eq!(spins[Site { x: 2, y: 1 }], Vec2::new(1.0, 0.0));
        assert_eq!(remarks.notes, [format!("the spin {place} points along z, and was turned to +x")]);
    }
}

#[test]
fn a_file_just_over_the_limit_does_not_seem_to_meet_it() {
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len((512 << 20) + 1).unwrap();
    let message = text::open(file.path()).err().unwrap().to_string();
    assert!(message.ends_with("has 536,870,913 bytes; the limit is 536,870,912, or 512 MiB"), "{message}");
}

#[test]
fn broken_ovf_is_refused_with_its_place() {
    let text = |last: &str| ovf_with([4, 4, 1], "Text", "1 0 0\n".repeat(15) + last);
    let cases = [
        (ovf_with([4, 5, 1], "Text", ""), "f, line 11: the mesh is 4×5×1; it must be L×L×1"),
        (ovf_with([4, 4, 2], "Text", ""), "f, line 11: the mesh is 4×4×2"),
        (ovf_with([4_000_000_000, 4_000_000_000, 1], "Binary 4", ""), "f, line 11: the mesh is 4000000000×"),
        (ovf_with([4, 4, 1], "Text", "0 0 1\n".repeat(16)), "f: 16 of the 16 spins point along z"),
        (text("nan 0 1\n"), "f, line 32: \"nan\" is not a finite number"),
        (text(""), "f, line 32: the data end after 15 of 16 spins"),
        (text("1 0 0\n1 0 0\n"), "f, line 33: there are more than the 16 spins"),
        (
            ovf_with([4, 4, 1], "Binary 4", 1.0_f32.to_le_bytes()),
            "f, line 16: the data do not start with the check value",
        ),
        (OVF[..OVF.len() - 100].to_vec(), "f: the data end after 19 of 25 spins"),
        (b"# OOMMF: irregular mesh v1.0\n".to_vec(), "f, line 1: expected \"# OOMMF OVF 2.0\""),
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
