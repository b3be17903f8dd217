//! The values that a scan gives one setting: `16,32,64` or `0.83:0.87:0.01` or `3:-3:-0.5`, or a mixture.

use crate::engine::{
    Draft, Setting, SettingsError,
    number::{parse_real, parse_whole},
};
use crate::support::named::Named;

/// A range is kept as first, last and step, so that a huge one can be counted and refused without being listed.
#[derive(Clone, Debug, PartialEq)]
pub struct Values(Vec<Item>);

#[derive(Clone, Debug, PartialEq)]
enum Item {
    One(String),
    Reals(Range<f64>),
    Wholes(Range<i128>),
}

/// The step leads from `first` toward `last`.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Range<T> {
    first: T,
    last: T,
    step: T,
}

impl Range<f64> {
    fn steps(self) -> f64 {
        (self.last - self.first) / self.step
    }

    fn count(self) -> f64 {
        (self.steps() + 1e-9).floor() + 1.0
    }

    /// Rounding makes 0.83 + 2·0.01 the same point as a typed 0.85.
    fn value(self, index: f64) -> f64 {
        let value = self.first + index * self.step;
        parse_real(&format!("{value:.11}")).unwrap_or(value)
    }

    /// Warns if the step looks like a number of points, which is what numpy's `linspace` takes in that place.
    fn warning(self, setting: Setting) -> Option<String> {
        let Self { first, last, step } = self;
        let (count, meant) = (self.count(), step.abs());
        let could_be_count = meant.fract() == 0.0 && meant > count;
        let misses_last = self.steps() - (count - 1.0) > 1e-9;
        if !misses_last || !(count == 1.0 || (could_be_count && !setting.is_whole())) {
            return None;
        }
        let values = if count == 1.0 { format!("the one value {first}") } else { format!("{count} values") };
        let mut warning = format!(
            "--{setting} {first}:{last}:{step} gives only {values} and does not reach {last}, \
             because its third number is a step, not a count"
        );
        let even_step = Self { first: 0.0, step: (last - first) / (meant - 1.0), last }.value(1.0);
        if could_be_count && (!setting.is_whole() || even_step.fract() == 0.0) {
            // A step that was rounded up would stop one short.
            let reaches_last = Self { step: even_step, ..self }.count() == meant;
            let even_step = if reaches_last { even_step } else { (last - first) / (meant - 1.0) };
            warning += &format!("; for {meant} values, write {first}:{last}:{even_step}");
        }
        Some(warning)
    }
}

impl Range<i128> {
    fn count(self) -> i128 {
        (self.last - self.first) / self.step + 1
    }
}

impl Values {
    /// Commas separate values. They are decimal commas if semicolons do the separating, or if the
    /// text makes sense in no other way, as with `0,849` for the temperature. The name of a start
    /// file that exists is never split.
    pub fn parse(setting: Setting, text: &str) -> Result<Self, SettingsError> {
        if setting == Setting::Start && crate::platform::disk::is_file(text.as_ref()) {
            return Ok(Self(vec![Item::parse(setting, text)?]));
        }
        let split = |separator| {
            text.split(separator).map(|item| Item::parse(setting, item.trim())).collect::<Result<_, _>>()
        };
        let has_decimals = setting.range().is_some() && !setting.is_whole();
        let items = match text.contains(';') {
            true => split(';'),
            false if has_decimals => split(',').or_else(|error| split(';').map_err(|_| error)),
            false => split(','),
        };
        items.map(Self)
    }

    pub fn count(&self) -> f64 {
        let count = |item: &Item| match *item {
            Item::One(_) => 1.0,
            Item::Reals(range) => range.count(),
            Item::Wholes(range) => range.count() as f64,
        };
        self.0.iter().map(count).sum()
    }

    pub fn list(&self) -> Vec<String> {
        let list = |item: &Item| match *item {
            Item::One(ref text) => vec![text.clone()],
            Item::Reals(range) => {
                (0..range.count() as u64).map(|i| range.value(i as f64).to_string()).collect()
            }
            Item::Wholes(range) => {
                (0..range.count()).map(|i| (range.first + i * range.step).to_string()).collect()
            }
        };
        self.0.iter().flat_map(list).collect()
    }

    /// Warnings on ranges that were probably meant otherwise.
    pub fn warnings(&self, setting: Setting) -> Vec<String> {
        let warning = |item: &Item| match *item {
            Item::One(_) => None,
            Item::Reals(range) => range.warning(setting),
            Item::Wholes(Range { first, last, step }) => {
                Range { first: first as f64, last: last as f64, step: step as f64 }.warning(setting)
            }
        };
        self.0.iter().filter_map(warning).collect()
    }
}

impl FromIterator<Self> for Values {
    fn from_iter<I: IntoIterator<Item = Self>>(lists: I) -> Self {
        Self(lists.into_iter().flat_map(|list| list.0).collect())
    }
}

