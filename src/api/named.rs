//! Settings that are given as pairs of a name and a text, as flags are.

use super::Error;
use crate::{
    engine::{Draft, Setting, Start},
    study::Values,
    support::named::Named,
};

pub fn setting(name: &str) -> Result<Setting, Error> {
    Setting::from_name(name).ok_or_else(|| Error::UnknownName(name.to_owned()))
}

/// Of a setting that is named twice, the last value holds.
pub fn draft(named: &[(&str, &str)]) -> Result<Draft, Error> {
    let mut draft = Draft::default();
    for &(name, text) in named {
        let setting = setting(name)?;
        draft.set(setting, text)?;
        refuse_record(setting, text)?;
    }
    Ok(draft)
}

/// In the order of the table. A setting that is named twice has the values of both.
pub fn lists(named: &[(&str, &str)]) -> Result<Vec<(Setting, Values)>, Error> {
    let mut lists = std::collections::BTreeMap::<_, Vec<_>>::new();
    for &(name, text) in named {
        let setting = setting(name)?;
        let values = Values::parse(setting, text)?;
        if setting == Setting::Start {
            values.list().iter().try_for_each(|text| refuse_record(setting, text))?;
        }
        lists.entry(setting).or_default().push(values);
    }
    Ok(lists.into_iter().map(|(setting, parts)| (setting, parts.into_iter().collect())).collect())
}

/// A summary's `continued from …` says what happened, and names no spins to read.
fn refuse_record(setting: Setting, text: &str) -> Result<(), Error> {
    if setting == Setting::Start && matches!(Start::parse(text), Some(Start::Continued(_))) {
        return Err(Error::Refused(format!(
            "--start must be {}; to continue a checkpoint, give it as FILE.ron",
            setting.allowed()
        )));
    }
    Ok(())
}
