//! What a step puts in the playground, and the `setup` lines that say so.

use std::rc::Rc;

use rand::{Rng, SeedableRng};

use super::arguments::{self, split, split_call};
use super::picture::Picture;
use super::{LessonError, read_number};
use crate::editor::embedding::{PARTS, Part, named};
use crate::editor::ising::{Ising, Shape};
use crate::editor::{Action, PERMISSIONS, Permission, VariableEdit, arrange, asking, gallery};
use crate::formats::{Document, fingerprint, number};
use crate::hood::{BeliefKind, HoodView};
use crate::inference::Task;
use crate::model::{Observation, find_parameter};
use crate::wording::round_to_digits;

const TITLE_START: &str = "Lesson: ";
const MAX_RING_SIZE: f64 = 100.0;
const MAX_DRAW_STEPS: f64 = 1e6;

/// What the lower half of the page shows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Results {
    Curves,
    Evidence,
    /// The subjects of the simulated cohort, in the Data tab.
    Cohort,
    Settings,
    Compare,
    Ask,
    /// The Ask tab with its tables of time, jumps, pairs and the long run.
    Questions,
    Bounds,
    Hood(HoodView),
}

pub(super) const VIEWS: [(Results, &str); 15] = [
    (Results::Curves, "curves"),
    (Results::Evidence, "evidence"),
    (Results::Cohort, "cohort"),
    (Results::Settings, "settings"),
    (Results::Compare, "compare"),
    (Results::Ask, "ask"),
    (Results::Questions, "questions"),
    (Results::Bounds, "bounds"),
    (Results::Hood(HoodView::JointQ), "joint-q"),
    (Results::Hood(HoodView::JointM), "joint-m"),
    (Results::Hood(HoodView::Series(BeliefKind::Joint)), "series"),
    (Results::Hood(HoodView::Series(BeliefKind::Factored)), "factored-series"),
    (Results::Hood(HoodView::FactoredStep), "factored-step"),
    (Results::Hood(HoodView::Rkf(BeliefKind::Joint)), "rkf-steps"),
    (Results::Hood(HoodView::Rkf(BeliefKind::Factored)), "factored-rkf-steps"),
];

const KEYS: [&str; 16] = [
    "scenario", "panels", "edit", "view", "methods", "task", "horizon", "time", "select", "evidence", "observe", "set",
    "group", "ask", "picture", "draw",
];

#[derive(Clone, Debug, PartialEq)]
pub struct Setup {
    pub document: Rc<Document>,
    pub hidden: Vec<Part>,
    pub permission: Permission,
    pub results: Results,
    pub picture: Option<Picture>,
    /// The student's own, for what is drawn at random.
    seed: u32,
}

/// Whether a step put this document in the playground, as opposed to the student.
pub fn is_from_a_lesson(document: &Document) -> bool {
    document.scenario.title().starts_with(TITLE_START)
}

impl Setup {
    pub(super) fn blank(seed: u32) -> Self {
        let document = Rc::new(gallery::blank());
        let hidden = Vec::new();
        let permission = Permission::default();
        Self { document, hidden, permission, results: Results::Curves, picture: None, seed }
    }

    /// Names the document after its step, so that it can be told among the student's earlier work.
    pub(super) fn name_after(&mut self, step: &str) {
        self.edit(Action::SetTitle(format!("{TITLE_START}{step}"))).expect("any title is allowed");
        self.change().view.hint.clear();
    }

    pub(super) fn take_title_of(&mut self, other: &Self) {
        self.name_after(&other.document.scenario.title()[TITLE_START.len()..]);
    }

    /// Follows one line of a `setup` block. `scenarios` are those that the file defines.
    pub(super) fn set(&mut self, key: &str, value: &str, scenarios: &[(&str, Document)]) -> Result<(), LessonError> {
        let scenario = self.document.scenario.clone();
        let words = split(value, ',');
        match named(&KEYS.map(|key| (key, key)), key)? {
            "scenario" => {
                self.document = Rc::new(arrange::complete(find_scenario(value, scenarios)?));
                self.picture = None;
            }
            "picture" => self.picture = Picture::read(value, &scenario)?,
            "panels" => {
                let shown = words.iter().map(|word| named(&PARTS, word)).collect::<Result<Vec<_>, _>>()?;
                self.hidden = PARTS.iter().map(|&(part, _)| part).filter(|part| !shown.contains(part)).collect();
            }
            "edit" => self.permission = named(&PERMISSIONS, value)?,
            "view" => self.results = named(&VIEWS, value)?,
            "methods" => {
                let names = words.iter().map(|word| Ok(arguments::method(word)?.name.into()));
                self.change().view.methods = Some(names.collect::<Result<_, LessonError>>()?);
            }
            "task" => {
                self.edit(Action::SetTask(named(&[(Task::Filter, "filter"), (Task::Smooth, "smooth")], value)?))?;
            }
            "horizon" => {
                self.edit(Action::SetHorizon(number::parse(value)?))?;
                self.change().view.playhead = None;
            }
            "time" => self.change().view.playhead = Some(number::parse_time(value, scenario.horizon())?),
            "select" => {
                let name = &scenario.variables()[arguments::variable(&scenario, value)?].name;
                self.change().view.selected = Some(name.clone());
            }
            "evidence" if value == "none" => {
                let horizon = scenario.horizon();
                let time_unit = scenario.time_unit().to_owned();
                self.edit(Action::SetEvidence { evidence: Vec::new(), horizon, time_unit })?;
            }
            "evidence" => {
                return Err(LessonError::Usage(
                    "\"evidence: none\" to clear the evidence, and \"observe:\" to add some",
                ));
            }
            "observe" => {
                let ([what, from, to] | [what, from @ to]) = words[..] else {
                    return Err(LessonError::Usage("\"variable = state, time\" or \"variable = state, from, to\""));
                };
                let seen = arguments::observation(&scenario, what, number::parse(from)?)?;
                self.edit(Action::AddObservation(Observation { to: number::parse(to)?, ..seen }))?;
            }
            "set" => self.assign(value)?,
            "draw" => self.draw(value)?,
            "ask" if value == "nothing" => self.edit(Action::SetQuestions(Vec::new()))?,
            "ask" => self.edit(asking::written(&scenario, scenario.questions().len(), value)?)?,
            _ => {
                let mut members =
                    words.iter().map(|word| arguments::variable(&scenario, word)).collect::<Result<Vec<_>, _>>()?;
                members.sort_unstable();
                members.dedup();
                self.edit(Action::Group(members))?;
            }
        }
        Ok(())
    }

