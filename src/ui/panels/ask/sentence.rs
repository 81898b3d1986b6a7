//! A question's sentence, with a menu or a field in each blank.

use std::rc::Rc;

use yew::prelude::*;

use super::condition;
use crate::app::shared::Shared;
use crate::editor::conditions::Subject;
use crate::editor::rules::state_name;
use crate::editor::sentences::{
    OPERATORS, Piece, SMOOTH, Sentence, TEMPLATES, Topic, has_free_time_to_offer, has_steps, pieces, usual_jump,
};
use crate::editor::{Action, EditError, asking};
use crate::formats;
use crate::formula::names::quoted_if_awkward;
use crate::model::Scenario;
use crate::questions::{ANY_STATE, FREE_TIME, means_any_state};
use crate::ui::hooks::store::{Store, use_store};
use crate::ui::widgets::{Field, Icon, Select, icon_button, variable_options};
use crate::wording::number;

/// Of more parameters or variables, the menus list only the first so many.
const MAX_LISTED: usize = 50;
const FOR_EVER: &str = "inf";
const STEPS: [(&str, &str); 2] = [("+1", "one higher"), ("-1", "one lower")];

#[derive(PartialEq, Properties)]
pub struct SentenceProps {
    pub index: usize,
    pub sentence: Sentence,
    pub scenario: Scenario,
    pub subjects: Shared<Vec<Subject>>,
}

/// What the control in a blank needs.
pub struct Blanks {
    store: Store,
    index: usize,
    pub sentence: Sentence,
    scenario: Scenario,
    pub subjects: Shared<Vec<Subject>>,
    /// Whether the function of the state is typed, even while a menu could show it.
    types_function: UseStateHandle<bool>,
}

/// A formula, and its words in a menu.
type Choice = (String, String);

#[component]
pub fn SentenceView(&SentenceProps { index, ref sentence, ref scenario, ref subjects }: &SentenceProps) -> Html {
    let blanks = Rc::new(Blanks {
        store: use_store(),
        index,
        sentence: sentence.clone(),
        scenario: scenario.clone(),
        subjects: subjects.clone(),
        types_function: use_state_eq(|| false),
    });
    let piece = |piece| match piece {
        Piece::Text(words) => html! { if !words.trim().is_empty() { <span>{ words.trim() }</span> } },
        Piece::Blank(letter) => blanks.control(letter),
    };
    html! {
        <>
            <div class="sentence">
                { blanks.opening() }
                { for pieces(sentence.template.words).map(piece) }
                { blanks.circumstances() }
            </div>
            if sentence.template.topic != Topic::Arithmetic { { blanks.what_if() } }
        </>
    }
}

impl Blanks {
    fn action(&self, change: impl FnOnce(&mut Sentence)) -> Result<Action, EditError> {
        let mut sentence = self.sentence.clone();
        change(&mut sentence);
        asking::written(&self.store.document().scenario, self.index, &sentence.formula())
    }

    /// An event handler that changes the sentence.
    pub fn on<E>(self: &Rc<Self>, change: impl Fn(&mut Sentence, E) + 'static) -> Callback<E> {
        let this = self.clone();
        self.store.on(move |store, event| match this.action(|sentence| change(sentence, event)) {
            Ok(action) => _ = store.edit(action),
            Err(cause) => store.report("The question was not changed", cause),
        })
    }

    /// A menu whose choice, by its place, changes the sentence.
    pub fn menu(
        self: &Rc<Self>,
        label: &str,
        words: Vec<String>,
        chosen: Option<usize>,
        change: impl Fn(&mut Sentence, usize) + 'static,
    ) -> Html {
        let choose =
            self.on(move |sentence, place: Option<usize>| place.into_iter().for_each(|place| change(sentence, place)));
        let shown = chosen.map(|place| words[place].clone());
        // The stylesheet repeats `data-text` invisibly, which makes the menu as wide as its choice.
        html! { <span class="blank" data-text={shown}><Select label={label.to_owned()} options={Vec::from_iter(words.into_iter().enumerate())} {chosen} {choose} /></span> }
    }

