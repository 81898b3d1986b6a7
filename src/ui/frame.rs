use gloo_render::request_animation_frame;
use gloo_timers::callback::Timeout;
use yew::prelude::*;

/// A hidden tab gets no frames, but must still go on.
const LONGEST_WAIT_MS: u32 = 100;

/// Asks for the component to be drawn with the next frame, unless something else has drawn it by then.
///
/// During a drag that makes one drawing for each frame, rather than one for each answer and one for each move.
#[hook]
pub fn use_next_frame() -> Callback<()> {
    let (pending, redraw) = (use_mut_ref(|| None), use_force_update());
    pending.take();
    Callback::from(move |()| {
        pending.borrow_mut().get_or_insert_with(|| {
            let (on_frame, on_time) = (redraw.clone(), redraw.clone());
            let frame = request_animation_frame(move |_| on_frame.force_update());
            (frame, Timeout::new(LONGEST_WAIT_MS, move || on_time.force_update()))
        });
    })
}
