//! A variable's rates as a list of rules.

use yew::prelude::*;

use super::Subject;
use crate::editor::rules::rules_of;
use crate::editor::{Permission, VariableEdit};
use crate::figures::text::sentence;
use crate::formula::Formula;
use crate::model::{Rule, Variable};
use crate::ui::hooks::store::{use_embedding, use_store};
use crate::ui::widgets::{CellText, Icon, Select, icon, icon_button, use_pager};

const PER_PAGE: usize = 20;
/// The moves that are always on offer.
const MOVES: [i32; 4] = [1, -1, 2, -2];

#[derive(Clone, PartialEq, Properties)]
pub struct RulesProps {
    pub subject: Subject,
    pub numbers: std::sync::Arc<Variable>,
}

#[component]
pub fn Rules(RulesProps { subject, numbers: variable }: &RulesProps) -> Html {
    let store = use_store();
    let permission = use_embedding().permission;
    let may_edit = permission == Permission::Everything;
    let listed =
        use_memo((subject.clone(), variable.clone()), |_| rules_of(subject.scenario.variables(), subject.variable));
    let (shown, pager) = use_pager("rules", listed.as_deref().map_or(0, <[Rule]>::len), PER_PAGE, None);
    let rules = match &*listed {
        Ok(rules) => rules,
        Err(cause) => return html! { <p class="faint">{ sentence(&cause.to_string()) }</p> },
    };
    let states = &variable.states;
    // Puts a rule, or nothing, in the place of another.
    let replace = {
        let subject = subject.clone();
        let rules = rules.clone();
        store.on(move |store, (place, rule): (usize, Option<Rule>)| {
            let mut rules = rules.clone();
            rules.splice(place..rules.len().min(place + 1), rule);
            store.edit(subject.edit(VariableEdit::SetRules(rules)));
        })
    };
    let row = |place: usize| {
        let rule = &rules[place];
        let label = |what: &str| format!("{what} of rule {} of {}", place + 1, variable.name);
        let moves: Vec<i32> = MOVES.into_iter().chain(rule.by.filter(|places| !MOVES.contains(places))).collect();
        let mut targets: Vec<(usize, String)> = moves.iter().map(|&places| describe_move(places)).enumerate().collect();
        targets.extend(states.iter().enumerate().map(|(state, name)| (moves.len() + state, format!("to {name}"))));
        let target =
            rule.to.map(|state| moves.len() + state).or(moves.iter().position(|&places| Some(places) == rule.by));
        let old = rule.clone();
        let set_source = replace.reform(move |from| (place, Some(Rule { from, ..old.clone() })));
        let old = rule.clone();
        let set_target = replace.reform(move |choice: Option<usize>| {
            let to = choice.and_then(|choice| choice.checked_sub(moves.len()));
            (place, Some(Rule { to, by: choice.and_then(|choice| moves.get(choice).copied()), ..old.clone() }))
        });
        let writing = subject.clone();
        let submit = store.submit(move |text| Ok(writing.edit(VariableEdit::WriteRule(place, text))));
        let sources = Vec::from_iter(states.iter().map(|name| format!("from {name}")).enumerate());
        html! {
            <li key={place}>
                <Select label={label("Source")} none="from any" options={sources} chosen={rule.from} disabled={!may_edit} choose={set_source} />
                <Select label={label("Target")} none="to any other" options={targets} chosen={target} disabled={!may_edit} choose={set_target} />
                <span class="faint">{ "at" }</span>
                { CellText::of_rule(rule.rate.text().into()).field(label("Rate"), !permission.allows(Permission::Rates), submit) }
                if may_edit { { icon_button(Icon::Close, format!("Remove rule {}", place + 1), replace.reform(move |_| (place, None))) } }
                if let Some(caution) = rule.rate.caution() { <p class="faint">{ sentence(&caution) }</p> }
            </li>
        }
    };
    let count = rules.len();
    let new_rule = first_free_rule(rules, states.len());
    html! {
        <div class="rules">
            { pager }
            <ul>{ for shown.map(row) }</ul>
            if may_edit {
                <div class="chips">
                    <button class="add" aria-label="Add rule" onclick={replace.reform(move |_| (count, Some(new_rule.clone())))}>
                        { icon(Icon::Plus) }{ "rule" }
                    </button>
                    <span class="faint">{ "A rate can name parameters and variables, as in " }<code>{ "if(B = down, 2λ, λ)" }</code></span>
                </div>
            }
        </div>
    }
}

fn describe_move(places: i32) -> String {
    format!("{} by {}", if places < 0 { "down" } else { "up" }, places.unsigned_abs())
}

/// A rule for the first jump that has none. Its rate is 0, so it changes nothing until one is typed.
fn first_free_rule(rules: &[Rule], states: usize) -> Rule {
    let rate = Formula::parse("0").expect("a number is a formula");
    let mut jumps = (0..states * states).map(|place| (place / states, place % states));
    match jumps.find(|&(from, to)| from != to && !rules.iter().any(|rule| rule.applies_to(from, to))) {
        Some((from, to)) => Rule::between(from, to, rate),
        None => Rule::by(1, rate),
    }
}