    /// Applies an assignment such as `rate(Lamp, lit, dead) = 2`.
    fn assign(&mut self, text: &str) -> Result<(), LessonError> {
        const USAGE: LessonError =
            LessonError::Usage("\"rate(…) = number\", \"setting(…) = number\" or \"parameter = number\"");
        let [target, value] = split(text, '=')[..] else { return Err(USAGE) };
        let (name, call) = target.split_at(target.find('(').unwrap_or(target.len()));
        let (arguments, rest) = split_call(call)?;
        let value = read_number(value, self.document.scenario.parameters())?;
        match (name, rest) {
            _ if call.is_empty() => {
                let parameter = find_parameter(self.document.scenario.parameters(), name)?;
                self.edit(Action::SetParameters(vec![(parameter, value)]))
            }
            ("rate", "") => match arguments::cell(&self.document.scenario, &arguments)? {
                [_, _, from, to] if from == to => Err(LessonError::DiagonalSet),
                [own, row, from, to] => {
                    self.edit(Action::Edit(own, VariableEdit::SetRate { row, from, to, rate: value }))
                }
            },
            ("setting", "") => {
                let (method, setting) = arguments::setting(&arguments)?;
                self.edit(Action::ChooseSetting(method, setting, Some(value)))
            }
            _ => Err(USAGE),
        }
    }

    /// Follows `λ from 1 to 5 by 0.5`. The same line gives a student the same value wherever it stands.
    fn draw(&mut self, text: &str) -> Result<(), LessonError> {
        let [name, "from", first, "to", last, "by", step] = Vec::from_iter(text.split_whitespace())[..] else {
            return Err(LessonError::Usage("\"parameter from 1 to 5 by 0.5\""));
        };
        let parameter = find_parameter(self.document.scenario.parameters(), name)?;
        let [first, last, step] = [number::parse(first)?, number::parse(last)?, number::parse(step)?];
        let steps = round_to_digits((last - first) / step, 12).floor();
        if step <= 0.0 || !(1.0..=MAX_DRAW_STEPS).contains(&steps) {
            return Err(LessonError::DrawRange(MAX_DRAW_STEPS));
        }
        let setting = |steps: f64| Action::SetParameters(vec![(parameter, round_to_digits(first + steps * step, 12))]);
        // The author must hear of a value that only some students would be given.
        for end in [0.0, steps] {
            setting(end).applied_to(&self.document)?;
        }
        let own = u64::from_str_radix(&fingerprint(text.as_bytes()), 16).expect("a fingerprint is hexadecimal");
        let drawn = rand_pcg::Pcg64::seed_from_u64(own ^ u64::from(self.seed)).random_range(0..=steps as u32);
        self.edit(setting(drawn.into()))
    }

    fn change(&mut self) -> &mut Document {
        Rc::make_mut(&mut self.document)
    }

    fn edit(&mut self, action: Action) -> Result<(), LessonError> {
        self.document = Rc::new(action.applied_to(&self.document)?);
        Ok(())
    }
}

/// One of the file's own, an example, or `ring(size, coupling)`.
fn find_scenario(name: &str, scenarios: &[(&str, Document)]) -> Result<Document, LessonError> {
    if let Some((_, document)) = scenarios.iter().find(|(other, _)| *other == name) {
        return Ok(document.clone());
    }
    let Some(call) = name.strip_prefix("ring").filter(|call| call.starts_with('(')) else {
        return Ok(gallery::named(name)?);
    };
    let (arguments, rest) = split_call(call)?;
    let ([size, coupling], "") = (&arguments[..], rest) else { return Err(LessonError::Usage("ring(size, coupling)")) };
    let size = number::parse(size)?;
    let beta = number::parse(coupling)?;
    if size > MAX_RING_SIZE || size.fract() != 0.0 {
        return Err(LessonError::RingSize(MAX_RING_SIZE));
    }
    Ok(Ising { shape: Shape::Ring { size: size as usize }, beta, ..Ising::PAPER_RING }.document()?)
}
