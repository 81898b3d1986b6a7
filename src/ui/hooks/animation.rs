//! Playing something once, for those who want motion.

use std::cell::Cell;

use yew::prelude::*;

use super::frame::on_next_frame;
use crate::web::dom::prefers_reduced_motion;

/// Rises from 0 to 1 in so many milliseconds, and again for each new `subject`. With reduced motion it is 1 at once.
#[hook]
pub fn use_animation<T: PartialEq + 'static>(subject: T, milliseconds: f64) -> f64 {
    let redraw = use_force_update();
    let playing =
        use_memo(subject, |_| Playing { start: None.into(), progress: f64::from(prefers_reduced_motion()).into() });
    let progress = playing.progress.get();
    use_effect(move || {
        let advance = move |now: f64| {
            let start = playing.start.get().unwrap_or(now);
            playing.start.set(Some(start));
            playing.progress.set(((now - start) / milliseconds).min(1.0));
            redraw.force_update();
        };
        let frame = (progress < 1.0).then(|| on_next_frame(advance));
        move || drop(frame)
    });
    progress
}

struct Playing {
    /// The time of its first frame.
    start: Cell<Option<f64>>,
    progress: Cell<f64>,
}