    /// A menu of formulas for a blank. One that is not among them is shown as it is written.
    fn menu_for(self: &Rc<Self>, label: &str, letter: char, choices: Vec<Choice>) -> Html {
        self.menu_of(label, self.sentence.blank(letter), choices, move |sentence, formula| {
            _ = sentence.blanks.insert(letter, formula)
        })
    }

    fn menu_of(
        self: &Rc<Self>,
        label: &str,
        present: &str,
        mut choices: Vec<Choice>,
        change: impl Fn(&mut Sentence, String) + 'static,
    ) -> Html {
        let chosen = choices.iter().position(|(formula, _)| formula == present).unwrap_or_else(|| {
            choices.push((present.into(), present.into()));
            choices.len() - 1
        });
        let (formulas, words): (Vec<String>, Vec<String>) = choices.into_iter().unzip();
        self.menu(label, words, Some(chosen), move |sentence, place| change(sentence, formulas[place].clone()))
    }

    fn field(self: &Rc<Self>, label: &str, text: &str, change: impl Fn(&mut Sentence, String) + 'static) -> Html {
        let this = self.clone();
        let submit = self.store.submit(move |text| {
            // A decimal comma would otherwise part two arguments.
            let text = formats::number::parse(&text).map_or(text, number);
            this.action(|sentence| change(sentence, text))
        });
        html! { <Field label={label.to_owned()} text={text.to_owned()} {submit} takes_formula=true /> }
    }

    pub fn field_for(self: &Rc<Self>, label: &str, letter: char) -> Html {
        self.field(label, self.sentence.blank(letter), move |sentence, text| _ = sentence.blanks.insert(letter, text))
    }

    fn opening(self: &Rc<Self>) -> Html {
        let own = self.sentence.template;
        let has_use = |formula: &str| !formula.starts_with("loglikelihood") || !self.scenario.evidence().is_empty();
        let templates = Vec::from_iter(
            TEMPLATES.iter().filter(|other| *other == own || (other.topic == own.topic && has_use(other.formula))),
        );
        if templates.len() == 1 {
            return html! { <span>{ own.opening }</span> };
        }
        let words = templates.iter().map(|template| template.opening.into()).collect();
        let chosen = templates.iter().position(|template| *template == own);
        self.menu("What is asked", words, chosen, move |sentence, place| {
            // A time stays when it becomes the end of a span, and the other way round.
            let time = sentence.blank(if own.formula.contains("{u}") { 'u' } else { 't' }).to_owned();
            sentence.blanks.extend([('t', time.clone()), ('u', time)]);
            sentence.template = templates[place];
        })
    }

    fn control(self: &Rc<Self>, letter: char) -> Html {
        let pairs =
            |choices: &[(&str, &str)]| choices.iter().map(|&(formula, words)| (formula.into(), words.into())).collect();
        match letter {
            'c' | 'd' => condition::view(self, letter),
            'x' => self.function(),
            't' => self.time(letter, ["at time", "in the long run", "at each time t"]),
            'u' => self.time(letter, ["up to time", "over all time", "up to each time t"]),
            'g' if self.scenario.evidence().is_empty() && self.sentence.blank(letter).is_empty() => Html::default(),
            'g' => self.menu_for(
                "Given",
                letter,
                pairs(&[("", "given the evidence so far"), (SMOOTH, "given all the evidence")]),
            ),
            'X' => self.variable(),
            'b' if self.leaves_any_state() => self.menu_for("Step", letter, pairs(&STEPS)),
            'a' | 'b' => self.state(letter),
            'n' => self.field_for("Number of jumps", letter),
            'p' => self.field_for("Chance", letter),
            'o' => self.menu_for("Operation", letter, pairs(&OPERATORS)),
            _ => self.operand(letter),
        }
    }

