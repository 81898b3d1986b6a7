//! What is fitted, and how the rates and chances depend on it.

use std::ops::Range;
use std::sync::Arc;

use super::FitError;
use crate::formula::{Expression, Inputs};
use crate::inference::queries::sufficient_statistics::TableLayout;
use crate::learning::likelihood::with_tables;
use crate::model::{Draft, InputError, Scenario, limits, parameter_values};

/// By how much a sensor's row may miss one, as in a scenario.
const ROUNDING: f64 = 1e-9;

/// The *values* of a fit are all the scenario's parameters, or else all its rates that are not zero.
pub struct Unknowns {
    scenario: Scenario,
    are_rates: bool,
    pub start: Vec<f64>,
    /// The indices of the values that are fitted.
    pub fitted: Vec<usize>,
    /// For each value, whether it stays positive and is fitted by its logarithm.
    pub is_positive: Vec<bool>,
    pub cells: Vec<Cell>,
}

/// A rate or a chance that depends on what is fitted.
pub struct Cell {
    site: Site,
    pub slot: usize,
    /// The slots of its row.
    pub row: Range<usize>,
    /// For a rate, the slot on its row's diagonal.
    pub diagonal: Option<usize>,
    /// The sum of the terms that do not depend on what is fitted.
    pub constant: f64,
    /// One for a formula, or one for each rule. None may be negative.
    pub terms: Vec<Term>,
}

pub struct Term {
    pub expression: Expression,
    /// The fitted values that it names, in order.
    pub unknowns: Vec<usize>,
}

#[derive(Clone, Copy)]
enum Site {
    Rate { variable: usize, row: usize, from: usize, to: usize },
    Chance { sensor: usize, state: usize, reading: usize },
}

/// Some fitted values, in order, and all the cells that depend on them.
#[derive(Default)]
pub struct Block {
    pub unknowns: Vec<usize>,
    pub cells: Vec<usize>,
}

impl Unknowns {
    /// The parameters that are not fixed, or in a model without parameters every rate that is not zero.
    pub fn of(scenario: &Scenario) -> Self {
        if scenario.parameters().is_empty() { Self::rates(scenario) } else { Self::parameters(scenario) }
    }

    pub fn rates(scenario: &Scenario) -> Self {
        let layout = TableLayout::of(scenario.network());
        let mut start = Vec::new();
        let mut cells = Vec::new();
        for (variable, own) in scenario.variables().iter().enumerate() {
            let size = own.states.len();
            for (row, matrix) in own.rates.rows.iter().enumerate() {
                for (place, &rate) in matrix.entries().iter().enumerate().filter(|(_, rate)| **rate > 0.0) {
                    let site = Site::Rate { variable, row, from: place / size, to: place % size };
                    let term = Term { expression: Expression::Parameter(start.len()), unknowns: vec![start.len()] };
                    cells.push(Cell::new(scenario, &layout, site, 0.0, vec![term]));
                    start.push(rate);
                }
            }
        }
        let fitted = (0..start.len()).collect();
        Self { scenario: scenario.clone(), are_rates: true, is_positive: vec![true; start.len()], start, fitted, cells }
    }

    fn parameters(scenario: &Scenario) -> Self {
        let layout = TableLayout::of(scenario.network());
        let names = scenario.names();
        let parameters = scenario.parameters();
        let start = parameter_values(parameters);
        let mut cells = Vec::new();
        let mut add = |site: Site, expressions: Vec<Expression>| {
            let mut constant = 0.0;
            let mut terms = Vec::new();
            for expression in expressions {
                let named = expression.parts().filter_map(|part| match *part {
                    Expression::Parameter(index) if !parameters[index].is_fixed => Some(index),
                    _ => None,
                });
                let mut unknowns: Vec<usize> = named.collect();
                unknowns.sort_unstable();
                unknowns.dedup();
                if unknowns.is_empty() {
                    constant += expression.evaluate_unsigned(&Inputs::of(&start));
                } else {
                    terms.push(Term { expression, unknowns });
                }
            }
            if !terms.is_empty() {
                cells.push(Cell::new(scenario, &layout, site, constant, terms));
            }
        };
        for (variable, own) in scenario.variables().iter().enumerate().filter(|(_, own)| own.has_formulas()) {
            let size = own.states.len();
            for row in 0..own.rates.rows.len() {
                for (place, terms) in names.symbolic_terms(variable, row).into_iter().enumerate() {
                    add(Site::Rate { variable, row, from: place / size, to: place % size }, terms);
                }
            }
        }
        for (sensor, own) in scenario.sensors().iter().enumerate() {
            for (state, row) in own.rows.iter().enumerate() {
                for (reading, cell) in row.iter().enumerate() {
                    add(Site::Chance { sensor, state, reading }, vec![names.symbolic(cell)]);
                }
            }
        }
        Self {
            scenario: scenario.clone(),
            are_rates: false,
            fitted: (0..parameters.len()).filter(|&index| !parameters[index].is_fixed).collect(),
            is_positive: parameters.iter().map(|own| own.value > 0.0 && own.min.is_none_or(|min| min >= 0.0)).collect(),
            start,
            cells,
        }
    }

