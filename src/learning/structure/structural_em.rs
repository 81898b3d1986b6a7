//! Arcs from partial data, by structural EM (Friedman, 1997; for CTBNs, Nodelman, Shelton and Koller, 2005).
//!
//! The counts that are expected under the present network stand in for whole trajectories, and the best network for
//! those is fitted. Such counts lean towards the arcs that are there already, so at the end single arcs are added,
//! dropped and reversed, and each change is judged by fitting it to the data themselves.

use std::rc::Rc;

use super::search::{Choices, Scorer};
use super::statistics::JointStatistics;
use super::{Graph, LearnedArc, with_parents};
use crate::inference::methods::sampling::Random;
use crate::inference::queries::sufficient_statistics::TableLayout;
use crate::inference::textbook::joint::local_rates;
use crate::inference::{Failure, FailureKind, Job};
use crate::learning::fit::{FitError, FitSettings, Fitted, Fitting, Unknowns, starts};
use crate::learning::likelihood::{Likelihood, Route};
use crate::learning::{DataSet, ImpossibleSubject};
use crate::model::{Scenario, assignment, limits};

pub const MAX_JOINT_STATES: usize = 256;
/// A fit that only ranks a network may stop this near to its maximum.
const TOLERANCE: f64 = 1e-4;
/// A kind of jump that is expected less often than this in all the data is given no rate.
const NEVER: f64 = 0.01;

pub struct StructuralEm<'a> {
    pub job: &'a Job,
    pub data: &'a Rc<DataSet>,
    pub choices: Vec<Choices>,
    pub penalty: f64,
    pub settings: FitSettings,
    pub has_hidden_variables: bool,
}

/// A network with its rates fitted.
pub struct Candidate {
    pub graph: Graph,
    pub scenario: Scenario,
    pub log_likelihood: f64,
    pub impossible: Vec<ImpossibleSubject>,
}

