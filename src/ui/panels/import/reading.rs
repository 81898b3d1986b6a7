//! Reading what has arrived. It goes straight in if it leaves nothing to interpret, and otherwise gets a dialog.

use yew::prelude::*;

use super::dialog::Dialog;
use super::dismiss;
use crate::app::incoming::{Incoming, Purpose};
use crate::app::shared::Shared;
use crate::app::state::{Notice, Panel, RateCell, State};
use crate::editor::rules::matrix_with_formulas;
use crate::editor::{Action, Permission, VariableEdit, states_after_import};
use crate::formats::Document;
use crate::formats::import::{
    Content, Matrix, Refusal, Understood, as_text, block, has_several_subjects, understand, understand_as_data,
};
use crate::formats::matrix::{self, Cells};
use crate::lessons::{Lesson, is_lesson};
use crate::model::{Cell, RateMatrix};
use crate::ui::hooks::clipboard;
use crate::ui::hooks::store::{Store, use_store};
use crate::ui::panels::lessons;

pub type Parsed = Result<Understood, Refusal>;

enum Verdict {
    AtOnce(Action, Vec<String>),
    Shown(Shared<Parsed>),
    Lesson(String),
}

#[derive(Clone, PartialEq, Properties)]
pub struct ReadingProps {
    pub incoming: Shared<Incoming>,
}

#[component]
pub fn Reading(ReadingProps { incoming }: &ReadingProps) -> Html {
    let store = use_store();
    let incoming = &*use_memo(incoming.clone(), |incoming| with_purpose(incoming, &store.state()));
    let verdict = use_memo(incoming.clone(), |incoming| {
        read_lesson(incoming, &store.state())
            .unwrap_or_else(|| read(incoming, &store.document(), store.state().embedding.permission))
    });
    let for_effect = verdict.clone();
    use_effect_with(incoming.clone(), move |incoming| match &*for_effect {
        Verdict::AtOnce(action, notes) => take(&store, incoming, action.clone(), notes.clone()),
        Verdict::Lesson(text) => {
            dismiss(&store);
            lessons::open_file(&store, text);
        }
        Verdict::Shown(_) => {}
    });
    html! { if let Verdict::Shown(parsed) = &*verdict { <Dialog incoming={incoming.clone()} parsed={parsed.clone()} /> } }
}

/// Decides whether a table is a data set, unless the user has.
fn with_purpose(incoming: &Shared<Incoming>, state: &State) -> Shared<Incoming> {
    let scenario = &state.editor.document().scenario;
    let is_open = incoming.purpose == Purpose::Undecided && incoming.target.is_none();
    let is_data =
        || state.panel == Panel::Subjects || has_several_subjects(&incoming.bytes, scenario, &incoming.answers);
    if !is_open || !state.embedding.permission.allows(Permission::Rates) || !is_data() {
        return incoming.clone();
    }
    let purpose = if scenario.variables().is_empty() { Purpose::NewNetwork } else { Purpose::Data };
    Shared(Incoming { purpose, ..Incoming::clone(incoming) }.into())
}

fn take(store: &Store, incoming: &Incoming, action: Action, lines: Vec<String>) {
    dismiss(store);
    match action {
        Action::Replace(document) => store.open(*document),
        Action::Paste(copy) => clipboard::paste(store, *copy),
        action => _ = store.edit(action),
    }
    let heading = match &incoming.file_name {
        Some(name) => format!("{name} was opened, with warnings"),
        None => "The matrix was pasted, with warnings".into(),
    };
    if !lines.is_empty() {
        store.update(|state| state.notice = Some(Notice { is_error: false, heading, lines }));
    }
}

/// `None` for anything that does not mean to be a lesson.
fn read_lesson(incoming: &Incoming, state: &State) -> Option<Verdict> {
    let is_named_so = incoming.file_name.as_ref().is_some_and(|name| name.to_lowercase().ends_with(".md"));
    let refused = |cause: String| Verdict::Shown(Shared(Err(Refusal::new(cause)).into()));
    if let Err(cause) = Lesson::check_size(incoming.bytes.len()) {
        let start = String::from_utf8_lossy(&incoming.bytes[..1000]);
        return is_lesson(&start).then(|| refused(cause.to_string()));
    }
    let text = lessons::text_of(&incoming.bytes).ok()?;
    // A Markdown file may also hold a table.
    let has_steps = || text.lines().any(|line| line.starts_with("```ask") || line.starts_with("```setup"));
    (is_lesson(&text) || (is_named_so && has_steps())).then(|| match state.is_embed() {
        true => refused("this page does not take a lesson; open the full playground for that".into()),
        false => Verdict::Lesson(text),
    })
}

