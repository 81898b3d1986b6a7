//! Text or a file on its way into the document.

use std::rc::Rc;

use super::state::RateCell;
use crate::formats::import::Answer;

/// What has arrived and what the user has said about it, until it is taken in or dismissed.
#[derive(Clone, Default)]
pub struct Incoming {
    /// `None` for pasted text.
    pub file_name: Option<String>,
    pub bytes: Rc<[u8]>,
    pub answers: Vec<Answer>,
    pub is_edited: bool,
    /// The cell that the text was pasted into.
    pub target: Option<RateCell>,
    pub purpose: Purpose,
}

/// What a table is read as.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Purpose {
    /// A data set if it has several subjects or the subjects are showing, and otherwise evidence.
    #[default]
    Undecided,
    Evidence,
    Data,
    /// A data set, with a network of the variables that it names.
    NewNetwork,
}
