//! Times whole processes, and finds their peak memory.

use crate::{Engine, Outcome, Timing, check_output};
use nix::sys::resource::{UsageWho, getrusage};
use std::collections::BTreeMap;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

const METER: &str = "--peak-memory-of";

/// The system gives one peak for all of a process's children, so each program gets a parent of its own.
pub fn serve_as_meter() -> bool {
    let words: Vec<_> = std::env::args_os().skip(1).collect();
    let [flag, program, arguments @ ..] = words.as_slice() else { return false };
    if flag == METER
        && Command::new(program).args(arguments).stdout(Stdio::null()).status().is_ok()
        && let Ok(usage) = getrusage(UsageWho::RUSAGE_CHILDREN)
    {
        println!("{}", usage.max_rss() * if cfg!(target_vendor = "apple") { 1 } else { 1024 });
    }
    flag == METER
}

fn peak_megabytes(words: &[&Path], folder: &Path) -> Option<f64> {
    let output =
        Command::new(std::env::current_exe().ok()?).arg(METER).args(words).current_dir(folder).output();
    Some(String::from_utf8(output.ok()?.stdout).ok()?.trim().parse::<f64>().ok()? / 1e6)
}

fn time_once(words: &[&Path], folder: &Path, expected: &str) -> Result<f64, String> {
    let start = Instant::now();
    let output = Command::new(words[0]).args(&words[1..]).current_dir(folder).output();
    let millis = start.elapsed().as_secs_f64() * 1e3;
    let output = output.map_err(|error| format!("can't start {}: {error}", words[0].display()))?;
    if !output.status.success() {
        let errors = String::from_utf8_lossy(&output.stderr);
        return Err(format!("{}: {}", output.status, errors.lines().next().unwrap_or_default()));
    }
    check_output(expected, &String::from_utf8_lossy(&output.stdout)).map(|()| millis)
}

/// In turns, so that a busy moment of the machine falls on all alike.
pub fn time_in_turns(
    commands: &[(Engine, Vec<&Path>)],
    folder: &Path,
    expected: &str,
    runs: usize,
) -> BTreeMap<Engine, Outcome> {
    let mut best = vec![Ok(f64::INFINITY); commands.len()];
    for _ in 0..runs {
        for ((_, words), best) in commands.iter().zip(&mut best) {
            *best = best.clone().and_then(|best| Ok(time_once(words, folder, expected)?.min(best)));
        }
    }
    let outcome = |((engine, words), best): (&(Engine, Vec<&Path>), Result<f64, String>)| {
        (*engine, best.map(|millis| Timing { millis, peak_megabytes: peak_megabytes(words, folder) }))
    };
    commands.iter().zip(best).map(outcome).collect()
}
