//! Parses the CFML files given as arguments, reports those that fail, and prints the speed.
//! With `--tree`, prints each syntax tree.

use bumpalo::Bump;
use fusor_compiler::decode::decode_source;
use fusor_compiler::source::{LineIndex, SourceKind};
use fusor_compiler::syntax::parse;
use std::process::ExitCode;
use std::time::{Duration, Instant};

fn main() -> ExitCode {
    let (flags, paths): (Vec<_>, Vec<_>) =
        std::env::args().skip(1).partition(|argument| argument == "--tree");
    let (mut bytes, mut failures, mut time) = (0, 0, Duration::ZERO);
    for path in &paths {
        let text = std::fs::read(path).map_err(|error| error.to_string()).and_then(decode_source);
        let outcome = text.map_err(|cause| format!(" {cause}")).and_then(|text| {
            let arena = Bump::new();
            let start = Instant::now();
            let parsed = parse(&arena, &text, kind_of(path));
            time += start.elapsed();
            bytes += text.len();
            let file = parsed.map_err(|error| {
                let lines = LineIndex::new(&text);
                let at = lines.locate(error.pos);
                format!(
                    "{}:{}: {error}\n    {}",
                    at.line,
                    at.column,
                    lines.line(at.line).unwrap_or_default().trim()
                )
            })?;
            if !flags.is_empty() {
                println!("{file:#?}");
            }
            Ok(())
        });
        if let Err(message) = outcome {
            eprintln!("{path}:{message}");
            failures += 1;
        }
    }
    let speed = bytes as f64 / 1e6 / time.as_secs_f64();
    println!("{} files, {failures} failed, {bytes} bytes, {speed:.1} MB/s", paths.len());
    ExitCode::from(u8::from(failures > 0))
}

fn kind_of(path: &str) -> SourceKind {
    match path.to_ascii_lowercase().rsplit('.').next() {
        Some("cfc") => SourceKind::Component,
        Some("cfs") => SourceKind::Script,
        _ => SourceKind::Template,
    }
}
