//! The results as Markdown. Each ratio is a peer's time over Fusor's, so above 1 Fusor is the faster.

use crate::{Engine, Outcome, Workload};
use std::collections::BTreeMap;

fn cell(number: Option<f64>, decimals: usize) -> String {
    number.map_or("-".into(), |number| format!("{number:.decimals$}"))
}

fn ratio(workload: &Workload, peer: Engine) -> Option<f64> {
    Some(workload.timing(peer)?.millis / workload.timing(Engine::Fusor)?.millis)
}

fn geometric_mean(ratios: &[f64]) -> Option<f64> {
    (!ratios.is_empty()).then(|| (ratios.iter().map(|it| it.ln()).sum::<f64>() / ratios.len() as f64).exp())
}

pub fn table(workloads: &[Workload], peers: &[Engine]) -> String {
    let column = |title: String, cells: &dyn Fn(&Workload) -> String, footer: [String; 2]| {
        [title, "---".into()].into_iter().chain(workloads.iter().map(cells)).chain(footer).collect::<Vec<_>>()
    };
    let mut columns =
        vec![column("Workload".into(), &Workload::name, ["Geometric mean".into(), "Worst".into()])];
    for &engine in [Engine::Fusor].iter().chain(peers) {
        let millis = |it: &Workload| match it.outcomes.get(&engine) {
            Some(Err(_)) => "failed".into(),
            _ => cell(it.timing(engine).map(|timing| timing.millis), 1),
        };
        columns.push(column(format!("{engine:?} ms"), &millis, Default::default()));
    }
    for &peer in peers {
        let ratios: Vec<_> = workloads.iter().filter_map(|it| ratio(it, peer)).collect();
        let footer = [geometric_mean(&ratios), ratios.iter().copied().reduce(f64::min)].map(|it| cell(it, 2));
        columns.push(column(format!("{peer:?} / Fusor"), &|it| cell(ratio(it, peer), 2), footer));
    }
    for engine in [Engine::Fusor].into_iter().chain(peers.contains(&Engine::Lua).then_some(Engine::Lua)) {
        let peak = |it: &Workload| cell(it.timing(engine).and_then(|timing| timing.peak_megabytes), 1);
        columns.push(column(format!("{engine:?} MB"), &peak, Default::default()));
    }
    let line = |row: usize| {
        let cells = columns.iter().enumerate().map(|(position, column)| {
            let (text, width) = (&column[row], column.iter().map(String::len).max().unwrap_or(0));
            if position == 0 { format!("| {text:<width$} ") } else { format!("| {text:>width$} ") }
        });
        cells.collect::<String>() + "|\n"
    };
    (0..columns[0].len()).map(line).collect()
}

pub fn start_up(outcomes: &BTreeMap<Engine, Outcome>) -> String {
    let part = |(engine, outcome): (&Engine, &Outcome)| match outcome {
        Ok(it) => format!("{engine:?} {:.2} ms in {} MB", it.millis, cell(it.peak_megabytes, 1)),
        Err(cause) => format!("{engine:?} failed ({cause})"),
    };
    format!("A one-line script: {}\n", outcomes.iter().map(part).collect::<Vec<_>>().join(", "))
}

/// One line for each engine and cause.
pub fn failures<'a>(workloads: impl Iterator<Item = &'a Workload>) -> String {
    let mut names = BTreeMap::<_, Vec<_>>::new();
    for workload in workloads {
        for (engine, cause) in
            workload.outcomes.iter().filter_map(|(engine, it)| Some((engine, it.as_ref().err()?)))
        {
            names.entry((engine, cause)).or_default().push(workload.name());
        }
    }
    let line = |((engine, cause), names): (_, Vec<String>)| {
        format!("\n{engine:?} could not run {}: {cause}", names.join(", "))
    };
    names.into_iter().map(line).collect()
}
