//! The communicating classes of a small model, on its diagram and in words.

use yew::prelude::*;

use crate::figures::geometry::Arrow;
use crate::figures::state_diagram::{Layout, MAX_NAME_LENGTH, is_chain};
use crate::figures::text::shorten;
use crate::formats::Point;
use crate::model::Scenario;
use crate::questions::small_chain::{CommunicatingClass, SmallChain};

const RING: Point = Point { x: 400.0, y: 190.0 };
/// The room for each state of a chain.
const LINK: Point = Point { x: 104.0, y: 130.0 };

pub fn view(scenario: &Scenario) -> Html {
    let Ok(chain) = SmallChain::of(scenario.network()) else { return Html::default() };
    let classes = chain.classes();
    let closed = classes.iter().filter(|class| class.is_closed).count();
    let verdict = match (classes.len(), closed) {
        (1, _) => "The chain is irreducible: every state leads to every other.".into(),
        (_, 1) => "The chain is reducible. Every path ends in its one closed class.".into(),
        _ => format!(
            "The chain is reducible. A path ends in one of {closed} closed classes, so the long run depends on the start."
        ),
    };
    let describe = |(index, class): (usize, &CommunicatingClass)| {
        let states = Vec::from_iter(class.states.iter().map(|&state| &*chain.names[state])).join("; ");
        let kind = match (class.is_closed, class.states.len()) {
            (true, 1) => "absorbing",
            (true, _) => "closed, so recurrent",
            (false, _) => "left for good sooner or later, so transient",
        };
        html! { <li><b>{ format!("Class {}", index + 1) }</b>{ format!(" {{{states}}}: {kind}") }</li> }
    };
    html! {
        <section class="query-card classes" aria-label="Communicating classes">
            <h2>{ "Communicating classes" }</h2>
            <p class="faint">{ verdict }</p>
            <div class="classes-body">
                { diagram(&chain, &classes) }
                <ul>{ for classes.iter().enumerate().map(describe) }</ul>
            </div>
        </section>
    }
}

fn diagram(chain: &SmallChain, classes: &[CommunicatingClass]) -> Html {
    let states = chain.names.len();
    let class_of = |state: usize| classes.iter().position(|class| class.states.contains(&state)).unwrap_or(0);
    let jumps = Vec::from_iter(
        (0..states * states)
            .map(|place| (place / states, place % states))
            .filter(|&(from, to)| chain.rates[from][to] > 0.0),
    );
    let is_chain = is_chain(states, &jumps);
    let size = if is_chain { Point { x: LINK.x * states as f64, ..LINK } } else { RING };
    let layout = Layout::new(&chain.names, 0..states, is_chain, size);
    let arrow = |&(from, to): &(usize, usize)| {
        let (Arrow { line, head }, _) = layout.arrow(from, to, chain.rates[to][from] > 0.0);
        html! { <g class={classes!((class_of(from) != class_of(to)).then_some("leaving"))}><path class="line" d={line} /><path class="head" d={head} /></g> }
    };
    let node = |state: usize| {
        let place = layout.state(state);
        let class = class_of(state);
        let [x, y, width, height] =
            [-place.half.x, -place.half.y, 2.0 * place.half.x, 2.0 * place.half.y].map(|length| format!("{length:.1}"));
        html! {
            <g class={classes!("member", classes[class].is_closed.then_some("closed"))} transform={format!("translate({})", place.centre)}>
                <rect {x} {y} {width} {height} rx="12" />
                <text y="-1">{ shorten(&chain.names[state], MAX_NAME_LENGTH) }</text>
                <text class="badge" y="12">{ format!("class {}", class + 1) }</text>
            </g>
        }
    };
    html! {
        <svg class={classes!((!is_chain).then_some("ring"))} viewBox={format!("0 0 {} {}", size.x, size.y)} width={size.x.to_string()} height={size.y.to_string()} role="img" aria-label="The diagram. Closed classes are filled, and jumps between classes are dashed.">
            { for jumps.iter().map(arrow) }
            { for (0..states).map(node) }
        </svg>
    }
}
