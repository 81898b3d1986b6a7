//! A scenario as it stands in a file, with nothing checked but its shape.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::fmt;

use serde::Deserialize;
use serde::de::value::MapAccessDeserializer;
use serde::de::{self, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use crate::inference::Settings;

/// The keys of each kind of object, by the key under which it stands, for suggesting one in place of an unknown key.
pub fn keys_under(parent: &str) -> &'static [&'static str] {
    match parent {
        "variables" => &["name", "states", "parents", "rates", "rules", "initial", "position"],
        "parameters" => &["name", "value", "min", "max", "step", "fixed"],
        "rules" => &["from", "to", "by", "rate"],
        "sensors" => &["name", "variable", "states", "matrix"],
        "rates" => &["given", "matrix"],
        "initial" => &["given", "probabilities"],
        "evidence" => &["variable", "state", "states", "at", "from", "to", "entered"],
        "view" => &[
            "methods",
            "settings",
            "smooth",
            "clusters",
            "cluster_states",
            "truth",
            "pinned",
            "compare",
            "copied",
            "hint",
            "selected",
            "playhead",
        ],
        _ => &[
            "format",
            "version",
            "title",
            "description",
            "time_unit",
            "horizon",
            "parameters",
            "variables",
            "sensors",
            "evidence",
            "questions",
            "view",
        ],
    }
}

/// Read first, since a later version may have another shape.
#[derive(Deserialize)]
#[serde(expecting = "a scenario, which is an object in { }")]
pub struct Header {
    pub format: Option<Text>,
    pub version: Option<Text>,
}

#[derive(Deserialize)]
pub struct File {
    #[serde(rename = "format")]
    _format: de::IgnoredAny,
    #[serde(rename = "version")]
    _version: de::IgnoredAny,
    #[serde(rename = "$schema")]
    _schema: Option<de::IgnoredAny>,
    pub title: Option<Text>,
    pub description: Option<Text>,
    pub time_unit: Option<Text>,
    pub horizon: f64,
    #[serde(default)]
    pub parameters: InVersion2<Vec<Parameter>>,
    pub variables: Vec<Variable>,
    #[serde(default)]
    pub sensors: InVersion2<Vec<Sensor>>,
    pub evidence: Option<Vec<Observation>>,
    #[serde(default)]
    pub questions: InVersion2<Vec<Text>>,
    pub view: Option<View>,
}

thread_local! {
    /// Whether the file being read is of version 1. Serde has no other way to tell a field.
    pub static READS_VERSION_1: Cell<bool> = const { Cell::new(false) };
}

/// The value of a key that version 2 adds. In a file of version 1 it is ignored, whatever it holds.
pub struct InVersion2<T>(pub Option<T>);

impl<T> Default for InVersion2<T> {
    fn default() -> Self {
        Self(None)
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for InVersion2<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if READS_VERSION_1.get() {
            de::IgnoredAny::deserialize(deserializer).map(|_| Self(None))
        } else {
            Option::deserialize(deserializer).map(Self)
        }
    }
}

#[derive(Deserialize)]
#[serde(expecting = "a parameter, as {\"name\", \"value\"}")]
pub struct Parameter {
    pub name: Text,
    pub value: f64,
    pub min: Option<f64>,
    pub max: Option<f64>,
    pub step: Option<f64>,
    pub fixed: Option<bool>,
}

#[derive(Deserialize)]
#[serde(expecting = "a rule, as {\"from\", \"to\", \"rate\"} or {\"by\", \"rate\"}")]
pub struct Rule {
    pub from: Option<Text>,
    pub to: Option<Text>,
    pub by: Option<f64>,
    pub rate: Text,
}

#[derive(Deserialize)]
#[serde(expecting = "a sensor, as {\"name\", \"variable\", \"states\", \"matrix\"}")]
pub struct Sensor {
    pub name: Text,
    pub variable: Text,
    pub states: Vec<Text>,
    pub matrix: Vec<Vec<Entry>>,
}

/// An entry of a matrix.
pub enum Entry {
    Blank,
    Number(f64),
    Formula(Box<str>),
}

#[derive(Deserialize)]
#[serde(expecting = "a variable, as {\"name\", \"states\", \"rates\"}")]
pub struct Variable {
    pub name: Text,
    pub states: Vec<Text>,
    pub parents: Option<Vec<Text>>,
    pub rates: Option<Vec<Rates>>,
    #[serde(default)]
    pub rules: InVersion2<Vec<Rule>>,
    pub initial: Option<Vec<Initial>>,
    pub position: Option<[f64; 2]>,
}

