//! What a lane of the timeline holds evidence of.

use crate::model::{Finding, Observation, Scenario};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Observable {
    Variable(usize),
    Sensor(usize),
}

impl Observable {
    pub fn of(seen: &Observation) -> Self {
        seen.sensor().map_or(Self::Variable(seen.variable), Self::Sensor)
    }

    /// Its number in a list of the variables and then the sensors.
    pub fn number(self, scenario: &Scenario) -> usize {
        match self {
            Self::Variable(variable) => variable,
            Self::Sensor(sensor) => scenario.variables().len() + sensor,
        }
    }

    /// The inverse of [`Self::number`].
    pub fn numbered(scenario: &Scenario, number: usize) -> Self {
        number.checked_sub(scenario.variables().len()).map_or(Self::Variable(number), Self::Sensor)
    }

    /// The variable itself, or the one that the sensor reads.
    pub fn variable(self, scenario: &Scenario) -> usize {
        match self {
            Self::Variable(variable) => variable,
            Self::Sensor(sensor) => scenario.sensors()[sensor].variable,
        }
    }

    pub fn name(self, scenario: &Scenario) -> &str {
        match self {
            Self::Variable(variable) => &scenario.variables()[variable].name,
            Self::Sensor(sensor) => &scenario.sensors()[sensor].name,
        }
    }

    pub fn states(self, scenario: &Scenario) -> &[String] {
        match self {
            Self::Variable(variable) => &scenario.variables()[variable].states,
            Self::Sensor(sensor) => &scenario.sensors()[sensor].states,
        }
    }

    /// The observation of one of its states at an instant.
    pub fn seen_in(self, scenario: &Scenario, state: usize, time: f64) -> Observation {
        let finding =
            if let Self::Sensor(sensor) = self { Finding::Reading { sensor, state } } else { Finding::State(state) };
        Observation::at(self.variable(scenario), finding, time)
    }
}
