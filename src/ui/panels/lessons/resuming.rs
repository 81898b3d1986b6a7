//! Coming back to a lesson as it was left: on the same step, with the same draws.

use std::rc::Rc;

use yew::prelude::*;

use super::loading::Loaded;
use super::progress::Progress;
use crate::formats::fingerprint;
use crate::lessons::place;
use crate::ui::hooks::store::use_store;

/// Puts the seed on record as soon as a lesson has drawn with it, so that a reload draws the same.
#[hook]
pub fn use_lasting_seed(key: &AttrValue, loaded: &Loaded, progress: &Rc<Progress>) {
    let progress = progress.clone();
    let key = key.clone();
    use_effect_with(loaded.lesson().filter(|lesson| lesson.draws), move |lesson| {
        lesson.iter().for_each(|lesson| progress.change(&key, lesson, &|_| ()));
    });
}

/// Has an embed go on where it was left. Returns whether it is on its way there.
#[hook]
pub fn use_bookmark(place: &AttrValue, key: &AttrValue, loaded: &Loaded, progress: &Rc<Progress>) -> bool {
    let store = use_store();
    let first = use_memo((), |()| place.clone());
    let embed = use_memo((), |()| fingerprint(place.as_bytes()));
    let has_arrived = use_mut_ref(|| false);
    let lesson = loaded.lesson().filter(|_| store.state().is_embed());
    let (name, slug) = place::split(place);
    let marked = lesson.as_ref().filter(|_| !*has_arrived.borrow() && *first == *place).and_then(|lesson| {
        let marked = progress.record().bookmark(&embed, key, lesson)?;
        // A page that embeds one step speaks of that lesson, however far the student went.
        let whole = if marked.contains('/') { slug.is_empty().then_some(marked)? } else { format!("{name}/{marked}") };
        (whole != **place).then_some(whole)
    });
    let is_resuming = marked.is_some();
    let index = lesson.as_ref().and_then(|lesson| lesson.step_named(slug)).unwrap_or(0);
    let (progress, key) = (progress.clone(), key.clone());
    use_effect_with((lesson, index, marked), move |(lesson, index, marked)| {
        let Some(lesson) = lesson else { return };
        has_arrived.replace(true);
        match marked {
            Some(place) => store.update(|state| state.lesson = Some(place.as_str().into())),
            None => progress.change(&key, lesson, &|record| record.set_bookmark(&embed, &key, &lesson.steps[*index])),
        }
    });
    is_resuming
}
