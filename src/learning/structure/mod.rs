//! Finding a network's arcs, and its rates with them, by the Bayesian information criterion.

mod statistics;
mod search;
mod structural_em;

use std::rc::Rc;
use std::sync::Arc;

use search::{Choices, Scorer};
use serde::{Deserialize, Serialize};
use statistics::JointStatistics;
use structural_em::{StructuralEm, kinds_of_jump};

use super::fit::{FitError, FitSettings, MAX_UNKNOWNS};
use super::likelihood::check_instants;
use super::{DataSet, ImpossibleSubject, ImpossibleSubjects, Subject};
use crate::inference::interface::cost::check_memory;
use crate::inference::methods::sampling::History;
use crate::inference::{Failure, FailureKind, Job, Run};
use crate::model::{Conditional, Distribution, RateMatrix, Scenario, Variable, assignment_count, limits};
use crate::wording::{counted, listed};

/// Each variable's parents, in order.
type Graph = Vec<Vec<usize>>;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct SearchSettings {
    pub max_parents: Option<usize>,
    /// Arcs, each as its parent and its child.
    pub required: Vec<[usize; 2]>,
    pub forbidden: Vec<[usize; 2]>,
    pub seed: u64,
    pub leaves_out_impossible: bool,
}

#[derive(Debug, thiserror::Error)]
enum SearchError {
    #[error("the arc from {0} to {1} is both required and forbidden")]
    RequiredAndForbidden(String, String),
    #[error("{0} cannot be its own parent")]
    OwnParent(String),
    #[error("{0} is required to have more parents than it may")]
    TooManyRequired(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct LearnedArc {
    pub parent: usize,
    pub child: usize,
    /// What the score loses without it, which is about the log of its Bayes factor. `None` if it was required.
    pub strength: Option<f64>,
}

#[derive(Clone, Debug)]
pub struct Structure {
    /// The model with the arcs and their rates, and each variable starting as it does in the data.
    pub scenario: Scenario,
    pub arcs: Vec<LearnedArc>,
    pub log_likelihood: f64,
    pub subjects: usize,
    pub left_out: Vec<ImpossibleSubject>,
    pub warnings: Vec<String>,
}

/// The `model` gives the variables and sensors. With partial data, the search also starts from its arcs and rates.
pub fn start(model: &Scenario, data: Rc<DataSet>, settings: SearchSettings) -> Box<dyn Run<Structure>> {
    let model = model.clone();
    Job::start_single(0.0, async move |job| learn(job, &model, &data, &settings).await)
}

async fn learn(
    job: &Job,
    model: &Scenario,
    data: &Rc<DataSet>,
    settings: &SearchSettings,
) -> Result<Structure, Failure> {
    if model.variables().is_empty() {
        return Err(FitError::NoVariables.into());
    }
    let choices = choices(model, settings).map_err(|cause| Failure::new(FailureKind::BadRequest, cause))?;
    let model = starting_as_seen(model, data);
    let mut left_out = data.contradictory.clone();
    let mut histories = Vec::new();
    let mut is_complete = true;
    for subject in data.subjects.iter().filter(|subject| subject.end() > 0.0) {
        job.spend(300 * subject.observations.len()).await;
        let Some(history) = subject.history(model.network()) else {
            is_complete = false;
            break;
        };
        match check_instants(model.network(), subject, &history) {
            Ok(()) => histories.push(history),
            Err(why) => left_out.push(why),
        }
    }
    let mut structure = if is_complete {
        ImpossibleSubjects::check(&left_out, settings.leaves_out_impossible)?;
        Structure { left_out, ..from_histories(job, &model, &histories, choices).await? }
    } else {
        from_partial_data(job, &model, data, choices, settings).await?
    };
    structure.subjects = data.subjects.len() + data.contradictory.len() - structure.left_out.len();
    structure.warnings.extend(ImpossibleSubjects::check(&structure.left_out, true)?);
    Ok(structure)
}

fn choices(model: &Scenario, settings: &SearchSettings) -> Result<Vec<Choices>, SearchError> {
    let variables = model.variables();
    let name = |variable: usize| variables[variable].name.clone();
    if let Some(&[parent, child]) = settings.required.iter().find(|arc| settings.forbidden.contains(arc)) {
        return Err(SearchError::RequiredAndForbidden(name(parent), name(child)));
    }
    let of_child = |child: usize| {
        let (required, mut optional): (Vec<usize>, Vec<usize>) =
            (0..variables.len()).partition(|&parent| settings.required.contains(&[parent, child]));
        optional.retain(|&parent| {
            parent != child && variables[parent].states.len() > 1 && !settings.forbidden.contains(&[parent, child])
        });
        let max_parents = settings.max_parents.unwrap_or(usize::MAX);
        let rates = limits::rates_in_matrix(variables[child].states.len());
        let required_rates = assignment_count(&model.network().sizes(&required)).saturating_mul(rates);
        if required.contains(&child) {
            return Err(SearchError::OwnParent(name(child)));
        }
        if required.len() > max_parents || required_rates > limits::RATES {
            return Err(SearchError::TooManyRequired(name(child)));
        }
        Ok(Choices {
            required,
            optional,
            max_parents,
            max_rates: limits::RATES / variables.len(),
            kinds_of_jump: rates,
        })
    };
    (0..variables.len()).map(of_child).collect()
}

/// Half the logarithm of the sample's size.
fn penalty(events: usize) -> f64 {
    (events.max(3) as f64).ln() / 2.0
}

async fn from_histories(
    job: &Job,
    model: &Scenario,
    histories: &[History],
    mut choices: Vec<Choices>,
) -> Result<Structure, Failure> {
    if histories.is_empty() {
        return Err(FitError::NoInformation.into());
    }
    let events: usize = histories.iter().map(|history| history.jumps.len() + 1).sum();
    check_memory(events as f64 * choices.len() as f64 / 4.0, "use fewer variables or fewer subjects")?;
    let statistics = &JointStatistics::counted(job, model.network(), histories).await;
    for (child, choices) in choices.iter_mut().enumerate() {
        choices.kinds_of_jump = kinds_of_jump(statistics, child, 0.0).into_iter().filter(|&is_made| is_made).count();
    }
    let scorer = Scorer { job, statistics, choices: &choices, penalty: penalty(events) };
    scorer.check_cost()?;
    let mut graph = Graph::new();
    let mut arcs = Vec::new();
    let mut log_likelihood = 0.0;
    for (child, own) in choices.iter().enumerate() {
        let parents = scorer.best_parents(child).await;
        let score = scorer.score(child, &parents).await;
        for &parent in &parents {
            let strength = score - scorer.score(child, &Choices::toggled(&parents, parent)).await;
            arcs.push(LearnedArc { parent, child, strength: (!own.required.contains(&parent)).then_some(strength) });
        }
        log_likelihood += scorer.log_likelihood(child, &parents).await;
        graph.push(parents);
        job.reach((child + 1) as f64 / choices.len() as f64);
    }
    let (scenario, warning) = with_counted_rates(model, &graph, statistics)?;
    Ok(Structure {
        scenario,
        arcs,
        log_likelihood,
        subjects: 0,
        left_out: Vec::new(),
        warnings: Vec::from_iter(warning),
    })
}

/// Each rate is `M/T`. Where the data never reach a state under some assignment of the parents, it is that over all of them.
fn with_counted_rates(
    model: &Scenario,
    graph: &Graph,
    statistics: &JointStatistics,
) -> Result<(Scenario, Option<String>), Failure> {
    let overall: Vec<Vec<f64>> = (0..graph.len()).map(|child| statistics.counts(child, &[])).collect();
    let counts: Vec<Vec<f64>> =
        graph.iter().enumerate().map(|(child, parents)| statistics.counts(child, parents)).collect();
    let scenario = with_parents(model, graph, &|child, row, from, to| {
        let size = statistics.sizes[child];
        let rows = [&counts[child][(row * size + from) * size..], &overall[child][from * size..]];
        rows.into_iter().find(|row| row[from] > 0.0).map_or(0.0, |row| row[to] / row[from])
    })?;
    let mut unreached = Vec::new();
    for (child, counts) in counts.iter().enumerate() {
        let size = statistics.sizes[child];
        let rows = counts.chunks_exact(size).enumerate().filter(|(row, counts)| counts[row % size] == 0.0);
        unreached.extend(rows.map(|(row, _)| {
            let given = scenario.network().describe_assignment(&graph[child], row / size);
            let separator = if given.is_empty() { "" } else { " given " };
            format!("\"{}{separator}{given}\"", scenario.network().describe_state(child, row % size))
        }));
    }
    let warning = format!(
        "the data spend no time in {}: {}. The rates there are the state's overall ones, or 0 if it has none",
        counted(unreached.len(), "case"),
        listed(&unreached)
    );
    Ok((scenario, (!unreached.is_empty()).then_some(warning)))
}

async fn from_partial_data(
    job: &Job,
    model: &Scenario,
    data: &Rc<DataSet>,
    mut choices: Vec<Choices>,
    settings: &SearchSettings,
) -> Result<Structure, Failure> {
    StructuralEm::check_size(model)?;
    let has_hidden_variables = data.has_hidden_variables(model.network());
    let mut graph = Graph::new();
    for (choices, variable) in choices.iter_mut().zip(model.variables()) {
        choices.max_rates = MAX_UNKNOWNS;
        // Without an arc to start from, a hidden variable has no effect by which it could be found.
        let drawn =
            variable.rates.parents.iter().filter(|parent| has_hidden_variables && choices.optional.contains(parent));
        let mut parents: Vec<usize> = choices.required.iter().chain(drawn).copied().take(choices.max_parents).collect();
        parents.sort_unstable();
        graph.push(parents);
    }
    let start = with_parents(model, &graph, &|child, row, from, to| {
        let own = &model.variables()[child].rates;
        let mean = own.rows.iter().map(|matrix| matrix.rate(from, to)).sum::<f64>() / own.rows.len() as f64;
        if own.parents == graph[child] { own.rows[row].rate(from, to).max(mean / 100.0) } else { mean }
    })?;
    let mut search = StructuralEm {
        job,
        data,
        choices,
        penalty: penalty(data.subjects.iter().map(Subject::later_times).sum()),
        settings: FitSettings {
            seed: settings.seed,
            leaves_out_impossible: settings.leaves_out_impossible,
            ..FitSettings::default()
        },
        has_hidden_variables,
    };
    let (best, arcs) = job.unreported(search.run(&start)).await?;
    let (scenario, fitted) = search.finish(&best.scenario).await?;
    let warnings = fitted.warnings.into_iter().skip(usize::from(!fitted.left_out.is_empty())).collect();
    Ok(Structure {
        scenario,
        arcs,
        log_likelihood: fitted.log_likelihood,
        subjects: 0,
        left_out: fitted.left_out,
        warnings,
    })
}

/// The model with other parents, and the rates that `rate(child, assignment, from, to)` gives.
fn with_parents(
    model: &Scenario,
    graph: &Graph,
    rate: &dyn Fn(usize, usize, usize, usize) -> f64,
) -> Result<Scenario, Failure> {
    let mut draft = model.to_draft();
    for (child, parents) in graph.iter().enumerate() {
        let own = &model.variables()[child];
        let assignments = 0..assignment_count(&model.network().sizes(parents));
        let rows = assignments.map(|row| RateMatrix::from_fn(own.states.len(), |from, to| rate(child, row, from, to)));
        let rows = rows.collect::<Result<_, _>>().map_err(|cause| Failure::new(FailureKind::TooLarge, cause))?;
        let rates = Conditional { parents: parents.clone(), rows };
        draft.variables[child] = Arc::new(Variable { rates, rules: None, ..Variable::clone(own) });
    }
    // With no formula left, a parameter would only keep the rates from being fitted.
    if draft.sensors.iter().flat_map(|sensor| sensor.rows.iter().flatten()).all(|cell| cell.formula.is_none()) {
        draft.parameters.retain(|own| model.questions().iter().any(|question| question.contains(&own.name)));
    }
    Scenario::new(draft).map_err(|cause| Failure::new(FailureKind::TooLarge, cause))
}

/// The model in which each variable that every first row shows starts with the shares seen there, independently.
fn starting_as_seen(model: &Scenario, data: &DataSet) -> Scenario {
    let mut counts: Vec<Vec<f64>> = model.variables().iter().map(|own| vec![0.0; own.states.len()]).collect();
    for seen in data.observations().filter(|seen| seen.from == 0.0) {
        if let Some(state) = seen.state() {
            counts[seen.variable][state] += 1.0;
        }
    }
    let mut draft = model.to_draft();
    for (variable, counts) in draft.variables.iter_mut().zip(counts) {
        let is_always_seen = counts.iter().sum::<f64>() >= data.subjects.len() as f64;
        if let Some(shares) = Distribution::from_weights(counts).ok().filter(|_| is_always_seen) {
            Arc::make_mut(variable).initial = Conditional::without_parents(shares);
        }
    }
    model.revised(draft).expect("an independent start breaks no rule")
}