impl Item {
    fn parse(setting: Setting, text: &str) -> Result<Self, SettingsError> {
        let checked = |text: &str| {
            let mut draft = Draft::default();
            draft.set(setting, text).map(|()| draft.get(setting).unwrap_or_default().to_owned())
        };
        if setting.range().is_none() || !text.contains(':') {
            return checked(text).map(Self::One);
        }
        let refuse = || SettingsError::NotAllowed {
            setting: setting.name(),
            allowed: "a range FIRST:LAST:STEP, with STEP above 0 to go up and below 0 to go down".into(),
            given: text.to_owned(),
        };
        let (first, last, step) = match text.split(':').collect::<Vec<_>>()[..] {
            [first, last] if setting.is_whole() => (checked(first)?, checked(last)?, None),
            [first, last, step] => (checked(first)?, checked(last)?, Some(step)),
            _ => return Err(refuse()),
        };
        let range = || {
            if setting.is_whole() {
                let (first, last) = (parse_signed(&first)?, parse_signed(&last)?);
                let step = step.map_or(Some(if last < first { -1 } else { 1 }), parse_signed)?;
                let leads_there = step != 0 && (last - first).signum() * step.signum() >= 0;
                return leads_there.then_some(Self::Wholes(Range { first, last, step }));
            }
            let range =
                Range { first: parse_real(&first)?, last: parse_real(&last)?, step: parse_real(step?)? };
            (range.step != 0.0 && range.steps() >= 0.0).then_some(Self::Reals(range))
        };
        range().ok_or_else(refuse)
    }
}

fn parse_signed(text: &str) -> Option<i128> {
    match text.trim().strip_prefix(['-', '−']) {
        Some(size) => parse_whole(size).map(|size| -i128::from(size)),
        None => parse_whole(text).map(i128::from),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn listed(setting: Setting, text: &str) -> String {
        Values::parse(setting, text).map_or_else(|error| error.to_string(), |values| values.list().join(" "))
    }

    #[test]
    fn lists_and_ranges_include_both_ends() {
        assert_eq!(listed(Setting::Temperature, "0.83:0.87:0.01,1"), "0.83 0.84 0.85 0.86 0.87 1");
        assert_eq!(listed(Setting::Exchange, "-0.3:0.1:0.1"), "-0.3 -0.2 -0.1 0 0.1");
        assert_eq!(listed(Setting::Size, "8:20:5, 64"), "8 13 18 64");
        assert_eq!(listed(Setting::Algorithm, "SCO,Heat-Bath"), "sco heat-bath");
    }

    #[test]
    fn ranges_run_downward_and_lists_keep_their_order_and_repeats() {
        assert_eq!(listed(Setting::FieldX, "0.3:-0.3:-0.3,0:0.3:0.3,0.3"), "0.3 0 -0.3 0 0.3 0.3");
        assert_eq!(listed(Setting::OrRatio, "20:0:-8, 2:0"), "20 12 4 2 1 0");
        assert_eq!(
            listed(Setting::Seed, "18446744073709551615:0:−18446744073709551614"),
            "18446744073709551615 1"
        );
        assert_eq!(Values::parse(Setting::FieldX, "3:-3:-0.5,-2.5:3:0.5").unwrap().count(), 25.0);
    }

    #[test]
    fn a_count_in_place_of_a_step_gets_a_warning_with_the_range_that_was_meant() {
        let warnings = |setting, text| Values::parse(setting, text).unwrap().warnings(setting).concat();
        for (setting, text, count, last) in [
            (Setting::Temperature, "0.5:1.0:11", 11, 1.0),
            (Setting::Temperature, "0.5:10:5", 5, 10.0),
            (Setting::Temperature, "0.8:0.9:7", 7, 0.9),
            (Setting::FieldX, "1:-1:-4", 4, -1.0),
            (Setting::Size, "8:12:5", 5, 12.0),
        ] {
            let warning = warnings(setting, text);
            let meant = Values::parse(setting, warning.split_once("write ").unwrap().1).unwrap().list();
            assert_eq!(meant.len(), count, "{warning}");
            assert!((meant[count - 1].parse::<f64>().unwrap() - last).abs() < 1e-9, "{warning}");
        }
        assert!(warnings(Setting::Temperature, "0.5:1:11").ends_with("0.5:1:0.05"));
        assert!(warnings(Setting::Temperature, "0.83:0.87:0.1").contains("the one value 0.83"));
        assert_eq!(warnings(Setting::Temperature, "0.83:0.87:0.015,1:1:5,1:11:5,1:15:4"), "");
        assert_eq!(warnings(Setting::Size, "8:20:5"), "");
    }

    #[test]
    fn a_decimal_comma_is_read_where_no_list_could_be_meant() {
        assert_eq!(listed(Setting::Temperature, "0,849"), "0.849");
        assert_eq!(listed(Setting::Temperature, "0,8:0,9:0,1"), "0.8 0.9");
        assert_eq!(listed(Setting::Temperature, "1,4;2"), "1.4 2");
        assert_eq!(listed(Setting::Temperature, "1,4"), "1 4");
    }

    #[test]
    fn bad_ranges_say_what_is_wrong() {
        for text in ["0.9:0.8:0.01", "0.8:0.9:-0.01", "0.8:0.9:0", "0.8:0.9", "0.8:0.9:NaN"] {
            assert!(listed(Setting::Temperature, text).contains("FIRST:LAST:STEP"), "{text}");
        }
        assert!(listed(Setting::Size, "8:4:2").contains("below 0 to go down"));
        assert!(listed(Setting::Size, "2:8").contains("from 4 to 2048"));
        assert!(Values::parse(Setting::Temperature, "0.1:100:1e-300").unwrap().count() > 1e300);
    }
}
