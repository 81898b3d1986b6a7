//! A scenario as it stands in a file, with nothing checked but its shape.

use std::collections::BTreeMap;
use std::fmt;

use serde::Deserialize;
use serde::de::value::MapAccessDeserializer;
use serde::de::{self, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use crate::formats::matrix::Cells;
use crate::inference::Settings;

/// The keys of each kind of object, by the key under which it stands, for suggesting one in place of an unknown key.
pub fn keys_under(parent: &str) -> &'static [&'static str] {
    match parent {
        "variables" => &["name", "states", "parents", "rates", "initial", "position"],
        "rates" => &["given", "matrix"],
        "initial" => &["given", "probabilities"],
        "evidence" => &["variable", "state", "at", "from", "to"],
        "view" => &[
            "methods",
            "settings",
            "smooth",
            "clusters",
            "cluster_states",
            "truth",
            "pinned",
            "compare",
            "hint",
            "selected",
            "playhead",
        ],
        _ => &["format", "version", "title", "description", "time_unit", "horizon", "variables", "evidence", "view"],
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
    pub variables: Vec<Variable>,
    pub evidence: Option<Vec<Observation>>,
    pub view: Option<View>,
}

#[derive(Deserialize)]
#[serde(expecting = "a variable, as {\"name\", \"states\", \"rates\"}")]
pub struct Variable {
    pub name: Text,
    pub states: Vec<Text>,
    pub parents: Option<Vec<Text>>,
    pub rates: Vec<Rates>,
    pub initial: Option<Vec<Initial>>,
    pub position: Option<[f64; 2]>,
}

#[derive(Deserialize)]
#[serde(expecting = "{\"given\", \"matrix\"}")]
pub struct Rates {
    #[serde(default)]
    pub given: Given,
    pub matrix: Cells,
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
    pub state: Text,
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
