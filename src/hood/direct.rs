//! An engine for tests, which runs everything on the spot.

use std::rc::Rc;

use super::{BeliefKind, Engine, Halt};
use crate::formats::Document;
use crate::inference::interface::run::collect;
use crate::inference::queries::bounds::{self, Bounds};
use crate::inference::queries::joint_belief::{self, JointBelief};
use crate::inference::queries::rkf_steps::{self, Attempt};
use crate::inference::{Estimate, Method, Moment, Request, Task, clustering, finish};
use crate::questions::{Inquiry, Outcome};

pub struct Direct;

fn request(Document { scenario, view }: &Document, method: &Method, moment: Moment) -> Request {
    let settings = view.settings.get(method.name).cloned().unwrap_or_default();
    let clusters = match view.cluster_states {
        _ if !method.takes_clusters => Vec::new(),
        Some(cap) => clustering::automatic(scenario, cap),
        None => view.clusters.clone(),
    };
    Request { moments: vec![moment], settings, clusters, ..Request::of(scenario) }
}

impl Engine for Direct {
    fn estimate(
        &self,
        document: &Document,
        method: &'static Method,
        task: Task,
        moment: Moment,
    ) -> Result<Rc<Estimate>, Halt> {
        Ok(finish(&mut *method.start(Request { task, ..request(document, method, moment) })?)?.remove(0).into())
    }

    fn joint(&self, document: &Document, time: f64) -> Result<Rc<JointBelief>, Halt> {
        Ok(collect(&mut *joint_belief::start(&document.scenario, Moment::at(time))?)?.remove(0).into())
    }

    fn attempts(&self, document: &Document, belief: BeliefKind) -> Result<Rc<Vec<Attempt>>, Halt> {
        let request = request(document, belief.rkf().method(), Moment::at(document.scenario.horizon()));
        Ok(collect(&mut *rkf_steps::start(belief.rkf(), request)?)?.remove(0).into())
    }

    fn outcomes(&self, document: &Document, inquiry: Inquiry) -> Result<Vec<Outcome>, Halt> {
        Ok(finish(&mut *inquiry.start(&document.scenario, vec![Moment::at(document.playhead())])?)?)
    }

    fn bounds(&self, document: &Document, time: f64) -> Result<Rc<Bounds>, Halt> {
        let request = Request { moments: vec![Moment::at(time)], ..Request::of(&document.scenario) };
        Ok(finish(&mut *bounds::start(request)?)?.remove(0).into())
    }
}
