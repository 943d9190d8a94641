//! The library's API.

use crate::project::Project;
use fusor::{Dialect, Error, Value, Vm};
use std::time::Duration;

#[test]
fn values_go_in_and_come_out() {
    let mut vm = Vm::new().unwrap();
    let items = vec![1.into(), "é😀".into(), true.into(), Value::Null, Value::Binary(vec![0, 255])];
    let value = Value::Struct(vec![("zed".into(), items.into()), ("abe".into(), 0.5.into())]);
    vm.set("given", value.clone()).unwrap();
    assert_eq!(vm.get("GIVEN"), Ok(value));
    assert_eq!(vm.eval("return { total: given.abe * 4 };").unwrap().get("total"), Some(&2.into()));
    assert_eq!(vm.eval("function twice(n) { return 2 * n; } twice(2)"), Ok(4.into()));
    assert_eq!(vm.call("twice", &[21.into()]), Ok(42.into()));
    assert_eq!(vm.call("uCase", &["a".into()]), Ok("A".into()));
    assert!(vm.eval("twice").unwrap_err().message().contains("[function]"));
    assert!(vm.eval("ring = {}; ring.next = ring; ring").unwrap_err().message().contains("holds itself"));
}

#[test]
fn a_registered_function_is_seen_in_components_and_can_throw() {
    let project =
        Project::with(&[("lib/Greeter.cfc", "component { function greet() { return 'Hi ' & user(1); } }")]);
    let mut vm = Vm::builder().map("/people", project.root().join("lib")).build().unwrap();
    let user = |ids: &[Value]| {
        if ids == [1.into()] { Ok("Ada".into()) } else { Err(Error::new("who?").with_kind("Db")) }
    };
    vm.register("user", user).unwrap();
    assert_eq!(vm.eval("new people.Greeter().greet()"), Ok("Hi Ada".into()));
    assert_eq!(vm.eval("try { user(2); } catch (Db e) { return e.message; }"), Ok("who?".into()));
    assert!(vm.eval("user(id = 1)").is_err());
    assert!(vm.register("len", user).is_err());
}

#[test]
fn an_error_has_its_place_and_the_vm_goes_on() {
    let mut vm = Vm::new().unwrap();
    let error = vm.eval("kept = 1;\n  throw(type = 'Mine', message = 'oops', detail = 'more');").unwrap_err();
    assert_eq!(
        (error.kind(), error.detail(), error.to_string()),
        ("Mine", "more", "oops (<script>:2:3)".into())
    );
    assert_eq!(vm.eval("1 +").unwrap_err().kind(), "template");
    assert_eq!(vm.eval("cliExit(3)").unwrap_err().kind(), "fusor.exit");
    assert!(
        vm.eval("function down() { [1].each(down); } down()")
            .unwrap_err()
            .message()
            .contains("stack overflow")
    );
    assert_eq!(vm.render("<cfoutput>#kept#<cfabort>no</cfoutput>"), Ok("1".into()));
    assert!(Vm::builder().root("no such folder").build().is_err());
}

#[test]
fn files_and_bytecode_run() {
    let project = Project::with(&[
        ("app/index.cfm", "<cfoutput>#new Word().text# #name#</cfoutput>"),
        ("app/Word.cfc", "component { this.text = 'Hello'; }"),
    ]);
    project.fusor(&["compile", "app", "-o", "app.cfbc"]).exits(0);
    let bytes = std::fs::read(project.root().join("app.cfbc")).unwrap();
    let mut vm = Vm::builder().root(project.root()).build().unwrap();
    vm.set("name", "Ada").unwrap();
    vm.run_file("app/index.cfm").and(vm.run_bytecode(&bytes)).and(vm.run_bytecode(&bytes)).unwrap();
    assert_eq!((vm.take_output(), vm.take_output()), ("Hello Ada".repeat(3), String::new()));
    assert_eq!(vm.eval("new Word().text"), Ok("Hello".into()));
    assert!(vm.run_bytecode(&bytes[..bytes.len() - 1]).unwrap_err().message().contains("truncated"));
    assert!(Vm::builder().dialect(Dialect::Adobe).build().unwrap().run_bytecode(&bytes).is_err());
}

#[test]
fn limits_stop_a_call_and_not_the_vm() {
    let mut vm = Vm::builder().timeout(Duration::from_millis(50)).build().unwrap();
    let endless = "savecontent variable='lost' { while (true) try { x = 1; } catch (any e) {} }";
    assert_eq!(vm.eval(endless).unwrap_err().kind(), "fusor.timeout");
    assert_eq!((vm.eval("writeOutput(x); x"), vm.take_output()), (Ok(1.into()), "1".into()));

    let mut vm = Vm::builder().max_memory(20 << 20).build().unwrap();
    for greedy in [
        "repeatString('x', 100000000)",
        "all = []; for (i = 0; i < 9999; i++) all.append(repeatString(i, 9999));",
    ] {
        assert_eq!(vm.eval(greedy).unwrap_err().kind(), "fusor.memory");
    }
}

#[test]
fn dropping_the_vm_ends_its_threads() {
    let project = Project::with(&[]);
    let mut vm = Vm::builder().root(project.root()).build().unwrap();
    vm.eval("thread name='late' { sleep(50); fileWrite(expandPath('late.txt'), 'done'); } sleep(1);")
        .unwrap();
    drop(vm);
    assert_eq!(project.read("late.txt"), "done");
}

#[test]
fn the_sandbox_reads_only_under_the_root() {
    let project = Project::with(&[("inside/a.txt", "open"), ("b.txt", "shut")]);
    let mut vm = Vm::builder().root(project.root().join("inside")).sandbox(true).build().unwrap();
    assert_eq!(vm.eval("fileRead(expandPath('a.txt'))"), Ok("open".into()));
    for forbidden in ["fileRead(expandPath('../b.txt'))", "fileWrite(expandPath('c.txt'), '')"] {
        assert!(vm.eval(forbidden).unwrap_err().message().contains("sandbox"));
    }
}
