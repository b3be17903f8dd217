//! The readers on clean, untidy and broken input, and files there and back.

use std::{fs, io::Cursor};

use proptest::prelude::*;

use super::*;
use crate::{
    engine::{Draft, EndOf, Run, Setting, Simulation},
    model::{Lattice, Site, plain},
    named::Named,
    sampler::{Algorithm, BoxField, FarSampler},
    testing::seeded,
};

const CSV: &str = include_str!("../../tests/fixtures/spins.csv");
const OVF: &[u8] = include_bytes!("../../tests/fixtures/spins-1.ovf");
const CHECKPOINT: &str = include_str!("../../tests/fixtures/checkpoint-1.ron");
const LESSON: &str = include_str!("../../tests/fixtures/lesson-1.ron");

fn source(bytes: impl Into<Vec<u8>>) -> text::Source {
    Box::new(Cursor::new(bytes.into()))
}

fn encodings(text: &str) -> Vec<Vec<u8>> {
    let wide = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let marked = format!("\u{feff}{text}");
    vec![
        marked.clone().into(),
        wide(&marked, u16::to_le_bytes),
        wide(&marked, u16::to_be_bytes),
        wide(text, u16::to_le_bytes),
        encoding_rs::WINDOWS_1252.encode(text).0.into(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        text.trim_end().into(),
    ]
}

fn complaint<T>(result: Result<T, Fault>) -> String {
    result.err().expect("a fault").in_file("f".as_ref()).to_string()
}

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
    let in_degrees: String = Lattice::new(4).sites().map(|Site { x, y }| format!("{x},{y},90\n")).collect();
    assert_eq!(
        spins_csv::read(source(format!("x y angle [deg]\n{}", in_degrees.replace(',', " "))))
            .unwrap()
            .as_slice()[5]
            .y,
        1.0
    );
    assert_eq!(spins_csv::read(source(format!("x,y,Angle (°)\n{in_degrees}"))).unwrap().as_slice()[5].y, 1.0);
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
        let (spins, note) = ovf::read(source(file)).unwrap();
        assert!(spins.as_slice().iter().all(|spin| (spin.x, spin.y) == (0.6, -0.8)));
        assert!(note.unwrap().contains("projected onto the plane; they left it by up to 45.000°"));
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
            b"# OOMMF OVF 2.0\n# Desc: dipolab format 2\n".to_vec(),
            "f, line 2: this is format 2, from a newer dipolab",
        ),
    ];
    for (bytes, expected) in cases {
        let message = complaint(ovf::read(source(bytes)));
        assert!(message.starts_with(expected), "{message}");
    }
}

