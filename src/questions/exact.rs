//! The exact answer to each basic question.

use std::rc::Rc;

use super::context::Context;
use super::evaluation::{Evaluator, bad_request};
use super::kinds::Given;
use super::{Basic, Kind};
use crate::inference::linalg::factor::Factor;
use crate::inference::queries::beliefs::{self, Belief};
use crate::inference::queries::passage::{self, Distribution, Passage, Total};
use crate::inference::queries::sufficient_statistics::{self, Counted};
use crate::inference::queries::{jump_chain, limiting_distribution};
use crate::inference::{Failure, Moment, Task};
use crate::model::{distinct_times, order_by};
use crate::wording::{count, rounded};

/// A long-run mean below this share of the mean size may be nothing but rounding.
const BALANCED: f64 = 1e-9;

#[derive(Debug, thiserror::Error)]
#[error("\"{0}\" goes above and below 0 for ever and its long-run mean is 0, so give its integral a finite time")]
struct NeverSettles(String);

impl Evaluator<'_> {
    /// The answer for each of the question's `numbers`. `tables` has its functions.
    pub async fn exactly(
        &self,
        context: &Context,
        basic: &Basic,
        tables: &[Factor],
        numbers: &[Moment],
    ) -> Result<Vec<f64>, Failure> {
        let rates = basic.jump.map(|jump| jump.rates(context.process.network()));
        let table = tables.first().or(rates.as_ref());
        match (basic.kind, basic.kind.given(), table) {
            (Kind::AfterJumps | Kind::TimeOfJump, ..) => self.of_jump_chain(context, table, numbers).await,
            (_, Given::EvidenceSoFar, _) => self.at_times(context, basic, table, numbers).await,
            (_, Given::AllEvidence, Some(table)) => self.over_time(context, basic, table, numbers).await,
            _ => self.of_passage(context, basic, tables, numbers).await,
        }
    }

    /// The filtered belief over all the joint states, at a time that may be infinite.
    pub async fn belief_at(&self, context: &Context, moment: Moment) -> Result<Rc<Vec<f64>>, Failure> {
        let process = &context.process;
        if moment.time.is_finite() {
            return process.belief_at(self.job, moment).await;
        }
        let last = process.belief_at(self.job, Moment::at(process.end_of_evidence())).await?;
        let (limit, classes) = limiting_distribution::of_belief(self.job, process.network(), &last).await?;
        if classes > 1 {
            self.remark(format!(
                "The long run depends on the start: there are {} closed classes, sets of states that are never left.",
                count(classes as f64)
            ));
        }
        Ok(Rc::new(limit))
    }

    async fn at_times(
        &self,
        context: &Context,
        basic: &Basic,
        table: Option<&Factor>,
        times: &[Moment],
    ) -> Result<Vec<f64>, Failure> {
        let process = &context.process;
        let end = Moment::at(process.end_of_evidence());
        let read = |Belief { joint, held, log_likelihood }: Belief| {
            let Some(table) = table else { return log_likelihood + 0.0 };
            let mut table = table.given(|variable| held[variable]);
            let mean = table.mean_under(&joint, &joint.values);
            if basic.kind != Kind::StandardDeviation {
                return mean;
            }
            table.values.iter_mut().for_each(|value| *value = (*value - mean).powi(2));
            table.mean_under(&joint, &joint.values).sqrt()
        };
        // The log-likelihood changes no more once the evidence has ended.
        let is_final = |time: Moment| table.is_none() && (basic.task == Task::Smooth || time.follows(end.time));
        let times: Vec<Moment> = times.iter().map(|&time| if is_final(time) { end } else { time }).collect();
        let key = |place: usize| (times[place].time, !times[place].just_before);
        let order = order_by(times.len(), &|a, b| key(a).partial_cmp(&key(b)).expect("a time is a number"));
        let (finite, infinite) = order.split_at(order.partition_point(|&place| times[place].time.is_finite()));
        let needs_smoothing = |&place: &usize| basic.task == Task::Smooth && !times[place].follows(end.time);
        let (smoothed, filtered) = finite.split_at(finite.partition_point(needs_smoothing));

        let mut values = vec![0.0; times.len()];
        for (task, places) in [(Task::Smooth, smoothed), (Task::Filter, filtered)] {
            let moments: Vec<Moment> = places.iter().map(|&place| times[place]).collect();
            match basic.jump {
                _ if moments.is_empty() => {}
                Some(jump) if task == Task::Smooth => {
                    for (&place, flow) in
                        places.iter().zip(beliefs::smoothed_flows(self.job, process, jump, &moments).await?)
                    {
                        values[place] = flow;
                    }
                }
                _ => {
                    beliefs::for_each(self.job, process, task, &moments, &mut |index, belief| {
                        values[places[index]] = read(belief)
                    })
                    .await?
                }
            }
        }
        if let Some(&first) = infinite.first() {
            let joint = Factor {
                axes: context.all_variables(),
                values: Rc::unwrap_or_clone(self.belief_at(context, times[first]).await?),
            };
            let value = read(Belief { held: &vec![None; joint.variables.len()], joint, log_likelihood: 0.0 });
            infinite.iter().for_each(|&place| values[place] = value);
        }
        Ok(values)
    }

    /// `table` has the function that is integrated, or the rates of the jump that is counted.
    async fn over_time(
        &self,
        context: &Context,
        basic: &Basic,
        table: &Factor,
        times: &[Moment],
    ) -> Result<Vec<f64>, Failure> {
        let process = &context.process;
        let end = process.end_of_evidence();
        let counted_to = |time: &Moment| match time.time {
            f64::INFINITY => end,
            finite => {
                if time.just_before {
                    finite.next_down()
                } else {
                    finite
                }
            }
        };
        let cuts = distinct_times(times.iter().map(counted_to).filter(|&time| time > 0.0));
        let counted = basic.jump.map_or(Counted::Integral(table), Counted::Jumps);
        let totals = sufficient_statistics::up_to(self.job, process, counted, &cuts).await?;
        let is_endless = |time: &Moment| time.time.is_infinite();
        let rest =
            if times.iter().any(is_endless) { self.after_the_evidence(context, basic, table).await? } else { 0.0 };
        let total = |time: &Moment| {
            let so_far =
                cuts.binary_search_by(|cut| cut.total_cmp(&counted_to(time))).map_or(0.0, |index| totals[index]);
            so_far + if is_endless(time) { rest } else { 0.0 }
        };
        Ok(times.iter().map(total).collect())
    }

    /// What a table adds up to over all the time after the evidence.
    async fn after_the_evidence(&self, context: &Context, basic: &Basic, table: &Factor) -> Result<f64, Failure> {
        let process = &context.process;
        let axes = context.all_variables();
        let last = process.belief_at(self.job, Moment::at(process.end_of_evidence())).await?;
        let text = basic.functions.first().map_or("the jump's rate", |function| self.text(&function.span));
        let sign = match passage::total_reward(self.job, process.network(), &last, &table.broadcast(&axes)).await? {
            Total::Finite(total) => return Ok(total),
            Total::Endless { gains: true, loses: true } => {
                let limit = self.belief_at(context, Moment::at(f64::INFINITY)).await?;
                let sizes =
                    Factor { axes: table.axes.clone(), values: table.values.iter().map(|value| value.abs()).collect() };
                let mean = table.mean_under(&axes, &limit);
                if mean.abs() <= BALANCED * sizes.mean_under(&axes, &limit) {
                    return Err(bad_request(NeverSettles(text.into())));
                }
                mean.signum()
            }
            Total::Endless { gains, .. } => {
                if gains {
                    1.0
                } else {
                    -1.0
                }
            }
        };
        self.remark(format!("The total grows for ever, since the chain can keep returning to states where {text} adds to it. For the average per unit of time, ask E({text}, inf)."));
        Ok(sign * f64::INFINITY)
    }

    /// The passage from a belief to the first of the conditions, avoiding any second.
    pub async fn passage(&self, context: &Context, start: &[f64], conditions: &[Factor]) -> Result<Passage, Failure> {
        let axes = context.all_variables();
        let set = |table: &Factor| Vec::from_iter(table.broadcast(&axes).into_iter().map(|value| value > 0.0));
        let avoided = conditions.get(1).map(set);
        Passage::new(self.job, context.process.network(), start, &set(&conditions[0]), avoided.as_deref()).await
    }

    async fn of_passage(
        &self,
        context: &Context,
        basic: &Basic,
        conditions: &[Factor],
        numbers: &[Moment],
    ) -> Result<Vec<f64>, Failure> {
        let job = self.job;
        let start = context.process.belief_at(job, Moment::at(0.0)).await?;
        let mut distribution = Distribution::of(self.passage(context, &start, conditions).await?);
        drop(start);
        let mut values = vec![0.0; numbers.len()];
        // The largest comes first, since its work serves all the others.
        for place in order_by(numbers.len(), &|a, b| numbers[b].time.total_cmp(&numbers[a].time)) {
            values[place] = match basic.kind {
                Kind::MeanTime => distribution.passage.mean(job).await?,
                Kind::StandardDeviationOfTime => distribution.passage.standard_deviation(job).await?,
                Kind::QuantileOfTime => distribution.quantile(job, numbers[place].time).await?,
                _ => distribution.chance_by(job, numbers[place].time).await?,
            };
        }
        self.explain_passage(basic, &mut distribution.passage, values.contains(&f64::INFINITY)).await;
        Ok(values)
    }

    async fn explain_passage(&self, basic: &Basic, passage: &mut Passage, is_infinite: bool) {
        let target = self.text(&basic.functions[0].span);
        let remark = match (passage.is_out_of_reach(), passage.may_never) {
            (true, false) => format!("{target} holds from the start."),
            (true, true) if passage.at_once == 0.0 => match basic.functions.get(1) {
                Some(other) => format!(
                    "No path leads from the start to {target} without meeting {} first.",
                    self.text(&other.span)
                ),
                None => format!("No path leads from the start to {target}."),
            },
            (_, true) if is_infinite => {
                let chance = passage.chance(self.job).await.ok();
                let chance = chance.map(|chance| rounded(chance, 6)).filter(|text| text != "1");
                let chance = chance.map_or(String::new(), |text| format!(" The chance that it ever does is {text}."));
                format!("The chain can end up among states from which {target} never comes.{chance}")
            }
            _ if is_infinite => format!("{target} surely comes, but there is no time by which it must have."),
            _ => return,
        };
        self.remark(remark);
    }

    /// The chance of the `condition` after each number of jumps, or without one, the mean time of that jump.
    async fn of_jump_chain(
        &self,
        context: &Context,
        condition: Option<&Factor>,
        counts: &[Moment],
    ) -> Result<Vec<f64>, Failure> {
        let start = context.process.belief_at(self.job, Moment::at(0.0)).await?;
        let mut values = Vec::new();
        for jumps in counts {
            let after = jump_chain::follow(self.job, context.process.network(), &start, jumps.time).await?;
            if after.absorbed > 0.0 {
                let stays = if condition.is_some() { ", and counts as staying there" } else { "" };
                self.remark(format!(
                    "With chance {}, jump number {} never comes: the chain is in an absorbing state by then{stays}.",
                    rounded(after.absorbed, 6),
                    count(jumps.time)
                ));
            }
            values.push(
                condition.map_or(after.mean_time, |table| table.mean_under(&context.all_variables(), &after.belief)),
            );
        }
        Ok(values)
    }
}
