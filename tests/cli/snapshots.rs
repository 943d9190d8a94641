//! Bytecode listings and diagnostics, word for word. To accept a change, run
//! `INSTA_UPDATE=always cargo test --test cli snapshots` and read the diff.

use crate::project::Project;

/// Each program with what the command prints for it.
fn transcript(command: &str, exit_code: i32, programs: &[(&str, &str)]) -> String {
    let project = Project::with(programs);
    let section = |(file, source): &(&str, &str)| {
        let ran = project.fusor(&[command, file]).exits(exit_code);
        let shown = (ran.stdout + &ran.stderr).replace(&project.root().display().to_string(), "ROOT");
        format!("==== {file}\n{source}\n----\n{}\n\n", shown.trim_end())
    };
    programs.iter().map(section).collect()
}

#[test]
fn bytecode() {
    let programs = [
        ("folding.cfs", "writeOutput(2 * 3 + 1 & 'st');"),
        (
            "loop.cfs",
            "function sum(n) {\n  var total = 0;\n  for (var i = 1; i <= n; i++) total += i;\n  return total;\n}",
        ),
        ("closure.cfs", "function counter() {\n  var count = 0;\n  return () => ++count;\n}"),
        ("try.cfs", "try { risky(); } catch (Db e) { rethrow; } finally { done = true; }"),
        ("tags.cfm", "<cfoutput><cfloop array=\"#items#\" item=\"item\">#item.name#</cfloop></cfoutput>"),
        (
            "Point.cfc",
            "component accessors=true {\n  property name=\"x\";\n  function twice() { return 2 * variables.x; }\n}",
        ),
    ];
    insta::assert_snapshot!(transcript("disasm", 0, &programs));
}

#[test]
fn diagnostics() {
    let programs = [
        ("unclosed_brace.cfs", "if (ready) {\n  go();"),
        ("missing_comma.cfs", "point = {\n  x: 1\n  y: 2\n};"),
        ("stray_hash.cfm", "<cfoutput>colour: #fff;</cfoutput>"),
        ("unclosed_tag.cfm", "<cfif ready>\n  go"),
        ("unknown_variable.cfs", "total = 1;\nwriteOutput(totl);"),
        ("unknown_function.cfs", "arrayLne([]);"),
        ("unknown_member.cfs", "[1].apend(2);"),
        ("wrong_type.cfs", "function half(numeric n) { return n / 2; }\nhalf('two');"),
        (
            "thrown.cfs",
            "function pay() {\n  throw(type = 'Card.Declined', message = 'no funds', detail = 'Try another.');\n}\npay();",
        ),
        ("unsupported_tag.cfm", "<cfpdf action=\"read\">"),
        ("missing_component.cfs", "new models.Missing();"),
    ];
    insta::assert_snapshot!(transcript("run", 1, &programs));
}
