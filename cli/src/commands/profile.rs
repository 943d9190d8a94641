//! `fusor run --profile`: the hottest functions and lines, and a flame graph.

use crate::report::short_path;
use crate::terminal::{self, Ink, Painter, counted, duration, row, visible};
use fusor_vm::profile::{Profile, Routine};
use fusor_vm::{Error, Result, Vm};
use inferno::flamegraph;
use std::path::{Path, PathBuf};
use std::time::Duration;

const SHOWN_ROWS: usize = 12;
const SHOWN_CHARACTERS: usize = 70;

#[derive(Default, clap::Args)]
pub struct Profiling {
    /// Prints the hottest functions and lines, and writes a flame graph [default: profile.svg]
    #[arg(long, value_name = "SVG", num_args = 0..=1, require_equals = true, default_missing_value = "profile.svg")]
    profile: Option<PathBuf>,
}

impl Profiling {
    /// Only code that is loaded after this is sampled fairly.
    pub fn start(&self, vm: &mut Vm) -> Result<()> {
        let started = self.profile.as_ref().map_or(Ok(()), |_| vm.start_profile());
        started.map_err(|error| Error::application(format!("can't start the profiler: {error}")))
    }

    /// Runs `program`, under the profiler if that was asked for. A program that fails has a profile too.
    pub fn around(&self, vm: &mut Vm, program: impl FnOnce(&mut Vm) -> Result<()>) -> Result<()> {
        let Some(path) = &self.profile else { return program(vm) };
        self.start(vm)?;
        let outcome = program(vm);
        let profile = vm.finish_profile();
        terminal::remark(&tables(&profile));
        let drawn = draw(&profile, path).map(|()| terminal::remark(&format!("Wrote {}\n", path.display())));
        outcome.and(drawn)
    }
}

fn label(routine: &Routine) -> String {
    visible(&match &routine.source {
        None => format!("{} (builtin)", routine.name),
        Some((file, _)) if routine.name.is_empty() => short_path(&file.path),
        Some((file, line)) => format!("{} ({}:{line})", routine.name, short_path(&file.path)),
    })
}

fn tables(profile: &Profile) -> String {
    if profile.sample_count == 0 {
        return "\nProfile: the program ended before the first sample.\n".into();
    }
    let (painter, whole) = (Painter::of(&std::io::stderr()), profile.duration());
    let share = |time: Duration| format!("{:.1}%", 100.0 * time.div_duration_f64(whole));
    let length = |time: Duration| if time.is_zero() { "0".into() } else { duration(time.as_secs_f64()) };
    let mut functions = vec![row(["Self", "Time", "Total", "Function"])];
    let hottest = profile.hottest_routines().into_iter().take(SHOWN_ROWS);
    functions
        .extend(hottest.map(|it| vec![share(it.own), length(it.own), share(it.total), label(it.routine)]));
    let mut lines = vec![row(["Self", "Time", "Line"])];
    for (file, line, time) in profile.hottest_lines().into_iter().take(SHOWN_ROWS) {
        let source: String =
            file.line(line).unwrap_or_default().trim().chars().take(SHOWN_CHARACTERS).collect();
        let place = visible(&format!("{}:{line}", short_path(&file.path)));
        lines.push(vec![share(time), length(time), place, painter.paint(Ink::Dim, visible(&source))]);
    }
    format!(
        "\nProfile: {} in {}\n\n{}\n{}\n",
        length(whole),
        counted(profile.sample_count, "sample"),
        terminal::table(painter, ">>><", &functions),
        terminal::table(painter, ">><<", &lines)
    )
}

fn draw(profile: &Profile, path: &Path) -> Result<()> {
    // A semicolon parts the frames of a folded stack.
    let labels: Vec<_> = profile.routines.iter().map(|it| label(it).replace([';', '\n'], " ")).collect();
    let fold = |(stack, time): (&Vec<usize>, &Duration)| {
        let frames: Vec<_> = stack.iter().map(|&routine| labels[routine].as_str()).collect();
        format!("{} {}", frames.join(";"), time.as_micros().max(1))
    };
    let mut folded: Vec<_> = profile.stacks.iter().map(fold).collect();
    if folded.is_empty() {
        folded.push("(too short to sample) 1".into());
    }
    let (mut options, mut svg) = (flamegraph::Options::default(), Vec::new());
    (options.title, options.count_name, options.hash) = ("Fusor profile".into(), "µs".into(), true);
    options.text_truncate_direction = flamegraph::TextTruncateDirection::Right;
    flamegraph::from_lines(&mut options, folded.iter().map(String::as_str), &mut svg)
        .map_err(|error| Error::application(format!("can't draw the flame graph: {error}")))?;
    terminal::write_file(path, svg)
}
