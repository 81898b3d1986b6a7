//! A network. Each variable has two nodes, one for its start and one for its dynamics. A node lists the variable (`v`),
//! its parents (`cv`), and a row for each of their assignments, with the lowest id changing fastest.

use std::sync::Arc;

use super::tags::{Tag, number, whole};
use crate::formats::import::Reader;
use crate::formats::import::refusal::{Refusal, Span};
use crate::formats::matrix;
use crate::model::{Conditional, Distribution, ModelError, Variable, assignment_count, limits};
use crate::wording::rounded;

#[derive(Default)]
struct Node {
    span: Span,
    /// Ids with their numbers of states.
    own: Vec<(usize, usize)>,
    parents: Vec<(usize, usize)>,
    rows: Vec<(Vec<f64>, Span)>,
}

/// The variables in order of id, and where the network's text ends.
pub fn read(reader: &mut Reader) -> Result<(Vec<Arc<Variable>>, usize), Refusal> {
    let ([starts, dynamics], end) = nodes(reader.text)?;
    let index_of = |nodes: &[Node], id: usize| nodes.binary_search_by_key(&id, |node| node.own[0].0).ok();
    let parents = |node: &Node| {
        let index =
            |parent: &(usize, usize)| index_of(&dynamics, parent.0).filter(|&at| dynamics[at].own[0] == *parent);
        let indices: Option<Vec<usize>> = node.parents.iter().map(index).collect();
        indices.ok_or_else(|| Refusal::at(&node.span, "a parent of this node has no dynamics, or other states there"))
    };
    let mut variables = Vec::new();
    for node in &dynamics {
        let (id, size) = node.own[0];
        let states: Vec<String> = (0..size).map(|state| state.to_string()).collect();
        let mut rates = Conditional { parents: parents(node)?, rows: Vec::new() };
        for (values, span) in node.checked_rows(size * size)? {
            let cells = values.chunks(size).map(|row| row.iter().copied().map(Some).collect()).collect();
            let (matrix, warning) =
                matrix::from_cells(&cells, &states).map_err(|fault| Refusal::at(span, fault.cause))?;
            if warning.is_some() {
                reader.note("some rows miss 0 by rounding, so their diagonals were derived from their rates".into());
            }
            rates.rows.push(matrix);
        }
        let initial = match index_of(&starts, id).map(|index| &starts[index]) {
            Some(start) => {
                let rows = start.checked_rows(size)?.iter().map(distribution).collect::<Result<_, _>>()?;
                Conditional { parents: parents(start)?, rows }
            }
            None => {
                reader.note(format!("X{id} has no initial distribution, so it starts uniformly"));
                Conditional::without_parents(Distribution::uniform(size))
            }
        };
        variables.push(Arc::new(Variable { name: format!("X{id}"), states, rates, rules: None, initial }));
    }
    match starts.iter().find(|start| index_of(&dynamics, start.own[0].0).is_none()) {
        Some(start) => Err(Refusal::at(&start.span, format!("X{} has a start but no dynamics", start.own[0].0))),
        None if variables.is_empty() => Err(Refusal::new("the file holds no MarkovDyn, so it has no variables")),
        None => Ok((variables, end)),
    }
}

fn distribution((values, span): &(Vec<f64>, Span)) -> Result<Distribution, Refusal> {
    let total: f64 = values.iter().sum();
    if (total - 1.0).abs() > matrix::ROUNDING {
        return Err(Refusal::at(span, format!("the probabilities sum to {}, not 1", rounded(total, 6))));
    }
    Distribution::from_weights(values.clone()).map_err(|cause| Refusal::at(span, cause))
}

impl Node {
    fn checked_rows(&self, length: usize) -> Result<&[(Vec<f64>, Span)], Refusal> {
        let needed = assignment_count(&Vec::from_iter(self.parents.iter().map(|&(_, size)| size)));
        if self.rows.len() != needed {
            let cause = format!("this node's parents have {needed} assignments, but it has {} tables", self.rows.len());
            return Err(Refusal::at(&self.span, cause));
        }
        match self.rows.iter().find(|(values, _)| values.len() != length) {
            Some((values, span)) => {
                Err(Refusal::at(span, format!("{length} numbers belong here, not {}", values.len())))
            }
            None => Ok(&self.rows),
        }
    }

    fn add_to(self, nodes: &mut Vec<Self>) -> Result<(), Refusal> {
        let [(id, _)] = self.own[..] else { return Err(Refusal::at(&self.span, "a node must hold one variable")) };
        limits::check_variables(nodes.len() + 1).map_err(Refusal::new)?;
        match nodes.binary_search_by_key(&id, |node| node.own[0].0) {
            Ok(_) => return Err(Refusal::at(&self.span, format!("X{id} already has a node"))),
            Err(place) => nodes.insert(place, self),
        }
        Ok(())
    }
}

/// The nodes of the start and of the dynamics, each in order of id.
fn nodes(text: &str) -> Result<([Vec<Node>; 2], usize), Refusal> {
    let mut tag = Tag::after(text, 0)?;
    let closing = format!("\\{}", tag.name);
    let mut starts = Vec::new();
    let mut dynamics = Vec::new();
    let mut open = None::<Node>;
    let mut is_own = false;
    let mut numbers = 0;
    while tag.name != closing {
        match (tag.name, &mut open) {
            ("MultiRV" | "MarkovDyn", _) => open = Some(Node { span: tag.span.clone(), ..Node::default() }),
            ("\\MultiRV", Some(_)) => open.take().unwrap_or_default().add_to(&mut starts)?,
            ("\\MarkovDyn", Some(_)) => open.take().unwrap_or_default().add_to(&mut dynamics)?,
            ("Context", _) => is_own = tag.attribute("name") == "v",
            ("pair.int.int", Some(node)) => {
                let id = whole(&tag.cell("key"))?;
                let size = whole(&tag.cell("value"))?;
                let list = if is_own { &mut node.own } else { &mut node.parents };
                let fault = |cause: ModelError| Refusal::at(&tag.span, cause);
                limits::check_states(size)
                    .and(limits::check_variables(list.len()))
                    .map_err(|error| fault(error.into()))?;
                if size == 0 {
                    return Err(fault(ModelError::NoStates));
                }
                list.insert(list.partition_point(|&(other, _)| other < id), (id, size));
            }
            ("vectr" | "matrix", Some(node)) => {
                let words = tag.content().take(limits::STATES * limits::STATES + 1);
                let values = words.map(|word| number(&word)).collect::<Result<Vec<f64>, _>>()?;
                numbers += values.len() - values.len().isqrt();
                limits::check_rates(numbers).map_err(|cause| Refusal::at(&tag.span, cause))?;
                node.rows.push((values, tag.span.clone()));
            }
            _ => {}
        }
        tag = Tag::after(text, tag.span.end)?;
    }
    Ok(([starts, dynamics], tag.span.end))
}
