//! A scenario in a packet. Variables that the worker already has are left out, so an edit costs little to send.

use crate::model::{Conditional, Distribution, Draft, Observation, RateMatrix, Scenario, Variable};
use crate::web::packet::Packet;
use std::sync::Arc;

const CHECKED: &str = "the page sends only checked scenarios";

pub fn put(packet: &mut Packet, scenario: &Scenario, previous: Option<&Scenario>) {
    let known = previous.map_or(&[][..], Scenario::variables);
    packet.put(scenario.horizon());
    packet.put_count(scenario.variables().len());
    for (index, variable) in scenario.variables().iter().enumerate() {
        let is_known = known.get(index).is_some_and(|other| Arc::ptr_eq(other, variable));
        packet.put_flag(is_known);
        if !is_known {
            put_variable(packet, variable);
        }
    }
    packet.put_list(scenario.evidence(), |packet, seen| {
        packet.numbers.extend([seen.variable as f64, seen.state as f64, seen.from, seen.to]);
    });
}

pub fn take(packet: &mut Packet, previous: Option<&Scenario>) -> Scenario {
    let known = previous.map_or(&[][..], Scenario::variables);
    let horizon = packet.take();
    let variables = (0..packet.take_count())
        .map(|index| if packet.take_flag() { known[index].clone() } else { Arc::new(take_variable(packet)) })
        .collect();
    let evidence = packet.take_list(|packet| Observation {
        variable: packet.take_count(),
        state: packet.take_count(),
        from: packet.take(),
        to: packet.take(),
    });
    Scenario::new(Draft { horizon, variables, evidence, ..Draft::default() }).expect(CHECKED)
}

fn put_variable(packet: &mut Packet, variable: &Variable) {
    packet.put_text(&variable.name);
    packet.put_list(&variable.states, |packet, state| packet.put_text(state));
    packet.put_indices(&variable.rates.parents);
    packet.put_list(&variable.rates.rows, |packet, matrix| {
        packet.put_count(matrix.states().pow(2));
        (0..matrix.states()).for_each(|from| packet.numbers.extend_from_slice(matrix.row(from)));
    });
    packet.put_indices(&variable.initial.parents);
    packet.put_list(&variable.initial.rows, |packet, row| packet.put_numbers(row));
}

fn take_variable(packet: &mut Packet) -> Variable {
    let (name, states) = (packet.take_text(), packet.take_list(Packet::take_text));
    let size = states.len();
    let matrix = |packet: &mut Packet| {
        let entries = packet.take_numbers();
        RateMatrix::from_fn(size, |from, to| entries[from * size + to]).expect(CHECKED)
    };
    let distribution = |packet: &mut Packet| Distribution::from_weights(packet.take_numbers().into()).expect(CHECKED);
    Variable {
        name,
        states,
        rates: Conditional { parents: packet.take_indices(), rows: packet.take_list(matrix) },
        initial: Conditional { parents: packet.take_indices(), rows: packet.take_list(distribution) },
    }
}
