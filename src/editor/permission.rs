use super::{Action, EditError, SensorEdit, VariableEdit, have_same_shape, shown_methods};
use crate::formats::{Document, View};

/// What students may change.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Permission {
    Nothing,
    /// The values of the parameters, and nothing else.
    Parameters,
    Evidence,
    /// The evidence, the parameters and all other numbers and formulas.
    Rates,
    #[default]
    Everything,
}

pub const PERMISSIONS: [(Permission, &str); 5] = [
    (Permission::Nothing, "nothing"),
    (Permission::Parameters, "parameters"),
    (Permission::Evidence, "evidence"),
    (Permission::Rates, "rates"),
    (Permission::Everything, "everything"),
];

/// A way of looking that an instructor may fix, since it decides what the results mean.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Lock {
    /// Filtering or smoothing.
    Task,
    /// Which methods run, with which settings and clusters.
    Methods,
}

pub const LOCKS: [(Lock, &str); 2] = [(Lock::Task, "task"), (Lock::Methods, "methods")];

impl Lock {
    pub fn forbids(self, action: &Action) -> bool {
        match action {
            Action::SetTask(_) => self == Self::Task,
            Action::ShowMethod(..) | Action::ChooseSetting(..) | Action::CapClusters(_) => self == Self::Methods,
            Action::Group(_) | Action::Ungroup(_) => self == Self::Methods,
            _ => false,
        }
    }

    /// Carries what is locked over to a document that takes the place of another.
    pub fn carry(self, from: &View, to: &mut View) {
        match self {
            Self::Task => to.task = from.task,
            Self::Methods => {
                to.methods = Some(shown_methods(from).iter().map(|method| method.name.into()).collect());
                to.settings = from.settings.clone();
                to.cluster_states = from.cluster_states;
                to.clusters.clear();
            }
        }
    }
}

impl Permission {
    /// Ways of looking, such as the questions and the methods, need no permission. A [`Lock`] can fix them.
    pub fn needed_for(action: &Action) -> Self {
        use VariableEdit::{SetMatrix, SetProbability, SetRate, WriteRate, WriteRule};
        match action {
            Action::ShowMethod(..) | Action::ChooseSetting(..) | Action::SetTask(_) => Self::Nothing,
            Action::CapClusters(_) | Action::Pin(..) | Action::SetQuestions(_) => Self::Nothing,
            Action::SetParameters(_) => Self::Parameters,
            Action::AddObservation(_) | Action::ChangeObservation(..) | Action::RemoveObservation(_) => Self::Evidence,
            Action::SetEvidence { .. } | Action::SetTruth(_) | Action::Retrace(..) => Self::Evidence,
            Action::SetVariables(_) | Action::SetSubject(_) => Self::Rates,
            Action::Edit(
                _,
                SetRate { .. } | WriteRate { .. } | WriteRule(..) | SetMatrix { .. } | SetProbability { .. },
            )
            | Action::EditSensor(_, SensorEdit::WriteChance { .. }) => Self::Rates,
            _ => Self::Everything,
        }
    }

    /// Whether it includes all that `needed` does.
    pub fn allows(self, needed: Self) -> bool {
        self == needed
            || needed == Self::Nothing
            || self == Self::Everything
            || (self == Self::Rates && needed != Self::Everything)
    }

    pub fn check(self, action: &Action, document: &Document) -> Result<(), EditError> {
        // A rate that names another variable would add an arc.
        let changes_shape = || {
            let is_alike = |after: Document| have_same_shape(after.scenario.variables(), document.scenario.variables());
            matches!(action, Action::Edit(..) | Action::SetVariables(_))
                && action.clone().applied_to(document).is_ok_and(|after| !is_alike(after))
        };
        let is_allowed = self.allows(Self::needed_for(action)) && (self == Self::Everything || !changes_shape());
        if is_allowed { Ok(()) } else { Err(EditError::Forbidden(self)) }
    }

    /// What it lets a student change.
    pub fn describe(self) -> &'static str {
        match self {
            Self::Nothing => "nothing",
            Self::Parameters => "only the parameters",
            Self::Evidence => "only the evidence",
            Self::Rates => "only the evidence and the rates",
            Self::Everything => "everything",
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::inference::Task;

    #[test]
    fn each_permission_allows_its_own_kinds_of_edit() {
        let document = crate::editor::gallery::named("queue").unwrap();
        let write =
            |text: &str| Action::Edit(1, VariableEdit::WriteRate { row: Some(0), from: 0, to: 1, text: text.into() });
        let actions = [
            Action::SetTask(Task::Smooth),
            Action::SetParameters(vec![(0, 2.0)]),
            Action::RemoveObservation(0),
            write("2μ"),
            write("if(Server = up, 1, 2)"),
            Action::SetHorizon(1.0),
        ];
        let allowed =
            PERMISSIONS.map(|(own, _)| actions.each_ref().map(|action| u8::from(own.check(action, &document).is_ok())));
        assert_eq!(allowed, [[1, 0, 0, 0, 0, 0], [1, 1, 0, 0, 0, 0], [1, 0, 1, 0, 0, 0], [1, 1, 1, 1, 0, 0], [1; 6]]);
    }
}
