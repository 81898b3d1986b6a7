//! Waiting for the next frame. All that waits is done in one go, so the page is drawn once for the lot: for the
//! workers' responses, the pointer's moves and the playhead's advance.

use std::cell::RefCell;
use std::rc::{Rc, Weak};

use gloo_render::{AnimationFrame, request_animation_frame};
use gloo_timers::callback::Timeout;
use yew::prelude::*;

/// A hidden tab gets no frames, but must still go on.
const MAX_WAIT_MS: u32 = 100;

pub type FrameTask = dyn Fn(f64);

thread_local! {
    static WAITING: RefCell<Vec<Weak<FrameTask>>> = const { RefCell::new(Vec::new()) };
    static FRAME: RefCell<Option<AnimationFrame>> = const { RefCell::new(None) };
}

/// `work` gets the frame's time in milliseconds. Dropping the result calls it off.
pub fn on_next_frame(work: impl Fn(f64) + 'static) -> Rc<FrameTask> {
    let work: Rc<FrameTask> = Rc::new(work);
    enqueue(&work);
    work
}

fn enqueue(work: &Rc<FrameTask>) {
    WAITING.with_borrow_mut(|waiting| {
        if waiting.is_empty() {
            let run = |now| WAITING.take().iter().filter_map(Weak::upgrade).for_each(|work| work(now));
            FRAME.set(Some(request_animation_frame(run)));
        }
        waiting.push(Rc::downgrade(work));
    });
}

/// Asks for the component to be drawn with the next frame, unless something else has drawn it by then.
#[hook]
pub fn use_next_frame() -> Callback<()> {
    let pending = use_mut_ref(|| None);
    let redraw = use_force_update();
    pending.take();
    Callback::from(move |()| {
        pending.borrow_mut().get_or_insert_with(|| {
            let on_frame = redraw.clone();
            let on_time = redraw.clone();
            let frame = on_next_frame(move |_| on_frame.force_update());
            (frame, Timeout::new(MAX_WAIT_MS, move || on_time.force_update()))
        });
    })
}
