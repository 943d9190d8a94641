//! `fusor test --coverage`. Each count was worked out from the source, and is in a comment on its line.

use crate::test::{bundle, project};

const GRADES: &str = "component {
    variables.passMark = 50; // runs 2

    function grade(required numeric score) {
        if (score >= 90) { // runs 6
            return 'A'; // runs 2
        } else if (score >= passMark) { // runs 4
            if (score == 0) { // runs 4
                score = 1; // runs 0
            }
        } else {
            return 'F'; // runs 0
        }
        return 'C'; // runs 4
    }

    function all(scores) {
        var grades = []; // runs 2
        for (var score in scores) { // runs 2
            try { // runs 6
                grades.append( // runs 6
                    grade(score)
                );
            } finally {
                score = 0; // runs 6
            }
        }
        return grades.map((letter) => { // runs 2
            return letter & '!'; // runs 6
        });
    }
}";
const VIEW: &str = "<cfloop from='1' to='3' index='i'> <!--- runs 2 --->
    <cfif i GT 5> <!--- runs 6 --->
        never <!--- runs 0 --->
    <cfelse>
        <cfset last = i> <!--- runs 6 --->
    </cfif>
</cfloop>";
const UNUSED: &str = "component {\n function idle() {\n  return 1; // runs 0\n }\n}";

fn record(path: &std::path::Path, source: &str) -> String {
    let count = |line: &str| line.split_once(" runs ")?.1.split(' ').next()?.parse::<u32>().ok();
    let counts: Vec<_> =
        (1..).zip(source.lines()).filter_map(|(number, line)| Some((number, count(line)?))).collect();
    let lines: String = counts.iter().map(|(line, count)| format!("DA:{line},{count}\n")).collect();
    let (found, hit) = (counts.len(), counts.iter().filter(|it| it.1 > 0).count());
    format!("TN:\nSF:{}\n{lines}LF:{found}\nLH:{hit}\nend_of_record\n", path.display())
}

#[test]
fn the_counts_are_those_in_the_source() {
    let spec =
        bundle("it('grades', () => { new models.Grades().all([95, 60, 70]); include '/views/list.cfm'; });");
    let sources = [("models/Grades.cfc", GRADES), ("models/Unused.cfc", UNUSED), ("views/list.cfm", VIEW)];
    let project = project(&sources);
    project.write("tests/specs/ASpec.cfc", &spec);
    project.write("tests/specs/BSpec.cfc", &spec);
    project.write("tests/resources/Helper.cfc", UNUSED);
    project.write("modules/money/Coin.cfc", UNUSED);
    project.write("box.json", r#"{ "installPaths": { "money": "modules/money/" } }"#);
    project.write("models/Broken.cfc", "component { x = ; }");
    project.fusor(&["test"]).exits(0);
    assert!(!project.root().join("coverage").exists());
    let expected: String =
        sources.iter().map(|(path, source)| record(&project.root().join(path), source)).collect();
    for flag in ["--jobs=1", "--jobs=2", "--no-optimize"] {
        project
            .fusor(&["test", "--coverage", flag])
            .exits(0)
            .stdout_has("models/Grades.cfc  13/15    86.6%  9-12\n")
            .stdout_has("models/Unused.cfc    0/1     0.0%  3\n")
            .stdout_has("Total              16/20    80.0%\n")
            .stdout_has("models/Broken.cfc is not counted");
        assert_eq!(project.read("coverage/lcov.info"), expected);
    }
}
