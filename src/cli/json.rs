//! Lists and objects that are written as they are worked out, since a result may hold a hundred million numbers.

use std::io::{self, Write};

use serde::{Serialize, Serializer};

use crate::model::Network;

/// A JSON list of what a function's iterator yields.
pub struct List<F>(pub F);

impl<F: Fn() -> I, I: IntoIterator<Item: Serialize>> Serialize for List<F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0())
    }
}

/// A JSON object of the keys and values that a function's iterator yields, in that order.
pub struct Object<F>(pub F);

impl<F: Fn() -> I, I: IntoIterator<Item = (K, V)>, K: Serialize, V: Serialize> Serialize for Object<F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0())
    }
}

/// An object with a value for each variable, under its name.
pub fn by_variable<V: Serialize>(network: &Network, value: impl Fn(usize) -> V + Copy) -> impl Serialize {
    Object(move || network.variables().iter().enumerate().map(move |(index, variable)| (&variable.name, value(index))))
}

pub fn states(network: &Network) -> impl Serialize {
    by_variable(network, move |variable| &network.variables()[variable].states)
}

/// Writes one line. A number that is not finite becomes `null`.
pub fn write(out: &mut impl Write, value: &impl Serialize) -> io::Result<()> {
    serde_json::to_writer(&mut *out, value)?;
    writeln!(out)
}
