//! Everything that the page shows, apart from the methods' results.

use std::rc::Rc;

use super::data::DataState;
use super::incoming::Incoming;
use super::shared::Shared;
use crate::editor::embedding::Embedding;
use crate::editor::losses::Risk;
use crate::editor::timeline::TimeGrid;
use crate::editor::zoom::Window;
use crate::editor::{Action, EditError, Editor, Gesture, Observable};
use crate::formats::Document;
use crate::hood::HoodView;
use crate::inference::Method;
use crate::lessons::picture::Picture;

const LOSSES: &str = "That edit took more with it, which Undo brings back";

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Selection {
    #[default]
    Nothing,
    Variables(Vec<usize>),
    Arc {
        parent: usize,
        child: usize,
    },
    Observation(usize),
    Sensor(usize),
}

impl Selection {
    pub fn sensor(&self) -> Option<usize> {
        if let Self::Sensor(sensor) = self { Some(*sensor) } else { None }
    }

    pub fn variables(&self) -> &[usize] {
        match self {
            Self::Variables(variables) => variables,
            _ => &[],
        }
    }
}

impl From<Observable> for Selection {
    fn from(observable: Observable) -> Self {
        match observable {
            Observable::Variable(variable) => Self::Variables(vec![variable]),
            Observable::Sensor(sensor) => Self::Sensor(sensor),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tab {
    Curves,
    Ask,
    Data,
    Methods,
}

/// What the lower half of the page shows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Panel {
    Curves,
    Ask,
    Evidence,
    Subjects,
    Settings,
    Compare,
    Bounds,
    Hood,
}

impl Panel {
    pub fn tab(self) -> Tab {
        match self {
            Self::Curves => Tab::Curves,
            Self::Ask => Tab::Ask,
            Self::Evidence | Self::Subjects => Tab::Data,
            Self::Settings | Self::Compare | Self::Bounds | Self::Hood => Tab::Methods,
        }
    }
}

/// What the Ask tab shows beside its questions: more about the chosen one, or about the whole chain.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Detail {
    Sweep,
    Check,
    Working,
    Runs,
    Transitions,
    JumpChain,
    Classes,
    Stationary,
    Summaries,
}

/// One rate of one matrix.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RateCell {
    pub variable: usize,
    /// The assignment of the variable's parents.
    pub row: usize,
    pub from: usize,
    pub to: usize,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Notice {
    pub is_error: bool,
    pub heading: String,
    pub lines: Vec<String>,
}

/// A lesson's picture, and how far its step has come.
#[derive(Clone, Debug, PartialEq)]
pub struct ShownPicture {
    pub picture: Picture,
    /// Whether it may show what the step asks.
    pub is_revealed: bool,
    /// Counts the student's answers, each of which plays it again.
    pub answers: u32,
}

pub struct State {
    pub editor: Editor,
    pub selection: Selection,
    /// The variable whose matrices are shown. It outlasts the selection.
    pub inspected: usize,
    pub playhead: f64,
    pub is_playing: bool,
    /// A time that was typed in, and so must be computed even though it is off the grid.
    pub typed_time: Option<f64>,
    /// The part of the timeline that is in view.
    pub window: Window,
    pub panel: Panel,
    pub detail: Option<Detail>,
    /// What Under the hood shows.
    pub hood_view: HoodView,
    pub notice: Option<Notice>,
    /// Counts the documents opened, so that views can start afresh with each.
    pub opened: u32,
    /// What is shown and what may be changed.
    pub embedding: Embedding,
    /// What an embed's Reset brings back. The full playground has none.
    pub original: Option<Rc<Document>>,
    /// The place in the lessons, while their panel shows.
    pub lesson: Option<Rc<str>>,
    pub picture: Option<ShownPicture>,
    /// The rate that is pointed at, which lights up wherever it shows.
    pub spotlight: Option<RateCell>,
    /// The seconds that the user has agreed to wait for a slow method.
    pub budgets: Vec<(&'static Method, f64)>,
    /// What was pasted, dropped or opened, while its preview shows.
    pub incoming: Option<Shared<Incoming>>,
    /// It stays open when another document is, so that several models can be tried on it.
    pub data: Option<DataState>,
    /// The data sets that were closed or replaced, which can be brought back.
    pub closed_data: Vec<DataState>,
}

impl State {
    pub fn new(document: Document, notice: Option<Notice>) -> Self {
        let mut state = Self {
            window: Window::whole(document.scenario.horizon()),
            editor: Editor::new(document),
            selection: Selection::Nothing,
            inspected: 0,
            playhead: 0.0,
            is_playing: false,
            typed_time: None,
            panel: Panel::Curves,
            detail: None,
            hood_view: HoodView::default(),
            notice,
            opened: 0,
            embedding: Embedding::default(),
            original: None,
            lesson: None,
            picture: None,
            spotlight: None,
            budgets: Vec::new(),
            incoming: None,
            data: None,
            closed_data: Vec::new(),
        };
        state.start_afresh();
        state
    }

    pub fn is_embed(&self) -> bool {
        self.original.is_some()
    }

    /// Makes an edit, and says what it took with it.
    pub fn edit(&mut self, action: Action, gesture: Gesture) -> Result<(), EditError> {
        let before = self.editor.document().scenario.clone();
        let risk = Risk::of(&action);
        self.editor.apply(action, gesture)?;
        let lines = risk.map(|risk| risk.losses(&before, &self.editor.document().scenario)).unwrap_or_default();
        if !lines.is_empty() {
            self.notice = Some(Notice { is_error: false, heading: LOSSES.into(), lines });
        }
        Ok(())
    }

