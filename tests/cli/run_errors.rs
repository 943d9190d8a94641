//! What `fusor run` and `fusor -e` do when a program, or the command line, is wrong.

use crate::project::Project;

#[test]
fn templates_scripts_and_lines_run() {
    let project = Project::with(&[
        ("page.cfm", "Sum: <cfscript>writeOutput(1 + 2);</cfscript>."),
        ("script.cfs", "writeOutput('bare');"),
    ]);
    project.fusor(&["run", "page.cfm"]).exits(0).prints("Sum: 3.");
    project.fusor(&["run", "script.cfs"]).exits(0).prints("bare");
    project.fusor(&["-e", "writeOutput(6 * 7)"]).exits(0).prints("42");
}

#[test]
fn an_uncaught_error_keeps_the_output_and_shows_its_place_and_stack() {
    let source = "function inner() {\n    throw('out of stock');\n}\nwriteOutput('so far');\ninner();\n";
    Project::with(&[("shop.cfs", source)])
        .fusor(&["run", "shop.cfs"])
        .exits(1)
        .prints("so far")
        .stderr_has("error: out of stock")
        .stderr_has("throw('out of stock');")
        .stderr_has("at inner (shop.cfs:2:5)")
        .stderr_has("at shop.cfs:5:1");
}

#[test]
fn an_unknown_name_suggests_the_nearest() {
    Project::with(&[]).fusor(&["-e", "total = 1; writeOutput(totl)"]).exits(1).stderr_has("Did you mean");
}

#[test]
fn a_modifier_that_would_not_bind_is_refused() {
    let script = "function f() { final var limit = 1; }";
    Project::with(&[]).fusor(&["-e", script]).exits(1).stderr_has("`final var` is not supported");
}

#[test]
fn a_usage_error_exits_with_2() {
    let project = Project::with(&[]);
    project.fusor(&["run"]).exits(2).prints("").stderr_has("Usage");
    project.fusor(&["--no-such-flag"]).exits(2).prints("").stderr_has("--no-such-flag");
}
