//! The quantities that a lesson's expressions can name.

use std::rc::Rc;

use super::arguments::{self, event, variable};
use super::{Context, LessonError};
use crate::editor::embedding::named;
use crate::hood::{BeliefKind, FactoredStep, Halt, check_step_cost, stretch_at};
use crate::inference::linalg::divergence;
use crate::inference::queries::bounds::{Bounds, Mixing};
use crate::inference::textbook::joint::q_entry;
use crate::inference::textbook::uniformization::poisson_tail;
use crate::inference::{Estimate, Layout, Method, Moment, REFERENCE, Task};
use crate::model::{Scenario, Stay, merge_overlaps};
use crate::questions;
use crate::wording::number;

/// How each is written, and its name.
pub const QUANTITIES: [(&str, &str); 26] = [
    ("P(variable = state, time, options…)", "P"),
    ("KL(variable, time, options…)", "KL"),
    ("band(variable = state, time, options…)", "band"),
    ("loglikelihood(time, options…)", "loglikelihood"),
    ("gauge(name, time, options…)", "gauge"),
    ("finishes(options…)", "finishes"),
    ("steps(exact-rkf) or steps(factored-rkf)", "steps"),
    ("stepped(variable = state, time)", "stepped"),
    ("lost(variable, other variable, time)", "lost"),
    ("rate(variable, from, to, parent = state…)", "rate"),
    ("Q(from, to)", "Q"),
    ("M(from, to)", "M"),
    ("alpha or alpha(variable)", "alpha"),
    ("gamma or gamma(variable)", "gamma"),
    ("variables", "variables"),
    ("states", "states"),
    ("observations(variable)", "observations"),
    ("transitions(variable)", "transitions"),
    ("cluster(variable)", "cluster"),
    ("setting(method, name)", "setting"),
    ("tail(mean, last term)", "tail"),
    ("true", "true"),
    ("answer", "answer"),
    ("start(expression)", "start"),
    ("now(expression)", "now"),
    ("then(expression)", "then"),
];

/// What `gauge(name, time, bounds)` can name.
const BOUNDS: [(&str, ReadBound); 5] = [
    ("joint KL", |bounds| bounds.joint_kl),
    ("bound with measured ε", |bounds| bounds.bound_with_measured_epsilon),
    ("bound with crude ε", |bounds| bounds.bound_with_crude_epsilon),
    ("measured ε", |bounds| bounds.measured_epsilon),
    ("crude ε", |bounds| bounds.crude_epsilon),
];

type ReadBound = fn(&Bounds) -> f64;

/// Beyond this, the Poisson weight of no tick underflows.
const MAX_MEAN: f64 = 500.0;

pub fn is_named(name: &str) -> bool {
    QUANTITIES.iter().any(|(_, own)| *own == name) || questions::is_named(name)
}

/// Whether a call is for the questions' engine. One variable's state on the timeline may be asked of any method.
fn is_question(name: &str, arguments: &[&str], context: Context) -> Result<bool, Halt> {
    let scenario = &context.document.scenario;
    let (is_marginal, time, options) = match (name, arguments) {
        ("P", [what, time, options @ ..]) => (event(scenario, what).is_ok(), time, options),
        ("loglikelihood", [time, options @ ..]) => (true, time, options),
        ("P" | "loglikelihood", _) => return Ok(false),
        _ => return Ok(questions::is_named(name)),
    };
    let names_a_method = options.iter().any(|option| !matches!(*option, "smooth" | "before"));
    Ok(!names_a_method && (!is_marginal || context.evaluate(time)? > scenario.horizon()))
}