#[test]
fn typed_ron_reads_as_the_clean_file() {
    let clean = Document::parse(source("(title: \"é\", algorithm: \"fft-metropolis\", temperature: 0.849, field_x: -1.5, view: (paused: true))")).unwrap();
    let texts = [
        "// A title\n\nSettings(\n\tTitle: “é”, ALGORITHM: FftMetropolis,\n\tTemperature: 0,849,\n\tField-X: −1,5, /* a /* b */ c */ view: Some((Paused: TRUE)),\n)\n",
        "#![enable(implicit_some)]\n(title: r#\"é\"#; algorithm: fft-metropolis; temperature: \"0,849\"; field_x: -15e-1; view: (paused: true))\n",
    ];
    for bytes in texts
        .iter()
        .flat_map(|text| encodings(text))
        .filter(|bytes| !bytes.windows(2).any(|pair| pair == b"&#"))
    {
        assert_eq!(
            Document::parse(source(bytes.clone())).as_ref(),
            Ok(&clean),
            "{}",
            String::from_utf8_lossy(&bytes)
        );
    }
    for (typed, path) in [
        ("./A b.csv", ""),
        ("./Sub/s.csv", "./Sub/s.csv"),
        (r#""C:\users\n.csv""#, r"C:\users\n.csv"),
        (r#""C:\\n.csv""#, r"C:\n.csv"),
    ] {
        let document = Document::parse(source(format!("(\"size\": 8, start: {typed})"))).unwrap_or_default();
        assert_eq!(document.settings.get(Setting::Start).unwrap_or_default(), path);
    }
    let settings = &Setup::of_document(clean, &Draft::default()).unwrap()[0].settings;
    assert_eq!((settings.size, settings.or_ratio, settings.field_x), (64, 10, -1.5));
}

#[test]
fn broken_ron_is_refused_with_its_place() {
    let cases = [
        (
            "(\nsize: 8,\nboxradious: 3)".into(),
            "f, line 3: unknown field `boxradious`; did you mean `box_radius`?",
        ),
        ("(lanes: [(\nsise: 8)])".into(), "f, line 2: unknown field `sise`"),
        ("(view: (\n\nzom: 2))".into(), "f, line 3: Unexpected field named `zom`"),
        ("(\nsize: 99999999999)".into(), "f, line 2: size must be a whole number from 4 to 2048"),
        ("(\ntemperature: NaN,\n\nsize: 8)".into(), "f, line 2: temperature must be a number"),
        ("(box_radius: 1,400)".into(), "f, line 1: box_radius must be either 1.4 or 1400"),
        ("(size: 8, Size: 9)".into(), "f, line 1: `size` is given twice"),
        ("(novelty: 1,\nformat: 2)".into(), "f, line 2: this is format 2, from a newer dipolab"),
        (format!("(lanes: {}", "[".repeat(100_000)), "f, line 1: brackets are nested more than 24 deep"),
        ("(lanes: [(), (), (), (), ()])".into(), "f: there are 5 lanes"),
        ("(steps: [(), (box_radius: 0, or_ratio: 3)])".into(), "f: step 2: or-ratio must be 0"),
        (CHECKPOINT[..CHECKPOINT.len() / 2].to_owned(), "the file ends before"),
        ("// nothing\n".into(), "f: the file is empty"),
        ("size = 8".into(), "f, line 1: expected \"(\""),
    ];
    for (text, expected) in cases {
        let message = complaint(Document::parse(source(text)));
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn files_of_format_1_open_whole() {
    let open =
        |text: &str| Opening::new(Document::parse(source(text)).unwrap(), None, &Draft::default()).unwrap();
    let run = open(CHECKPOINT).setups.remove(0).start(0, 0).unwrap();
    let (summary, saved): (_, crate::Summary) = (
        run.simulation.summary(),
        serde_json::from_str(include_str!("../../tests/fixtures/summary-1.json")).unwrap(),
    );
    assert_eq!(
        (&summary.settings, summary.sweeps, summary.energy.mean),
        (&saved.settings, saved.sweeps, saved.energy.mean)
    );
    assert_eq!(run.series.unwrap().len(), 20);
    assert_eq!(ovf::read(source(OVF)).unwrap(), (run.simulation.spins().clone(), None));

    let session = open(include_str!("../../tests/fixtures/session-1.ron"));
    assert_eq!(
        session.setups.iter().map(|setup| setup.settings.algorithm).collect::<Vec<_>>(),
        [Algorithm::Clock, Algorithm::HeatBath]
    );
    assert!(session.setups.iter().all(|setup| setup.checkpoint.is_some()) && session.view.unwrap().vortices);
    assert_eq!(open(LESSON).lesson.unwrap().steps.len(), 2);
}

#[test]
fn a_checkpoint_from_any_moment_goes_on_bit_for_bit() {
    let options = [
        (FarSampler::FukuiTodo, BoxField::Rows, 1),
        (FarSampler::Thinning, BoxField::Cached, 1),
        (FarSampler::FukuiTodo, BoxField::Cached, 2),
    ];
    for (&algorithm, (far_sampler, box_field, far_block)) in
        Algorithm::VALUES.iter().flat_map(|a| options.map(|option| (a, option)))
    {
        let settings = Settings {
            algorithm,
            far_sampler,
            box_field,
            far_block,
            size: 21,
            box_radius: 2.0,
            or_ratio: 2,
            exchange: 0.1,
            seed: 3,
            ..Settings::default()
        };
        let finish = |mut run: Run| {
            while !run.is_finished() {
                run.step();
            }
            let mut summary = run.simulation.summary();
            (
                summary.cost.ns_per_update,
                summary.cost.seconds_per_sweep,
                summary.cost.seconds_per_independent_sample,
                summary.cost.setup_seconds,
            ) = (None, None, None, 0.0);
            (summary, run.simulation.spins().clone(), run.series)
        };
        let start = || Run {
            series: Some(Vec::new()),
            ..Run::new(Simulation::new(settings.clone()).unwrap(), 6, 330)
        };
        let (mut run, mut stops_within_a_row) = (start(), 0);
        // Each simulation's first slices are a block or a few, so most of these stops are within a row.
        for slices in [1, 2, 1, 3, 4, 2, 7, 1, 2] {
            for _ in 0..slices {
                run.step();
            }
            stops_within_a_row += usize::from((run.simulation.position() * 21.0 + 1e-6).fract() > 1e-3);
            let mut text = Vec::new();
            ron_text::write(
                &mut text,
                &Document::of([Setup::snapshot(&run.simulation, run.checkpoint())], None),
            )
            .unwrap();
            run = Setup::of_document(Document::parse(source(text)).unwrap(), &Draft::default())
                .unwrap()
                .remove(0)
                .start(0, 0)
                .unwrap();
        }
        assert!(stops_within_a_row > 0);
        assert!(finish(run) == finish(start()), "{settings:?}");
    }
}

#[test]
fn a_failed_write_leaves_the_previous_file_and_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("data.csv");
    fs::write(&path, "before").unwrap();
    let failure = atomic::write(&path, |out| {
        out.write_all(&[b'x'; 100_000])?;
        Err(std::io::ErrorKind::StorageFull.into())
    });
    assert!(failure.unwrap_err().to_string().contains("data.csv"));
    atomic::check_writable(&path).unwrap();
    assert_eq!(
        (fs::read_to_string(&path).unwrap().as_str(), folder.path().read_dir().unwrap().count()),
        ("before", 1)
    );
    assert!(
        atomic::check_writable(folder.path()).is_err()
            && atomic::check_writable(&folder.path().join("x".repeat(300))).is_err()
    );
}

#[test]
fn a_picture_shows_each_arrow_in_its_colour() {
    let (folder, spins) = (tempfile::tempdir().unwrap(), plain::random_spins(Lattice::new(4), 2));
    let (path, look) =
        (folder.path().join("a.png"), Look { width: 400, palette: Palette::ColourBlind, dark: false });
    save_png(&path, &spins, look, &Settings::default()).unwrap();
    let mut reader = png::Decoder::new(Cursor::new(fs::read(path).unwrap())).read_info().unwrap();
    let mut pixels = vec![0; 400 * 346 * 3];
    reader.next_frame(&mut pixels).unwrap();
    for site in spins.lattice().sites() {
        let spin = spins[site];
        let colour = Palette::ColourBlind.table(false)
            [(spin.angle() / std::f64::consts::TAU * 256.0).round().rem_euclid(256.0) as usize];
        // Beside the axis, there is ink at the head and none at the tail.
        let is_inked = |along: f32| {
            let (x, y) = (along * spin.x - 0.15 * spin.y, along * spin.y + 0.15 * spin.x);
            let column =
                (100.0 * (site.x as f32 + 0.5 * site.y as f32 + 0.25 + x)).rem_euclid(400.0) as usize;
            let row = (346.0 - 86.5 * (site.y as f32 + 0.5) - 100.0 * y) as usize;
            pixels[3 * (400 * row + column)..][..3] == colour
        };
        assert!(is_inked(0.1) && !is_inked(-0.1), "{site:?}");
    }
}

/// A valid file with some bytes overwritten, and perhaps cut short.
fn damaged(original: &'static [u8]) -> impl Strategy<Value = Vec<u8>> {
    let byte = prop_oneof![any::<u8>(), prop::sample::select(b"0199-.,;:()[]\"#e \n".as_slice())];
    (prop::collection::vec((0..original.len(), byte), 0..4), prop::option::weighted(0.2, 0..original.len()))
        .prop_map(|(edits, cut)| {
            let mut bytes = original.to_vec();
            edits.into_iter().for_each(|(at, byte)| bytes[at] = byte);
            bytes.truncate(cut.unwrap_or(usize::MAX));
            bytes
        })
}

proptest! {
    #![proptest_config(seeded(1_500))]

    #[test]
    fn whatever_the_spin_readers_accept_is_a_lattice_of_unit_vectors(csv in damaged(CSV.as_bytes()), ovf in damaged(OVF), noise: Vec<u8>) {
        let from_csv = [csv, noise.clone()].map(|bytes| spins_csv::read(source(bytes)));
        let from_ovf = [ovf, noise].map(|bytes| ovf::read(source(bytes)).map(|read| read.0));
        for spins in from_csv.into_iter().chain(from_ovf).flatten() {
            prop_assert!(spins.as_slice().iter().all(|spin| (spin.length() - 1.0).abs() < 1e-5));
        }
    }

    #[test]
    fn whatever_the_ron_reader_accepts_can_run(bytes in prop_oneof![damaged(CHECKPOINT.as_bytes()), damaged(LESSON.as_bytes()), "\\PC*".prop_map(String::into_bytes)]) {
        let setups = Document::parse(source(bytes)).ok().and_then(|document| Setup::of_document(document, &Draft::default()).ok());
        for mut run in setups.into_iter().flatten().filter(|setup| setup.settings.size < 40).flat_map(|setup| setup.start(0, 0)) {
            while run.simulation.advance(EndOf::Sweep) == EndOf::Slice {}
            prop_assert!(run.simulation.summary().final_state.energy.is_finite());
        }
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn spins_come_back_from_every_format(size in 4_usize..20, seed: u64) {
        let (spins, mut csv, mut ovf) = (plain::random_spins(Lattice::new(size), seed), Vec::new(), Vec::new());
        spins_csv::write(&mut csv, &spins).unwrap();
        ovf::write(&mut ovf, &spins, &Settings::default()).unwrap();
        prop_assert_eq!(&ovf::read(source(ovf)).unwrap().0, &spins);
        let from_csv = spins_csv::read(source(csv)).unwrap();
        prop_assert!(from_csv.as_slice().iter().zip(spins.as_slice()).all(|(&a, &b)| (a - b).length() < 2e-7));
    }

    #[test]
    fn settings_and_text_come_back_from_ron(seed: u64, temperature in 0.01..100.0, box_radius in 1.0..1e30, field_x in -100.0..100.0, title: String) {
        let settings = Settings { seed, temperature, box_radius, field_x, ..Settings::default() };
        let document = Document { title, ..Document::of([settings.clone().into()], Some(View::default())) };
        let mut text = Vec::new();
        ron_text::write(&mut text, &document).unwrap();
        let read = Document::parse(source(text)).unwrap();
        prop_assert_eq!(&read, &document);
        prop_assert!(Setting::differences(&Setup::of_document(read, &Draft::default()).unwrap()[0].settings, &settings).is_empty());
    }
}
