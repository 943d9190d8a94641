//! The spellings of a date that CFML understands.

use super::{DateTime, time_zone};

impl DateTime {
    /// Any spelling that a date function takes. A plain number is not one.
    pub fn parse(text: &str) -> Option<Self> {
        Self::parse_strictly(text)
    }

    /// The spellings that arithmetic accepts as a date. Most text that reaches this is none, so it fails fast.
    pub fn parse_strictly(text: &str) -> Option<Self> {
        let text = text.strip_prefix("{ts '").and_then(|inner| inner.strip_suffix("'}")).unwrap_or(text);
        Self::from_civil(text.parse().ok().filter(|_| text.contains('-'))?, &time_zone())
    }
}
