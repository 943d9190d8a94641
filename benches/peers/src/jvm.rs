//! Times Lucee and BoxLang through the scripts beside this crate, which install them on first use.

use crate::{Engine, Outcome, Timing, Workload, check_output};
use std::path::Path;
use std::process::Command;

/// What a script wrote to standard output and to standard error.
fn launch(engine: Engine, mode: &[&str], workloads: &[Workload]) -> (String, String) {
    let script = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("{engine:?}").to_lowercase());
    let mut command = Command::new(&script);
    command.args(mode).args(workloads.iter().map(|it| &it.file)).current_dir(workloads[0].folder());
    match command.output() {
        Ok(output) => {
            (String::from_utf8_lossy(&output.stdout).into(), String::from_utf8_lossy(&output.stderr).into())
        }
        Err(error) => (String::new(), format!("can't start {}: {error}", script.display())),
    }
}

/// `report` has, for each file, a heading, its output, and a line with its times.
fn outcome(workload: &Workload, report: &str, errors: &str) -> Outcome {
    let file = workload.file.display().to_string();
    let parts = report
        .split_once(&format!("==> {file} <==\n"))
        .and_then(|it| it.1.split_once(&format!("\n{file}\t")));
    let best = |times: &str| times.lines().next()?.rsplit_once("best ")?.1.parse().ok();
    let Some((output, millis)) = parts.and_then(|(output, times)| Some((output, best(times)?))) else {
        let own = errors.lines().find_map(|line| line.strip_prefix(&format!("{file}: ")));
        return Err(own.or(errors.lines().last()).unwrap_or("it gave no time").into());
    };
    check_output(&workload.expected, output).map(|()| Timing { millis, peak_megabytes: None })
}

/// The workloads share a folder, and there is at least one.
pub fn time(engine: Engine, workloads: &mut [Workload], runs: u16) {
    eprintln!("timing {engine:?} in {}", workloads[0].folder().display());
    let (report, errors) = launch(engine, &["--time", &runs.to_string()], workloads);
    for workload in workloads {
        let outcome = outcome(workload, &report, &errors);
        workload.record(engine, outcome);
    }
}

#[test]
fn a_time_counts_only_with_the_right_output() {
    let workload =
        |file: &str| Workload { file: file.into(), expected: "42\n".into(), outcomes: Default::default() };
    let report =
        "==> /a.cfm <==\n42\n/a.cfm\tfirst 9.0\tbest 2.5\n==> /b.cfm <==\n41\n/b.cfm\tfirst 1.0\tbest 1.0\n";
    let millis =
        |file| outcome(&workload(file), report, "/c.cfm: no such tag\nnoise").map(|timing| timing.millis);
    assert_eq!(millis("/a.cfm"), Ok(2.5));
    assert_eq!(millis("/b.cfm"), Err(r#"it printed "41", not "42""#.into()));
    assert_eq!(millis("/c.cfm"), Err("no such tag".into()));
}
