//! Finding a network's arcs.

use std::rc::Rc;

use serde::Serialize;
use serde_json::value::RawValue;

use super::{DataError, Stepping, TableOptions, as_json};
use crate::api::find_variable;
use crate::formats::View;
use crate::formats::import::Understood;
use crate::inference::Failure;
use crate::learning::structure::{self, SearchSettings, Structure};
use crate::learning::{DataSet, ImpossibleSubject};
use crate::model::Scenario;

/// How to read a table, and which networks to search among.
#[derive(Clone, Debug, Default)]
pub struct LearnOptions {
    pub(crate) table: TableOptions,
    pub(crate) model: Option<Scenario>,
    pub(crate) settings: SearchSettings,
    /// Each arc that is required or forbidden, as its parent and its child.
    pub(crate) required: Vec<[String; 2]>,
    pub(crate) forbidden: Vec<[String; 2]>,
}

impl LearnOptions {
    /// A free search among the variables of a table that is read so.
    pub fn new(table: TableOptions) -> Self {
        Self { table, ..Self::default() }
    }

    /// Takes the variables, their states and the sensors from this model, and not from the table.
    #[must_use]
    pub fn model(self, model: &Scenario) -> Self {
        Self { model: Some(model.clone()), ..self }
    }

    /// Gives no variable more parents than this.
    #[must_use]
    pub fn max_parents(mut self, most: usize) -> Self {
        self.settings.max_parents = Some(most);
        self
    }

    /// Keeps this arc whatever the data say.
    #[must_use]
    pub fn require(mut self, parent: &str, child: &str) -> Self {
        self.required.push([parent.into(), child.into()]);
        self
    }

    /// Never draws this arc.
    #[must_use]
    pub fn forbid(mut self, parent: &str, child: &str) -> Self {
        self.forbidden.push([parent.into(), child.into()]);
        self
    }

    /// As for a [fit](FitOptions::leave_out_impossible).
    #[must_use]
    pub fn leave_out_impossible(mut self) -> Self {
        self.settings.leaves_out_impossible = true;
        self
    }

    pub(crate) fn start(&self, model: &Scenario, data: Rc<DataSet>) -> Result<Stepping<Structure>, DataError> {
        let find = |arcs: &[[String; 2]]| -> Result<Vec<[usize; 2]>, Failure> {
            arcs.iter()
                .map(|[parent, child]| Ok([find_variable(model, parent)?, find_variable(model, child)?]))
                .collect()
        };
        let required = find(&self.required).map_err(DataError)?;
        let forbidden = find(&self.forbidden).map_err(DataError)?;
        Ok(Stepping::new(structure::start(
            model,
            data,
            SearchSettings { required, forbidden, ..self.settings.clone() },
        )))
    }
}

/// A network whose arcs and rates have been learned.
#[derive(Clone, Debug)]
pub struct Learned(pub(crate) Structure);

impl Learned {
    /// Does whatever work is left.
    pub(crate) fn of(search: Stepping<Structure>) -> Result<Self, DataError> {
        Ok(Self(search.finish()?.pop().expect("a search that does not fail has a result")))
    }

    /// The network.
    pub fn scenario(&self) -> &Scenario {
        &self.0.scenario
    }

    /// Each arc as its parent, its child and what the BIC score loses without it. A required arc has no such strength.
    pub fn arcs(&self) -> Vec<(&str, &str, Option<f64>)> {
        let name = |variable: usize| &*self.scenario().variables()[variable].name;
        self.0.arcs.iter().map(|arc| (name(arc.parent), name(arc.child), arc.strength)).collect()
    }

    /// What was assumed in reading the table, and any reason to read the network with care.
    pub fn warnings(&self) -> &[String] {
        &self.0.warnings
    }

    pub(crate) fn as_json(&self) -> impl Serialize {
        #[derive(Serialize)]
        struct Json<'a> {
            log_likelihood: f64,
            subjects: usize,
            arcs: Vec<ArcJson<'a>>,
            left_out: &'a [ImpossibleSubject],
            warnings: &'a [String],
            scenario: Box<RawValue>,
        }
        #[derive(Serialize)]
        struct ArcJson<'a> {
            parent: &'a str,
            child: &'a str,
            strength: Option<f64>,
        }
        Json {
            log_likelihood: self.0.log_likelihood,
            subjects: self.0.subjects,
            arcs: self
                .arcs()
                .into_iter()
                .map(|(parent, child, strength)| ArcJson { parent, child, strength })
                .collect(),
            left_out: &self.0.left_out,
            warnings: self.warnings(),
            scenario: as_json(self.scenario(), View::default()),
        }
    }
}

/// Finds a network's arcs and rates from a table of subjects, by BIC.
pub fn learn(table: &[u8], options: &LearnOptions) -> Result<Learned, DataError> {
    let Understood { content: data, notes, .. } = options.table.read(table, options.model.as_ref())?;
    let mut learned = Learned::of(options.start(&data.scenario, data.set)?)?;
    learned.0.warnings.splice(..0, notes);
    Ok(learned)
}
