//! Which steps the student has solved. Those of the built-in lessons are kept between visits.

use std::rc::Rc;

use yew::prelude::*;

use crate::lessons::{BUILT_IN, Step, place};
use crate::web::storage::Slot;

/// The places of the steps.
pub type Progress = Rc<Vec<String>>;

pub fn is_solved(progress: &Progress, lesson: &str, step: &Step) -> bool {
    step.slugs().any(|slug| progress.contains(&format!("{lesson}/{slug}")))
}

fn stored() -> Vec<String> {
    Slot::Solved.read().unwrap_or_default().split_whitespace().map(String::from).collect()
}

/// Also returns a callback that adds a place.
#[hook]
pub fn use_progress() -> (Progress, Callback<String>) {
    let progress = use_state(|| Rc::new(stored()));
    let known = progress.clone();
    let solve = Callback::from(move |place: String| {
        // Another tab may have added to the list since it was read.
        let mut all = stored();
        if BUILT_IN.iter().any(|(name, _)| *name == place::split(&place).0) && !all.contains(&place) {
            all.push(place.clone());
            Slot::Solved.write(&all.join(" "));
        }
        if !known.contains(&place) {
            known.set(Rc::new([&known[..], &[place]].concat()));
        }
    });
    ((*progress).clone(), solve)
}