#[derive(Deserialize)]
#[serde(expecting = "{\"given\", \"matrix\"}")]
pub struct Rates {
    #[serde(default)]
    pub given: Given,
    pub matrix: Vec<Vec<Entry>>,
}

/// An entry of `initial`, which holds either plain probabilities or conditional rows.
pub enum Initial {
    Probability(f64),
    Row(InitialRow),
}

#[derive(Deserialize)]
pub struct InitialRow {
    #[serde(default)]
    pub given: Given,
    pub probabilities: Vec<f64>,
}

#[derive(Deserialize)]
#[serde(expecting = "an observation, as {\"variable\", \"state\", \"at\"}")]
pub struct Observation {
    pub variable: Text,
    pub state: Option<Text>,
    #[serde(default)]
    pub states: InVersion2<Vec<Text>>,
    #[serde(default)]
    pub entered: InVersion2<f64>,
    pub at: Option<f64>,
    pub from: Option<f64>,
    pub to: Option<f64>,
}

#[derive(Default, Deserialize)]
#[serde(expecting = "view settings, as an object")]
pub struct View {
    pub methods: Option<Vec<String>>,
    pub settings: Option<BTreeMap<String, Settings>>,
    pub smooth: Option<bool>,
    pub clusters: Option<Vec<Vec<Text>>>,
    pub cluster_states: Option<f64>,
    pub truth: Option<f64>,
    pub pinned: Option<Vec<Text>>,
    pub compare: Option<Vec<Text>>,
    #[serde(default)]
    pub copied: InVersion2<Vec<Text>>,
    pub hint: Option<Text>,
    pub selected: Option<Text>,
    pub playhead: Option<f64>,
}

/// A string, or a number or truth value just as it is spelt.
pub struct Text(pub String);

impl Text {
    pub fn or_empty(text: Option<Self>) -> String {
        text.map_or_else(String::new, |Self(text)| text)
    }
}

impl<'de> Deserialize<'de> for Text {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let raw = Box::<RawValue>::deserialize(deserializer)?;
        match raw.get().as_bytes()[0] {
            b'"' => serde_json::from_str(raw.get()).map(Self).map_err(|_| de::Error::custom("a \\u escape is broken")),
            b'[' | b'{' | b'n' => Err(de::Error::custom("expected text or a number")),
            _ => Ok(Self(raw.get().to_owned())),
        }
    }
}

/// Variables and their states, in the file's order and with any repeats, which a map would hide.
#[derive(Default)]
pub struct Given(pub Vec<(String, Text)>);

impl<'de> Deserialize<'de> for Given {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(GivenVisitor)
    }
}

struct GivenVisitor;

impl<'de> Visitor<'de> for GivenVisitor {
    type Value = Given;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("states by variable, as {\"A\": \"a0\"}")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Given, A::Error> {
        std::iter::from_fn(|| map.next_entry().transpose()).collect::<Result<_, _>>().map(Given)
    }
}

impl<'de> Deserialize<'de> for Initial {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(InitialVisitor)
    }
}

struct InitialVisitor;

impl<'de> Visitor<'de> for InitialVisitor {
    type Value = Initial;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a probability, or {\"given\", \"probabilities\"}")
    }

    fn visit_f64<E>(self, value: f64) -> Result<Initial, E> {
        Ok(Initial::Probability(value))
    }

    fn visit_u64<E>(self, value: u64) -> Result<Initial, E> {
        Ok(Initial::Probability(value as f64))
    }

    fn visit_i64<E>(self, value: i64) -> Result<Initial, E> {
        Ok(Initial::Probability(value as f64))
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Initial, A::Error> {
        InitialRow::deserialize(MapAccessDeserializer::new(map)).map(Initial::Row)
    }
}

impl<'de> Deserialize<'de> for Entry {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(EntryVisitor)
    }
}

struct EntryVisitor;

impl Visitor<'_> for EntryVisitor {
    type Value = Entry;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(if READS_VERSION_1.get() {
            "a number; a formula needs version 2"
        } else {
            "a number or a formula"
        })
    }

    fn visit_unit<E>(self) -> Result<Entry, E> {
        Ok(Entry::Blank)
    }

    fn visit_f64<E>(self, value: f64) -> Result<Entry, E> {
        Ok(Entry::Number(value))
    }

    fn visit_u64<E>(self, value: u64) -> Result<Entry, E> {
        Ok(Entry::Number(value as f64))
    }

    fn visit_i64<E>(self, value: i64) -> Result<Entry, E> {
        Ok(Entry::Number(value as f64))
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Entry, E> {
        if READS_VERSION_1.get() {
            Err(E::invalid_type(de::Unexpected::Str(text), &self))
        } else {
            Ok(Entry::Formula(text.into()))
        }
    }
}