/// `call` is the whole text of the name and its arguments.
pub fn evaluate(name: &str, arguments: Vec<&str>, call: &str, context: Context) -> Result<f64, Halt> {
    if is_question(name, &arguments, context)? {
        return context.ask(call);
    }
    let document = context.document;
    let scenario = &context.document.scenario;
    let entry =
        |text: &str| event(scenario, text).map(|(own, state)| Layout::of(scenario.network()).range(own).start + state);
    let read = |document, expression: &str| Context { document, ..context }.evaluate(expression);
    Ok(match (name, &arguments[..]) {
        ("P", [what, time, options @ ..]) => {
            let entry = entry(what)?;
            Options::read(options)?.estimate(context, time)?.marginals[entry]
        }
        ("KL", [own, time, options @ ..]) => error(context, own, time, Options::read(options)?)?,
        ("band", [what, time, options @ ..]) => {
            let entry = entry(what)?;
            let estimate = Options::read(options)?.estimate(context, time)?;
            estimate.band.get(entry).map_or(0.0, |[low, high]| (high - low) / 2.0)
        }
        ("loglikelihood", [time, options @ ..]) => Options::read(options)?.estimate(context, time)?.log_likelihood,
        ("gauge", [name, time, "bounds"]) => {
            let (_, read) = BOUNDS[arguments::find("gauge of bounds", name, BOUNDS.iter().map(|(name, _)| *name))?];
            read(&*context.engine.bounds(document, on_the_timeline(context, time)?)?)
        }
        ("gauge", [name, time, options @ ..]) => {
            let options = Options::read(options)?;
            let gauge = arguments::gauge(options.method, name)?;
            options.estimate(context, time)?.gauges[gauge]
        }
        ("finishes", options) => match Options::read(options)?.estimate(context, &number(scenario.horizon())) {
            Err(Halt::Failed(_)) => 0.0,
            other => other.map(|_| 1.0)?,
        },
        ("steps", [method @ ("exact-rkf" | "factored-rkf")]) => {
            let belief =
                if *method == BeliefKind::Joint.rkf().method().name { BeliefKind::Joint } else { BeliefKind::Factored };
            context.engine.attempts(document, belief)?.iter().filter(|attempt| attempt.is_accepted).count() as f64
        }
        ("stepped", [what, time]) => {
            let (own, state) = event(scenario, what)?;
            step(context, &[own], time, &|step| step.leaky_marginal(own)[state] / step.mass())?
        }
        ("lost", [first, second, time]) if variable(scenario, first)? != variable(scenario, second)? => {
            let pair @ [first, second] = [variable(scenario, first)?, variable(scenario, second)?];
            step(context, &pair, time, &|step| step.pair(first, second).lost)?
        }
        ("rate", _) => {
            let [own, row, from, to] = arguments::cell(scenario, &arguments)?;
            scenario.variables()[own].rates.rows[row].rate(from, to)
        }
        ("Q" | "M", [from, to]) => {
            let from = arguments::joint_state(scenario, from)?;
            let to = arguments::joint_state(scenario, to)?;
            let rate = q_entry(scenario.network(), &from, &to);
            let alpha = Mixing::of(scenario.network()).alpha;
            if name == "Q" { rate } else { f64::from(from == to) + rate / alpha }
        }
        ("alpha", []) => Mixing::of(scenario.network()).alpha,
        ("alpha", [own]) => Mixing::of(scenario.network()).alphas[variable(scenario, own)?],
        ("gamma", []) => Mixing::of(scenario.network()).gamma,
        ("gamma", [own]) => Mixing::of(scenario.network()).gammas[variable(scenario, own)?],
        ("variables", []) => scenario.variables().len() as f64,
        ("states", []) => scenario.variables().iter().map(|own| own.states.len() as f64).product(),
        ("observations", [own]) => {
            let variable = variable(scenario, own)?;
            let uncertain =
                scenario.evidence().iter().filter(|seen| seen.variable == variable && seen.state().is_none());
            (observations(scenario, own)?.len() + uncertain.count()) as f64
        }
        ("transitions", [own]) => {
            let seen = observations(scenario, own)?;
            seen.windows(2).filter(|pair| pair[0].to == pair[1].from && pair[0].state != pair[1].state).count() as f64
        }
        ("cluster", [own]) => {
            let own = variable(scenario, own)?;
            document.view.clusters.iter().find(|cluster| cluster.contains(&own)).map_or(1, Vec::len) as f64
        }
        ("setting", _) => {
            let (method, setting) = arguments::setting(&arguments)?;
            document.setting(method, setting).unwrap_or(f64::INFINITY)
        }
        ("tail", [mean, last]) => match (context.evaluate(mean)?, context.evaluate(last)?) {
            (mean @ 0.0..=MAX_MEAN, last) => poisson_tail(mean, last),
            _ => return Err(LessonError::MeanOutOfRange(MAX_MEAN).into()),
        },
        ("true", []) => 1.0,
        ("answer", []) => context.answer,
        ("start", [expression]) => read(context.start, expression)?,
        ("now", [expression]) => read(context.now, expression)?,
        ("then", [expression]) => read(context.then, expression)?,
        _ => return Err(LessonError::Usage(named(&QUANTITIES, name).map_err(LessonError::from)?).into()),
    })
}

