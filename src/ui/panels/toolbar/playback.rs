use yew::prelude::*;

use crate::editor::{Action, Permission};
use crate::formats::number;
use crate::split::deferred;
use crate::ui::hooks::frame::on_next_frame;
use crate::ui::hooks::store::{Store, use_embedding, use_store};
use crate::ui::widgets::{Field, Icon, icon_button};
use crate::wording;

const SWEEP_MS: f64 = 8000.0;
/// After a longer gap, such as in a hidden tab, play goes on from where it was.
const MAX_FRAME_MS: f64 = 100.0;

#[derive(PartialEq, Properties)]
pub struct PlaybackProps {
    pub playhead: f64,
    pub horizon: f64,
    pub unit: AttrValue,
    pub is_playing: bool,
}

#[component]
pub fn Playback(&PlaybackProps { playhead, horizon, ref unit, is_playing }: &PlaybackProps) -> Html {
    let store = use_store();
    let read_only = !use_embedding().permission.allows(Permission::Everything);
    let toggle = store.on(move |store, _| {
        store.update(|state| {
            state.is_playing = !is_playing;
            if state.playhead >= horizon {
                state.move_playhead(0.0);
            }
        });
    });
    let (picture, label) = if is_playing { (Icon::Pause, "Pause") } else { (Icon::Play, "Play") };
    let set_horizon = store.submit(|text| Ok(Action::SetHorizon(number::parse(&text)?)));
    let set_unit = store.submit(|unit| Ok(Action::SetTimeUnit(unit)));
    let seek = move |(text, gesture): (String, _)| {
        let time = number::parse(&text)?;
        if time > horizon && !read_only {
            store.try_edit(Action::SetHorizon(time), gesture)?;
            store.announce(&format!("The timeline now ends at {}.", wording::number(time)));
        }
        let horizon = store.document().scenario.horizon();
        store.seek_exactly(number::parse_time(&text, horizon)?);
        Ok(())
    };
    let seek = Callback::from(move |typed| deferred(|| seek(typed)));
    html! {
        <div class="playback">
            { icon_button(picture, label, toggle) }
            <label>
                <i>{ "t" }</i>
                { " = " }
                <Field class="now" label="Time" text={wording::number(playhead)} submit={seek} />
            </label>
            <label>
                { "of" }
                <Field label="End of the timeline" text={wording::number(horizon)} submit={set_horizon} {read_only} />
            </label>
            <Field
                class="quiet unit"
                label="Unit of time"
                placeholder="units"
                text={unit}
                submit={set_unit}
                {read_only}
            />
        </div>
    }
}

/// Moves the playhead with each frame, while the playground is playing.
#[hook]
pub fn use_playing(store: &Store) {
    let store = store.clone();
    let last_frame = use_mut_ref(|| None);
    let is_playing = store.state().is_playing;
    use_effect(move || {
        last_frame.borrow_mut().take_if(|_| !is_playing);
        let advance = move |now: f64| {
            let elapsed = last_frame.replace(Some(now)).map_or(0.0, |last| (now - last).min(MAX_FRAME_MS));
            let horizon = store.document().scenario.horizon();
            store.update(|state| {
                state.move_playhead(horizon.min(state.playhead + state.window.span * elapsed / SWEEP_MS));
                state.is_playing &= state.playhead < horizon;
            });
        };
        let frame = is_playing.then(|| on_next_frame(advance));
        move || drop(frame)
    });
}