    /// Takes back the last edit, with any notice of what it lost.
    pub fn undo(&mut self) {
        self.editor.undo();
        self.notice.take_if(|notice| notice.heading == LOSSES);
    }

    /// Opening is an edit like any other, so undo brings the earlier work back.
    ///
    /// It shows the curves, which a hint speaks of, unless models are being tried on a data set.
    pub fn open(&mut self, mut document: Document) {
        for lock in &self.embedding.locks {
            lock.carry(&self.editor.document().view, &mut document.view);
        }
        _ = self.editor.apply(Action::Replace(document.into()), Gesture::begin());
        self.show_opened();
    }

    /// Goes back to one of the editor's works.
    pub fn resume(&mut self, work: usize) {
        if work != self.editor.present_work() {
            self.editor.resume(work);
            self.show_opened();
        }
    }

    fn show_opened(&mut self) {
        if self.panel != Panel::Subjects {
            self.panel = Panel::Curves;
        }
        self.notice = None;
        self.start_afresh();
    }

    /// Puts an embed back as its author left it.
    pub fn reset(&mut self) {
        let Some(mut document) = self.original.as_deref().cloned() else { return };
        document.view.methods = self.embedding.methods.clone().or(document.view.methods);
        self.editor = Editor::new(document);
        self.notice = None;
        self.panel = Panel::Curves;
        self.start_afresh();
        if self.embedding.autoplay {
            self.playhead = 0.0;
            self.is_playing = true;
        }
    }

    pub fn select(&mut self, selection: Selection) {
        match selection {
            Selection::Variables(ref variables) => self.inspected = *variables.last().unwrap_or(&self.inspected),
            Selection::Arc { child, .. } => self.inspected = child,
            Selection::Sensor(sensor) => {
                self.inspected =
                    self.editor.document().scenario.sensors().get(sensor).map_or(self.inspected, |own| own.variable);
            }
            Selection::Observation(index) => {
                if let Some(seen) = self.editor.document().scenario.evidence().get(index) {
                    self.window = self.window.showing(seen.from, seen.to);
                }
            }
            Selection::Nothing => {}
        }
        self.selection = selection;
        self.spotlight = None;
    }

    pub fn seek(&mut self, time: f64) {
        self.move_playhead(time);
        self.is_playing = false;
    }

    /// A timeline that is zoomed in follows it.
    pub fn move_playhead(&mut self, time: f64) {
        self.playhead = time;
        self.window = self.window.showing(time, time);
    }

    /// Has the belief computed at `time`, even if that is off the grid.
    pub fn seek_exactly(&mut self, time: f64) {
        self.seek(time);
        self.typed_time = Some(time);
    }

    /// The document as a file holds it, which opens on the variable and time that are showing.
    pub fn file_document(&self) -> Document {
        let mut document = Document::clone(self.editor.document());
        let horizon = document.scenario.horizon();
        let playhead =
            TimeGrid::fine(&document.scenario, self.typed_time).refined(self.window).nearest_stop(self.playhead);
        document.view.selected = document.scenario.variables().get(self.inspected).map(|v| v.name.clone());
        document.view.playhead = Some(playhead).filter(|&time| time < horizon);
        document
    }

    /// Resets what is selected and shown, for a document that has just been opened.
    pub fn start_afresh(&mut self) {
        let Document { scenario, view } = &**self.editor.document();
        self.selection = Selection::Nothing;
        self.inspected = view.selected.as_ref().and_then(|name| scenario.network().variable_named(name)).unwrap_or(0);
        self.playhead = self.editor.document().playhead();
        self.is_playing = false;
        self.typed_time = view.playhead;
        self.window = Window::whole(scenario.horizon());
        self.budgets.clear();
        self.opened += 1;
    }

    /// Indices may mean something else once variables or observations have come or gone.
    pub fn follow_change_from(&mut self, before: &Document) {
        let before = &before.scenario;
        let now = &self.editor.document().scenario;
        // A playhead at the end stays there when the end moves.
        if self.playhead >= before.horizon() || self.playhead > now.horizon() {
            self.playhead = now.horizon();
        }
        if self.window.horizon != now.horizon() {
            self.window = Window::whole(now.horizon());
        }
        let count = now.variables().len();
        self.spotlight.take_if(|_| !now.has_same_model(before));
        if count != before.variables().len() {
            let name = before.variables().get(self.inspected).map(|variable| &variable.name);
            self.inspected = name.and_then(|name| now.network().variable_named(name)).unwrap_or(0);
        }
        let is_valid = count == before.variables().len()
            && match self.selection {
                Selection::Nothing => true,
                Selection::Variables(ref variables) => variables.iter().all(|&variable| variable < count),
                Selection::Arc { parent, child } => {
                    child < count && now.variables()[child].rates.parents.contains(&parent)
                }
                Selection::Sensor(index) => {
                    now.sensors().len() == before.sensors().len() && index < now.sensors().len()
                }
                Selection::Observation(index) => {
                    now.evidence().len() == before.evidence().len() && index < now.evidence().len()
                }
            };
        if !is_valid {
            self.selection = Selection::Nothing;
        }
    }
}
