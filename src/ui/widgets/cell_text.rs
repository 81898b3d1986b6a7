//! The field for a rate or a chance, which holds a number or a formula.

use yew::prelude::*;

use super::Field;
use crate::app::scrub::Scrub;
use crate::formats::number;
use crate::model::Cell;
use crate::split::deferred;
use crate::ui::hooks::store::Submit;
use crate::wording::rounded;

pub const DIGITS: usize = 5;

/// What such a field shows. A number can be scrubbed, and a formula has its value beside it.
pub struct CellText {
    text: String,
    value: Option<f64>,
    scrub: Option<Scrub>,
    /// Whether the value stands in for the formula until the field has the focus.
    is_folded: bool,
}

impl CellText {
    pub fn rate(cell: &Cell) -> Self {
        Self::new(cell, Scrub::Rate)
    }

    pub fn chance(cell: &Cell) -> Self {
        Self::new(cell, Scrub::Probability)
    }

    fn new(cell: &Cell, scrub: fn(f64) -> Scrub) -> Self {
        match cell.formula {
            Some(_) => Self { text: deferred(|| cell.text()), value: Some(cell.value), scrub: None, is_folded: false },
            None => Self {
                text: rounded(cell.value, DIGITS),
                value: None,
                scrub: Some(scrub(cell.value)),
                is_folded: false,
            },
        }
    }

    /// A rule has no one value, since it may hold for many jumps.
    pub fn of_rule(text: String) -> Self {
        Self { scrub: number::parse(&text).ok().map(Scrub::Rate), text, value: None, is_folded: false }
    }

    /// Folds a formula that has more characters than there is room for.
    pub fn within(self, characters: usize) -> Self {
        Self { is_folded: self.value.is_some() && self.text.chars().count() > characters, ..self }
    }

    pub fn field(self, label: String, read_only: bool, submit: Submit) -> Html {
        let class = classes!((self.text == "0").then_some("zero"), self.is_folded.then_some("folded"));
        let sign = if self.is_folded { "" } else { "= " };
        let value = self.value.map(|value| AttrValue::from(format!("{sign}{}", rounded(value, 4))));
        html! { <Field {class} {label} text={self.text} {value} scrub={self.scrub} takes_formula=true {read_only} {submit} /> }
    }
}
