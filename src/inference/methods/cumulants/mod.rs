//! Keeps the joint marginals of all sets of up to `order` variables, and takes every higher cumulant to be zero.
//!
//! Order 1 is the paper's factored filter, and an order of all the variables is exact. The plain version is
//! [`textbook::cumulants`](crate::inference::textbook::cumulants). Each module here uses only those listed before it.

mod nearby;
mod sets;
mod indicators;
mod closure;
mod batch;
mod expectations;
mod belief;
mod initial;
mod conditioning;
mod slope;
mod noise;
mod dynamics;
mod cost;
mod orders;
mod gap;

pub use gap::start;

use crate::inference::drivers::rkf;
use crate::inference::interface::method::Sweep;
use crate::inference::{Method, Setting};

pub const METHOD: Method = Method {
    name: "cumulants",
    label: "cumulants",
    title: "Cumulants: pairs, triples and on",
    summary: "Keeps the joint of every pair of variables, or of every triple, and so on up to exact.",
    settings: &[ORDER, REACH, rkf::TOLERANCE],
    gauges: &["estimated error"],
    takes_clusters: false,
    smooths: false,
    filters_each_moment_apart: false,
    sweep: Some(Sweep { setting: ORDER.name, values: &[1.0, 2.0, 3.0, 4.0], fixed: &[] }),
};

pub const ORDER: Setting = Setting {
    name: "order",
    label: "order",
    help: "The most variables whose joint is kept. 1 is the paper's filter, and the number of variables is exact.",
    default: Some(2.0),
    range: 1.0..=1e6,
    whole: true,
};

const REACH: Setting = Setting {
    name: "reach",
    label: "reach",
    help: "How far apart in the graph two variables may lie and be kept together. Left open, any two may in a network \
           of up to 40.",
    default: None,
    range: 1.0..=1e6,
    whole: true,
};
