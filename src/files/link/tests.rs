use super::{packed::*, *};
use crate::{files::Setup, sampler::Algorithm};

const LESSON: &str = include_str!("../../../tests/fixtures/lesson-1.ron");
const LINKS: &str = include_str!("../../../tests/fixtures/links-1.txt");

fn document(text: &'static str) -> Document {
    Document::parse(Box::new(text.as_bytes())).unwrap()
}

fn read(fragment: &str) -> Result<Option<Link>, String> {
    Link::read(&format!("https://example.org/#{fragment}"), &[("a-quench", &document(LESSON))])
}

fn link(fragment: &str) -> Link {
    read(fragment).unwrap().unwrap()
}

fn lanes(link: &Link) -> Vec<Settings> {
    link.opening().unwrap().setups.into_iter().map(|setup| setup.settings).collect()
}

fn doc(text: impl AsRef<[u8]>) -> String {
    format!("doc={}", pack_text(text.as_ref()).unwrap())
}

#[test]
fn released_links_still_open() {
    let links: Vec<_> = LINKS.lines().map(|line| link(line.split_once('#').unwrap().1)).collect();
    let [settings, built_in, race, lesson] = &links[..] else { panic!("{links:?}") };
    let plain = Settings { size: 48, temperature: 0.9, seed: 7, ..Settings::default() };
    assert_eq!(lanes(settings), [Settings { algorithm: Algorithm::Sco, ..plain.clone() }]);
    assert_eq!((&built_in.document, built_in.page), (&document(LESSON), Some(1)));
    assert_eq!(lanes(race), [plain.clone(), Settings { algorithm: Algorithm::Metropolis, ..plain }]);
    assert_eq!(race.document.view, Some(View { vortices: true, zoom: 2.0, ..View::default() }));
    assert_eq!(lesson.document.steps[0].text, "Is $\\nu$ \"small\"?\nup");
    assert_eq!(lesson.document.questions().count(), 1);
}

#[test]
fn lanes_and_views_come_back_from_the_shortest_form() {
    for (text, expected) in [
        (
            "(size: 48, temperature: 0.9, algorithm: sco, seed: 7)",
            "algorithm=sco&size=48&temperature=0.9&seed=7",
        ),
        ("(seed: 1, start: ordered, field_x: -0.25)", "size=64&field-x=-0.25&seed=1&start=ordered"),
        ("(dipolar: 0, exchange: 1, order: lattice, algorithm: cluster)", "algorithm=cluster&"),
        ("(lattice: kagome, shape: disc, vacancies: 0.1, vacancy_seed: 3, box_radius: 0)", "lattice=kagome&"),
        ("(size: 8, view: (centre: (0.25, 1), plots: [binning], speed_limit: 5))", "doc=1."),
        ("(size: 8, lanes: [(), (algorithm: tomita, temperature: 2), (size: 9), (seed: 4)])", "doc=1."),
    ] {
        let (view, setups) =
            (document(text).view_of_step(0), Setup::of_document(document(text), &Draft::default()));
        let all: Vec<_> = setups.unwrap().into_iter().map(|setup| setup.settings).collect();
        let fragment = to_lanes(&all, &view).unwrap();
        assert!(fragment.starts_with(expected) && fragment.len() < 200, "{fragment}");
        assert_eq!((lanes(&link(&fragment)), link(&fragment).document.view_of_step(0)), (all, view));
    }
    let imported = Settings { start: Start::File("/home/me/a.csv".into()), seed: 1, ..Settings::default() };
    assert_eq!(to_lanes(&[imported], &View::default()).unwrap(), "size=64&seed=1");
}

