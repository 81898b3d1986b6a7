//! Subjects whose data have probability zero.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::Subject;
use crate::inference::{Failure, FailureKind};
use crate::wording::{count, counted, listed};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ImpossibleSubject {
    pub subject: String,
    /// The lines of the table that are at fault, in order.
    pub lines: Vec<u32>,
    pub reason: String,
}

impl ImpossibleSubject {
    /// `at_fault` are indices among the subject's observations. A single one is named with the one that it follows.
    pub fn new(subject: &Subject, at_fault: &[usize], reason: impl ToString) -> Self {
        let all = &subject.observations;
        let mut named = at_fault.to_vec();
        if let &[only] = at_fault {
            let is_earlier =
                |&index: &usize| all[index].variable == all[only].variable && all[index].from < all[only].from;
            named.extend((0..all.len()).filter(is_earlier).max_by(|&a, &b| all[a].from.total_cmp(&all[b].from)));
        }
        let lines = named.iter().filter_map(|&index| subject.lines.get(index).copied()).collect();
        Self::at_lines(&subject.name, lines, reason)
    }

    pub fn at_lines(subject: &str, mut lines: Vec<u32>, reason: impl ToString) -> Self {
        lines.sort_unstable();
        lines.dedup();
        Self { subject: subject.into(), lines, reason: reason.to_string() }
    }
}

impl fmt::Display for ImpossibleSubject {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let lines = Vec::from_iter(self.lines.iter().map(u32::to_string));
        let place = match &lines[..] {
            [] => String::new(),
            [line] => format!(", line {line}"),
            _ => format!(", lines {}", listed(&lines)),
        };
        write!(formatter, "subject {}{place}: {}", self.subject, self.reason)
    }
}

/// Its message has a line for each of the first few.
#[derive(Clone, Debug, thiserror::Error)]
pub struct ImpossibleSubjects(pub Vec<ImpossibleSubject>);

impl ImpossibleSubjects {
    /// Refuses them unless they may be left out. Otherwise it gives the warning that they were, if there are any.
    pub fn check(found: &[ImpossibleSubject], may_leave_out: bool) -> Result<Option<String>, Failure> {
        if found.is_empty() {
            Ok(None)
        } else if may_leave_out {
            Ok(Some(format!("left out, since {}", Self(found.to_vec()))))
        } else {
            Err(Failure::new(FailureKind::ImpossibleEvidence, Self(found.to_vec())))
        }
    }
}

impl fmt::Display for ImpossibleSubjects {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        const MAX_NAMED: usize = 10;
        write!(formatter, "the data of {} are impossible under the model", counted(self.0.len(), "subject"))?;
        for subject in self.0.iter().take(MAX_NAMED) {
            write!(formatter, "\n{subject}")?;
        }
        if self.0.len() > MAX_NAMED {
            write!(formatter, "\nand {} more", count((self.0.len() - MAX_NAMED) as f64))?;
        }
        Ok(())
    }
}
