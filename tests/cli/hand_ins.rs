//! `dipolab report` on a folder of hand-ins.

use serde_json::json;

use super::Desk;

const HAND_IN: &str = include_str!("../fixtures/hand-in-3.ron");

/// A hand-in of a lesson with a number, a choice and a few words. The texts are in RON.
fn hand_in(student: &str, [number, choice, words]: [&str; 3]) -> String {
    format!(
        r#"(format: 3, worksheet: (student: "{student}", page: 1, lesson: (title: "Quiz", steps: [(questions: [
            (text: "$T_c$?", kind: "number", student_answer: "{number}"),
            (text: "Which?", choices: ["\\tau *falls*", "b"], student_answer: "{choice}"),
            (text: "Why?", student_answer: "{words}"),
        ])])))"#
    )
}

fn class() -> Desk {
    let desk = Desk::new();
    std::fs::create_dir_all(desk.path("class/one")).expect("a new folder");
    desk
}

#[test]
fn a_class_becomes_one_table_in_which_text_stays_text() {
    let desk = class();
    desk.write(
        "class/one/b.ron",
        &hand_in("Student B", ["0,85(2)", r"\\tau *falls*", "<b>*so*</b>, \\\"x\\\""]),
    );
    desk.write("class/z.ron", &hand_in(r" =1+1\u{1b}[2J", ["-2+3", "", r"\t@SUM(A1);=2\n\u{9b}0m\u{202e}"]));
    desk.write("class/cut.ron", &HAND_IN[..HAND_IN.len() / 2]);
    desk.write("class/settings\u{9b}.ron", "(size: 8)");

    let (table, warnings) = desk.expect(0, "report class");
    let rows: Vec<_> = table.lines().skip_while(|line| !line.starts_with("Student")).collect();
    assert_eq!(
        rows,
        [
            "Student    Page  Points  1        2        3",
            "=1+1�[2J   1/1   0       -2+3     –        @SUM(A1);=2 �0m�",
            "Student B  1/1   0       0,85(2)  τ falls  <b>*so*</b>, \"x\"",
        ]
    );
    assert!(
        table.contains("1  T_c?") && warnings.contains("cut.ron, line") && warnings.contains("settings�.ron")
    );

    let csv = desk.read("class/report/hand-ins.csv").replace('\\', "/");
    assert_eq!(
        csv.lines().collect::<Vec<_>>(),
        [
            "\u{feff}\"student\",\"lesson\",\"page\",\"answered\",\"points\",\"file\",\"1. T_c?\",\"1. error\",\"2. Which?\",\"3. Why?\"",
            r#""'=1+1�[2J","Quiz",1,2,0,"class/z.ron","'-2+3","","","'@SUM(A1);=2 �0m�""#,
            r#""Student B","Quiz",1,3,0,"class/one/b.ron",0.85,0.02,"τ falls","<b>*so*</b>, ""x""""#,
        ]
    );

    assert!(!desk.expect(0, "report class --json").0.contains(['\u{1b}', '\u{9b}', '\u{202e}']));
    let report = desk.json("report class");
    let [first, second] = [0, 1].map(|row| &report["hand_ins"][row]);
    assert_eq!(first["answers"][2]["text"], "@SUM(A1);=2\n\u{9b}0m\u{202e}");
    assert_eq!(second["answers"][0], json!({ "text": "0,85(2)", "number": { "mean": 0.85, "error": 0.02 } }));
    assert!(first["answers"][1].is_null() && report["warnings"].as_array().unwrap().len() == 2);
}

#[test]
fn answers_to_another_lesson_have_their_own_columns_and_namesakes_are_named() {
    let desk = class();
    desk.write("class/a.ron", HAND_IN);
    desk.write("class/b.ron", &hand_in("B", ["1", "b", "x"]));
    desk.write("class/c.ron", &hand_in("b ", ["2", "b", "y"]));
    let report = desk.json("report class");
    let first = &report["hand_ins"][0];
    assert_eq!((&first["student"], &first["lesson"]), (&json!("A. Student"), &json!("Homework: find T_c")));
    assert_eq!(first["answers"][3]["number"], json!({ "mean": 0.85, "error": 0.01 }));
    assert!(first["points"].as_u64() > Some(0) && first["answers"][7].is_null());
    assert_eq!(report["hand_ins"][2]["answers"][7]["text"], "2");
    assert!(report["warnings"][0].as_str().unwrap().ends_with("c.ron name the same student"));
}

#[test]
fn a_folder_with_no_sound_hand_in_is_an_error() {
    let desk = class();
    desk.write("class/a.ron", &hand_in("A", [""; 3]).replace("page: 1", "page: 2"));
    let (_, message) = desk.expect(2, "report class");
    assert!(
        message.contains("at page 2, but its lesson has 1") && message.contains("no hand-in could be read")
    );
}
