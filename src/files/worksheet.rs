//! A lesson's questions, and a lesson as a student has left it.

use serde::{Deserialize, Serialize};
use strum::{Display, IntoStaticStr, VariantArray};

use super::{Document, Fault};
use crate::{
    stats::Estimate,
    support::{
        named::serde_by_name,
        number::{as_thousands, parse_real},
    },
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Display, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub enum AnswerKind {
    Number,
    Choice,
    Words,
}

serde_by_name!(AnswerKind);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Question {
    /// In Markdown, as are the choices.
    pub text: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    kind: Option<AnswerKind>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub choices: Vec<String>,
    /// As it was typed, or the text of the choice.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub student_answer: String,
}

impl Question {
    pub const MOST_CHOICES: usize = 20;

    pub fn kind(&self) -> AnswerKind {
        self.kind.unwrap_or(if self.choices.is_empty() { AnswerKind::Words } else { AnswerKind::Choice })
    }

    pub fn is_answered(&self) -> bool {
        !self.student_answer.trim().is_empty()
    }

    /// `None` unless a number is asked for, and the answer is one.
    pub fn number(&self) -> Option<Estimate> {
        parse_estimate(&self.student_answer).filter(|_| self.kind() == AnswerKind::Number)
    }

    pub(super) fn check(&self) -> Result<(), String> {
        let Self { choices, .. } = self;
        if self.text.trim().is_empty() {
            Err("a question needs a text".into())
        } else if self.kind() != AnswerKind::Choice && !choices.is_empty() {
            Err(format!("a question of the kind {} has no choices", self.kind()))
        } else if self.kind() == AnswerKind::Choice && !(2..=Self::MOST_CHOICES).contains(&choices.len()) {
            Err(format!("a question needs 2 to {} choices", Self::MOST_CHOICES))
        } else if (0..choices.len())
            .any(|at| choices[at].trim().is_empty() || choices[..at].contains(&choices[at]))
        {
            Err("the choices of a question must differ, and none may be empty".into())
        } else {
            Ok(())
        }
    }
}

/// Reads `0.52`, `0,52`, `0.52 ± 0.03`, `0.52 +- 0.03` or `0.52(3)`, but not `1,400`, which could be 1400.
fn parse_estimate(text: &str) -> Option<Estimate> {
    let real = |text: &str| parse_real(text).filter(|_| as_thousands(text, &[',']).is_none());
    let (mean, error) = match ["±", "+/-", "+-"].iter().find_map(|sign| text.split_once(sign)) {
        Some((mean, error)) => (mean, real(error)?),
        None => {
            let Some((mean, digits)) = text.trim().strip_suffix(')').and_then(|text| text.split_once('('))
            else {
                return Some(Estimate::new(real(text)?, None));
            };
            // The error is in units of the last digit, unless it has a point of its own.
            let decimals = mean.trim().split_once(['.', ',']).map_or(0, |(_, decimals)| decimals.len());
            let shift = if digits.contains(['.', ',']) { 0 } else { decimals };
            (mean, real(&format!("{}e-{shift}", digits.trim())).filter(|_| !mean.contains(['e', 'E']))?)
        }
    };
    (error >= 0.0).then_some(Estimate::new(real(mean)?, error))
}

/// What a saved session keeps of the lesson that was open. The answers are in its questions.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Worksheet {
    #[serde(default)]
    pub student: String,
    /// From 1.
    pub page: usize,
    pub lesson: Document,
}

impl Worksheet {
    pub(super) fn check(&self) -> Result<(), Fault> {
        let pages = self.lesson.steps.len();
        if !(1..=pages).contains(&self.page) {
            return Err(Fault::new(format!(
                "the worksheet is at page {}, but its lesson has {pages}",
                self.page
            )));
        }
        self.lesson.check()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_may_carry_its_error_in_any_usual_way() {
        for text in ["0.52(3)", " 0,52 (3) ", "0.52 ± 0.03", "0.52+-0,03", "5.2e-1 +/- 3e-2", "0.52(0.03)"] {
            assert_eq!(parse_estimate(text), Some(Estimate::new(0.52, 0.03)), "{text}");
        }
        assert_eq!(parse_estimate("−560(62)"), Some(Estimate::new(-560.0, 62.0)));
        assert_eq!(parse_estimate("0,849"), Some(Estimate::new(0.849, None)));
        for text in ["", "about 1", "1,400", "1 ± -1", "1.5e3(2)", "1()", "(2)", "NaN", "1 ±"] {
            assert_eq!(parse_estimate(text), None, "{text}");
        }
    }
}