    /// Refuses a parameter that cannot move without taking a sensor's row away from one.
    pub fn check(&self) -> Result<(), FitError> {
        let inputs = Inputs::of(&self.start);
        for row in self.cells.chunk_by(|a, b| a.row == b.row).filter(|row| row[0].diagonal.is_none()) {
            let terms = || row.iter().flat_map(|cell| &cell.terms);
            for &unknown in terms().flat_map(|term| &term.unknowns) {
                let slopes = || terms().map(|term| term.expression.derivative(&inputs, unknown));
                if slopes().sum::<f64>().abs() > ROUNDING * slopes().map(f64::abs).sum::<f64>() {
                    return Err(FitError::RowWouldNotSumToOne {
                        name: self.name(unknown),
                        cell: self.describe(&row[0]),
                    });
                }
            }
        }
        Ok(())
    }

    /// All that is fitted, as one block.
    pub fn whole(&self) -> Block {
        Block { unknowns: self.fitted.clone(), cells: (0..self.cells.len()).collect() }
    }

    /// The smallest blocks that share no row of a sensor and no cell. Given the counts, each is fitted alone.
    pub fn blocks(&self) -> Vec<Block> {
        let mut leaders: Vec<usize> = (0..self.start.len()).collect();
        let leader = |leaders: &mut [usize], mut index: usize| {
            while leaders[index] != index {
                leaders[index] = leaders[leaders[index]];
                index = leaders[index];
            }
            index
        };
        for together in self.cells.chunk_by(|a, b| a.diagonal.is_none() && a.row == b.row) {
            for &unknown in together.iter().flat_map(|cell| &cell.terms).flat_map(|term| &term.unknowns) {
                let own = leader(&mut leaders, unknown);
                leaders[own] = leader(&mut leaders, together[0].terms[0].unknowns[0]);
            }
        }
        let mut blocks: Vec<Block> = leaders.iter().map(|_| Block::default()).collect();
        for &unknown in &self.fitted {
            blocks[leader(&mut leaders, unknown)].unknowns.push(unknown);
        }
        for (index, cell) in self.cells.iter().enumerate() {
            blocks[leader(&mut leaders, cell.terms[0].unknowns[0])].cells.push(index);
        }
        blocks.retain(|block| !block.unknowns.is_empty());
        blocks
    }

    /// Each rate and chance under these values, in the order of a [`TableLayout`]. `None` if one is invalid.
    pub fn tables(&self, values: &[f64]) -> Option<Vec<f64>> {
        let mut tables = TableLayout::values(self.scenario.network());
        for row in self.cells.chunk_by(|a, b| a.row == b.row) {
            for cell in row {
                let terms = cell.terms.iter().map(|term| term.value(values));
                tables[cell.slot] = cell.constant + terms.sum::<Option<f64>>()?;
            }
            let slots = row[0].row.clone();
            match row[0].diagonal {
                Some(diagonal) => {
                    tables[diagonal] = 0.0;
                    tables[diagonal] = -tables[slots].iter().sum::<f64>();
                }
                None if (tables[slots].iter().sum::<f64>() - 1.0).abs() > ROUNDING => return None,
                None => {}
            }
        }
        Some(tables)
    }

    /// The scenario with these values. Where they are rates, a variable that had rules now has matrices.
    pub fn scenario_with(&self, values: &[f64]) -> Result<Scenario, InputError> {
        if !self.are_rates {
            return self.scenario.with_values(&Vec::from_iter(values.iter().copied().enumerate()));
        }
        let tables = self.tables(values).ok_or_else(|| InputError::at("variables", "a rate is out of range"))?;
        let variables: Vec<Arc<_>> = with_tables(self.scenario.network(), &tables)?.variables().to_vec();
        self.scenario.revised(Draft { variables, ..self.scenario.to_draft() })
    }

    /// A parameter's own name, or a rate's, as in `B: b0 → b1 given A = a0`.
    pub fn name(&self, unknown: usize) -> String {
        if self.are_rates {
            self.describe(&self.cells[unknown])
        } else {
            self.scenario.parameters()[unknown].name.clone()
        }
    }

    pub fn describe(&self, cell: &Cell) -> String {
        let network = self.scenario.network();
        match cell.site {
            Site::Rate { variable, row, from, to } => {
                let own = &network.variables()[variable];
                let given = network.describe_assignment(&own.rates.parents, row);
                let separator = if given.is_empty() { "" } else { " given " };
                format!("{}: {} → {}{separator}{given}", own.name, own.states[from], own.states[to])
            }
            Site::Chance { sensor, state, reading } => {
                let own = &network.sensors()[sensor];
                format!("{} = {} while {}", own.name, own.states[reading], network.describe_state(own.variable, state))
            }
        }
    }
}

impl Cell {
    fn new(scenario: &Scenario, layout: &TableLayout, site: Site, constant: f64, terms: Vec<Term>) -> Self {
        let (first, length, column, diagonal) = match site {
            Site::Rate { variable, row, from, to } => {
                let first = layout.rate(variable, row, from, 0);
                (first, scenario.variables()[variable].states.len(), to, Some(first + from))
            }
            Site::Chance { sensor, state, reading } => {
                (layout.chance(sensor, state, 0), scenario.sensors()[sensor].states.len(), reading, None)
            }
        };
        Self { site, slot: first + column, row: first..first + length, diagonal, constant, terms }
    }

    /// The time in the state that a rate leads from, or the number of readings in the state that a chance is for.
    pub fn exposure(&self, counts: &[f64]) -> f64 {
        self.diagonal.map_or_else(|| counts[self.row.clone()].iter().sum(), |diagonal| counts[diagonal])
    }
}

impl Term {
    /// `None` if it is negative or too large.
    pub fn value(&self, values: &[f64]) -> Option<f64> {
        Some(self.expression.evaluate_unsigned(&Inputs::of(values)))
            .filter(|value| (0.0..=limits::MAGNITUDE).contains(value))
    }
}
