//! From a question's text to its terms and calls. Each fault is marked at its place in the whole text.

use super::kinds::{FORMS, Form, Given, Kind, is_named};
use super::{Basic, Call, Change, FREE_TIME, Query, Question, Term, means_any_state};
use crate::formula::names::quoted_if_awkward;
use crate::formula::{Cause, Expression, Formula, FormulaError, Meaning, Mention, Named, Scope, Span};
use crate::inference::Task;
use crate::inference::queries::beliefs::Transition;
use crate::model::{Bearer, Names};
use crate::wording::suggestion;

const MAX_NESTING: usize = 20;

impl Question {
    pub fn check(text: &str, names: &Names) -> Result<Self, FormulaError> {
        let mut checker = Checker { text, names, mentions: Vec::new(), depth: 0 };
        let root = checker.number(0..text.len())?;
        let mut mentions = checker.mentions;
        mentions.sort_by_key(|mention| mention.span.start);
        Ok(Self { text: text.into(), root, mentions })
    }
}

struct Checker<'a> {
    text: &'a str,
    names: &'a Names<'a>,
    mentions: Vec<Mention>,
    depth: usize,
}

impl Scope for Checker<'_> {
    fn meaning(&self, name: &str) -> Option<Meaning<'_>> {
        self.names.meaning(name).or_else(|| match name {
            FREE_TIME => Some(Meaning::Parameter(self.names.parameters.len())),
            _ => is_named(name).then_some(Meaning::Quantity),
        })
    }

    fn names(&self) -> Vec<&str> {
        let mut names = self.names.names();
        names.extend(FORMS.iter().map(|form| form.name));
        names
    }
}

/// A place within a part of the text, as a place in the whole.
fn within(part: &Span, place: &Span) -> Span {
    part.start + place.start..part.start + place.end
}

