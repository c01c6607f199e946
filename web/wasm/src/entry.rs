//! One entry of a list to pick from.

use serde::Serialize;

#[derive(Serialize)]
pub struct Entry {
    /// What `pick_source` takes.
    pub value: String,
    label: String,
}

impl Entry {
    pub fn new(value: &str, label: &str) -> Self {
        Self { value: value.into(), label: label.into() }
    }
}
