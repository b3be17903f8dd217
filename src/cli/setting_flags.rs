//! One flag for each setting, made from the table of settings.

use std::ffi::OsStr;

use clap::{
    Arg, ArgMatches, Args, Command, FromArgMatches,
    builder::{PossibleValue, StringValueParser, TypedValueParser},
};

use super::Failure;
use crate::{
    engine::{Draft, Setting, Settings, Start},
    study::Values,
    support::named::Named,
};

/// The texts of each flag that was given. A scan joins them as lists; for the rest, the last one holds.
#[derive(Clone, Debug, Default)]
pub struct SettingFlags(Vec<(Setting, Vec<String>)>);

impl SettingFlags {
    pub fn draft(&self) -> Result<Draft, Failure> {
        let mut draft = Draft::default();
        for (setting, texts) in &self.0 {
            for text in texts {
                draft.set(*setting, text)?;
                refuse_record(*setting, text)?;
            }
        }
        Ok(draft)
    }

    pub fn lists(&self) -> Result<Vec<(Setting, Values)>, Failure> {
        let list = |(setting, texts): &(Setting, Vec<String>)| {
            let values: Values =
                texts.iter().map(|text| Values::parse(*setting, text)).collect::<Result<_, _>>()?;
            if *setting == Setting::Start {
                values.list().iter().try_for_each(|text| refuse_record(*setting, text))?;
            }
            Ok((*setting, values))
        };
        self.0.iter().map(list).collect()
    }
}

/// A summary's `continued from …` says what happened, and names no spins to read.
fn refuse_record(setting: Setting, text: &str) -> Result<(), Failure> {
    if setting == Setting::Start && matches!(Start::parse(text), Some(Start::Continued(_))) {
        return Err(Failure::Usage(format!(
            "--start must be {}; to continue a checkpoint, give it as FILE.ron",
            setting.allowed()
        )));
    }
    Ok(())
}

fn placeholder(setting: Setting) -> &'static str {
    match setting {
        Setting::Start => "STATE",
        Setting::Seed | Setting::VacancySeed => "SEED",
        _ if setting.symbol().len() == 1 => setting.symbol(),
        _ if setting.is_whole() => "N",
        _ if setting.range().is_some() => "X",
        _ => "NAME",
    }
}

/// Takes any text, for the settings to judge, but offers the names to shell completion.
#[derive(Clone)]
struct Suggesting(Setting);

impl TypedValueParser for Suggesting {
    type Value = String;

    fn parse_ref(&self, command: &Command, arg: Option<&Arg>, value: &OsStr) -> Result<String, clap::Error> {
        StringValueParser::new().parse_ref(command, arg, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        let choices = Some(self.0.choices()).filter(|choices| !choices.is_empty())?;
        Some(Box::new(choices.into_iter().map(PossibleValue::new)))
    }
}

impl Args for SettingFlags {
    fn augment_args(command: Command) -> Command {
        let defaults = Settings::default();
        command.args(Setting::VALUES.iter().map(|&setting| {
            let default = match setting {
                Setting::Seed => "a fresh one, which is reported".into(),
                Setting::OrRatio => format!("{}, or 0 where OR is impossible", defaults.or_ratio),
                Setting::Order => "lattice, or uniform at --dipolar 0".into(),
                _ => setting.text(&defaults),
            };
            Arg::new(setting.name())
                .long(setting.name())
                .value_name(placeholder(setting))
                .action(clap::ArgAction::Append)
                .value_parser(Suggesting(setting))
                .hide_possible_values(true)
                .allow_hyphen_values(setting.range().is_some())
                .help_heading("Settings")
                .help(format!("{}: {} [default: {default}]", setting.help(), setting.allowed()))
        }))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for SettingFlags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let given = |&setting: &Setting| {
            Some((setting, matches.get_many::<String>(setting.name())?.cloned().collect()))
        };
        Ok(Self(Setting::VALUES.iter().filter_map(given).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|flags| *self = flags)
    }
}
