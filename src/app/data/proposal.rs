//! The arcs that a search has found, for the user to accept or reject.

use std::sync::Arc;

use super::have_same_variables;
use crate::editor::{Action, Table, VariableEdit};
use crate::learning::structure::LearnedArc;
use crate::model::{Scenario, Variable, arcs};

#[derive(Clone)]
pub struct Proposal {
    pub learned: Scenario,
    pub arcs: Vec<LearnedArc>,
    /// Each as its parent and child. The next search may not draw them.
    pub rejected: Vec<[usize; 2]>,
    pub warnings: Vec<String>,
}

impl Proposal {
    /// Whether its indices mean the same in this model.
    pub fn fits(&self, model: &Scenario) -> bool {
        have_same_variables(model, &self.learned)
    }

    pub fn is_rejected(&self, arc: &LearnedArc) -> bool {
        self.rejected.contains(&[arc.parent, arc.child])
    }

    /// The arcs that are neither drawn nor rejected.
    pub fn open_arcs(&self, variables: &[Arc<Variable>]) -> Vec<LearnedArc> {
        let is_open =
            |arc: &&LearnedArc| !variables[arc.child].rates.parents.contains(&arc.parent) && !self.is_rejected(arc);
        self.arcs.iter().filter(is_open).copied().collect()
    }

    /// The model's arcs that the search has not found, each as its parent and child.
    pub fn unsupported(&self, model: &Scenario) -> Vec<(usize, usize)> {
        let is_found =
            |&(parent, child): &(usize, usize)| self.learned.variables()[child].rates.parents.contains(&parent);
        arcs(model.variables()).filter(|arc| !is_found(arc)).collect()
    }

    pub fn rejecting(&self, arc: &LearnedArc, is_rejected: bool) -> Self {
        let mut changed = self.clone();
        changed.rejected.retain(|other| *other != [arc.parent, arc.child]);
        changed.rejected.extend(is_rejected.then_some([arc.parent, arc.child]));
        changed
    }

    /// Draws an arc. If that gives its child just the parents that were learned, it gets their rates too.
    pub fn accepting(&self, model: &Scenario, arc: &LearnedArc) -> Action {
        let drawn = &model.variables()[arc.child].rates.parents;
        let found = &self.learned.variables()[arc.child].rates.parents;
        let completes = drawn.len() + 1 == found.len() && drawn.iter().all(|parent| found.contains(parent));
        if completes {
            self.with_learned_rates(model, &|variable| variable == arc.child)
        } else {
            Action::Edit(arc.child, VariableEdit::AddParent(Table::Rates, arc.parent))
        }
    }

    /// Whether all the arcs can be taken with their rates, which were learned together.
    pub fn is_whole(&self) -> bool {
        !self.arcs.iter().any(|arc| self.is_rejected(arc))
    }

    pub fn accepting_all(&self, model: &Scenario) -> Action {
        self.with_learned_rates(model, &|_| true)
    }

    fn with_learned_rates(&self, model: &Scenario, is_taken: &dyn Fn(usize) -> bool) -> Action {
        let mut variables = model.variables().to_vec();
        for (index, variable) in variables.iter_mut().enumerate().filter(|(index, _)| is_taken(*index)) {
            let rates = self.learned.variables()[index].rates.clone();
            *variable = Arc::new(Variable { rates, rules: None, ..Variable::clone(variable) });
        }
        Action::SetVariables(variables)
    }
}
