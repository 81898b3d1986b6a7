/// Why some input was refused, and where the fault lies.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{place}{}{cause}", if place.is_empty() { "" } else { ": " })]
pub struct InputError {
    /// A path in the scenario format, such as `evidence[2].state`, or a line of a file.
    pub(crate) place: String,
    pub(crate) cause: String,
}

impl InputError {
    pub(crate) fn new(place: impl Into<String>, cause: impl Into<String>) -> Self {
        Self { place: place.into(), cause: cause.into() }
    }
}
