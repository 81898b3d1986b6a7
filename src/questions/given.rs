//! What an answer is given, in words.

use super::kinds::Given;
use super::{Change, Query, Question, Term};
use crate::inference::Task;
use crate::model::Scenario;

impl Question {
    /// Such as "given the evidence up to then". Calls that are given different things each add their own words.
    pub fn given(&self, scenario: &Scenario) -> String {
        let mut phrases = Vec::new();
        self.add_phrases(&self.root, scenario, None, false, &mut phrases);
        if phrases.is_empty() { "from the parameters alone".into() } else { phrases.join("; ") }
    }

    /// `since` is the time from which the term is asked, and `is_placed` whether a `with` has chosen a start.
    fn add_phrases(
        &self,
        term: &Term,
        scenario: &Scenario,
        since: Option<&str>,
        is_placed: bool,
        phrases: &mut Vec<String>,
    ) {
        let has_evidence = !scenario.evidence().is_empty();
        for call in &term.calls {
            let basic = match &call.query {
                Query::Basic(basic) => basic,
                Query::With { changes, question } => {
                    let places = changes.iter().any(|change| matches!(change, Change::Start(..)));
                    self.add_phrases(question, scenario, since, is_placed || places, phrases);
                    continue;
                }
                Query::Since { time, question } => {
                    self.add_phrases(question, scenario, since.or(Some(&self.text[time.span.clone()])), false, phrases);
                    continue;
                }
            };
            let start = if is_placed { "the chosen start" } else { "the model's start" };
            let phrase = match (since, basic.kind.given()) {
                (Some(time), _) if has_evidence => {
                    format!("from the belief at {time}, given the evidence up to then and none later")
                }
                (Some(time), _) => format!("from the belief at {time}, with nothing observed"),
                _ if !has_evidence => format!("from {start}, with nothing observed"),
                (_, Given::BeliefAtZero) => "from the belief at 0; later evidence is left out".into(),
                _ if basic.task == Task::Smooth || basic.is_for_ever() => "given all the evidence".into(),
                _ if basic.just_before => "given the evidence before then".into(),
                _ => "given the evidence up to then".into(),
            };
            if !phrases.contains(&phrase) {
                phrases.push(phrase);
            }
        }
    }
}
