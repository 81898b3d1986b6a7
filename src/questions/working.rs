//! The equations behind an answer, in the model's own symbols, with their solution.

use serde::{Deserialize, Serialize};

use super::context::Context;
use super::evaluation::{Evaluator, bad_request};
use super::small_chain::{SmallChain, is_small, point_mass};
use super::{Basic, Kind, Question};
use crate::formula::{Dialect, Expression, Printer};
use crate::inference::linalg::factor::Factor;
use crate::inference::queries::passage::{Distribution, Total, total_reward};
use crate::inference::{Failure, Job, Moment, Run, Task};
use crate::model::{Scenario, assignment, assignment_index};
use crate::wording::rounded;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Working {
    pub title: String,
    /// What the unknowns are, and where the equations come from.
    pub explanation: String,
    pub lines: Vec<Line>,
    /// How the answer follows from the solution.
    pub conclusion: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Line {
    pub left: String,
    pub right: String,
    /// The unknown of the line's state, and its value.
    pub solution: Option<(String, f64)>,
}

#[derive(Debug, thiserror::Error)]
#[error("this question has no equations to show")]
struct NoEquations;

impl Question {
    pub fn has_working(&self, scenario: &Scenario) -> bool {
        let has_equations = |basic: &Basic| match basic.kind {
            Kind::LogLikelihood | Kind::AfterJumps | Kind::TimeOfJump => false,
            _ => basic.task == Task::Filter || scenario.evidence().is_empty(),
        };
        is_small(scenario.network()) && self.subject().is_some_and(has_equations)
    }
}

pub fn start(scenario: &Scenario, text: &str, time: Moment) -> Result<Box<dyn Run<Working>>, Failure> {
    let question = Question::read(text, scenario)?;
    let chain = SmallChain::of(scenario.network())?;
    let context = Context::of(scenario);
    Ok(Job::start_single(1e6 * chain.names.len() as f64, async move |job| {
        let evaluator = Evaluator::new(job, &question, None);
        let subject =
            evaluator.subject(context.clone(), time).await?.filter(|_| question.has_working(context.scenario()));
        let (context, _, basic) = subject.ok_or_else(|| bad_request(NoEquations))?;
        let functions = evaluator.functions(&context, basic, time).await?;
        let tables = evaluator.tables(&context, basic, &functions).await?;
        let number = evaluator.numbers_of(&context, basic, &[time]).await?[0];
        let writer = Writer::new(&evaluator, &context, basic, chain.names);
        match basic.kind {
            Kind::Integral | Kind::Jumps if number.time.is_infinite() => writer.totals(&tables).await,
            Kind::MeanTime | Kind::StandardDeviationOfTime => writer.mean_times(&tables).await,
            Kind::Reaches | Kind::ReachesBefore | Kind::QuantileOfTime => writer.chances(&tables, number.time).await,
            _ => writer.probabilities(number).await,
        }
    }))
}

struct Writer<'a> {
    evaluator: &'a Evaluator<'a>,
    context: &'a Context,
    basic: &'a Basic,
    states: Vec<String>,
    parameters: Vec<String>,
    /// The generator without its diagonal, in the parameters.
    rates: Vec<Vec<Expression>>,
}

impl<'a> Writer<'a> {
    fn new(evaluator: &'a Evaluator<'a>, context: &'a Context, basic: &'a Basic, states: Vec<String>) -> Self {
        let scenario = context.scenario();
        let names = scenario.names();
        let sizes = context.all_variables().sizes;
        let mut rates = vec![vec![Expression::Number(0.0); states.len()]; states.len()];
        for (joint, row) in rates.iter_mut().enumerate() {
            let from = assignment(&sizes, joint);
            for (index, variable) in scenario.variables().iter().enumerate() {
                let parents = &variable.rates.parents;
                let given: Vec<usize> = parents.iter().map(|&parent| from[parent]).collect();
                let matrix = names.symbolic_rates(index, assignment_index(&scenario.network().sizes(parents), &given));
                let mut to = from.clone();
                for state in (0..sizes[index]).filter(|&state| state != from[index]) {
                    to[index] = state;
                    row[assignment_index(&sizes, &to)] = matrix[from[index] * sizes[index] + state].clone();
                }
            }
        }
        Self { evaluator, context, basic, states, parameters: names.spellings(), rates }
    }

    fn function(&self, index: usize) -> &str {
        self.basic.functions.get(index).map_or("", |function| self.evaluator.text(&function.span))
    }

    fn unknown(&self, symbol: &str, state: usize) -> String {
        format!("{symbol}({})", self.states[state])
    }

    fn print(&self, expression: &Expression) -> String {
        Printer { dialect: Dialect::Formula, parameters: &self.parameters, number: &|value| rounded(value, 6) }
            .term(expression)
    }

