//! `fusor run --profile`.

use crate::project::Project;

const SLOW: &str = "function wait() {
    sleep(500);
}
[1].each((n) => wait());
writeOutput('done');";

#[test]
fn time_in_a_builtin_goes_to_it_and_to_its_line() {
    let project = Project::with(&[("a<&>.cfs", SLOW)]);
    let ran = project.fusor(&["run", "--profile", "a<&>.cfs"]).exits(0).prints("done");
    let first_under =
        |heading| ran.stderr.lines().skip_while(|line| !line.ends_with(heading)).nth(1).unwrap();
    assert!(first_under("Function").ends_with("sleep (builtin)"), "{}", ran.stderr);
    assert!(first_under("Line").ends_with("sleep(500);"), "{}", ran.stderr);
    let svg = project.read("profile.svg");
    assert!(["wait (a&lt;&amp;&gt;.cfs:1)", ".each (builtin)"].iter().all(|name| svg.contains(name)));
}

#[test]
fn a_profiled_program_gives_the_same_answer() {
    let source = "function fib(n) { try { if (n < 2) throw('x'); } catch (any e) { return n; } return fib(n - 1) + fib(n - 2); }
        total = 0; for (i = 1; i <= 100000; i++) total += i mod 7;
        writeOutput(total & ' ' & [10, 15].map((n) => fib(n)).toList());";
    let project = Project::with(&[("a.cfs", source)]);
    project
        .fusor(&["run", "--profile=out/a.svg", "a.cfs"])
        .exits(0)
        .prints("300000 55,610")
        .stderr_has("fib (a.cfs:1)");
    assert!(project.read("out/a.svg").contains("<svg"));
}

#[test]
fn a_program_that_fails_has_a_profile_too() {
    let project = Project::with(&[]);
    project
        .fusor(&["--profile", "-e", "throw('oops')"])
        .exits(1)
        .stderr_has("oops")
        .stderr_has("Wrote profile.svg");
    project.fusor(&["--profile=.", "-e", "x = 1"]).exits(1).stderr_has("can't write");
}
