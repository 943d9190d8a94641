//! Saved results, in the format that `--json` prints.

use super::{Measurement, Results};
use crate::terminal;
use fusor_vm::{Error, Result};
use std::path::PathBuf;

pub fn parse_name(text: &str) -> Result<String, &'static str> {
    let is_plain = text.chars().all(|it| it.is_alphanumeric() || "-_.".contains(it));
    (is_plain && !text.is_empty()).then(|| text.into()).ok_or("a name has letters, digits, `-`, `_` and `.`")
}

fn path_of(name: &str) -> PathBuf {
    format!(".fusor/baselines/{name}.json").into()
}

pub fn load(name: &str) -> Result<Results> {
    let path = path_of(name);
    let bytes = std::fs::read(&path).map_err(|error| error.to_string());
    bytes.and_then(|bytes| serde_json::from_slice(&bytes).map_err(|error| error.to_string())).map_err(
        |cause| {
            Error::application(format!("can't read the baseline [{name}] from [{}]: {cause}", path.display()))
                .with_detail(format!("Make it with `--save-baseline {name}`."))
        },
    )
}

/// The baseline's other workloads stay.
pub fn save(name: &str, results: Results) -> Result<()> {
    let mut saved = load(name).unwrap_or_default();
    saved.workloads.retain(|old| results.workloads.iter().all(|new| new.name != old.name));
    saved.workloads.extend(results.workloads.into_iter().map(|it| Measurement { change: None, ..it }));
    terminal::write_file(&path_of(name), terminal::json(&saved)?)
}
