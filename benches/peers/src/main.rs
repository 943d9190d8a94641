//! Times the workloads on Fusor, Lucee, BoxLang and Lua 5.4 in one run, and checks what each prints.
//!
//! Fusor and Lua are timed as whole processes, in turns. The JVM engines are timed warm, inside one JVM.

mod jvm;
mod process;
mod report;

use clap::Parser;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

const START_UP_RUNS: usize = 100;

#[derive(Parser)]
struct Flags {
    /// Workloads (a .cfm with its .out), or folders of them. A Lua twin is lua/NAME.lua beside it
    #[arg(value_name = "PATH", default_value = "benches/workloads")]
    paths: Vec<PathBuf>,
    /// The binary to time
    #[arg(long, default_value = "target/release/fusor")]
    fusor: PathBuf,
    /// How often each engine runs each workload; the best time counts
    #[arg(long, default_value = "5", value_parser = clap::value_parser!(u16).range(1..))]
    runs: u16,
    /// How often to go through all of it. On a noisy machine, more rounds give each engine a quiet spell
    #[arg(long, default_value = "1", value_parser = clap::value_parser!(u16).range(1..))]
    rounds: u16,
    /// The peers to run
    #[arg(long, value_enum, value_delimiter = ',', default_value = "lucee,boxlang,lua")]
    peers: Vec<Engine>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, clap::ValueEnum)]
enum Engine {
    #[value(skip)]
    Fusor,
    Lucee,
    #[value(name = "boxlang")]
    BoxLang,
    Lua,
}

struct Timing {
    millis: f64,
    peak_megabytes: Option<f64>,
}

/// The error says why there is no time.
type Outcome = Result<Timing, String>;

struct Workload {
    /// Absolute.
    file: PathBuf,
    expected: String,
    outcomes: BTreeMap<Engine, Outcome>,
}

impl Workload {
    fn name(&self) -> String {
        self.file.file_stem().unwrap_or_default().to_string_lossy().into()
    }

    fn folder(&self) -> &Path {
        self.file.parent().unwrap_or(&self.file)
    }

    /// Keeps the best time, or any failure.
    fn record(&mut self, engine: Engine, outcome: Outcome) {
        let stands = |earlier: &Outcome| match (earlier, &outcome) {
            (Ok(earlier), Ok(later)) => earlier.millis <= later.millis,
            (earlier, _) => earlier.is_err(),
        };
        if !self.outcomes.get(&engine).is_some_and(stands) {
            self.outcomes.insert(engine, outcome);
        }
    }

    fn timing(&self, engine: Engine) -> Option<&Timing> {
        self.outcomes.get(&engine)?.as_ref().ok()
    }
}

fn check_output(expected: &str, actual: &str) -> Result<(), String> {
    let start = |text: &str| text.trim().chars().take(60).collect::<String>();
    let is_right = actual.trim() == expected.trim();
    if is_right { Ok(()) } else { Err(format!("it printed {:?}, not {:?}", start(actual), start(expected))) }
}

fn workloads_at(path: &Path) -> Result<Vec<Workload>, String> {
    let path = path.canonicalize().map_err(|error| format!("{}: {error}", path.display()))?;
    let listed = path.read_dir().map(|entries| entries.flatten().map(|entry| entry.path()).collect());
    let mut files: Vec<_> = listed.unwrap_or_else(|_| vec![path.clone()]);
    files.sort();
    let workload = |file: PathBuf| {
        let expected = std::fs::read_to_string(file.with_extension("out")).ok()?;
        (file.extension()? == "cfm").then_some(Workload { file, expected, outcomes: BTreeMap::new() })
    };
    let workloads: Vec<_> = files.into_iter().filter_map(workload).collect();
    if workloads.is_empty() { Err(format!("{}: no .cfm with a .out", path.display())) } else { Ok(workloads) }
}

const LUA: &str = "lua5.4";

fn time_round(flags: &Flags, fusor: &Path, groups: &mut [Vec<Workload>]) {
    for workload in groups.iter_mut().flatten() {
        eprintln!("timing {}", workload.name());
        let twin = workload.folder().join(format!("lua/{}.lua", workload.name()));
        let mut commands = vec![(Engine::Fusor, [fusor, "run".as_ref(), &workload.file].to_vec())];
        let has_twin = flags.peers.contains(&Engine::Lua) && twin.exists();
        commands.extend(has_twin.then(|| (Engine::Lua, vec![LUA.as_ref(), twin.as_path()])));
        let outcomes =
            process::time_in_turns(&commands, workload.folder(), &workload.expected, flags.runs.into());
        outcomes.into_iter().for_each(|(engine, outcome)| workload.record(engine, outcome));
    }
    for &engine in flags.peers.iter().filter(|&&engine| engine != Engine::Lua) {
        groups.iter_mut().for_each(|group| jvm::time(engine, group, flags.runs));
    }
}

/// Whether Fusor ran every workload rightly.
fn compare(flags: &Flags) -> Result<bool, String> {
    let fusor = flags.fusor.canonicalize().map_err(|error| format!("{}: {error}", flags.fusor.display()))?;
    let mut groups = flags.paths.iter().map(|path| workloads_at(path)).collect::<Result<Vec<_>, _>>()?;
    (0..flags.rounds).for_each(|_| time_round(flags, &fusor, &mut groups));
    let mut commands =
        vec![(Engine::Fusor, [fusor.as_path(), "-e".as_ref(), "writeOutput(1)".as_ref()].to_vec())];
    let lua = [LUA, "-e", "io.write(1)"].map(Path::new).to_vec();
    commands.extend(flags.peers.contains(&Engine::Lua).then_some((Engine::Lua, lua)));
    let start_up = process::time_in_turns(&commands, &std::env::temp_dir(), "1", START_UP_RUNS);
    for (path, group) in flags.paths.iter().zip(&groups) {
        println!(
            "\n{}, best of {} runs\n\n{}",
            path.display(),
            u32::from(flags.runs) * u32::from(flags.rounds),
            report::table(group, &flags.peers)
        );
    }
    println!("{}{}", report::start_up(&start_up), report::failures(groups.iter().flatten()));
    Ok(groups.iter().flatten().all(|workload| workload.timing(Engine::Fusor).is_some()))
}

fn main() -> ExitCode {
    if process::serve_as_meter() {
        return ExitCode::SUCCESS;
    }
    let is_right = compare(&Flags::parse()).inspect_err(|cause| eprintln!("error: {cause}"));
    if is_right == Ok(true) { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
