use super::FROZEN;
use crate::lessons::authoring::TEMPLATE;
use crate::lessons::{BUILT_IN, Lesson, Record, Score};

#[test]
fn a_shown_step_is_done_and_earns_its_point_only_when_solved() {
    let lesson = Lesson::read(TEMPLATE, 0).unwrap();
    let mut record = Record::default();
    let mut after = |step: usize, was_shown| {
        record.mark("a.md", &lesson.steps[step], was_shown);
        record = Record::read(&record.to_string());
        assert_eq!(record.score("b.md", &lesson).done, 0);
        let Score { done, right, .. } = record.score("a.md", &lesson);
        (done, right)
    };
    assert_eq!([after(0, true), after(1, false), after(1, true), after(0, false)], [(1, 0), (2, 1), (2, 1), (2, 2)]);
}

#[test]
fn the_longest_record_fits_scorms_suspend_data() {
    let steps: String = (0..50).map(|step| format!("## {} {step}\n", "A long title ".repeat(20))).collect();
    let lesson = Lesson::read(&format!("---\nformat: ctbn-lesson\nversion: 1\n---\n# Long\n{steps}"), 0).unwrap();
    let mut record = Record::default();
    record.offer_seed(u32::MAX);
    for step in &lesson.steps {
        record.mark("", step, true);
        record.set_bookmark("", "", step);
    }
    assert!(record.to_string().len() <= 4096);
    assert_eq!(record.score("", &lesson).share(), 1.0);
}

#[test]
fn the_frozen_record_keeps_its_meaning() {
    let record = Record::read(include_str!("../../../tests/frozen/solved-2.txt"));
    let lesson = Lesson::read(FROZEN, 0).unwrap();
    let Score { done, right, .. } = record.score("week-3.md", &lesson);
    assert_eq!((record.seed(), done, right), (Some(1234), 2, 1));
    assert_eq!(record.bookmark("one", "week-3.md", &lesson).as_deref(), Some("a-number"));
    assert_eq!(
        record.bookmark("two", "rates", &Lesson::read(BUILT_IN[0].1, 0).unwrap()).as_deref(),
        Some("queues/balance")
    );
}