impl Checker<'_> {
    fn parse(&self, span: &Span) -> Result<Formula, FormulaError> {
        Formula::parse_with(&self.text[span.clone()], &is_named)
            .map_err(|error| error.cause.at(within(span, &error.span)))
    }

    /// A term that may name variables.
    fn function(&mut self, span: Span) -> Result<Term, FormulaError> {
        self.term(span, true)
    }

    fn number(&mut self, span: Span) -> Result<Term, FormulaError> {
        self.term(span, false)
    }

    fn term(&mut self, span: Span, may_name_variables: bool) -> Result<Term, FormulaError> {
        let checked = self.parse(&span)?.check(self).map_err(|error| error.cause.at(within(&span, &error.span)))?;
        let mut has_free_time = false;
        for mention in checked.mentions {
            let place = within(&span, &mention.span);
            match mention.named {
                _ if mention.is_primed => return Err(Cause::StrayPrime.at(place)),
                Named::Variable(_) if !may_name_variables => {
                    return Err(Cause::VariableAsNumber(self.text[place.clone()].into()).at(place));
                }
                Named::Parameter(index) if index == self.names.parameters.len() => has_free_time = true,
                _ => self.mentions.push(Mention { span: place, ..mention }),
            }
        }
        let mut calls = Vec::new();
        for part in checked.expression.parts() {
            let Expression::Quantity(quantity) = part else { continue };
            let arguments: Vec<Span> = quantity.arguments.iter().map(|argument| within(&span, argument)).collect();
            let call = self.call(&quantity.name, within(&span, &quantity.span), &arguments)?;
            has_free_time |= call.query.terms().iter().any(|term| term.has_free_time);
            calls.push(call);
        }
        Ok(Term { span, expression: checked.expression, calls, has_free_time })
    }

    fn call(&mut self, name: &str, span: Span, arguments: &[Span]) -> Result<Call, FormulaError> {
        let form = FORMS.iter().find(|form| form.name == name).expect("only questions are parsed as quantities");
        if self.depth == MAX_NESTING {
            return Err(Cause::QuestionsTooDeep(MAX_NESTING).at(span));
        }
        self.depth += 1;
        let query = match (form.kind, arguments) {
            (Kind::With, [changes @ .., question]) if !changes.is_empty() => {
                let changes = changes.iter().map(|change| self.change(form, change)).collect::<Result<_, _>>()?;
                Query::With { changes, question: self.number(question.clone())? }
            }
            (Kind::Since, [time, question]) => {
                Query::Since { time: self.number(time.clone())?, question: self.number(question.clone())? }
            }
            (Kind::With | Kind::Since, _) => return Err(Cause::Usage(form.usage).at(span)),
            _ => Query::Basic(self.basic(form, &span, arguments)?),
        };
        self.depth -= 1;
        Ok(Call { span, query })
    }

    fn basic(&mut self, form: &Form, span: &Span, mut arguments: &[Span]) -> Result<Basic, FormulaError> {
        let kind = form.kind;
        let mut take =
            |count: usize| arguments.split_off(..count).ok_or_else(|| Cause::Usage(form.usage).at(span.clone()));
        let functions = take(form.functions)?;
        let jump = take(if kind.names_a_jump() { 3 } else { 0 })?;
        let number = take(usize::from(kind.takes_a_number()))?;
        let mut basic = Basic {
            kind,
            functions: functions.iter().map(|function| self.function(function.clone())).collect::<Result<_, _>>()?,
            jump: if let [variable, from, to] = jump { Some(self.jump(variable, from, to)?) } else { None },
            number: number.first().map(|number| self.number(number.clone())).transpose()?,
            task: if kind.given() == Given::AllEvidence { Task::Smooth } else { Task::Filter },
            just_before: false,
        };
        for option in arguments {
            match (kind.given(), &self.text[option.clone()]) {
                (Given::EvidenceSoFar, "smooth") => basic.task = Task::Smooth,
                (Given::EvidenceSoFar, "before") => basic.just_before = true,
                _ => return Err(Cause::Usage(form.usage).at(option.clone())),
            }
        }
        Ok(basic)
    }

    /// A name as it is meant: without its quotes, or else just as it stands.
    fn name(&self, span: &Span) -> String {
        let formula = self.parse(span).ok();
        formula.as_ref().and_then(Formula::as_name).unwrap_or(&self.text[span.clone()]).into()
    }

    fn mention(&mut self, span: &Span, named: Named) {
        self.mentions.push(Mention { span: span.clone(), named, is_primed: false });
    }

    fn jump(&mut self, of: &Span, from: &Span, to: &Span) -> Result<Transition, FormulaError> {
        let name = self.name(of);
        let Some(Bearer::Variable(variable)) = self.names.find(&name) else {
            let hint = suggestion(&name, self.names.variables.iter().map(|variable| &*variable.name));
            return Err(Cause::UnknownVariable { name, hint }.at(of.clone()));
        };
        self.mention(of, Named::Variable(variable));
        if means_any_state(&self.text[from.clone()], &self.names.variables[variable].states) {
            // Without its sign, a step would look like the state that is entered.
            let step = Some(self.text[to.clone()].replace('−', "-")).filter(|step| step.starts_with(['+', '-']));
            let by = step.and_then(|step| step.parse::<i16>().ok()).filter(|&by| by != 0);
            let by =
                by.ok_or_else(|| Cause::Usage("a step with its sign after any, such as +1 or -1").at(to.clone()))?;
            return Ok(Transition { variable, from: None, by: by.into() });
        }
        let (left, entered) = (self.state(variable, from)?, self.state(variable, to)?);
        if left == entered {
            return Err(
                Cause::Usage("two different states, since a jump leaves the one for the other").at(from.start..to.end)
            );
        }
        Ok(Transition { variable, from: Some(left), by: entered as isize - left as isize })
    }

    fn state(&mut self, variable: usize, span: &Span) -> Result<usize, FormulaError> {
        let name = self.name(span);
        let own = &self.names.variables[variable];
        let Some(state) = own.states.iter().position(|state| *state == name) else {
            let hint = suggestion(&name, own.states.iter().map(String::as_str));
            return Err(Cause::UnknownState { variable: quoted_if_awkward(&own.name), name, hint }.at(span.clone()));
        };
        self.mention(span, Named::State { variable, state });
        Ok(state)
    }

    fn change(&mut self, form: &Form, span: &Span) -> Result<Change, FormulaError> {
        let misuse = || Cause::Usage(form.usage).at(span.clone());
        let [left, right] = self.parse(span)?.as_equation().ok_or_else(misuse)?.map(|side| within(span, &side));
        let name = self.name(&left);
        match self.names.find(&name) {
            Some(Bearer::Parameter(index)) => {
                self.mention(&left, Named::Parameter(index));
                Ok(Change::Parameter(index, self.number(right)?))
            }
            Some(Bearer::Variable(variable)) => {
                let condition = self.function(span.clone())?;
                let names_another =
                    |part: &Expression| matches!(part, Expression::OfState(of) if of.variable != variable);
                if condition.expression.parts().any(names_another) {
                    Err(misuse())
                } else {
                    Ok(Change::Start(variable, condition))
                }
            }
            _ => Err(Cause::UnknownName { hint: suggestion(&name, self.names.names()), name }.at(left)),
        }
    }
}