/// Which method a quantity is asked of, and how.
#[derive(Clone, Copy)]
struct Options {
    method: &'static Method,
    task: Task,
    just_before: bool,
}

impl Options {
    fn read(words: &[&str]) -> Result<Self, LessonError> {
        let mut options = Self { method: REFERENCE, task: Task::Filter, just_before: false };
        for &word in words {
            match word {
                "smooth" => options.task = Task::Smooth,
                "before" => options.just_before = true,
                name => options.method = arguments::method(name)?,
            }
        }
        if options.task == Task::Smooth && !options.method.smooths {
            Err(LessonError::CannotSmooth(options.method.name))
        } else {
            Ok(options)
        }
    }

    fn estimate(self, context: Context, time: &str) -> Result<Rc<Estimate>, Halt> {
        let moment = Moment { time: on_the_timeline(context, time)?, just_before: self.just_before };
        context.engine.estimate(context.document, self.method, self.task, moment)
    }
}

fn on_the_timeline(context: Context, time: &str) -> Result<f64, Halt> {
    let time = context.evaluate(time)?;
    let horizon = context.document.scenario.horizon();
    if (0.0..=horizon).contains(&time) {
        Ok(time + 0.0)
    } else {
        Err(LessonError::OffTheTimeline { time, horizon }.into())
    }
}

/// The KL of a variable's marginal from the exact one. For `*`, the largest over the variables.
fn error(context: Context, name: &str, time: &str, options: Options) -> Result<f64, Halt> {
    let scenario = &context.document.scenario;
    let chosen = (name != "*").then(|| variable(scenario, name)).transpose()?;
    let own = options.estimate(context, time)?;
    let exact = Options { method: REFERENCE, ..options }.estimate(context, time)?;
    let layout = Layout::of(scenario.network());
    let ranges = layout.ranges().enumerate().filter(|(index, _)| chosen.is_none_or(|chosen| chosen == *index));
    Ok(ranges
        .map(|(_, range)| divergence::kl(&exact.marginals[range.clone()], &own.marginals[range]))
        .fold(0.0, f64::max))
}

/// Reads something off one step of the factored filter, from its belief at a time.
fn step(context: Context, variables: &[usize], time: &str, read: &dyn Fn(&FactoredStep) -> f64) -> Result<f64, Halt> {
    let scenario = &context.document.scenario;
    let time = on_the_timeline(context, time)?;
    let stretch = &stretch_at(scenario, time);
    if let Some(&held) = variables.iter().find(|&&own| stretch.held[own].is_some()) {
        return Err(LessonError::Held(scenario.variables()[held].name.clone()).into());
    }
    let most_states = scenario.network().sizes(variables).into_iter().max().unwrap_or(1);
    check_step_cost(scenario.network(), stretch, variables, most_states)?;
    let belief = context.engine.factored(context.document, time)?;
    Ok(read(&FactoredStep::new(scenario.network(), stretch, &belief.marginals)))
}

/// A variable's observations of a sure state in order of time, with those that touch or overlap joined.
fn observations(scenario: &Scenario, name: &str) -> Result<Vec<Stay>, LessonError> {
    let own = variable(scenario, name)?;
    let all = merge_overlaps(scenario.evidence()).unwrap_or_default();
    Ok(all.into_iter().map(|(_, seen)| seen).filter(|seen| seen.variable == own).collect())
}
