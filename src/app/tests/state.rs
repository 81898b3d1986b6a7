//! The selection and the playhead follow the document.

use super::*;
use crate::app::scrub::Scrub;
use crate::app::state::{Selection, State};
use crate::editor::{Action, Gesture};

fn edit(state: &mut State, action: Action) {
    let before = state.editor.document().clone();
    state.editor.apply(action, Gesture::begin()).unwrap();
    state.follow_change_from(&before);
}

#[test]
fn the_inspected_variable_is_found_again_when_an_earlier_one_is_removed() {
    let mut state = State::new(paper(), None);
    state.select(Selection::Variables(vec![1]));
    edit(&mut state, Action::RemoveVariables(vec![0]));
    assert_eq!(state.editor.document().scenario.variables()[state.inspected].name, "B");
    assert_eq!(state.selection, Selection::Nothing);
}

#[test]
fn a_playhead_at_the_end_moves_with_the_horizon_and_any_other_stays() {
    let mut state = State::new(paper(), None);
    edit(&mut state, Action::SetHorizon(3.0));
    assert_eq!(state.playhead, 3.0);
    state.seek(0.5);
    edit(&mut state, Action::SetHorizon(4.0));
    assert_eq!(state.playhead, 0.5);
}

#[test]
fn a_saved_file_opens_on_the_variable_and_time_that_were_showing() {
    let mut state = State::new(paper(), None);
    state.select(Selection::Variables(vec![1]));
    state.seek_exactly(0.123_456);
    let reopened = State::new(state.file_document(), None);
    assert_eq!((reopened.inspected, reopened.playhead), (1, 0.123_456));
}

#[test]
fn a_dragged_rate_moves_by_ratios_and_a_probability_stays_in_range() {
    assert_eq!([120.0, -240.0].map(|pixels| Scrub::Rate(3.0).dragged_by(pixels)), [30.0, 0.03]);
    assert_eq!([-50.0, 120.0].map(|pixels| Scrub::Rate(0.0).dragged_by(pixels)), [0.0, 0.1]);
    assert_eq!([-500.0, 20.0, 500.0].map(|pixels| Scrub::Probability(0.5).dragged_by(pixels)), [0.0, 0.6, 1.0]);
}
