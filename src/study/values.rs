//! The values that a scan gives one setting: `16,32,64` or `0.83:0.87:0.01`, or a mixture.

use crate::engine::{
    Draft, Setting, SettingsError,
    number::{parse_real, parse_whole},
};
use crate::support::named::Named;

/// Ranges stay folded up, so that an absurd one can be counted and refused without being listed.
#[derive(Clone, Debug, PartialEq)]
pub struct Values(Vec<Item>);

#[derive(Clone, Debug, PartialEq)]
enum Item {
    One(String),
    Reals { first: f64, step: f64, count: f64 },
    Wholes { first: u64, step: u64, count: f64 },
}

impl Values {
    /// Commas separate values. They are decimal commas if semicolons do the separating, or if the
    /// text makes sense in no other way, as with `0,849` for the temperature.
    pub fn parse(setting: Setting, text: &str) -> Result<Self, SettingsError> {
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
            Item::Reals { count, .. } | Item::Wholes { count, .. } => count,
        };
        self.0.iter().map(count).sum()
    }

    pub fn list(&self) -> Vec<String> {
        let list = |item: &Item| match *item {
            Item::One(ref text) => vec![text.clone()],
            Item::Wholes { first, step, count } => {
                (0..count as u64).map(|i| (first + i * step).to_string()).collect()
            }
            // Rounding makes 0.83 + 2·0.01 the same point as a typed 0.85.
            Item::Reals { first, step, count } => {
                let rounded = |value: f64| parse_real(&format!("{value:.11}")).unwrap_or(value);
                (0..count as u64).map(|i| rounded(first + i as f64 * step).to_string()).collect()
            }
        };
        self.0.iter().flat_map(list).collect()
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
            allowed: "a range FIRST:LAST:STEP, with FIRST up to LAST and STEP above 0".into(),
            given: text.to_owned(),
        };
        let (first, last, step) = match text.split(':').collect::<Vec<_>>()[..] {
            [first, last] if setting.is_whole() => (checked(first)?, checked(last)?, "1"),
            [first, last, step] => (checked(first)?, checked(last)?, step),
            _ => return Err(refuse()),
        };
        let range = || {
            if setting.is_whole() {
                let (first, step) = (parse_whole(&first)?, parse_whole(step)?);
                let count = parse_whole(&last)?.checked_sub(first)?.checked_div(step)? as f64 + 1.0;
                return Some(Self::Wholes { first, step, count });
            }
            let (first, last, step) = (parse_real(&first)?, parse_real(&last)?, parse_real(step)?);
            (last >= first && step > 0.0).then(|| Self::Reals {
                first,
                step,
                count: ((last - first) / step + 1e-9).floor() + 1.0,
            })
        };
        range().ok_or_else(refuse)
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
    fn a_decimal_comma_is_read_where_no_list_could_be_meant() {
        assert_eq!(listed(Setting::Temperature, "0,849"), "0.849");
        assert_eq!(listed(Setting::Temperature, "0,8:0,9:0,1"), "0.8 0.9");
        assert_eq!(listed(Setting::Temperature, "1,4;2"), "1.4 2");
        assert_eq!(listed(Setting::Temperature, "1,4"), "1 4");
    }

    #[test]
    fn bad_ranges_say_what_is_wrong() {
        for text in ["0.9:0.8:0.01", "0.8:0.9:0", "0.8:0.9", "0.8:0.9:NaN"] {
            assert!(listed(Setting::Temperature, text).contains("FIRST:LAST:STEP"), "{text}");
        }
        assert!(listed(Setting::Size, "2:8").contains("from 4 to 2048"));
        assert!(Values::parse(Setting::Temperature, "0.1:100:1e-300").unwrap().count() > 1e300);
    }
}