impl StructuralEm<'_> {
    pub fn check_size(scenario: &Scenario) -> Result<(), Failure> {
        let states = scenario.variables().iter().fold(1_usize, |count, own| count.saturating_mul(own.states.len()));
        let advice = "learning arcs from partial data needs a small network; if each row lasts until the next, say that the rows are stays";
        limits::check(states, MAX_JOINT_STATES, "joint states", advice)
            .map_err(|cause| Failure::new(FailureKind::TooLarge, cause))
    }

    /// Climbs from a network, whose rates say which kinds of jump there can be.
    pub async fn run(&mut self, start: &Scenario) -> Result<(Candidate, Vec<LearnedArc>), Failure> {
        let mut present = self.fit(start).await?;
        // Each later network starts from the rates of the one before it.
        self.settings.starts = Some(1);
        let mut statistics = self.expect(&present.scenario).await?;
        let kinds: Vec<Vec<bool>> =
            (0..self.choices.len()).map(|child| kinds_of_jump(&statistics, child, NEVER)).collect();
        for (choices, kinds) in self.choices.iter_mut().zip(&kinds) {
            choices.kinds_of_jump = kinds.iter().filter(|&&is_made| is_made).count();
        }
        loop {
            let scorer = self.scorer(&statistics);
            let mut graph = Graph::new();
            for child in 0..self.choices.len() {
                graph.push(scorer.best_parents(child).await);
            }
            let mut proposals = vec![graph];
            proposals.retain(|graph| *graph != present.graph);
            proposals.extend(self.neighbours(&scorer, &present.graph).await);

            let present_score = self.score(&scorer, &present);
            let mut tried = Vec::new();
            let mut better = None;
            for graph in proposals {
                let Some(candidate) = self.try_graph(&present, &statistics, &kinds, &graph).await? else { continue };
                let loss = present_score - self.score(&scorer, &candidate);
                if loss < -TOLERANCE {
                    better = Some(candidate);
                    break;
                }
                tried.push((graph, loss));
            }
            match better {
                Some(better) => present = better,
                None => {
                    let arcs = strengths(&present.graph, &tried);
                    return Ok((present, arcs));
                }
            }
            statistics = self.expect(&present.scenario).await?;
        }
    }

    /// Fits the chosen network to its last digit, and examines the maximum.
    pub async fn finish(&self, scenario: &Scenario) -> Result<(Scenario, Fitted), Failure> {
        let unknowns = Unknowns::rates(scenario);
        let fitting = Fitting::new(self.job, scenario, &unknowns, self.data, &self.settings).await?;
        let fitted = fitting.finish(&mut |_, _| {}).await?;
        Ok((unknowns.scenario_with(&fitted.values).map_err(|_| FitError::BadStart)?, fitted))
    }

    fn scorer<'a>(&'a self, statistics: &'a JointStatistics) -> Scorer<'a> {
        Scorer { job: self.job, statistics, choices: &self.choices, penalty: self.penalty }
    }

    /// The BIC of the data themselves.
    fn score(&self, scorer: &Scorer, candidate: &Candidate) -> f64 {
        let costs = candidate.graph.iter().enumerate().map(|(child, parents)| scorer.cost(child, parents));
        candidate.log_likelihood - costs.sum::<f64>()
    }

    /// The graphs with one arc more, one less, or one reversed. Of the additions, only the likeliest are worth a fit.
    async fn neighbours(&self, scorer: &Scorer<'_>, graph: &Graph) -> Vec<Graph> {
        let toggled = |graph: &Graph, parent: usize, child: usize| {
            let mut toggled = graph.clone();
            toggled[child] = Choices::toggled(&graph[child], parent);
            let choices = &self.choices[child];
            (choices.optional.contains(&parent) && choices.allow(scorer.statistics, child, &toggled[child]))
                .then_some(toggled)
        };
        let mut additions = Vec::new();
        let mut others = Vec::new();
        for (child, parents) in graph.iter().enumerate() {
            let present = scorer.log_likelihood(child, parents).await;
            for &parent in &self.choices[child].optional {
                let Some(changed) = toggled(graph, parent, child) else { continue };
                if parents.contains(&parent) {
                    others.push(changed.clone());
                    others.extend(toggled(&changed, child, parent).filter(|_| !graph[parent].contains(&child)));
                } else {
                    let cost = scorer.cost(child, &changed[child]) - scorer.cost(child, parents);
                    additions.push(((scorer.log_likelihood(child, &changed[child]).await - present) / cost, changed));
                }
            }
        }
        additions.sort_by(|a, b| b.0.total_cmp(&a.0));
        additions.into_iter().take(3 * graph.len()).map(|(_, graph)| graph).chain(others).collect()
    }

    /// `None` if the graph has too many rates to fit.
    async fn try_graph(
        &self,
        present: &Candidate,
        statistics: &JointStatistics,
        kinds: &[Vec<bool>],
        graph: &Graph,
    ) -> Result<Option<Candidate>, Failure> {
        // A rate that started at 0 would stay there, so each gets a share of a jump at the variable's overall rate.
        const PRIOR_JUMPS: f64 = 0.1;
        let overall: Vec<Vec<f64>> = (0..graph.len()).map(|child| statistics.counts(child, &[])).collect();
        let counts: Vec<Vec<f64>> =
            graph.iter().enumerate().map(|(child, parents)| statistics.counts(child, parents)).collect();
        let mut scenario = with_parents(&present.scenario, graph, &|child, row, from, to| {
            let size = statistics.sizes[child];
            if !kinds[child][from * size + to] {
                return 0.0;
            }
            let usual = overall[child][from * size + to].max(NEVER)
                / overall[child][from * (size + 1)].max(f64::MIN_POSITIVE.sqrt());
            let own = &counts[child][(row * size + from) * size..];
            (own[to] + PRIOR_JUMPS) / (own[from] + PRIOR_JUMPS / usual)
        })?;
        if self.has_hidden_variables {
            // Under rates that ignore a hidden parent, nothing pulls them apart.
            let unknowns = Unknowns::rates(&scenario);
            let values =
                starts::scattered(&unknowns, &unknowns.start, 0.5, &mut Random::keyed(self.settings.seed, &[]));
            scenario = unknowns.scenario_with(&values).unwrap_or(scenario);
        }
        match self.fit(&scenario).await {
            Ok(candidate) => Ok(Some(candidate).filter(|own| own.impossible.len() == present.impossible.len())),
            Err(failure)
                if failure.cause::<limits::TooMany>().is_some() || failure.kind == FailureKind::ImpossibleEvidence =>
            {
                Ok(None)
            }
            Err(failure) => Err(failure),
        }
    }

    async fn fit(&self, scenario: &Scenario) -> Result<Candidate, Failure> {
        let unknowns = Unknowns::rates(scenario);
        let mut fitting = Fitting::new(self.job, scenario, &unknowns, self.data, &self.settings).await?;
        let log_likelihood = fitting.climb(TOLERANCE, &mut |_, _| {}).await?;
        Ok(Candidate {
            graph: scenario.variables().iter().map(|variable| variable.rates.parents.clone()).collect(),
            scenario: unknowns.scenario_with(&fitting.values).map_err(|_| FitError::BadStart)?,
            log_likelihood,
            impossible: fitting.likelihood.impossible,
        })
    }

    /// The E-step, on the same process with every arc drawn, so that its counts are by joint state.
    async fn expect(&self, scenario: &Scenario) -> Result<JointStatistics, Failure> {
        let network = scenario.network();
        let all = 0..network.variables().len();
        let graph: Graph = all.clone().map(|child| all.clone().filter(|&other| other != child).collect()).collect();
        let saturated = with_parents(scenario, &graph, &|child, row, from, to| {
            let mut x = assignment(&network.sizes(&graph[child]), row);
            x.insert(child, from);
            local_rates(network, child, &x).rate(from, to)
        })?;
        let saturated = saturated.network();
        let mut likelihood = Likelihood::new(self.job, saturated, self.data, Route::Quickest).await?;
        let expected = likelihood.expect(self.job, &TableLayout::values(saturated)).await.ok_or(FitError::BadStart)?;
        Ok(JointStatistics::expected(saturated, &expected.counts))
    }
}

/// For each entry of a variable's matrix, whether that jump is made more often than `never`.
pub fn kinds_of_jump(statistics: &JointStatistics, child: usize, never: f64) -> Vec<bool> {
    let size = statistics.sizes[child];
    let counts = statistics.counts(child, &[]);
    counts.iter().enumerate().map(|(place, &count)| !place.is_multiple_of(size + 1) && count > never).collect()
}

/// Each arc with what the score lost when it was dropped. A required arc was never dropped.
fn strengths(graph: &Graph, tried: &[(Graph, f64)]) -> Vec<LearnedArc> {
    let mut arcs = Vec::new();
    for (child, parents) in graph.iter().enumerate() {
        for &parent in parents {
            let mut without = graph.clone();
            without[child] = Choices::toggled(parents, parent);
            let strength = tried.iter().find(|(other, _)| *other == without).map(|(_, loss)| *loss);
            arcs.push(LearnedArc { parent, child, strength });
        }
    }
    arcs
}