    fn time(self: &Rc<Self>, letter: char, [at, for_ever, free]: [&str; 3]) -> Html {
        let present = self.sentence.blank(letter);
        let may_be_free = has_free_time_to_offer(&self.scenario);
        let is_typed = present != FOR_EVER && !(present == FREE_TIME && may_be_free);
        let typed = if is_typed { present.into() } else { number(self.scenario.horizon()) };
        let mut choices = vec![(typed, at.into()), (FOR_EVER.into(), for_ever.into())];
        choices.extend(may_be_free.then(|| (FREE_TIME.into(), free.into())));
        html! { <>{ self.menu_for("When", letter, choices) }if is_typed { { self.field_for("Time asked about", letter) } }</> }
    }

    fn function(self: &Rc<Self>) -> Html {
        let numbers = Vec::from_iter(self.subjects.iter().filter(|subject| subject.is_number));
        let chosen = numbers
            .iter()
            .position(|subject| subject.formula == self.sentence.blank('x'))
            .filter(|_| !*self.types_function);
        let formulas = Vec::from_iter(numbers.iter().map(|subject| subject.formula.clone()));
        let words = Vec::from_iter(numbers.iter().map(|subject| subject.label.clone()).chain(["a formula:".into()]));
        let types = self.types_function.setter();
        let menu = self.menu("Quantity", words, chosen.or(Some(formulas.len())), move |sentence, place| {
            types.set(place == formulas.len());
            sentence.blanks.extend(formulas.get(place).map(|formula| ('x', formula.clone())));
        });
        html! { <>if !numbers.is_empty() { { menu } } if chosen.is_none() { { self.field_for("Formula of the quantity", 'x') } }</> }
    }

    fn variable_index(&self, formula: &str) -> Option<usize> {
        self.scenario
            .variables()
            .iter()
            .position(|variable| variable.name == formula || quoted_if_awkward(&variable.name) == formula)
    }

    fn variable(self: &Rc<Self>) -> Html {
        let scenario = self.scenario.clone();
        let (indices, words): (Vec<usize>, Vec<String>) = variable_options(&scenario, |_| true).into_iter().unzip();
        let chosen = self.variable_index(self.sentence.blank('X')).filter(|&index| index < indices.len());
        self.menu("Variable that jumps", words, chosen, move |sentence, place| {
            sentence.blanks.extend(usual_jump(&scenario, indices[place]))
        })
    }

    fn states_of(&self, variable: usize) -> Vec<Choice> {
        self.scenario.variables()[variable].states.iter().map(|state| (state_name(state), state.clone())).collect()
    }

    fn leaves_any_state(&self) -> bool {
        self.variable_index(self.sentence.blank('X')).is_some_and(|variable| {
            means_any_state(self.sentence.blank('a'), &self.scenario.variables()[variable].states)
        })
    }

    /// To choose the jump's other state swaps the two.
    fn state(self: &Rc<Self>, letter: char) -> Html {
        let (label, other) = if letter == 'a' { ("State left", 'b') } else { ("State entered", 'a') };
        let Some(variable) = self.variable_index(self.sentence.blank('X')) else { return Html::default() };
        let states = self.states_of(variable);
        let offers_any = letter == 'a' && has_steps(&self.scenario.variables()[variable]);
        let any = offers_any.then(|| (ANY_STATE.into(), "any state".into()));
        let choices = any.into_iter().chain(states.clone()).collect();
        let was_any = self.leaves_any_state();
        self.menu_of(label, self.sentence.blank(letter), choices, move |sentence, state| {
            let other_blank = match states.iter().position(|(formula, _)| *formula == state) {
                None => Some(STEPS[0].0.into()),
                // A step gives way to the next state, or from the last to the one before.
                Some(place) if was_any => states.get(place + 1).or(states[..place].last()).map(|next| next.0.clone()),
                Some(_) => (sentence.blank(other) == state).then(|| sentence.blank(letter).into()),
            };
            sentence.blanks.insert(letter, state);
            sentence.blanks.extend(other_blank.map(|formula| (other, formula)));
        })
    }

