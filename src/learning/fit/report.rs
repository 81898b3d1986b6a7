//! A fit's estimates, and in words whatever is unusual about them.

use serde::{Deserialize, Serialize};

use super::maximum::{Maximum, Standing};
use super::unknowns::{Block, Unknowns};
use crate::wording::listed;

/// The 97.5% quantile of the normal distribution.
const NORMAL_QUANTILE: f64 = 1.959_963_984_540_054;
/// With a larger standard error of its logarithm, a value's interval spans five powers of ten.
const VAGUE: f64 = 3.0;

/// A fitted parameter or rate.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Estimate {
    pub(crate) name: String,
    pub(crate) value: f64,
    pub(crate) standard_error: Option<f64>,
    pub(crate) interval: Option<[f64; 2]>,
    /// Why it has no standard error, in a few words.
    pub(crate) remark: Option<String>,
}

impl Estimate {
    /// A parameter's name, or a rate's, as in `B: b0 → b1 given A = a0`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The value of maximum likelihood.
    pub fn value(&self) -> f64 {
        self.value
    }

    /// From the observed information. `None` where that does not apply, for which the fit has a warning.
    pub fn standard_error(&self) -> Option<f64> {
        self.standard_error
    }

    /// The 95% interval, which for a positive value is normal in its logarithm.
    pub fn interval(&self) -> Option<[f64; 2]> {
        self.interval
    }
}

/// The ends of all the blocks, as they come in.
pub struct Report<'a> {
    unknowns: &'a Unknowns,
    standings: Vec<Standing>,
    confounded: Vec<Vec<usize>>,
    vanished_cells: Vec<usize>,
    pub has_converged: bool,
}

impl<'a> Report<'a> {
    pub fn new(unknowns: &'a Unknowns) -> Self {
        let standings = vec![Standing::Unsettled; unknowns.start.len()];
        Self { unknowns, standings, confounded: Vec::new(), vanished_cells: Vec::new(), has_converged: true }
    }

    /// Also puts the block's values among all the `values`.
    pub fn add(&mut self, block: &Block, maximum: Maximum, values: &mut [f64]) {
        for (coordinate, &unknown) in block.unknowns.iter().enumerate() {
            values[unknown] = maximum.values[coordinate];
            self.standings[unknown] = maximum.standings[coordinate];
        }
        let in_all = |set: &Vec<usize>| set.iter().map(|&coordinate| block.unknowns[coordinate]).collect();
        self.confounded.extend(maximum.confounded.iter().map(in_all));
        self.vanished_cells.extend(maximum.vanished_cells);
        self.has_converged &= maximum.has_converged;
    }

    pub fn estimate(&self, unknown: usize, value: f64) -> Estimate {
        let plain =
            Estimate { name: self.unknowns.name(unknown), value, standard_error: None, interval: None, remark: None };
        let remark = match self.standings[unknown] {
            Standing::Inside(error) => {
                let ends = [-NORMAL_QUANTILE * error, NORMAL_QUANTILE * error];
                let (error, interval) = if self.unknowns.is_positive[unknown] {
                    (value * error, ends.map(|end| (value * end.exp()).min(f64::MAX)))
                } else {
                    (error, ends.map(|end| value + end))
                };
                return Estimate { standard_error: Some(error), interval: Some(interval), ..plain };
            }
            Standing::OnTheBoundary => "on the boundary",
            Standing::Unbounded => "grows without bound",
            Standing::Unidentified => "not identifiable",
            Standing::Uninformed => "no information",
            Standing::Unsettled => "not converged",
        };
        Estimate { remark: Some(remark.into()), ..plain }
    }

    pub fn warnings(&self, values: &[f64]) -> Vec<String> {
        const MAX_SETS: usize = 5;
        let unknowns = self.unknowns;
        let names =
            |chosen: &[usize]| listed(&Vec::from_iter(chosen.iter().map(|&unknown| quoted(unknowns.name(unknown)))));
        let those = |is_chosen: &dyn Fn(usize, Standing) -> bool| {
            let chosen =
                Vec::from_iter(unknowns.fitted.iter().copied().filter(|&own| is_chosen(own, self.standings[own])));
            (!chosen.is_empty()).then(|| names(&chosen))
        };
        let mut warnings = Vec::new();
        const NO_ERROR: &str = "Standard errors do not apply there, and the other intervals assume that boundary";
        if let Some(names) = those(&|own, standing| standing == Standing::OnTheBoundary && values[own] == 0.0) {
            warnings.push(format!("the maximum lies on the boundary, with {names} at 0. {NO_ERROR}"));
        }
        let at_the_edge = those(&|own, standing| standing == Standing::OnTheBoundary && values[own] != 0.0);
        if at_the_edge.is_some() || !self.vanished_cells.is_empty() {
            let cells = Vec::from_iter(
                self.vanished_cells.iter().map(|&cell| quoted(unknowns.describe(&unknowns.cells[cell]))),
            );
            let cells = if cells.is_empty() { "a rate or a chance".into() } else { listed(&cells) };
            let names = at_the_edge.map_or(String::new(), |names| format!(" for {names}"));
            warnings.push(format!("the maximum lies on the boundary{names}, where {cells} comes to 0. {NO_ERROR}"));
        }
        if let Some(names) = those(&|_, standing| standing == Standing::Unbounded) {
            warnings.push(format!(
                "the maximum lies on the boundary, at infinity, for {names}: the likelihood never falls as they grow, so \
                 the values shown only stand for \"very large\". Look more often, or simplify the model"
            ));
        }
        for set in self.confounded.iter().take(MAX_SETS) {
            warnings.push(match set[..] {
                [_] => format!("{} is not identifiable: the data cannot tell one value of it from another", names(set)),
                _ => format!(
                    "the data cannot tell {} apart, so they are not identifiable: other values fit as well. Fix some of them",
                    names(set)
                ),
            });
        }
        if let Some(names) = those(&|_, standing| standing == Standing::Uninformed) {
            warnings.push(format!(
                "the data cannot tell anything of {names}, since no rate or chance that they reach depends on that"
            ));
        }
        let is_vague = |own: usize, standing| {
            unknowns.is_positive[own] && matches!(standing, Standing::Inside(error) if error > VAGUE)
        };
        if let Some(names) = those(&is_vague) {
            warnings.push(format!("the data say very little of {names}: the interval is vast, and only a rough guide"));
        }
        warnings
    }
}

/// A rate's name has several words, which would run into a list.
fn quoted(name: String) -> String {
    if name.contains(' ') { format!("\"{name}\"") } else { name }
}