    /// A rate times an unknown, or `None` if the rate is 0.
    fn product(&self, rate: &Expression, symbol: &str, state: usize) -> Option<String> {
        let unknown = self.unknown(symbol, state);
        match (rate.number(), self.print(rate)) {
            (Some(0.0), _) => None,
            (Some(1.0), _) => Some(unknown),
            (_, rate) if rate.contains('/') => Some(format!("({rate}) {unknown}")),
            (_, rate) => Some(format!("{rate} {unknown}")),
        }
    }

    /// The exit rate of a state times its unknown.
    fn outflow(&self, symbol: &str, state: usize) -> Option<String> {
        self.product(&Expression::sum(self.rates[state].clone()), symbol, state)
    }

    /// Some first terms, and then a term for each jump out of a state.
    fn onward(&self, first: Option<String>, symbol: &str, state: usize) -> String {
        let terms = self.rates[state].iter().enumerate().filter_map(|(to, rate)| self.product(rate, symbol, to));
        sum(first.into_iter().chain(terms))
    }

    fn line(&self, [left, right]: [String; 2], symbol: &str, state: usize, value: f64) -> Line {
        Line { left, right, solution: Some((self.unknown(symbol, state), value)) }
    }

    /// The equation for an unknown that is known from the start.
    fn boundary(&self, symbol: &str, state: usize, right: &str, value: f64) -> Line {
        self.line([self.unknown(symbol, state), right.into()], symbol, state, value)
    }

    async fn probabilities(&self, time: Moment) -> Result<Working, Failure> {
        let belief = self.evaluator.belief_at(self.context, time).await?;
        let symbol = if time.time.is_finite() { "p" } else { "π" };
        let mut lines = Vec::new();
        for (state, &value) in belief.iter().enumerate() {
            let inflow =
                sum(self.rates.iter().enumerate().filter_map(|(from, row)| self.product(&row[state], symbol, from)));
            let sides = match self.outflow(symbol, state) {
                outflow if time.time.is_infinite() => [outflow.unwrap_or("0".into()), inflow],
                outflow => [self.unknown("p′", state), difference(inflow, outflow)],
            };
            lines.push(self.line(sides, symbol, state, value));
        }
        let weighted = match self.basic.kind {
            Kind::Probability => format!("the sum of {symbol} over the states in which {} holds", self.function(0)),
            Kind::Flow | Kind::Jumps => format!("the sum over the states of {symbol} times the jump's rate"),
            Kind::StandardDeviation => format!("the standard deviation of {} under {symbol}", self.function(0)),
            _ => format!("the sum over the states of {symbol} times {}", self.function(0)),
        };
        let integrated =
            if matches!(self.basic.kind, Kind::Integral | Kind::Jumps) { "the integral over time of " } else { "" };
        let conclusion = format!("The answer is {integrated}{weighted}.");
        if time.time.is_finite() {
            let explanation = format!(
                "p is the chance of each state, and p′ how fast that changes: what flows in, less what flows out. {}It is solved at t = {}.",
                if self.context.scenario().evidence().is_empty() {
                    ""
                } else {
                    "That holds while nothing is seen; evidence reweighs p. "
                },
                rounded(time.time, 6),
            );
            return Ok(Working { title: "Forward equations".into(), explanation, lines, conclusion });
        }
        lines.push(Line { left: "Σ π".into(), right: "1".into(), solution: None });
        let start = if self.evaluator.remarks.borrow().is_empty() {
            ""
        } else {
            " With several closed classes, the start decides how much each gets."
        };
        let explanation =
            format!("π is the long-run chance of each state. What flows out of a state equals what flows in.{start}");
        Ok(Working { title: "Balance equations".into(), explanation, lines, conclusion })
    }

    async fn passage_from(&self, state: usize, conditions: &[Factor]) -> Result<Distribution, Failure> {
        let passage = self.evaluator.passage(self.context, &point_mass(self.states.len(), state), conditions).await?;
        Ok(Distribution::of(passage))
    }

    async fn mean_times(&self, conditions: &[Factor]) -> Result<Working, Failure> {
        let job = self.evaluator.job;
        let mut lines = Vec::new();
        let mut second_moments = Vec::new();
        for state in 0..self.states.len() {
            let mut passage = self.passage_from(state, conditions).await?.passage;
            let mean = passage.mean(job).await?;
            let square = passage.standard_deviation(job).await?.powi(2) + mean * mean;
            let equation = |symbol: &str, reward: String, value: f64| match self.outflow(symbol, state) {
                _ if passage.at_once > 0.0 => self.boundary(symbol, state, "0", value),
                Some(outflow) if mean.is_finite() => {
                    self.line([outflow, self.onward(Some(reward), symbol, state)], symbol, state, value)
                }
                _ => self.boundary(symbol, state, "∞", value),
            };
            lines.push(equation("m", "1".into(), mean));
            second_moments.push(equation("s", format!("2 {}", self.unknown("m", state)), square));
        }
        let mut explanation = format!(
            "m is the mean time until {} from each state: one mean stay, and then m of wherever the first jump lands. Each equation is multiplied by its state's exit rate.",
            self.function(0)
        );
        let mut conclusion = "The answer is m at the start, or its mean over an uncertain start.";
        if self.basic.kind == Kind::StandardDeviationOfTime {
            lines.extend(second_moments);
            explanation += " s is the mean of that time's square.";
            conclusion = "The variance is s − m² at the start, and the standard deviation is its root.";
        }
        Ok(Working { title: "First-step equations".into(), explanation, lines, conclusion: conclusion.into() })
    }

