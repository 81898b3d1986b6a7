//! Testing a student's closed form against a question, at the present values of the parameters and at others.

use super::Question;
use super::inquiry::{Inquiry, Outcome, Setting, describe_setting};
use crate::formula::{Expression, Function, Operator};
use crate::inference::Failure;
use crate::inference::methods::sampling::Random;
use crate::model::Scenario;
use crate::wording::{round_to_digits, rounded};

const AGREE_WITHIN: f64 = 1e-6;
/// Two answers that are both smaller than this may differ by rounding alone.
const NEGLIGIBLE: f64 = 1e-13;
const JOINT_TRIALS: usize = 8;
/// So many parameters are also moved one at a time.
const MAX_MOVED_ALONE: usize = 8;

#[derive(Clone, Debug, PartialEq)]
pub enum Verdict {
    /// It agrees at so many settings, the present one included.
    Agrees(usize),
    /// The setting is in words, and empty for the present one, at which the formula has the value `present`.
    Differs { setting: String, own: Option<f64>, exact: f64, present: Option<f64> },
}

/// For each parameter, whether it counts states, as `s` does in `min(N, s)`, and so means something only when whole.
pub fn counting_parameters(scenario: &Scenario, question: &Question) -> Vec<bool> {
    let names = scenario.names();
    let rules = scenario.variables().iter().flat_map(|variable| variable.rules.iter().flatten());
    let rates: Vec<Expression> = rules.filter_map(|rule| Some(rule.rate.check(&names).ok()?.expression)).collect();
    let mut counts =
        Vec::from_iter(scenario.parameters().iter().map(|own| own.step.is_some_and(|step| step.fract() == 0.0)));
    for part in rates.iter().chain(question.root.all().map(|term| &term.expression)).flat_map(Expression::parts) {
        let scales = matches!(
            part,
            Expression::Binary(Operator::Multiply | Operator::Divide | Operator::Power | Operator::Add, _)
                | Expression::Call(Function::If, _)
        );
        if !scales && part.operands().iter().any(|operand| matches!(operand, Expression::OfState(_))) {
            for operand in part.operands() {
                if let &Expression::Parameter(index) = operand
                    && index < counts.len()
                {
                    counts[index] = true;
                }
            }
        }
    }
    counts.into_iter().zip(scenario.parameters()).map(|(counts, own)| counts && own.value.fract() == 0.0).collect()
}

/// Asks the question and then the formula, at the present values and at others that lie within the sliders' own ends.
///
/// A parameter that is `fixed` stays as it is. `time` is the present value of a free time.
pub fn inquiry(scenario: &Scenario, question: &Question, formula: &Question, time: f64) -> Inquiry {
    let time = (question.has_free_time() || formula.has_free_time()).then_some(time);
    let parameters = scenario.parameters();
    let counts = counting_parameters(scenario, question);
    let moved: Vec<usize> = (0..parameters.len())
        .filter(|&index| !parameters[index].is_fixed)
        .chain(time.map(|_| parameters.len()))
        .collect();
    let mut random = Random::keyed(0, &[]);
    let mut draw = |index: usize, rises: bool| {
        let factor = 1.1 + random.uniform();
        let scaled = |value: f64| round_to_digits(if rises { value * factor } else { value / factor }, 2);
        let Some(own) = parameters.get(index) else {
            return (index, scaled(time.filter(|&time| time > 0.0).unwrap_or(1.0)));
        };
        let value = match own.value {
            value if counts[index] => {
                if rises {
                    value + factor.floor()
                } else {
                    (value - 1.0).max(value.min(1.0))
                }
            }
            0.0 => scaled(0.5),
            value => scaled(value),
        };
        (index, value.max(own.min.unwrap_or(f64::MIN)).min(own.max.unwrap_or(f64::MAX)))
    };
    let mut settings = vec![Setting::new()];
    for &index in moved.iter().take(MAX_MOVED_ALONE) {
        settings.extend([true, false].map(|rises| vec![draw(index, rises)]));
    }
    for trial in (0..JOINT_TRIALS).filter(|_| !moved.is_empty()) {
        let setting = moved.iter().enumerate().map(|(place, &index)| draw(index, (trial >> (place % 3)) % 2 == 0));
        settings.push(setting.collect());
    }
    Inquiry { settings, ..Inquiry::of(vec![question.text().into(), formula.text().into()]) }
}

/// Judges the outcomes of [`inquiry`]. A setting at which the question has no answer is passed over, but for the first.
pub fn verdict(scenario: &Scenario, inquiry: &Inquiry, outcomes: &[&Outcome]) -> Result<Verdict, Failure> {
    let mut agreed = 0;
    for (setting, pair) in inquiry.settings.iter().zip(outcomes.chunks_exact(2)) {
        let exact = match pair[0] {
            Ok(answer) => answer.value,
            Err(failure) if setting.is_empty() => return Err(failure.clone()),
            Err(_) => continue,
        };
        let own = pair[1].as_ref().ok().map(|answer| answer.value);
        let is_near = |own: f64| exact.is_finite() && (own - exact).abs() <= AGREE_WITHIN * exact.abs();
        let is_noise = |own: f64| (own == 0.0 || exact == 0.0) && (own - exact).abs() <= NEGLIGIBLE;
        if !own.is_some_and(|own| own == exact || is_near(own) || is_noise(own)) {
            let present = outcomes[1].as_ref().ok().map(|answer| answer.value);
            return Ok(Verdict::Differs { setting: describe_setting(scenario, setting), own, exact, present });
        }
        agreed += 1;
    }
    Ok(Verdict::Agrees(agreed))
}

impl Verdict {
    /// `tells_the_answer` is false where the student is yet to find it.
    pub fn describe(&self, tells_the_answer: bool) -> String {
        let write = |value: f64| rounded(value, 7).replace("inf", "∞");
        let (setting, own, exact) = match self {
            Self::Agrees(1) => return "It agrees with the exact answer.".into(),
            Self::Agrees(count) => {
                return format!(
                    "It agrees with the exact answer here, and at all {} other sets of values tried.",
                    count - 1
                );
            }
            Self::Differs { setting, own, exact, .. } => (setting, own, *exact),
        };
        let place = if setting.is_empty() {
            "At the present values".into()
        } else {
            format!("It fits the present values, but at {setting}")
        };
        match own {
            None => format!("{place} it has no value."),
            Some(own) if tells_the_answer => {
                format!("{place} it gives {}, and the exact answer is {}.", write(*own), write(exact))
            }
            Some(own) => {
                format!("{place} it gives {}, which is too {}.", write(*own), if *own > exact { "high" } else { "low" })
            }
        }
    }
}
