//! Single answers from the real methods, wherever those run.

use std::rc::Rc;

use super::{Belief, FACTORED};
use crate::formats::{Document, View};
use crate::inference::queries::attempts;
use crate::inference::queries::attempts::Attempt;
use crate::inference::{Estimate, JOINT_BELIEF, Method, Moment, Setting, Task};

/// Why there is no answer.
#[derive(Clone, Debug, PartialEq)]
pub enum Halt {
    /// It is being worked out; ask again.
    Waiting,
    /// The method gave up.
    Failed(String),
    /// It was not asked, since the question makes no sense or is too large.
    Refused(String),
}

impl From<String> for Halt {
    fn from(cause: String) -> Self {
        Self::Refused(cause)
    }
}

/// One method at one moment. It holds nothing that the answer does not depend on, so it can be a cache's key.
#[derive(Clone, Debug, PartialEq)]
pub struct Query {
    pub document: Document,
    pub method: &'static Method,
    pub moment: Moment,
}

impl Query {
    pub fn new(document: &Document, method: &'static Method, task: Task, moment: Moment) -> Self {
        let mut view = View { task, ..View::default() };
        view.settings.extend(document.view.settings.get(method.name).map(|own| (method.name.into(), own.clone())));
        if method.takes_clusters {
            (view.clusters, view.cluster_states) = (document.view.clusters.clone(), document.view.cluster_states);
        }
        Self { document: Document { scenario: document.scenario.clone(), view }, method, moment }
    }
}

pub trait Engine {
    fn ask(&self, query: Query) -> Result<Rc<Estimate>, Halt>;

    /// The exact belief over the variables that are not held, as the estimate's gauges.
    fn joint(&self, document: &Document, time: f64) -> Result<Rc<Estimate>, Halt> {
        self.ask(Query::new(document, &JOINT_BELIEF, Task::Filter, Moment::at(time)))
    }

    /// The belief of the paper's method as the paper has it, without clusters.
    fn factored(&self, document: &Document, time: f64) -> Result<Rc<Estimate>, Halt> {
        let mut query = Query::new(document, FACTORED, Task::Filter, Moment::at(time));
        (query.document.view.clusters, query.document.view.cluster_states) = (Vec::new(), None);
        self.ask(query)
    }

    /// The steps that RKF tries on its way to the horizon.
    fn attempts(&self, document: &Document, belief: Belief) -> Result<Vec<Attempt>, Halt> {
        let mut query = Query::new(document, belief.rkf(), Task::Filter, Moment::at(document.scenario.horizon()));
        query.method = if belief == Belief::Joint { &attempts::OF_EXACT } else { &attempts::OF_FACTORED };
        let settings = &mut query.document.view.settings;
        if let Some(own) = settings.remove(belief.rkf().name) {
            settings.insert(query.method.name.into(), own);
        }
        Ok(Attempt::all_in(&*self.ask(query)?))
    }
}

impl Document {
    /// The chosen value of a method's setting, or else its default.
    pub fn setting(&self, method: &Method, setting: &Setting) -> Option<f64> {
        self.view.settings.get(method.name).map_or(setting.default, |chosen| setting.value(chosen))
    }
}

/// Runs each method on the spot.
#[cfg(test)]
pub struct Direct;

#[cfg(test)]
impl Engine for Direct {
    fn ask(
        &self,
        Query { document: Document { scenario, view }, method, moment }: Query,
    ) -> Result<Rc<Estimate>, Halt> {
        use crate::inference::{Request, clustering, finish};

        let settings = view.settings.get(method.name).cloned().unwrap_or_default();
        let clusters = view.cluster_states.map_or(view.clusters, |cap| clustering::automatic(&scenario, cap));
        let request = Request { moments: vec![moment], settings, task: view.task, clusters, ..Request::of(&scenario) };
        let estimates = method.start(request).and_then(|mut run| finish(&mut *run));
        Ok(Rc::new(estimates.map_err(|failure| Halt::Failed(failure.to_string()))?.remove(0)))
    }
}