    /// `number` is the question's time, or its chance if it asks for a quantile.
    async fn chances(&self, conditions: &[Factor], number: f64) -> Result<Working, Failure> {
        let job = self.evaluator.job;
        let mut time = number;
        if self.basic.kind == Kind::QuantileOfTime {
            time = self.evaluator.exactly(self.context, self.basic, conditions, &[Moment::at(number)]).await?[0];
        }
        let symbol = if time.is_finite() { "F" } else { "h" };
        let mut lines = Vec::new();
        for state in 0..self.states.len() {
            let mut distribution = self.passage_from(state, conditions).await?;
            let value = distribution.chance_by(job, time).await?;
            let onward = self.onward(None, symbol, state);
            lines.push(match self.outflow(symbol, state) {
                _ if distribution.passage.is_out_of_reach() => self.boundary(symbol, state, &rounded(value, 1), value),
                outflow if time.is_finite() => {
                    self.line([self.unknown("F′", state), difference(onward, outflow)], symbol, state, value)
                }
                outflow => self.line([outflow.unwrap_or_default(), onward], symbol, state, value),
            });
        }
        let target = self.function(0);
        let (title, explanation) = match (time.is_finite(), self.function(1)) {
            (true, _) => {
                let solved = format!("It starts at 0 outside the target, and is solved at t = {}.", rounded(time, 6));
                (
                    "Backward equations",
                    format!(
                        "F is the chance, from each state, that {target} has come by time t, and F′ how fast that grows. {solved}"
                    ),
                )
            }
            (false, other) => {
                let when = if other.is_empty() { "ever comes".into() } else { format!("comes no later than {other}") };
                let step = "It is the mean of h where the first jump lands. Each equation is multiplied by its state's exit rate.";
                ("First-step equations", format!("h is the chance, from each state, that {target} {when}. {step}"))
            }
        };
        let conclusion = match self.basic.kind {
            Kind::QuantileOfTime => {
                format!("The answer is the time at which the chance from the start reaches {}.", rounded(number, 6))
            }
            _ => format!("The chance of reaching it is {symbol} at the start, or its mean over an uncertain start."),
        };
        Ok(Working { title: title.into(), explanation, lines, conclusion })
    }

    async fn totals(&self, tables: &[Factor]) -> Result<Working, Failure> {
        let network = self.context.process.network();
        let axes = self.context.all_variables();
        let rewards = self.basic.jump.map_or_else(|| tables[0].clone(), |jump| jump.rates(network)).broadcast(&axes);
        if !rewards.iter().all(|reward| reward.is_finite()) {
            return Err(bad_request(NoEquations));
        }
        let mut lines = Vec::new();
        for (state, &reward) in rewards.iter().enumerate() {
            let total = total_reward(self.evaluator.job, network, &point_mass(rewards.len(), state), &rewards).await?;
            let symbolic = match self.basic.jump.filter(|_| reward > 0.0) {
                Some(jump) => {
                    &self.rates[state][state.wrapping_add_signed(jump.by * axes.stride(jump.variable) as isize)]
                }
                None => &Expression::Number(reward),
            };
            lines.push(match (total, self.outflow("v", state)) {
                (Total::Finite(value), Some(outflow)) if value != 0.0 || reward != 0.0 => {
                    let first = (reward != 0.0).then(|| self.print(symbolic));
                    self.line([outflow, self.onward(first, "v", state)], "v", state, value)
                }
                (Total::Finite(value), _) => self.boundary("v", state, "0", value),
                (Total::Endless { .. }, _) => {
                    Line { left: self.unknown("v", state), right: "no finite total".into(), solution: None }
                }
            });
        }
        Ok(Working {
            title: "First-step equations".into(),
            explanation: "v is the expected total from each state: what one stay adds, and then v of wherever the first jump lands. Each equation is multiplied by its state's exit rate.".into(),
            lines,
            conclusion: "The answer is v at the start, or its mean over an uncertain start.".into(),
        })
    }
}

fn sum(terms: impl Iterator<Item = String>) -> String {
    Some(Vec::from_iter(terms).join(" + ")).filter(|sum| !sum.is_empty()).unwrap_or("0".into())
}

fn difference(gain: String, loss: Option<String>) -> String {
    match loss {
        None => gain,
        Some(loss) if gain == "0" => format!("−{loss}"),
        Some(loss) => format!("{gain} − {loss}"),
    }
}
