//! A flag for each setting that some method has, so that a new setting needs no edit here.

use clap::{Arg, ArgMatches, Args, Command, FromArgMatches, value_parser};

use crate::inference::clustering::CLUSTER_STATES;
use crate::inference::{METHODS, Setting, Settings};
use crate::wording::number;

/// The settings that were given.
pub struct SettingFlags(pub Settings);

/// Every setting, with the name of what it steers. Several may share a flag.
fn uses() -> impl Iterator<Item = (&'static str, &'static Setting)> {
    let of_methods = METHODS.iter().flat_map(|method| method.settings.iter().map(|setting| (method.name, setting)));
    of_methods.chain([("--clusters auto", &CLUSTER_STATES)])
}

/// The first setting of each name.
fn distinct_settings() -> Vec<&'static Setting> {
    let mut distinct: Vec<&Setting> = Vec::new();
    for (_, setting) in uses() {
        if distinct.iter().all(|other| other.name != setting.name) {
            distinct.push(setting);
        }
    }
    distinct
}

/// A line for each meaning of a flag, which names the methods that give it that meaning.
fn help(name: &str) -> String {
    let mut meanings: Vec<(Vec<&str>, &Setting)> = Vec::new();
    for (user, setting) in uses().filter(|(_, setting)| setting.name == name) {
        match meanings.iter_mut().find(|(_, other)| *other == setting) {
            Some((users, _)) => users.push(user),
            None => meanings.push((vec![user], setting)),
        }
    }
    let lines = meanings.iter().map(|(users, setting)| {
        let default = setting.default.map(|value| format!(" [default: {}]", number(value))).unwrap_or_default();
        format!("{}: {}{default}", users.join(", "), setting.help)
    });
    Vec::from_iter(lines).join("\n")
}

impl Args for SettingFlags {
    fn augment_args(command: Command) -> Command {
        command.args(distinct_settings().into_iter().map(|setting| {
            Arg::new(setting.name)
                .long(setting.name)
                .value_name(if setting.whole { "N" } else { "X" })
                .value_parser(value_parser!(f64))
                .help(help(setting.name))
                .help_heading("Settings")
        }))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for SettingFlags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let given = |setting: &Setting| Some((setting.name.into(), *matches.get_one(setting.name)?));
        Ok(Self(distinct_settings().into_iter().filter_map(given).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        self.0.extend(Self::from_arg_matches(matches)?.0);
        Ok(())
    }
}
