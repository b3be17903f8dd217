//! `dipolab report` on a folder of hand-ins: one table, with a row for each student.

use std::{
    collections::BTreeSet,
    io::{self, Write},
    path::{Path, PathBuf},
};

use serde_json::{Value, json};

use super::{Failure, args::ReportArgs, terminal};
use crate::{
    api::table,
    engine::{Quantity, Setting},
    figure::spreadsheet_safe,
    files::{AnswerKind, Document, Fault, FileError, Question, Worksheet, atomic, has_extension, prose},
    platform::disk,
    study::Folder,
};

/// Course systems give each student a folder.
const DEEPEST_FOLDER: usize = 2;
/// In a terminal, in characters.
const WIDEST_CELL: usize = 32;
const TABLE_FILE: &str = "hand-ins.csv";

struct HandIn {
    path: PathBuf,
    sheet: Worksheet,
    /// Of its curves.
    points: usize,
}

/// A question is the same for two students if its lesson, its number and its text are.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Column {
    lesson: String,
    number: usize,
    text: String,
    kind: AnswerKind,
}

pub struct HandIns {
    /// By the student's name.
    rows: Vec<HandIn>,
    columns: Vec<Column>,
    warnings: Vec<String>,
}

impl HandIn {
    fn read(path: &Path) -> Result<Self, FileError> {
        let Document { worksheet, curves, .. } = Document::read(path)?;
        let sheet = worksheet.ok_or_else(|| Fault::new("this is no hand-in").in_file(path))?;
        let curves = curves.all(Setting::Temperature, Quantity::Energy);
        Ok(Self {
            path: path.into(),
            sheet: *sheet,
            points: curves.iter().map(|curve| curve.points.len()).sum(),
        })
    }

    fn lesson(&self) -> String {
        prose::plain(&self.sheet.lesson.title)
    }

    fn columns(&self) -> impl Iterator<Item = (Column, &Question)> {
        self.sheet.lesson.questions().zip(1..).map(|(question, number)| {
            let (text, kind) = (prose::plain(&question.text), question.kind());
            (Column { lesson: self.lesson(), number, text, kind }, question)
        })
    }

    /// `None` under the questions of other lessons.
    fn questions_under(&self, columns: &[Column]) -> Vec<Option<&Question>> {
        let own: Vec<_> = self.columns().collect();
        let under =
            |column: &Column| own.get(column.number - 1).filter(|own| own.0 == *column).map(|own| own.1);
        columns.iter().map(under).collect()
    }

    fn answered(&self) -> usize {
        self.sheet.lesson.questions().filter(|question| question.is_answered()).count()
    }
}

/// A choice is the teacher's Markdown, and all else is the student's plain text.
fn answer_of(question: &Question) -> String {
    let answer = &question.student_answer;
    if question.choices.contains(answer) { prose::plain(answer) } else { answer.trim().into() }
}

/// Adds the files at or under `path`, but no hidden ones and no earlier table. Returns `None` if it meets a scan.
fn gather(path: &Path, depth: usize, files: &mut Vec<PathBuf>) -> Option<()> {
    let Ok(mut entries) = disk::entries(path) else {
        files.push(path.into());
        return Some(());
    };
    entries.sort();
    entries.retain(|entry| {
        let name = entry.file_name().unwrap_or_default().to_string_lossy();
        !name.starts_with('.') && name != TABLE_FILE && (depth < DEEPEST_FOLDER || disk::is_file(entry))
    });
    // A scan that has lost its plan is still known by its points.
    (!Folder::is_at(path) && !path.ends_with("points")).then_some(())?;
    entries.iter().try_for_each(|entry| gather(entry, depth + 1, files))
}

impl HandIns {
    /// `None` unless these folders hold documents and no scan.
    pub fn find(folders: &[PathBuf]) -> Option<Self> {
        let mut files = Vec::new();
        folders.iter().try_for_each(|folder| gather(folder, 0, &mut files))?;
        files.iter().any(|file| has_extension(file, "ron")).then_some(())?;
        let mut found = Self { rows: Vec::new(), columns: Vec::new(), warnings: Vec::new() };
        for file in files {
            match HandIn::read(&file) {
                Ok(row) => found.rows.push(row),
                Err(error) => found.warnings.push(format!("left out {error}")),
            }
        }
        let name = |row: &HandIn| row.sheet.student.trim().to_lowercase();
        found.rows.sort_by_cached_key(name);
        let columns = found.rows.iter().flat_map(HandIn::columns).map(|(column, _)| column);
        found.columns = Vec::from_iter(columns.collect::<BTreeSet<_>>());
        for (index, row) in found.rows.iter().enumerate() {
            let path = row.path.display();
            let mut namesakes = found.rows[..index].iter().rev().take_while(|other| name(other) == name(row));
            if name(row).is_empty() {
                found.warnings.push(format!("{path} names no student"));
            } else if let Some(other) = namesakes.find(|other| other.lesson() == row.lesson()) {
                found.warnings.push(format!("{} and {path} name the same student", other.path.display()));
            }
        }
        Some(found)
    }

    pub fn report(&self, args: &ReportArgs) -> Result<(), Failure> {
        self.warnings.iter().for_each(|warning| terminal::warn(&on_one_line(warning)));
        let Some(first) = args.folders.first().filter(|_| !self.rows.is_empty()) else {
            let advice = "give a folder of hand-ins, or one that `dipolab scan` or `dipolab study` wrote";
            return Err(Failure::Usage(format!(
                "no hand-in could be read, and no scan.json is here; {advice}"
            )));
        };
        let beside = first.parent().filter(|_| disk::is_file(first)).unwrap_or(first);
        let out = args.out.clone().unwrap_or_else(|| beside.join("report"));
        let file = out.join(TABLE_FILE);
        let saved =
            atomic::create_folder(&out).and_then(|()| atomic::write(&file, |out| self.write_csv(out)));
        let printed = terminal::print(&if args.json {
            escaped(&terminal::json(&self.to_json())?)
        } else {
            self.table()
        });
        saved?;
        terminal::say(&format!("The table is {}.", file.display()));
        printed
    }

