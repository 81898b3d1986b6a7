//! Works out a question's arithmetic, and hands each basic question to the exact queries or to sampling.

use std::cell::{Cell, RefCell};

use super::context::Context;
use super::inquiry::Sampling;
use super::table::tabulate;
use super::{Basic, Call, Change, Kind, Query, Question, Term};
use crate::formula::{Inputs, Quantity, Span, is_true};
use crate::inference::interface::failure::Cause;
use crate::inference::linalg::factor::Factor;
use crate::inference::queries::graph::count_states;
use crate::inference::{Failure, FailureKind, Job, Moment};
use crate::model::limits;
use crate::wording::number;

#[derive(Debug, thiserror::Error)]
pub enum BadArgument {
    #[error("\"{0}\" comes to {value}, but a time lies between 0 and {most}, or is inf", most = number(limits::MAGNITUDE), value = spoken(*.1))]
    Time(String, f64),
    #[error("\"{0}\" comes to {value}, but a chance lies between 0 and 1", value = spoken(*.1))]
    Chance(String, f64),
    #[error("\"{0}\" comes to {value}, but a number of jumps is a whole number, 0 or more", value = spoken(*.1))]
    Count(String, f64),
    #[error("\"{0}\" must name exactly one state to start in")]
    Start(String),
    #[error("\"{0}\" is itself an estimate, so it cannot be an argument of another")]
    Estimated(String),
}

fn spoken(value: f64) -> String {
    if value.is_nan() { "no number at all".into() } else { number(value) }
}

pub fn bad_request(cause: impl Cause) -> Failure {
    Failure::new(FailureKind::BadRequest, cause)
}

/// An exact value, or an estimate with its 95% band.
#[derive(Clone, Copy)]
pub struct Value {
    pub number: f64,
    pub band: Option<[f64; 2]>,
}

impl From<f64> for Value {
    fn from(number: f64) -> Self {
        Self { number, band: None }
    }
}

/// A function of the state, with all else in it worked out.
pub struct Function<'a> {
    pub term: &'a Term,
    parameters: Vec<f64>,
    /// The answer to each of the term's calls.
    answers: Vec<f64>,
}

impl Function<'_> {
    pub fn value(&self, states: &[usize]) -> f64 {
        let quantities = |quantity: &Quantity| self.answers[self.term.index_of(quantity)];
        self.term.expression.evaluate(&Inputs { states, quantities: &quantities, ..Inputs::of(&self.parameters) })
    }

    async fn tabulate(&self, job: &Job, context: &Context) -> Factor {
        let quantities = |quantity: &Quantity| self.answers[self.term.index_of(quantity)];
        let inputs = Inputs { quantities: &quantities, ..Inputs::of(&self.parameters) };
        tabulate(job, context.process.network(), &self.term.expression, &inputs).await
    }
}

impl Term {
    fn index_of(&self, quantity: &Quantity) -> usize {
        self.calls.partition_point(|call| call.span.start < self.span.start + quantity.span.start)
    }

    /// Its value from the answers to its calls, or else the first call that it needs and that has none.
    fn value(&self, parameters: &[f64], answer: &dyn Fn(usize) -> Option<f64>) -> Result<f64, usize> {
        let missing = Cell::new(None);
        let quantities = |quantity: &Quantity| {
            let index = self.index_of(quantity);
            answer(index).unwrap_or_else(|| {
                missing.set(missing.get().or(Some(index)));
                f64::NAN
            })
        };
        let value = self.expression.evaluate(&Inputs { quantities: &quantities, ..Inputs::of(parameters) });
        missing.get().map_or(Ok(value), Err)
    }

    /// Like [`Self::value`]. Each estimate in turn is moved to the ends of its band, and what that does is added up.
    fn banded_value(&self, parameters: &[f64], answers: &[Option<Value>]) -> Result<Value, usize> {
        let mut value = Value::from(self.value(parameters, &|index| Some(answers[index]?.number))?);
        for (moved, band) in answers.iter().enumerate().filter_map(|(index, answer)| Some((index, (*answer)?.band?))) {
            let at = |end: f64| {
                self.value(parameters, &|index| if index == moved { Some(end) } else { Some(answers[index]?.number) })
            };
            let [one, other] =
                [at(band[0])?, at(band[1])?].map(|end| if end == value.number { 0.0 } else { end - value.number });
            let [low, high] = value.band.unwrap_or([value.number; 2]);
            value.band = Some([low + one.min(other).min(0.0), high + one.max(other).max(0.0)]);
        }
        Ok(value)
    }
}

pub struct Evaluator<'a> {
    pub job: &'a Job,
    pub question: &'a Question,
    /// If this is set, every basic question is estimated from runs.
    pub sampling: Option<Sampling>,
    /// What there is to say of the answer, such as why it is infinite.
    pub remarks: RefCell<Vec<String>>,
}

