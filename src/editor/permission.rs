use super::{Action, EditError, VariableEdit};

/// What students may change. Each level includes those before it.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub enum Permission {
    Nothing,
    Evidence,
    Rates,
    #[default]
    Everything,
}

pub const PERMISSIONS: [(Permission, &str); 4] = [
    (Permission::Nothing, "nothing"),
    (Permission::Evidence, "evidence"),
    (Permission::Rates, "rates"),
    (Permission::Everything, "everything"),
];

impl Permission {
    /// Ways of looking, such as the methods and their settings, are open to all who can see the controls.
    pub fn needed_for(action: &Action) -> Self {
        match action {
            Action::ShowMethod(..) | Action::ChooseSetting(..) | Action::SetTask(_) => Self::Nothing,
            Action::CapClusters(_) | Action::Pin(..) => Self::Nothing,
            Action::AddObservation(_) | Action::ChangeObservation(..) | Action::RemoveObservation(_) => Self::Evidence,
            Action::SetEvidence { .. } | Action::SetTruth(_) | Action::Retrace(..) => Self::Evidence,
            Action::Edit(
                _,
                VariableEdit::SetRate { .. } | VariableEdit::SetMatrix { .. } | VariableEdit::SetProbability { .. },
            ) => Self::Rates,
            _ => Self::Everything,
        }
    }

    pub fn check(self, action: &Action) -> Result<(), EditError> {
        if self >= Self::needed_for(action) { Ok(()) } else { Err(EditError::Forbidden(self)) }
    }

    /// What it lets a student change.
    pub fn describe(self) -> &'static str {
        match self {
            Self::Nothing => "nothing",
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
    fn each_permission_allows_what_the_one_before_does_and_one_kind_more() {
        let rate = VariableEdit::SetRate { row: 0, from: 0, to: 1, rate: 1.0 };
        let actions = [
            Action::SetTask(Task::Smooth),
            Action::RemoveObservation(0),
            Action::Edit(0, rate),
            Action::SetHorizon(1.0),
        ];
        for (level, (permission, _)) in PERMISSIONS.iter().enumerate() {
            let allowed = actions.each_ref().map(|action| permission.check(action).is_ok());
            assert_eq!(allowed, [0, 1, 2, 3].map(|needed| needed <= level));
        }
    }
}