    /// "2", or with several lessons "A quench 2".
    fn name_of(&self, column: &Column) -> String {
        let is_one_lesson = [self.columns.first(), self.columns.last()]
            .iter()
            .flatten()
            .all(|end| end.lesson == column.lesson);
        if is_one_lesson { column.number.to_string() } else { format!("{} {}", column.lesson, column.number) }
    }

    fn table(&self) -> String {
        let shortened = |cell: String| {
            let cell = on_one_line(&cell);
            match cell.char_indices().nth(WIDEST_CELL - 1).filter(|_| cell.chars().count() > WIDEST_CELL) {
                Some((end, _)) => format!("{}…", &cell[..end]),
                None => cell,
            }
        };
        // The columns are counted on, since the questions of two lessons have the same numbers.
        let numbers = (1..=self.columns.len()).map(|number| number.to_string());
        let mut rows: Vec<Vec<_>> =
            vec![["Student", "Page", "Points"].map(String::from).into_iter().chain(numbers).collect()];
        for row in &self.rows {
            let Worksheet { student, page, lesson } = &row.sheet;
            let name =
                if student.trim().is_empty() { row.path.display().to_string() } else { student.clone() };
            let cell = |question: Option<&Question>| match question {
                Some(question) if question.is_answered() => answer_of(question),
                Some(_) => "–".into(),
                None => String::new(),
            };
            let answers = row.questions_under(&self.columns).into_iter().map(cell);
            let first = [name, format!("{page}/{}", lesson.steps.len()), row.points.to_string()];
            rows.push(first.into_iter().chain(answers).map(shortened).collect());
        }
        let mut lines = Vec::new();
        let mut numbers = 1..;
        for columns in self.columns.chunk_by(|a, b| a.lesson == b.lesson) {
            lines.push(on_one_line(&columns[0].lesson));
            lines.extend(
                columns
                    .iter()
                    .zip(&mut numbers)
                    .map(|(column, number)| format!("{number:3}  {}", on_one_line(&column.text))),
            );
            lines.push(String::new());
        }
        lines.push(table::columns(&rows));
        lines.join("\n")
    }

    /// A number has a column for its value and one for its error. An answer that is no number stays as it was typed.
    fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        // Excel reads UTF-8 only after a byte-order mark.
        out.write_all("\u{feff}".as_bytes())?;
        // Text is always quoted, so that a spreadsheet which splits at semicolons finds no formula inside it.
        let mut table = csv::WriterBuilder::new().quote_style(csv::QuoteStyle::NonNumeric).from_writer(out);
        let mut write = |cells: Vec<String>| {
            table.write_record(cells.iter().map(|cell| spreadsheet_safe(&on_one_line(cell))))
        };
        let mut header =
            Vec::from(["student", "lesson", "page", "answered", "points", "file"].map(String::from));
        for column in &self.columns {
            header.push(format!("{}. {}", self.name_of(column), column.text));
            header.extend(
                (column.kind == AnswerKind::Number).then(|| format!("{}. error", self.name_of(column))),
            );
        }
        write(header)?;
        for row in &self.rows {
            let mut cells = vec![row.sheet.student.clone(), row.lesson()];
            cells.extend([row.sheet.page, row.answered(), row.points].map(|count| count.to_string()));
            cells.push(row.path.display().to_string());
            for (column, question) in self.columns.iter().zip(row.questions_under(&self.columns)) {
                let number = question.and_then(Question::number).unwrap_or_default();
                let [value, error] =
                    [number.mean, number.error].map(|part| part.map(|part| part.to_string()));
                cells.push(value.or(question.map(answer_of)).unwrap_or_default());
                cells.extend((column.kind == AnswerKind::Number).then(|| error.unwrap_or_default()));
            }
            write(cells)?;
        }
        table.flush()
    }

    fn to_json(&self) -> Value {
        let question = |Column { lesson, number, text, kind }: &Column| json!({ "lesson": lesson, "number": number, "text": text, "kind": kind });
        let answer = |question: Option<&Question>| {
            let question = question.filter(|question| question.is_answered())?;
            Some(json!({ "text": answer_of(question), "number": question.number() }))
        };
        let hand_in = |row: &HandIn| {
            json!({
                "student": row.sheet.student,
                "file": row.path.display().to_string(),
                "lesson": row.lesson(),
                "page": row.sheet.page,
                "points": row.points,
                "answers": row.questions_under(&self.columns).into_iter().map(answer).collect::<Vec<_>>(),
            })
        };
        json!({
            "format": 1,
            "questions": self.columns.iter().map(question).collect::<Vec<_>>(),
            "hand_ins": self.rows.iter().map(hand_in).collect::<Vec<_>>(),
            "warnings": self.warnings,
        })
    }
}

/// Whether a terminal would obey it: a control, or a mark that turns the direction of the text.
fn is_command(c: char) -> bool {
    c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

fn on_one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ").replace(is_command, "\u{fffd}")
}

/// The same JSON, in which every such character is an escape.
fn escaped(json: &str) -> String {
    let escape =
        |c: char| if is_command(c) && c != '\n' { format!("\\u{:04x}", u32::from(c)) } else { c.into() };
    json.chars().map(escape).collect()
}
