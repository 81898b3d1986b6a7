//! The choice of what the lower half shows.

use yew::prelude::*;

use crate::app::state::{Panel, Tab};
use crate::ui::hooks::store::use_store;
use crate::ui::widgets::switch;

const TABS: [(Tab, &str); 4] =
    [(Tab::Curves, "Curves"), (Tab::Ask, "Ask"), (Tab::Data, "Data"), (Tab::Methods, "Methods")];

#[derive(PartialEq, Properties)]
pub struct TabsProps {
    pub shown: Tab,
}

#[component]
pub fn Tabs(&TabsProps { shown }: &TabsProps) -> Html {
    let show = use_store().on(|store, tab| {
        let has_subjects = store.state().data.is_some();
        store.show(match tab {
            Tab::Curves => Panel::Curves,
            Tab::Ask => Panel::Ask,
            Tab::Data if has_subjects => Panel::Subjects,
            Tab::Data => Panel::Evidence,
            Tab::Methods => Panel::Settings,
        });
    });
    html! { <div class="tabs">{ switch("Results", &TABS, shown, show) }</div> }
}
