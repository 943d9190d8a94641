//! Runs every program under `tests/conformance`, optimised, unoptimised and with collection forced.
//!
//! A program is a `.cfm` or `.cfs` file with a `.out` beside it, or with `expect:` comments. Other files
//! support them. Programs in a folder named `adobe` run in that dialect.

mod support;

use fusor_vm::Dialect;
use libtest_mimic::{Arguments, Failed, Trial};
use std::path::Path;
use support::{MODES, Outcome};

fn source_of(path: &Path) -> String {
    String::from_utf8_lossy(&std::fs::read(path).unwrap_or_default()).into()
}

fn is_program(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "cfm" || extension == "cfs")
        && (path.with_extension("out").exists()
            || [" expect:", " expect error:"].iter().any(|it| source_of(path).contains(it)))
}

fn compare(expected: &str, outcome: &Outcome) -> Result<(), String> {
    if outcome.output == expected && outcome.error.is_none() {
        return Ok(());
    }
    let pairs = (1..).zip(expected.split('\n').zip(outcome.output.split('\n').chain(["(the output ended)"])));
    let differences = pairs.filter(|(_, (expected, actual))| expected != actual).take(20);
    let shown = differences.map(|(line, (expected, actual))| {
        format!("line {line}\n  expected: {expected}\n    actual: {actual}\n")
    });
    Err(format!("{}error: {:?}", shown.collect::<String>(), outcome.error))
}

fn check(path: &Path) -> Result<(), Failed> {
    let recorded = path.with_extension("out");
    for mode in MODES {
        let outcome = support::run(path.parent().unwrap_or(path), mode, |vm| {
            if path.iter().any(|folder| folder == "adobe") {
                vm.options.dialect = Dialect::Adobe;
            }
            fusor_stdlib::run_request(vm, path)
        });
        let verdict = match recorded.exists() {
            true => compare(&source_of(&recorded), &outcome),
            false => support::check_expectations(&source_of(path), &outcome),
        };
        verdict.map_err(|difference| format!("{mode:?}: {difference}"))?;
    }
    Ok(())
}

fn main() {
    let folder = support::project_root().join("tests/conformance");
    let trials = support::files_under(&folder).into_iter().filter(|path| is_program(path)).map(|path| {
        let name = path.strip_prefix(&folder).unwrap_or(&path).display().to_string();
        Trial::test(name, move || check(&path))
    });
    libtest_mimic::run(&Arguments::from_args(), trials.collect()).exit();
}
