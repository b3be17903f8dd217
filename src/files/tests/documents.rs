//! RON as typed, broken and released, and checkpoints.

use super::*;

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
        ("./Sub/s.csv", "./Sub/s.csv"),
        (r#""C:\users\n.csv""#, r"C:\users\n.csv"),
        (r#"r"C:\data\n.csv""#, r"C:\data\n.csv"),
        (r#"r"C:\data\""#, r"C:\data\"),
        (r#""C:\\n.csv""#, r"C:\n.csv"),
        (r#""bob\'s \u{a0}.csv""#, "bob's \u{a0}.csv"),
    ] {
        let document = Document::parse(source(format!("(\"size\": 8, start: {typed})"))).unwrap();
        assert_eq!(document.settings.get(Setting::Start), Some(path));
    }
    let settings = &Setup::of_document(clean, &Draft::default()).unwrap()[0].settings;
    assert_eq!((settings.size, settings.or_ratio, settings.field_x), (64, 10, -1.5));
}

#[test]
fn latex_in_a_lesson_is_kept_and_escapes_keep_their_meaning() {
    let cases = [
        (r#""Watch \tau and \nu and \rho grow.""#, r"Watch \tau and \nu and \rho grow."),
        (r#""$\xi\to\infty$, \text{eff} and \frac12""#, r"$\xi\to\infty$, \text{eff} and \frac12"),
        (r#""Wait\nuntil\tthen\ne = 1\r\nrho""#, "Wait\nuntil\tthen\ne = 1\r\nrho"),
        ("\"\\\\tau \\\"\\u{3c4}\\x41\\\" a\\\n  b\"", "\\tau \"τA\" ab"),
        (r#"r"\tau""#, r"\tau"),
    ];
    for (typed, shown) in cases {
        let text = format!("(title: {typed}, steps: [(heading: {typed}, text: {typed})])");
        let Document { title, steps, .. } = Document::parse(source(text)).unwrap();
        assert_eq!([&title, &steps[0].heading, &steps[0].text], [shown; 3]);
    }
}

#[test]
fn the_keys_of_a_map_stay_text_after_a_value_in_brackets() {
    type Map = std::collections::BTreeMap<String, Vec<u8>>;
    let read: (Map,) = ron_text::parse(source(r#"({"a": [1], "B-c": [2]},)"#), 1).unwrap();
    assert_eq!(read.0["B-c"], [2]);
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
        ("(novelty: 1,\nformat: 4)".into(), "f, line 2: this is format 4, from a newer dipolab"),
        (format!("(lanes: {}", "[".repeat(100_000)), "f, line 1: brackets are nested more than 24 deep"),
        ("(lanes: [(), (), (), (), ()])".into(), "f, line 1: there are 5 lanes or more; the limit is 4"),
        (format!("(steps: [(Lanes: [{}", "(),\n".repeat(100_000)), "f, line 5: there are 5 lanes or more"),
        (format!("(steps: [{}", "(),\n".repeat(100_000)), "f, line 1001: there are 1,001 steps or more"),
        ("(steps: [(), (box_radius: 0, or_ratio: 3)])".into(), "f: step 2: or-ratio must be 0"),
        (CHECKPOINT[..CHECKPOINT.len() / 2].to_owned(), "the file ends before"),
        (
            "(steps: [(questions: [(text: a, choices: [b])])])".into(),
            "f: step 1: a question needs 2 to 20 choices",
        ),
        (
            "(steps: [(questions: [(text: a, choices: [b, b])])])".into(),
            "f: step 1: the choices of a question must",
        ),
        (
            "(steps: [(questions: [(text: a, kind: number, choices: [b, c])])])".into(),
            "kind number has no choices",
        ),
        (
            "(steps: [(questions: [(text: a,\nanswer: b)])])".into(),
            "f, line 2: Unexpected field named `answer`",
        ),
        ("(worksheet: (page: 0, lesson: (steps: [()])))".into(), "f: the worksheet is at page 0"),
        ("// nothing\n".into(), "f: the file is empty"),
        ("(start: hot)".into(), "f, line 1: start must be"),
        ("size = 8".into(), "f, line 1: expected \"(\""),
    ];
    for (text, expected) in cases {
        let message = complaint(Document::parse(source(text)));
        assert!(message.contains(expected), "{message}");
    }
}

/// Nothing is timed: at these lengths, a reader that looks to the end of the line would take hours.
#[test]
fn long_lines_and_the_longest_lesson_are_read() {
    let spaces = " ".repeat(2_000_000);
    let steps =
        format!("(size: 8, lanes: [(), (), (), ()],{spaces}steps: [{}])", "(temperature: 1),".repeat(1_000));
    assert_eq!(Document::parse(source(steps)).unwrap().steps.len(), 1_000);
    for token in ["1,", "a ", "\"a\" ", "r ", "/**/"] {
        let text = format!("(title: [{}])", token.repeat(500_000));
        assert!(complaint(Document::parse(source(text))).contains("Expected string"), "{token}");
    }
}

#[test]
fn files_of_format_1_open_whole() {
    let open =
        |text: &str| Opening::new(Document::parse(source(text)).unwrap(), None, &Draft::default()).unwrap();
    let run = open(CHECKPOINT).setups.remove(0).start(0, 0).unwrap();
    let (summary, saved): (_, crate::Summary) = (
        run.simulation.summary(),
        serde_json::from_str(include_str!("../../../tests/fixtures/summary-1.json")).unwrap(),
    );
    assert_eq!(
        (&summary.settings, summary.sweeps, summary.energy.mean),
        (&saved.settings, saved.sweeps, saved.energy.mean)
    );
    assert_eq!(run.first_rows.len(), 20);
    assert_eq!(ovf::read(source(OVF)).unwrap().spins, *run.simulation.spins());

    let session = open(include_str!("../../../tests/fixtures/session-1.ron"));
    assert_eq!(
        session.setups.iter().map(|setup| setup.settings.algorithm).collect::<Vec<_>>(),
        [Algorithm::Clock, Algorithm::HeatBath]
    );
    assert!(
        session.setups.iter().all(|setup| setup.checkpoint.is_some())
            && session.document.view.unwrap().vortices
    );
    assert_eq!(open(LESSON).document.steps.len(), 2);
}

#[test]
fn a_checkpoint_from_any_moment_goes_on_bit_for_bit() {
    let options = [
        (FarSampler::FukuiTodo, BoxField::Rows, 1, 1.0),
        (FarSampler::FukuiTodo, BoxField::Rows, 1, 0.0),
        (FarSampler::Thinning, BoxField::Cached, 1, 1.0),
        (FarSampler::FukuiTodo, BoxField::Cached, 2, 1.0),
    ];
    for (&algorithm, (far_sampler, box_field, far_block, dipolar)) in
        Algorithm::VALUES.iter().flat_map(|a| options.map(|option| (a, option)))
    {
        let settings = Settings {
            algorithm,
            far_sampler,
            box_field,
            far_block,
            dipolar,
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
                summary.cost.seconds_per_independent_sample_error,
                summary.cost.setup_seconds,
            ) = (None, None, None, None, 0.0);
            (summary, run.simulation.spins().clone(), run.first_rows)
        };
        let start = || Run::new(Simulation::new(settings.clone()).unwrap(), 6, 330);
        let (mut run, mut stops_within_a_row) = (start(), 0);
        // Each simulation's first slices are a block or a few, so most of these stops are within a row.
        for slices in [1, 2, 1, 3, 4, 2, 7, 1, 2] {
            for _ in 0..slices {
                run.step();
            }
            // Clusters stop only between rows, so for them a stop within a sweep counts.
            let rows = if algorithm.moves_clusters() { 1.0 } else { 21.0 };
            stops_within_a_row += usize::from((run.simulation.position() * rows + 1e-6).fract() > 1e-3);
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
fn a_saved_sublattice_run_opens_whole_and_goes_on() {
    let document = Document::read("tests/fixtures/sublattice-checkpoint-1.ron".as_ref()).unwrap();
    let setup = Setup::of_document(document, &Draft::default()).unwrap().remove(0);
    let saved = setup.checkpoint.clone().unwrap();
    let mut run = setup.start(0, 0).unwrap();
    // The statistics of format 1 move into one series, and all else stays.
    let chain = |checkpoint| serde_json::to_value(checkpoint).unwrap()["simulation"]["chain"].take();
    assert_eq!(chain(run.checkpoint()), chain(saved));
    assert!(run.simulation.summary().moment.x.mean.is_some());
    run.simulation.run(2);
    assert_eq!(run.simulation.summary().sweeps, 8);
}
