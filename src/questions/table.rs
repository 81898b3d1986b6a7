//! A function of the state as a table over the variables that it names.
//!
//! Each part of the formula is worked out over its own variables alone, so a sum over twenty costs about two passes.

use crate::formula::{Expression, Inputs};
use crate::inference::Job;
use crate::inference::linalg::factor::{Axes, Factor};
use crate::model::Network;

/// The formula's variables must be within exact's limit together.
pub async fn tabulate(job: &Job, network: &Network, expression: &Expression, inputs: &Inputs<'_>) -> Factor {
    let mut tables: Vec<Factor> = Vec::new();
    // Last first, each part comes after its operands, whose tables are then on top with the first uppermost.
    for part in Vec::from_iter(expression.parts()).into_iter().rev() {
        let mut operands = tables.split_off(tables.len() - part.operands().len());
        operands.reverse();
        let mut variables: Vec<usize> = operands.iter().flat_map(|operand| operand.variables.clone()).collect();
        variables.sort_unstable();
        variables.dedup();
        let axes = Axes::new(network, variables);
        let columns: Vec<Vec<f64>> = operands.iter().map(|operand| operand.broadcast(&axes)).collect();
        let table = match part {
            Expression::OfState(of) => {
                Factor { axes: Axes::new(network, vec![of.variable]), values: of.values.clone() }
            }
            Expression::Binary(operator, _) => Factor {
                values: columns[0].iter().zip(&columns[1]).map(|(&a, &b)| operator.apply(a, b)).collect(),
                axes,
            },
            Expression::Call(function, _) => {
                let value = |entry: usize| function.apply(columns.len(), |argument| columns[argument][entry]);
                Factor { values: (0..axes.entries()).map(value).collect(), axes }
            }
            _ => Factor { axes, values: vec![part.evaluate(inputs)] },
        };
        job.spend(8 * (1 + columns.len()) * table.values.len() + 300).await;
        tables.push(table);
    }
    tables.remove(0)
}
