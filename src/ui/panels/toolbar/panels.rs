//! The choice of what the lower half shows.

use yew::prelude::*;

use crate::app::state::Panel;
use crate::ui::hooks::store::use_store;
use crate::ui::widgets::{Icon, Popover, icon};

const EVERYDAY: [(Panel, &str); 4] =
    [(Panel::Curves, "Curves"), (Panel::Ask, "Ask"), (Panel::Evidence, "Data"), (Panel::Compare, "Compare")];
const DEEPER: [(Panel, &str, &str); 2] = [
    (Panel::Hood, "Under the hood", "The joint matrix, and each algorithm step by step"),
    (Panel::Bounds, "Bounds", "Why the factored filter's error cannot grow for ever"),
];

#[derive(PartialEq, Properties)]
pub struct PanelsProps {
    pub shown: Panel,
}

#[component]
pub fn Panels(&PanelsProps { shown }: &PanelsProps) -> Html {
    let show = use_store().on(|store, panel| {
        store.update(|state| {
            state.panel = if panel == Panel::Evidence && state.data.is_some() { Panel::Subjects } else { panel }
        });
    });
    let shown = if shown == Panel::Subjects { Panel::Evidence } else { shown };
    let deeper = DEEPER.iter().find(|(panel, ..)| *panel == shown).map(|&(_, name, _)| name);
    let choose = show.clone();
    let list = move |close: Callback<()>| {
        let entry = |(panel, name, summary): (Panel, &'static str, &str)| {
            let choose = choose.clone();
            let close = close.clone();
            let onclick = move |_| {
                choose.emit(panel);
                close.emit(());
            };
            html! { <div><button {onclick}>{ name }</button><p>{ summary }</p></div> }
        };
        DEEPER.into_iter().map(entry).collect::<Html>()
    };
    html! {
        <div class="switch" role="group" aria-label="Results">
            for (panel, name) in EVERYDAY {
                <button aria-pressed={(panel == shown).to_string()} onclick={show.reform(move |_| panel)}>
                    { name }
                </button>
            }
            <Popover
                class={classes!("more-views", deeper.map(|_| "chosen"))}
                label={deeper.map_or("More views".into(), |name| format!("{name}, and more views"))}
                button={html! { <>{ deeper.unwrap_or("More") }{ icon(Icon::Down) }</> }}
                content={list}
            />
        </div>
    }
}
