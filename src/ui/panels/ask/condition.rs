//! The menus of a condition in a sentence.

use std::rc::Rc;

use yew::prelude::*;

use super::sentence::Blanks;
use crate::editor::conditions::{Comparison, Condition};
use crate::editor::sentences::Sentence;
use crate::ui::widgets::{Icon, icon_button};

/// What choosing the entry at some place of a menu does.
type Choose = Box<dyn Fn(&mut Condition, usize)>;

/// A condition that the menus could not have written is shown as its formula.
pub fn view(blanks: &Rc<Blanks>, letter: char) -> Html {
    let subjects = &blanks.subjects;
    let which = if letter == 'c' { "Condition" } else { "Other condition" };
    let Some(condition) = Condition::read(blanks.sentence.blank(letter), subjects) else {
        return blanks.field_for(which, letter);
    };
    let rewrite = {
        let condition = condition.clone();
        let subjects = subjects.clone();
        Rc::new(move |sentence: &mut Sentence, change: &dyn Fn(&mut Condition)| {
            let mut condition = condition.clone();
            change(&mut condition);
            sentence.blanks.insert(letter, condition.formula(&subjects));
        })
    };
    let count = condition.comparisons.len();
    let comparison = |(place, &Comparison { subject, relation, value }): (usize, &Comparison)| {
        let label =
            |part: &str| if place == 0 { format!("{which}: {part}") } else { format!("{which}: {part} {}", place + 1) };
        let menu = |part: &str, words: Vec<String>, chosen: usize, change: Choose| {
            let rewrite = rewrite.clone();
            blanks.menu(&label(part), words, Some(chosen), move |sentence, choice| {
                rewrite(sentence, &|condition| change(condition, choice))
            })
        };
        let own = &subjects[subject];
        let all = subjects.clone();
        let rewrite = rewrite.clone();
        let remove =
            blanks.on(move |sentence, _| rewrite(sentence, &|condition| _ = condition.comparisons.remove(place)));
        html! {
            <>
                if place > 0 {
                    { menu("joint", vec!["or".into(), "and".into()], condition.needs_all.into(), Box::new(|condition, choice| condition.needs_all = choice == 1)) }
                }
                { menu("subject", subjects.iter().map(|other| other.label.clone()).collect(), subject, Box::new(move |condition, choice| {
                    condition.comparisons[place] = Comparison::usual(&all, choice);
                })) }
                { menu("relation", own.relations().iter().map(|(_, words)| (*words).into()).collect(), relation, Box::new(move |condition, choice| {
                    condition.comparisons[place].relation = choice;
                })) }
                { menu("value", own.values.iter().map(|(_, words)| words.clone()).collect(), value, Box::new(move |condition, choice| {
                    condition.comparisons[place].value = choice;
                })) }
                if place > 0 { { icon_button(Icon::Minus, label("remove"), remove) } }
            </>
        }
    };
    // The next part is most likely about a variable that has not been named.
    let is_named = |subject: usize| condition.comparisons.iter().any(|own| own.subject == subject);
    let next = Comparison::usual(subjects, (0..subjects.len()).find(|&subject| !is_named(subject)).unwrap_or(0));
    let extend = rewrite.clone();
    let add = blanks.on(move |sentence, _| {
        extend(sentence, &|condition| {
            condition.needs_all &= count > 1 || condition.comparisons[0].subject != next.subject;
            condition.comparisons.push(next);
        });
    });
    html! { <>{ for condition.comparisons.iter().enumerate().map(comparison) }{ icon_button(Icon::Plus, format!("{which}: add “and” or “or”"), add) }</> }
}