#[test]
fn a_lesson_comes_back_to_the_letter_but_without_answers() {
    let mut lesson = document(r#"(steps: [(), (questions: [(text: "Why?", student_answer: "Because")])])"#);
    lesson.steps[0].text = "a\nu \\nu \"#\" // <script> é\ttau\n# (x: 1,5)".into();
    lesson.steps[1].text = "a\nu".into();
    let opened = link(&to_lesson(&lesson, 1, &[]).unwrap());
    lesson.steps[1].questions[0].student_answer.clear();
    assert_eq!((opened.document, opened.page), (lesson, Some(1)));

    let built_in = document(LESSON);
    assert_eq!(to_lesson(&built_in, 0, &[("a-quench", &built_in)]).unwrap(), "lesson=a-quench");
    let from_file = document(r#"(steps: [(lanes: [(start: "a.csv")])])"#);
    assert!(to_lesson(&from_file, 0, &[]).unwrap_err().contains("cannot name a file"));
}

#[test]
fn a_link_is_read_as_people_and_their_programs_pass_it_on() {
    for fragment in [
        "SIZE=48&Box_Radius=2,5&",
        "size%3D48%26box-radius%3D2.5",
        "size=48&amp;box-radius=2.5>.\r\n",
        "size=4&size=48&box-\n  radius=2.5&embed=1",
    ] {
        assert_eq!(link(fragment), link("size=48&box-radius=2.5"), "{fragment}");
    }
    assert_eq!(lanes(&link("temperature=2"))[0].size, 32);
    assert_eq!(lanes(&link(&format!("{}&size=6", doc("(size: 8)"))))[0].size, 6);
    assert_eq!([read(""), read("embed=1")], [Ok(None), Ok(None)]);
    assert!(is_embedded("#doc=?&embed=1") && !is_embedded("#embed=0") && !is_embedded("embed=1"));
}

#[test]
fn a_bad_link_gets_a_short_message_that_names_the_cause() {
    let checkpoint = include_str!("../../../tests/fixtures/checkpoint-3.ron");
    for (fragment, expected) in [
        ("size=2".into(), "size must be a whole number from 4 to 2048"),
        ("size".into(), "size must be"),
        ("temprature=1".into(), "did you mean `temperature`?"),
        ("box-radius=0&or-ratio=3".into(), "or-ratio must be 0"),
        ("lesson=x".into(), "there is no lesson \"x\"; the lessons are a-quench"),
        ("lesson=a-quench&page=3".into(), "page must be from 1 to 2"),
        ("lesson=a-quench&page=0".into(), "page must be from 1 to 2"),
        ("lesson=a-quench&size=8".into(), "a lesson has its own settings"),
        ("lesson=a-quench&doc=1.A".into(), "more than one"),
        ("page=1".into(), "no lesson"),
        ("embed=2".into(), "embed must be 1 or 0"),
        ("doc=2.AAAA".into(), "from a newer dipolab"),
        ("start=a.csv".into(), "start must be random or ordered in a link"),
        (doc("(start: \"a.csv\")"), "cannot name a file"),
        (doc("(lanes: [(), (start: \"./a\")])"), "cannot name a file"),
        (doc("(steps: [(), (start: \"a.ovf\")])"), "cannot name a file"),
        (doc("(steps: [(), (lanes: [(start: \"a.csv\")])])"), "cannot name a file"),
        (doc("(worksheet: (page: 1, lesson: (start: \"a.csv\", steps: [()])))"), "cannot hold a worksheet"),
        (doc(checkpoint), "or a checkpoint"),
        (doc("(steps: [(), (size: 1)])"), "size must be"),
        (doc("(lanes: [(), (), (), (), ()])"), "the limit is 4"),
        (doc(format!("(view: (tab: \"{}\"))", "x".repeat(9_000))), "xxx"),
        (doc(format!("(){}", " ".repeat(LARGEST_UNPACKED))), "the limit of 1 MiB"),
        (doc([0, 159, 146, 150]), "binary"),
    ] {
        let message = read(&fragment).unwrap_err();
        assert!(message.contains(expected) && message.len() < 500, "{expected}: {message}");
    }
}

#[test]
fn a_document_that_is_cut_short_or_has_a_wrong_letter_never_opens_as_another() {
    let whole = doc(LESSON);
    for at in "doc=".len()..whole.len() {
        assert!(read(&whole[..at]).is_err(), "{at}");
        let changed = format!("{}A{}", &whole[..at], &whole[at + 1..]);
        assert!(read(&changed).is_err() || read(&changed) == read(&whole), "{at}");
    }
}