fn read(incoming: &Incoming, document: &Document, permission: Permission) -> Verdict {
    let scenario = &document.scenario;
    let shown = |parsed: Parsed| Verdict::Shown(Shared(parsed.into()));
    let target = incoming.target.and_then(|target| Some((target, scenario.variables().get(target.variable)?)));
    let target = target.filter(|(RateCell { row, .. }, variable)| *row < variable.rates.rows.len());
    if let Some((target, variable)) = target
        && let Some(part) = as_text(&incoming.bytes).and_then(|text| block(&text))
        && part.first().is_some_and(|first| first.len().min(part.len()) < variable.states.len())
    {
        let edit = |matrix| Action::Edit(target.variable, VariableEdit::SetMatrix { row: target.row, matrix });
        return match with_part(
            &matrix_with_formulas(&scenario.names(), target.variable, target.row),
            &variable.states,
            &part,
            target,
        ) {
            Ok(matrix) => Verdict::AtOnce(edit(matrix), Vec::new()),
            Err(refusal) => shown(Err(refusal)),
        };
    }
    let is_untouched = incoming.answers.is_empty() && !incoming.is_edited;
    let parsed = match incoming.purpose {
        Purpose::Undecided | Purpose::Evidence => understand(&incoming.bytes, Some(scenario), &incoming.answers),
        Purpose::Data => understand_as_data(&incoming.bytes, Some(scenario), &incoming.answers),
        Purpose::NewNetwork => understand_as_data(&incoming.bytes, None, &incoming.answers),
    };
    let parsed = parsed.and_then(|understood| check(permission, &understood.content).map(|()| understood));
    match (parsed, target) {
        (Ok(Understood { content: Content::Document(copy), notes, .. }), _)
            if !copy.view.copied.is_empty() && incoming.file_name.is_none() =>
        {
            Verdict::AtOnce(Action::Paste(copy.into()), notes)
        }
        (Ok(Understood { content: Content::Document(document), notes, .. }), _)
            if is_untouched && incoming.file_name.is_some() =>
        {
            Verdict::AtOnce(Action::Replace(document.into()), notes)
        }
        (
            Ok(Understood { content: Content::Matrix(matrix), notes, .. }),
            Some((RateCell { variable, row, .. }, own)),
        ) if is_untouched && are_the_same(&states_after_import(&own.states, &matrix).0, &own.states) => {
            Verdict::AtOnce(putting(document, variable, Some(row), matrix), notes)
        }
        (parsed, _) => shown(parsed),
    }
}

/// An embed takes in only what its students may change.
fn check(permission: Permission, content: &Content) -> Result<(), Refusal> {
    let (needed, what) = match content {
        Content::Evidence(_) => (Permission::Evidence, "evidence"),
        Content::Data(_) => (Permission::Rates, "a data set"),
        Content::Matrix(_) => (Permission::Rates, "a rate matrix"),
        Content::Document(_) | Content::Network(_) => (Permission::Everything, "a whole network"),
    };
    if permission.allows(needed) {
        Ok(())
    } else {
        Err(Refusal::new(format!("this page does not take {what}; open the full playground for that")))
    }
}

/// Puts a matrix into a variable. Where that changes one matrix and no state, it is an edit of rates alone.
pub fn putting(document: &Document, variable: usize, row: Option<usize>, matrix: Matrix) -> Action {
    let import = Action::Edit(variable, VariableEdit::ImportMatrix { row, matrix });
    let of_rates = import.clone().applied_to(document).ok().and_then(|after| {
        let old = &document.scenario.variables()[variable];
        let new = &after.scenario.variables()[variable];
        let row = row
            .or((old.rates.rows.len() == 1).then_some(0))
            .filter(|_| old.states == new.states && document.scenario.parameters() == after.scenario.parameters())?;
        Some(Action::Edit(variable, VariableEdit::SetMatrix { row, matrix: new.rates.rows[row].clone() }))
    });
    of_rates.unwrap_or(import)
}

/// Whether two lists name the same states, in any order.
pub fn are_the_same(states: &[String], others: &[String]) -> bool {
    states.len() == others.len() && states.iter().all(|state| others.contains(state))
}

/// A part of a matrix lands with its corner at the cell.
fn with_part(old: &RateMatrix, states: &[String], part: &Cells, target: RateCell) -> Result<RateMatrix, Refusal> {
    let size = states.len();
    let height = part.len();
    let width = part.iter().map(Vec::len).max().unwrap_or(0);
    // A whole row or column has only one place to start.
    let top = if height == size { 0 } else { target.from };
    let left = if width == size { 0 } else { target.to };
    if top + height > size || left + width > size {
        return Err(Refusal::new(format!(
            "a block of {height} × {width} does not fit here, in a matrix of {size} × {size}"
        )));
    }
    let pasted = |from: usize, to: usize| *part.get(from.checked_sub(top)?)?.get(to.checked_sub(left)?)?;
    let entry = |from: usize, to: usize| pasted(from, to).map(Cell::from).or((from != to).then(|| old.cell(from, to)));
    let cells: Vec<Vec<_>> = (0..size).map(|from| (0..size).map(|to| entry(from, to)).collect()).collect();
    matrix::from_formulas(&cells, states).map(|(matrix, _)| matrix).map_err(|fault| Refusal::new(fault.cause))
}