    fn operand(self: &Rc<Self>, letter: char) -> Html {
        let present = self.sentence.blank(letter);
        let answers = self.scenario.questions()[..self.index]
            .iter()
            .zip(1..)
            .map(|(text, place)| (text.clone(), format!("answer {place}")));
        let parameters = self
            .scenario
            .parameters()
            .iter()
            .take(MAX_LISTED)
            .map(|own| (quoted_if_awkward(&own.name), own.name.clone()));
        let mut choices: Vec<Choice> = answers.chain(parameters).collect();
        let is_typed = !choices.iter().any(|(formula, _)| formula == present);
        choices.push((if is_typed { present } else { "1" }.into(), "a number:".into()));
        let which = if letter == 'l' { "First" } else { "Second" };
        html! { <>{ self.menu_for(&format!("{which} operand"), letter, choices) }if is_typed { { self.field_for(&format!("{which} number"), letter) } }</> }
    }

    /// What the question sets otherwise than the model does.
    fn circumstances(self: &Rc<Self>) -> Html {
        let change = |(place, (name, value)): (usize, &(String, String))| {
            let set = move |sentence: &mut Sentence, value: String| sentence.changes[place].1 = value;
            let remove = self.on(move |sentence, _| _ = sentence.changes.remove(place));
            html! {
                <span class="circumstance">
                    if let Some(variable) = self.variable_index(name) {
                        { format!("if {name} starts in") }{ self.menu_of(&format!("Start of {name}"), value, self.states_of(variable), set) }
                    } else {
                        { format!("if {name} =") }{ self.field(&format!("Other value of {name}"), value, set) }
                    }
                    { icon_button(Icon::Close, format!("Leave {name} as it is"), remove) }
                </span>
            }
        };
        html! {
            <>
                if let Some(time) = &self.sentence.since {
                    <span class="circumstance">
                        { "if the clock starts at" }{ self.field("Time at which the clock starts", time, |sentence, time| sentence.since = Some(time)) }
                        { icon_button(Icon::Close, "Start the clock at 0", self.on(|sentence, _| sentence.since = None)) }
                    </span>
                }
                { for self.sentence.changes.iter().enumerate().map(change) }
            </>
        }
    }

    /// A menu that adds to the [circumstances](Self::circumstances).
    fn what_if(self: &Rc<Self>) -> Html {
        let names = self.scenario.names();
        let is_changed = |name: &str| {
            self.sentence
                .changes
                .iter()
                .any(|(other, _)| *other == quoted_if_awkward(name) || names.find(other) == names.find(name))
        };
        let offer = |(name, value, words): (&String, String, &str)| {
            (!is_changed(name)).then(|| ((quoted_if_awkward(name), value), format!("{name} {words}")))
        };
        let parameters =
            names.parameters.iter().take(MAX_LISTED).map(|own| (&own.name, number(own.value), "has another value"));
        let second_state = |states: &[String]| state_name(&states[states.len().min(2) - 1]);
        let variables = names
            .variables
            .iter()
            .take(MAX_LISTED)
            .map(|own| (&own.name, second_state(&own.states), "starts elsewhere"));
        let (changes, mut words): (Vec<_>, Vec<_>) = parameters.chain(variables).filter_map(offer).unzip();
        words.extend(self.sentence.since.is_none().then(|| "the clock starts later".into()));
        let later = number(self.scenario.horizon());
        let add = self.on(move |sentence, place: Option<usize>| match place.map(|place| changes.get(place)) {
            Some(Some(change)) => sentence.changes.push(change.clone()),
            Some(None) => sentence.since = Some(later.clone()),
            None => {}
        });
        html! {
            <span class="blank optional" data-text="what if…">
                <Select label="What if" none="what if…" options={Vec::from_iter(words.into_iter().enumerate())} chosen={None::<usize>} choose={add} />
            </span>
        }
    }
}
