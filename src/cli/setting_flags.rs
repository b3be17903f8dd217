//! One flag for each setting, made from the table of settings.

use std::ffi::OsStr;

use clap::{
    Arg, ArgMatches, Args, Command, FromArgMatches,
    builder::{PossibleValue, StringValueParser, TypedValueParser},
};

use super::Failure;
use crate::{
    api::{self, SettingInfo},
    engine::{Draft, Setting},
    support::named::Named,
};

/// The texts of each flag that was given. A scan joins them as lists; for the rest, the last one holds.
#[derive(Clone, Debug, Default)]
pub struct SettingFlags(Vec<(Setting, Vec<String>)>);

impl SettingFlags {
    pub fn named(&self) -> Vec<(&str, &str)> {
        self.0
            .iter()
            .flat_map(|(setting, texts)| texts.iter().map(|text| (setting.name(), text.as_str())))
            .collect()
    }

    pub fn draft(&self) -> Result<Draft, Failure> {
        Ok(api::draft(&self.named())?)
    }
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
        command.args(Setting::VALUES.iter().map(|&setting| {
            let SettingInfo { help, allowed, default, .. } = SettingInfo::of(setting);
            Arg::new(setting.name())
                .long(setting.name())
                .value_name(placeholder(setting))
                .action(clap::ArgAction::Append)
                .value_parser(Suggesting(setting))
                .hide_possible_values(true)
                .allow_hyphen_values(setting.range().is_some())
                .help_heading("Settings")
                .help(format!("{help}: {allowed} [default: {default}]"))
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
