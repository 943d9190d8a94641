//! Both sides of the limits on calls, nesting and sizes, and flat input that has none.

use crate::capped;
use crate::project::{Project, Ran};

fn run(code: &str) -> Ran {
    let project = Project::with(&[
        ("main.cfs", code),
        ("again.cfm", "<cfif ++request.depth LT request.wanted><cfinclude template='again.cfm'></cfif>"),
        ("nested.cfm", "<cfif ++request.depth LT request.wanted><cf_nested></cfif>"),
        ("Again.cfc", "component { if (++request.depth < request.wanted) new Again(); }"),
        (
            "Missing.cfc",
            "component { function onMissingMethod() { if (++request.depth < request.wanted) this.x(); } }",
        ),
    ]);
    capped::fusor(&project, &["--timeout", "120", "main.cfs"])
}

fn each(count: usize, item: impl Fn(usize) -> String) -> String {
    (1..=count).map(item).collect()
}

#[test]
fn every_kind_of_call_nests_10000_deep_and_endless_recursion_is_caught() {
    let through = |call| format!("function f() {{ if (++request.depth < request.wanted) {call}; }} f();");
    for start in [
        through("f()"),
        through("f(named = 1)"),
        through("[1].each(f)"),
        through("[2, 1].sort(f) ?: 0; return 0"),
        through("[1].map(() => f())"),
        through("evaluate('f()')"),
        "include 'again.cfm';".into(),
        "cf_nested();".into(),
        "new Again();".into(),
        "new Missing().x();".into(),
    ] {
        run(&format!(
            "function attempt(wanted) {{ request.depth = 0; request.wanted = wanted; start(); }}
            function start() {{ {start} }}
            attempt(10000);
            writeOutput(request.depth >= 10000);
            try {{ attempt(1e9); }} catch (any error) {{ writeOutput(' ' & error.type); }}"
        ))
        .exits(0)
        .prints("true java.lang.StackOverflowError");
    }
}

#[test]
fn a_thread_nests_as_deep_and_compiles_as_much() {
    run("function f(n) { if (n < 10000) [n + 1].each(f); }
        thread name='t' { f(1); a = 1; writeOutput(evaluate('0' & repeatString(' + a', 20000))); }
        threadJoin('t');
        writeOutput(cfthread.t.output);")
    .exits(0)
    .prints("20000");
}

#[test]
fn recursion_with_huge_frames_ends_before_memory_does() {
    let variables = each(8_000, |n| format!("var v{n} = 0;"));
    run(&format!("function f(n) {{ if (n) return f(n); {variables} }} f(1);"))
        .exits(1)
        .stderr_has("stack overflow");
}

#[test]
fn source_nests_to_its_limit_and_no_further() {
    for (start, open, core, close, end) in [
        ("x = ", "(", "1", ")", ";"),
        ("x = ", "[", "1", "]", ";"),
        ("x = ", "{a: ", "1", "}", ";"),
        ("x = ", "abs(", "1", ")", ";"),
        ("x = ", "() => ", "1", "", ";"),
        ("x = ", "'#", "1", "#'", ";"),
        ("", "if (true) ", "x = 1;", "", ""),
        ("", "try { ", "x = 1;", "} finally { y = 1; }", ""),
        ("", "try { y = 1; } finally {", "x = 1;", "}", ""),
    ] {
        let nest = |depth| {
            format!(
                "{start}{}{core}{}{end} writeOutput(isDefined('x'));",
                open.repeat(depth),
                close.repeat(depth)
            )
        };
        run(&nest(490)).exits(0).prints("true");
        run(&nest(1_001)).exits(1).stderr_has("nested more than 1000 levels");
    }
}

#[test]
fn sql_nests_to_its_limit_and_no_further() {
    let query = |condition: String| {
        let table = "q = queryNew('n', 'integer', [[1], [2]]);";
        run(&format!(
            "{table} writeOutput(queryExecute('select n from q where {condition}', [], {{dbtype: 'query'}}).n);"
        ))
    };
    let nest = |depth| format!("{}n = 2{}", "(".repeat(depth), ")".repeat(depth));
    query(nest(150)).exits(0).prints("2");
    query(nest(10_000)).exits(1).stderr_has("nested");
    query(each(5_000, |n| format!("n = -{n} or ")) + "n = 2").exits(0).prints("2");
}

#[test]
fn flat_input_has_no_limit() {
    let sum = |count| each(count, |n| format!(" + v{n}"));
    let function = |count| {
        format!(
            "function f() {{ {} return 0{}; }} x = f();",
            each(count, |n| format!("var v{n} = 1;")),
            sum(count)
        )
    };
    for (code, expected) in [
        (format!("a = 1; x = 0{};", " + a".repeat(20_000)), "20000"),
        (format!("a = 'z'; x = len(''{});", " & a".repeat(20_000)), "20000"),
        (format!("a = false; x = a{} || 7 == 7;", " || a".repeat(20_000)), "true"),
        (format!("x = ' 1'{};", ".trim()".repeat(20_000)), "1"),
        (format!("x = arrayLen([0{}]);", each(20_000, |n| format!(", {n}"))), "20001"),
        (format!("x = structCount({{k: 0{}}});", each(20_000, |n| format!(", k{n}: {n}"))), "20001"),
        (format!("a = 5000; {} x = 0;", each(5_000, |n| format!("if (a == {n}) x = {n}; else "))), "5000"),
        (format!("switch (5000) {{ {} }}", each(5_000, |n| format!("case {n}: x = {n}; break;"))), "5000"),
        (
            format!("function f() {{ return arrayLen(arguments); }} x = f(0{});", ", 0".repeat(20_000)),
            "20001",
        ),
        (function(2_000), "2000"),
        (function(20_000), "20000"),
    ] {
        run(&format!("{code} writeOutput(x);")).exits(0).prints(expected);
    }
}

#[test]
fn absurd_sizes_are_refused_before_allocating() {
    for code in [
        "a = []; a[1e12] = 1;",
        "a = []; a[2 ^ 28 + 1] = 1;",
        "arrayResize([], 1e12);",
        "repeatString('ab', 2e9);",
    ] {
        run(&format!("try {{ {code} }} catch (any error) {{ writeOutput('refused'); }}"))
            .exits(0)
            .prints("refused");
    }
}

#[test]
fn cyclic_and_deep_values_are_safe() {
    let uses = "for (use in [duplicate, serializeJSON, serialize, writeDump, (it) => objectEquals(it, duplicate(it))]) {
            try { silent { use(value); } } catch (any error) {}
        }
        value = 0; writeOutput('safe');";
    for value in [
        "value = []; value[1] = value;",
        "value = {}; value.self = value; value.list = [value];",
        "value = []; for (i = 1; i <= 100000; i++) value = [value];",
        "value = {}; for (i = 1; i <= 100000; i++) value = {next: value};",
        "function wrap(it) { return () => it; } value = 0; for (i = 1; i <= 100000; i++) value = wrap(value);",
    ] {
        run(&format!("{value} {uses}")).exits(0).prints("safe");
    }
}
