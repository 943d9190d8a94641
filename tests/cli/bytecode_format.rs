//! The format's promises: every version stays readable, and no encoding changes without a new version.
//!
//! `tests/bytecode/vN` holds a file of version N, what it prints, and a description of every stored type.
//! `cargo test --test cli -- --ignored write_the_fixture` writes that folder for the current version if it is missing.

use crate::project::Project;
use fusor_compiler::bundle::{Bundle, Index, ModernCode, VERSION};
use fusor_compiler::bytecode::*;
use fusor_compiler::options::Dialect;
use serde_reflection::{ContainerFormat, Tracer, TracerConfig};
use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

fn folder(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/bytecode").join(name)
}

fn fixture_folder(version: u32) -> PathBuf {
    folder(&format!("v{version}"))
}

pub fn fixture() -> Vec<u8> {
    fs::read(fixture_folder(VERSION).join("program.cfbc")).unwrap()
}

/// Each stored type with its fields or numbered variants, one to a line.
fn encoding() -> String {
    let mut tracer = Tracer::new(TracerConfig::default());
    // The tracer explores only the enums that it is asked for, and `registry` names any that is missing.
    macro_rules! trace {
        ($($kind:ty),*) => { $(tracer.trace_simple_type::<$kind>().unwrap();)* };
    }
    trace!(Access, Arithmetic, Comparison, Conversion, Scope, StructForm, Op, Entry, ProtoKind, Visibility);
    trace!(Storage, Type, Constant, CaptureSource, Dialect, ModernCode<u64>, Unit, Index);
    let describe = |(name, format): (String, ContainerFormat)| match format {
        ContainerFormat::Enum(variants) => variants
            .iter()
            .map(|(tag, it)| format!("{name}::{} = {tag}: {:?}\n", it.name, it.value))
            .collect(),
        ContainerFormat::Struct(fields) => {
            fields.iter().map(|it| format!("{name}.{}: {:?}\n", it.name, it.value)).collect()
        }
        other => format!("{name}: {other:?}\n"),
    };
    let text: String = tracer.registry().unwrap().into_iter().map(describe).collect();
    text.replace("Named { name: ", "")
        .replace(", value:", ":")
        .replace(" }", "")
        .replace("TypeName", "")
        .replace('"', "")
}

#[test]
#[ignore = "it writes into the source tree"]
fn write_the_fixture() {
    let (source, target) = (folder("source"), fixture_folder(VERSION));
    fs::create_dir(&target).expect("a released version's fixture is never written again: raise VERSION");
    let project = Project::with(&[]);
    let (source, file) = (source.to_str().unwrap(), target.join("program.cfbc"));
    project
        .fusor(&["compile", source, "--strip", "--include", "data", "-o", file.to_str().unwrap()])
        .exits(0);
    let from_source = project.fusor(&["run", "--root", source, &format!("{source}/index.cfm")]).exits(0);
    fs::write(target.join("program.out"), from_source.stdout).unwrap();
    fs::write(target.join("encoding.txt"), encoding()).unwrap();
}

#[test]
fn a_file_of_every_version_still_runs() {
    for folder in (1..=VERSION).map(fixture_folder) {
        let (file, expected) =
            (folder.join("program.cfbc"), fs::read_to_string(folder.join("program.out")).unwrap());
        for flags in [&[][..], &["--no-optimize"]] {
            Project::with(&[]).fusor(&[flags, &[file.to_str().unwrap()]].concat()).exits(0).prints(&expected);
        }
    }
}

#[test]
fn the_fixture_uses_every_instruction() {
    let bundle = Bundle::open(fixture()).unwrap();
    let units = bundle.members().iter().filter_map(|member| bundle.unit(member, false).unwrap());
    let mut used: BTreeSet<_> =
        units.flat_map(|it| it.functions).flat_map(|it| it.ops).map(|op| op.name()).collect();
    // Only `fusor test` counts statements, and it does so in memory.
    used.insert("CountStatement");
    let lacking: Vec<_> =
        OPCODES.iter().map(|(name, ..)| name).filter(|&name| !used.contains(name)).collect();
    assert!(lacking.is_empty(), "the fixture lacks {lacking:?}: use them in tests/bytecode/source");
}

#[test]
fn the_stored_types_are_those_of_this_version() {
    let (recorded, current) =
        (fs::read_to_string(fixture_folder(VERSION).join("encoding.txt")).unwrap(), encoding());
    let difference = recorded.lines().zip(current.lines()).find(|(recorded, current)| recorded != current);
    assert!(recorded == current, "the encoding changed, which needs a new VERSION: {difference:#?}");
}

/// This sees what the types do not show: the frame, the order of the parts, and how numbers are written.
#[test]
fn the_fixture_is_written_again_byte_for_byte() {
    let bundle = Bundle::open(fixture()).unwrap();
    let members = bundle.members().iter().map(|member| {
        let [code, modern_code] =
            [false, true].map(|mode| bundle.unit(member, mode).unwrap().map(|it| (&it).into()));
        let contents = bundle.contents(member).map(Vec::from);
        (member.path.clone(), fusor_compiler::bundle::Parts { contents, code, modern_code })
    });
    assert!(fusor_compiler::bundle::write(bundle.manifest().clone(), &members.collect()) == fixture());
}

#[test]
fn the_manual_lists_every_instruction() {
    let manual = fs::read_to_string(folder("../../docs/bytecode.md")).unwrap();
    let rows = OPCODES
        .iter()
        .map(|(name, operands, doc)| format!("| `{name}` | {} |{doc} |\n", operands.join(", ")));
    let lacking: String = rows.filter(|row| !manual.contains(row)).collect();
    assert!(lacking.is_empty(), "docs/bytecode.md lacks:\n{lacking}");
}
