//! Tables of time and jumps, of the joint and of the long run, about two variables of the user's choice.

mod limit;
mod pair;
mod statistics;

pub use limit::LongRun;
use pair::Together;
use statistics::TimeAndJumps;
use yew::prelude::*;

use crate::app::scene::Scene;
use crate::figures::palette::state_style;
use crate::model::{Scenario, Variable, arcs};
use crate::ui::hooks::scene::SceneProps;
use crate::ui::hooks::store::use_store;
use crate::ui::widgets::{Select, variable_options};

#[derive(PartialEq, Properties)]
pub struct CardProps {
    pub scene: Scene,
    pub variables: Vec<usize>,
}

#[component]
pub fn Summaries(SceneProps { scene }: &SceneProps) -> Html {
    let store = use_store();
    let scenario = scene.scenario();
    let chosen = use_state(|| [Some(store.state().inspected), None]);
    let count = scenario.variables().len();
    let first = chosen[0].filter(|&first| first < count).unwrap_or(0);
    let second = chosen[1].filter(|&second| second < count && second != first).or_else(|| partner(scenario, first));
    let variables = Vec::from_iter([first].into_iter().chain(second));
    let select = |label: &'static str, place: usize| {
        let chosen = chosen.setter();
        let mut pair = [Some(first), second];
        pair.swap(0, place);
        let choose = move |variable: Option<usize>| {
            // Choosing the other of the two swaps them.
            let mut next = [variable, if variable == pair[1] { pair[0] } else { pair[1] }];
            next.swap(0, place);
            chosen.set(next);
        };
        html! { <Select {label} options={variable_options(scenario, |_| true)} chosen={pair[0]} {choose} /> }
    };
    html! {
        <section class="summaries" aria-label="Time, jumps and pairs">
            if count == 0 {
                <p class="empty">{ "Add a variable to ask about" }</p>
            } else {
                <div class="controls">
                    <span>{ "Exact answers about" }</span>
                    { select("First variable to ask about", 0) }
                    if second.is_some() {
                        <span>{ "and" }</span>
                        { select("Second variable to ask about", 1) }
                    }
                </div>
                <TimeAndJumps scene={scene.clone()} variables={variables.clone()} />
                if second.is_some() { <Together scene={scene.clone()} variables={variables.clone()} /> }
                <LongRun scene={scene.clone()} {variables} />
            }
        </section>
    }
}

/// A parent or a child if there is one, since those are the least independent.
fn partner(scenario: &Scenario, variable: usize) -> Option<usize> {
    let touching = arcs(scenario.variables()).filter(|arc| arc.0 == variable || arc.1 == variable);
    let neighbours = touching.map(|(parent, child)| parent + child - variable);
    neighbours.chain(0..scenario.variables().len()).find(|&other| other != variable)
}

fn state_name(variable: &Variable, state: usize) -> Html {
    let name = variable.states[state].clone();
    html! { <span class="state" title={name.clone()} ~style={state_style(state, variable.states.len())}>{ name }</span> }
}

/// A bar in a state's colour, over a paler one that spans `range`. The number beside it says the same.
fn meter(variable: &Variable, state: usize, share: f64, [least, most]: [f64; 2]) -> Html {
    let colour = state_style(state, variable.states.len());
    html! { <span class="meter" ~style={format!("{colour};--share:{share:.4};--least:{least:.4};--most:{most:.4}")} /> }
}
