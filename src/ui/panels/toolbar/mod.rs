//! The bar between the model and its results: time, methods, and which results to show.

mod divider;
mod methods;
mod notes;
mod playback;
mod report;
mod tabs;

use divider::Divider;
use methods::Methods;
pub use methods::{MethodList, MethodsProps};
pub use notes::{Notes, run_button};
use playback::Playback;
pub use playback::use_playing;
use tabs::Tabs;
use yew::prelude::*;

use crate::app::scene::Scene;
use crate::app::state::{Panel, Tab};
use crate::editor::embedding::Part;
use crate::editor::{Action, Lock};
use crate::inference::Task;
use crate::ui::hooks::store::{use_embedding, use_store};
use crate::ui::widgets::switch;

#[derive(PartialEq, Properties)]
pub struct ToolbarProps {
    pub scene: Scene,
    pub panel: Panel,
    pub is_playing: bool,
}

#[component]
pub fn Toolbar(ToolbarProps { scene, panel, is_playing }: &ToolbarProps) -> Html {
    let store = use_store();
    let embedding = use_embedding();
    let tasks = [(Task::Filter, "filter"), (Task::Smooth, "smooth")];
    let set_task = store.on(|store, task| _ = store.edit(Action::SetTask(task)));
    let tab = panel.tab();
    let has_tabs = embedding.shows(Part::Curves);
    html! {
        <div class="transport">
            if has_tabs && (embedding.shows(Part::Network) || embedding.shows(Part::Matrices)) {
                <Divider />
            }
            <Playback
                playhead={scene.playhead}
                horizon={scene.scenario().horizon()}
                unit={scene.scenario().time_unit().to_owned()}
                is_playing={*is_playing}
            />
            // Answers and fits are exact, whichever methods are drawn, and the settings have a list of their own.
            if matches!(tab, Tab::Curves | Tab::Methods) && *panel != Panel::Settings {
                <Methods document={scene.document.clone()} results={scene.results.clone()} />
            }
            <div class="switches">
                if tab != Tab::Data && !embedding.locks(Lock::Task) {
                    <span title="Filtering uses the evidence so far. Smoothing uses all of it, the future included.">
                        { switch("Task", &tasks, scene.document.view.task, set_task) }
                    </span>
                }
                if has_tabs { <Tabs shown={tab} /> }
            </div>
        </div>
    }
}
