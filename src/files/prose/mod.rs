//! A lesson's Markdown as paragraphs of styled text. Whatever is not understood shows as it was typed.

mod scripts;
#[cfg(test)]
mod tests;
pub mod tex;

use pulldown_cmark::{CodeBlockKind, Event, Options, Parser, Tag, TagEnd};

/// Put before a line, it keeps Markdown from seeing the start of a block there. It is never shown.
/// It is a mark of punctuation, so that emphasis can follow.
const GUARD: &str = "\u{2e31}";

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Paragraph {
    /// How many lists it is in.
    pub depth: usize,
    /// The bullet or the number of an item that begins with it.
    pub marker: String,
    pub spans: Vec<Span>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Span {
    pub text: String,
    pub style: Style,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Style {
    pub is_bold: bool,
    pub is_italic: bool,
    pub script: Script,
    /// The address of a web page.
    pub link: Option<String>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Script {
    #[default]
    Normal,
    Sub,
    Super,
}

pub fn paragraphs(markdown: &str) -> Vec<Paragraph> {
    let source = unindented(markdown);
    let mut reader = Reader::default();
    for (event, range) in Parser::new_ext(&source, Options::ENABLE_MATH).into_offset_iter() {
        reader.take(event, &source[..range.start], &source[range]);
    }
    reader.end_paragraph();
    reader.finished
}

/// For a title or a choice, in which "1." and "-" begin no list.
pub fn line(markdown: &str) -> Paragraph {
    let words = markdown.split_whitespace().collect::<Vec<_>>().join(" ");
    let spans = paragraphs(&format!("{GUARD}{words}")).into_iter().flat_map(|paragraph| paragraph.spans);
    Paragraph { spans: spans.collect(), ..Paragraph::default() }
}

/// On one line and without styles, for a table: `T_c` and `L^z`.
pub fn plain(markdown: &str) -> String {
    let of_span = |Span { text, style }: &Span| match style.script {
        Script::Normal => text.clone(),
        Script::Sub => format!("_{text}"),
        Script::Super if text.chars().all(char::is_alphanumeric) => format!("^{text}"),
        Script::Super => format!("^({text})"),
    };
    line(markdown).spans.iter().map(of_span).collect()
}

/// A string in a RON file is indented with the file, which Markdown would take for code. And a line that begins with
/// one of `<>=` is the rest of a formula, not HTML, a quotation or the underlining of a heading.
fn unindented(text: &str) -> String {
    let indent_of = |line: &str| line.len() - line.trim_start_matches([' ', '\t']).len();
    let later_lines = text.lines().skip(1).filter(|line| !line.trim().is_empty());
    let shared = later_lines.map(indent_of).min().unwrap_or(0);
    let unindent = |(number, line): (usize, &str)| {
        let (indent, rest) = line.split_at(indent_of(line));
        let indent = if number == 0 { "" } else { indent.get(shared..).unwrap_or_default() };
        let guard = if rest.starts_with(['<', '>', '=']) { GUARD } else { "" };
        format!("{indent}{guard}{rest}\n")
    };
    text.lines().enumerate().map(unindent).collect()
}

pub fn is_web_address(text: &str) -> bool {
    let is_web = |scheme: &str| ["http", "https"].iter().any(|web| scheme.eq_ignore_ascii_case(web));
    text.split_once("://").is_some_and(|(scheme, rest)| is_web(scheme) && !rest.is_empty())
        && !text.contains(|c: char| c.is_control() || c.is_whitespace())
}

#[derive(Default)]
struct Reader {
    finished: Vec<Paragraph>,
    paragraph: Paragraph,
    /// Text of the present style. The parser cuts it at every `_`, so it is gathered before it is typeset.
    text: String,
    style: Style,
    /// For each open tag, the style before it, and what to show at its end.
    open: Vec<(Style, String)>,
    /// For each open list, the number of its next item.
    lists: Vec<Option<u64>>,
    is_in_code: bool,
}

impl Reader {
    /// The event stands for `typed`, which follows `before`.
    fn take(&mut self, event: Event<'_>, before: &str, typed: &str) {
        match event {
            Event::Start(tag) => self.start(tag, before, typed),
            Event::End(tag) => self.end(tag),
            Event::Text(text) if self.is_in_code => self.push_as_typed(&text),
            Event::Text(text) | Event::Html(text) => self.text += &text.replace(['\n', '\t'], " "),
            Event::Code(text) => self.push_as_typed(&text),
            Event::InlineMath(tex) | Event::DisplayMath(tex) => {
                self.typeset_text();
                let formula = tex::as_text(&tex.replace(GUARD, "").replace('\n', " "));
                scripts::typeset(&formula, true, &self.style, &mut self.paragraph.spans);
            }
            Event::InlineHtml(tag) => match &*tag.to_lowercase() {
                "<sub>" => self.restyled().script = Script::Sub,
                "<sup>" => self.restyled().script = Script::Super,
                "</sub>" | "</sup>" => self.restyled().script = Script::Normal,
                "<br>" | "<br/>" | "<br />" => self.text.push('\n'),
                // Such as <m>.
                _ => self.text += &tag.replace('\n', " "),
            },
            Event::SoftBreak => self.text.push(' '),
            Event::HardBreak => self.text.push('\n'),
            _ => self.end_paragraph(),
        }
    }

    fn start(&mut self, tag: Tag<'_>, before: &str, typed: &str) {
        let (style, mut closing) = (self.style.clone(), String::new());
        match tag {
            // Products and powers, such as 2*tau*t and L**2.
            Tag::Emphasis | Tag::Strong
                if before.ends_with(|c: char| c.is_alphanumeric() || ")]}>⟩|".contains(c)) =>
            {
                closing = typed[..if tag == Tag::Strong { 2 } else { 1 }].into();
                self.text += &closing;
            }
            Tag::Emphasis => self.restyled().is_italic = true,
            Tag::Strong => self.restyled().is_bold = true,
            Tag::Link { dest_url, .. } | Tag::Image { dest_url, .. } if is_web_address(&dest_url) => {
                self.restyled().link = Some(dest_url.into_string());
            }
            Tag::Link { dest_url, .. } | Tag::Image { dest_url, .. } => {
                if !typed.starts_with('<') {
                    self.text.push('[');
                    closing = format!("]({dest_url})");
                }
            }
            Tag::List(first) => {
                self.end_paragraph();
                self.lists.push(first);
            }
            Tag::Item => {
                self.end_paragraph();
                let number = self.lists.last_mut().and_then(|next| next.replace((*next)? + 1));
                self.paragraph.marker = number.map_or("•".into(), |number| format!("{number}."));
            }
            block => {
                self.end_paragraph();
                self.style.is_bold |= matches!(block, Tag::Heading { .. });
                self.is_in_code = matches!(block, Tag::CodeBlock(CodeBlockKind::Fenced(_)));
            }
        }
        self.open.push((style, closing));
    }

    fn end(&mut self, tag: TagEnd) {
        let (style, closing) = self.open.pop().unwrap_or_default();
        self.text += &closing;
        if !matches!(tag, TagEnd::Emphasis | TagEnd::Strong | TagEnd::Link | TagEnd::Image) {
            self.end_paragraph();
            self.is_in_code = false;
        }
        if matches!(tag, TagEnd::List(_)) {
            self.lists.pop();
        }
        if style != self.style {
            *self.restyled() = style;
        }
    }

    /// The style of what follows, to change.
    fn restyled(&mut self) -> &mut Style {
        self.typeset_text();
        &mut self.style
    }

    fn push_as_typed(&mut self, text: &str) {
        self.typeset_text();
        self.paragraph.spans.push(Span { text: text.replace(GUARD, ""), style: self.style.clone() });
    }

    /// A bare web address becomes a link, and runs of spaces become one.
    fn typeset_text(&mut self) {
        let (text, mut words) = (std::mem::take(&mut self.text).replace(GUARD, ""), String::new());
        let spans = &mut self.paragraph.spans;
        for word in text.split_inclusive([' ', '\n']) {
            let address =
                word.trim_start_matches('(').trim_end().trim_end_matches(['.', ',', ';', ':', '?', '!', ')']);
            if is_web_address(address)
                && let Some((before, after)) = word.split_once(address)
            {
                scripts::typeset(&tex::as_text(&(words + before)), false, &self.style, spans);
                let link = self.style.link.clone().or(Some(address.into()));
                spans.push(Span { text: address.into(), style: Style { link, ..self.style.clone() } });
                words = after.into();
            } else if word != " " || !(words.ends_with(' ') || words.is_empty() && spans.is_empty()) {
                words += word;
            }
        }
        scripts::typeset(&tex::as_text(&words), false, &self.style, spans);
    }

    fn end_paragraph(&mut self) {
        self.typeset_text();
        if let Some(last) = self.paragraph.spans.last_mut() {
            last.text.truncate(last.text.trim_end().len());
            self.finished.push(Paragraph { depth: self.lists.len(), ..std::mem::take(&mut self.paragraph) });
        }
    }
}