impl<'a> Evaluator<'a> {
    pub fn new(job: &'a Job, question: &'a Question, sampling: Option<Sampling>) -> Self {
        Self { job, question, sampling, remarks: RefCell::default() }
    }

    pub fn text(&self, span: &Span) -> &'a str {
        &self.question.text[span.clone()]
    }

    pub fn remark(&self, remark: String) {
        const MAX_REMARKS: usize = 4;
        let mut remarks = self.remarks.borrow_mut();
        if remarks.len() < MAX_REMARKS && !remarks.contains(&remark) {
            remarks.push(remark);
        }
    }

    /// A term's value at each value of the free time. Only the calls that a time needs are answered for it.
    pub async fn term(&self, context: &Context, term: &'a Term, times: &[Moment]) -> Result<Vec<Value>, Failure> {
        let mut answers = vec![vec![None; term.calls.len()]; times.len()];
        let mut parameters = context.values(0.0);
        loop {
            let mut values = Vec::new();
            for (time, answers) in times.iter().zip(&answers) {
                parameters[context.scenario().parameters().len()] = time.time;
                values.push(term.banded_value(&parameters, answers));
                self.job.spend(10 * term.span.len()).await;
            }
            let Some(index) = values.iter().filter_map(|value| value.err()).min() else {
                return Ok(values.into_iter().flatten().collect());
            };
            let waiting: Vec<usize> = (0..times.len()).filter(|&place| values[place].err() == Some(index)).collect();
            let moments: Vec<Moment> = waiting.iter().map(|&place| times[place]).collect();
            let call = Box::pin(self.call(context, &term.calls[index], &moments));
            for (place, value) in waiting.into_iter().zip(self.job.part(index, term.calls.len(), call).await?) {
                answers[place][index] = Some(value);
            }
        }
    }

    /// A call's answers. Times share their work, unless they change more than the time that is asked about.
    async fn call(&self, context: &Context, call: &'a Call, times: &[Moment]) -> Result<Vec<Value>, Failure> {
        let have_free_time = |terms: Vec<&Term>| terms.iter().any(|term| term.has_free_time);
        if !have_free_time(call.query.terms()) {
            return Ok(vec![self.query(context, &call.query, &times[..1]).await?[0]; times.len()]);
        }
        let together = if have_free_time(call.query.settings()) { 1 } else { times.len() };
        let mut values = Vec::new();
        for (index, share) in times.chunks(together).enumerate() {
            values.extend(self.job.part(index, times.len() / together, self.query(context, &call.query, share)).await?);
        }
        Ok(values)
    }

    async fn query(&self, context: &Context, query: &'a Query, times: &[Moment]) -> Result<Vec<Value>, Failure> {
        match query {
            Query::Basic(basic) => self.basic(context, basic, times).await,
            Query::With { question, .. } | Query::Since { question, .. } => {
                Box::pin(self.term(&self.enter(context, query, times[0]).await?, question, times)).await
            }
        }
    }

    pub async fn basic(&self, context: &Context, basic: &'a Basic, times: &[Moment]) -> Result<Vec<Value>, Failure> {
        let functions = self.functions(context, basic, times[0]).await?;
        let numbers = self.numbers_of(context, basic, times).await?;
        let Some(sampling) = self.sampling else {
            let tables = self.tables(context, basic, &functions).await?;
            return Ok(self.exactly(context, basic, &tables, &numbers).await?.into_iter().map(Value::from).collect());
        };
        let mut values = Vec::new();
        for number in numbers {
            values.push(self.estimate(context, basic, &functions, number, sampling).await?);
        }
        Ok(values)
    }

    /// The question's first basic call, and what that is asked of.
    pub async fn subject(
        &self,
        mut context: Context,
        time: Moment,
    ) -> Result<Option<(Context, &'a Call, &'a Basic)>, Failure> {
        let mut term = &self.question.root;
        while let Some(call) = term.calls.first() {
            match &call.query {
                Query::Basic(basic) => return Ok(Some((context, call, basic))),
                Query::With { question, .. } | Query::Since { question, .. } => term = question,
            }
            context = self.enter(&context, &call.query, time).await?;
        }
        Ok(None)
    }

    /// What the question within a `with` or a `since` is asked of.
    async fn enter(&self, outer: &Context, query: &'a Query, time: Moment) -> Result<Context, Failure> {
        let changes = match query {
            Query::Basic(_) => &[][..],
            Query::With { changes, .. } => changes,
            Query::Since { time: term, .. } => {
                let since = self.times(outer, term, &[time]).await?[0];
                let mut inner = outer.restarted();
                match self.sampling {
                    Some(sampling) => inner.runs = Some(self.runs_from(outer, since.time, sampling).await?.into()),
                    None => inner.process.start = Some(self.belief_at(outer, since).await?),
                }
                return Ok(inner);
            }
        };
        let mut inner = outer.clone();
        let mut values = Vec::new();
        for change in changes {
            match change {
                Change::Parameter(index, term) => values.push((*index, self.numbers(outer, term, &[time]).await?[0])),
                Change::Start(variable, term) => {
                    let table = self.function(outer, term, time).await?.tabulate(self.job, outer).await;
                    let states: Vec<usize> =
                        (0..table.values.len()).filter(|&state| is_true(table.values[state])).collect();
                    let [state] = states[..] else {
                        return Err(bad_request(BadArgument::Start(self.text(&term.span).into())));
                    };
                    inner.set_start(*variable, state);
                }
            }
        }
        inner.set_parameters(&values)?;
        self.job
            .spend(20 * outer.scenario().variables().iter().map(|variable| variable.rate_count()).sum::<usize>())
            .await;
        Ok(inner)
    }

    async fn numbers(&self, context: &Context, term: &'a Term, times: &[Moment]) -> Result<Vec<f64>, Failure> {
        let values = Box::pin(self.term(context, term, times)).await?;
        self.without_bands(&values, &term.span)
    }

    fn without_bands(&self, values: &[Value], span: &Span) -> Result<Vec<f64>, Failure> {
        if values.iter().any(|value| value.band.is_some()) {
            return Err(bad_request(BadArgument::Estimated(self.text(span).into())));
        }
        Ok(values.iter().map(|value| value.number).collect())
    }

    /// A term as a time. Where that follows a free time that lies just before some evidence, so does it.
    async fn times(&self, context: &Context, term: &'a Term, times: &[Moment]) -> Result<Vec<Moment>, Failure> {
        let moment = |(time, free): (f64, &Moment)| match time {
            0.0..=limits::MAGNITUDE | f64::INFINITY => {
                Ok(Moment { time: time + 0.0, just_before: term.has_free_time && free.just_before })
            }
            _ => Err(bad_request(BadArgument::Time(self.text(&term.span).into(), time))),
        };
        self.numbers(context, term, times).await?.into_iter().zip(times).map(moment).collect()
    }

    /// A basic question's time, chance or count, as a moment. One that has none of these runs for ever.
    pub async fn numbers_of(
        &self,
        context: &Context,
        basic: &'a Basic,
        times: &[Moment],
    ) -> Result<Vec<Moment>, Failure> {
        let Some(term) = &basic.number else { return Ok(vec![Moment::at(f64::INFINITY); times.len()]) };
        let text = || self.text(&term.span).into();
        let check = |value: f64| match basic.kind {
            Kind::QuantileOfTime if (0.0..=1.0).contains(&value) => Ok(Moment::at(value)),
            Kind::QuantileOfTime => Err(bad_request(BadArgument::Chance(text(), value))),
            _ if value >= 0.0 && value.fract() == 0.0 => Ok(Moment::at(value)),
            _ => Err(bad_request(BadArgument::Count(text(), value))),
        };
        if matches!(basic.kind, Kind::QuantileOfTime | Kind::AfterJumps | Kind::TimeOfJump) {
            return self.numbers(context, term, times).await?.into_iter().map(check).collect();
        }
        let moments = self.times(context, term, times).await?.into_iter();
        Ok(moments.map(|moment| Moment { just_before: moment.just_before || basic.just_before, ..moment }).collect())
    }

    async fn function(&self, context: &Context, term: &'a Term, time: Moment) -> Result<Function<'a>, Failure> {
        let mut answers = Vec::new();
        for call in &term.calls {
            answers.extend(self.without_bands(&Box::pin(self.call(context, call, &[time])).await?, &call.span)?);
        }
        Ok(Function { term, parameters: context.values(time.time), answers })
    }

    pub async fn functions(
        &self,
        context: &Context,
        basic: &'a Basic,
        time: Moment,
    ) -> Result<Vec<Function<'a>>, Failure> {
        let mut functions = Vec::new();
        for term in &basic.functions {
            functions.push(self.function(context, term, time).await?);
        }
        Ok(functions)
    }

    /// A basic question's functions as tables. A condition's has only 0 and 1.
    pub async fn tables(
        &self,
        context: &Context,
        basic: &Basic,
        functions: &[Function<'_>],
    ) -> Result<Vec<Factor>, Failure> {
        count_states(context.process.network())?;
        let mut tables = Vec::new();
        for function in functions {
            let mut table = function.tabulate(self.job, context).await;
            if basic.kind.takes_conditions() {
                table.values.iter_mut().for_each(|value| *value = f64::from(is_true(*value)));
                if !table.values.contains(&1.0) {
                    self.remark(format!("{} holds in no state.", self.text(&function.term.span)));
                }
            }
            tables.push(table);
        }
        Ok(tables)
    }
}
