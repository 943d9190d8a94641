//! `fusor bench`. The workloads sleep, so that no test depends on the machine's speed.

use crate::project::Project;
use serde_json::Value as Json;

const BRIEFLY: &str = "--max-time=0.05";

fn names(project: &Project, files: &[&str]) -> Vec<String> {
    let ran = project.fusor(&[&["bench", "--json", BRIEFLY], files].concat()).exits(0);
    let report: Json = serde_json::from_str(&ran.stdout).unwrap();
    let workloads = report["workloads"].as_array().unwrap().iter();
    let workloads = workloads.inspect(|it| assert!(it["median_seconds"].as_f64() >= Some(0.001), "{it}"));
    workloads.map(|it| it["name"].as_str().unwrap().into()).collect()
}

#[test]
fn the_report_has_figures_and_none_of_the_programs_output() {
    let loud = "writeOutput('noise'); systemOutput('noise'); systemOutput('noise', true, true); sleep(1);";
    let ran = Project::with(&[("loud.cfs", loud)]).fusor(&["bench", BRIEFLY, "loud.cfs"]).exits(0);
    assert_eq!(ran.stderr, "");
    ran.stdout_has("Median").stdout_has("loud.cfs").stdout_has("±").stdout_has(" MB").stdout_lacks("noise");
}

#[test]
fn each_bench_function_is_a_workload() {
    let functions = "function benchOne() { sleep(pause); } function benchmark(required f) {}
        function other() { throw('no'); } function benchTwo() { sleep(2 * pause); } pause = 1;";
    let project = Project::with(&[("a.cfs", functions), ("B.cfc", &format!("component {{ {functions} }}"))]);
    let expected = ["a.cfs: benchOne", "a.cfs: benchTwo", "B.cfc: benchOne", "B.cfc: benchTwo"];
    assert_eq!(names(&project, &["a.cfs", "B.cfc"]), expected);
    project.fusor(&["compile", "a.cfs", "-o", "a.cfbc"]).exits(0);
    assert_eq!(names(&project, &["a.cfbc"]), ["a.cfbc: benchOne", "a.cfbc: benchTwo"]);
}

#[test]
fn it_fails_if_the_program_does() {
    let project =
        Project::with(&[("a.cfs", "function benchIt() {\nthrow('broken'); }"), ("b.cfs", "cliExit(3);")]);
    project.fusor(&["bench", "a.cfs"]).exits(1).prints("").stderr_has("broken").stderr_has("a.cfs:2:1");
    project.fusor(&["bench", "b.cfs"]).exits(1).stderr_has("[b.cfs] failed");
    project.fusor(&["bench", "missing.cfs"]).exits(1).stderr_has("missing.cfs");
    project.write("c.cfs", "while (true) {}");
    project.fusor(&["bench", "--timeout", "0.2", "c.cfs"]).exits(1).stderr_has("timed out");
}

#[test]
fn a_baseline_shows_the_change_and_can_fail_a_job() {
    let project = Project::with(&[("a.cfs", "sleep(100);"), ("b.cfs", "sleep(1);")]);
    let bench = |flags: &[&str]| project.fusor(&[&["bench", BRIEFLY], flags].concat());
    let pretend_it_took = |seconds: f64| {
        let mut saved: Json = serde_json::from_str(&project.read(".fusor/baselines/main.json")).unwrap();
        saved["workloads"][0]["median_seconds"] = seconds.into();
        saved["workloads"][0]["spread_percent"] = 0.into();
        project.write(".fusor/baselines/main.json", saved.to_string());
    };
    bench(&["a.cfs", "--baseline", "main"]).exits(1).stderr_has("--save-baseline main");
    bench(&["a.cfs", "--save-baseline", "main"]).exits(0);
    pretend_it_took(0.001);
    bench(&["a.cfs", "b.cfs", "--baseline", "main"])
        .exits(0)
        .stdout_has("%, slower")
        .stdout_has("not in the baseline");
    bench(&["a.cfs", "--baseline", "main", "--threshold", "10"])
        .exits(1)
        .stderr_has("by more than 10%: a.cfs");
    bench(&["b.cfs", "--baseline", "main", "--threshold", "10"]).exits(1).stderr_has("nothing was compared");
    pretend_it_took(100.0);
    bench(&["a.cfs", "--baseline", "main", "--threshold", "10"]).exits(0).stdout_has("%, faster");
    bench(&["a.cfs", "--save-baseline", "../out"]).exits(2);
    bench(&["a.cfs", "--threshold", "10"]).exits(2);
}
