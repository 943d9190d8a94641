//! The interpreter and the library, one statement at a time.

use criterion::{Criterion, Throughput};
use fusor_compiler::source::SourceKind;
use fusor_vm::Struct;
use std::path::Path;

const REPEATS: u64 = 1000;
const SALES: &str = "var sales = queryNew('id,region', 'integer,varchar');
    for (var n = 1; n <= 100; n++) sales.addRow([n, 'region' & n % 7]);";

/// A name, what to prepare, and the statement to repeat with `i` and `total`.
const PROGRAMS: [(&str, &str, &str); 17] = [
    ("dispatch/empty loop", "", ""),
    ("dispatch/arithmetic", "", "total = (total + i * 3) % 1000"),
    ("dispatch/branch", "", "if (i % 2) total++; else total--"),
    ("dispatch/array element", "var cells = [].set(1, 1000, 1);", "total += cells[i]"),
    ("calls/function", "", "total = same(i)"),
    ("calls/named arguments", "", "total = same(value = i)"),
    ("calls/closure", "var plusOne = (n) => n + 1;", "total = plusOne(i)"),
    ("calls/builtin", "", "total = max(total, i)"),
    ("calls/callback", "var one = [1]; var action = (n) => n;", "one.each(action)"),
    ("structs/literal", "", "var point = { x: i, y: total }"),
    ("structs/member", "var point = { x: 1, y: 2 };", "point.x = point.y + i"),
    ("structs/computed key", "var table = {};", "table['key' & i] = i"),
    (
        "structs/priority queue",
        "var due = structNew('ordered', 'numeric'); for (var n = 1; n <= 1000; n++) due[n] = n;",
        "due[due.pollFirst().key + 1000] = i",
    ),
    ("queries/cell", SALES, "total += sales.id[i % 100 + 1]"),
    ("queries/row", SALES, "total += sales.getRow(i % 100 + 1).id"),
    ("queries/filter", SALES, "queryExecute('SELECT id FROM sales WHERE id > ?', [90], { dbtype: 'query' })"),
    (
        "queries/group",
        SALES,
        "queryExecute('SELECT region, SUM(id) AS total FROM sales GROUP BY region', [], { dbtype: 'query' })",
    ),
];

pub fn measure(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("run");
    group.throughput(Throughput::Elements(REPEATS));
    for (name, preparation, statement) in PROGRAMS {
        let source = format!(
            "function same(value) {{ return value; }}
            function main() {{ {preparation} var total = 0; for (var i = 1; i <= {REPEATS}; i++) {{ {statement}; }} }}"
        );
        let (mut vm, variables) = (crate::new_vm(), Struct::new());
        let page = vm.compile_template(
            Path::new("bench.cfs"),
            &format!("{source} run = () => main();"),
            SourceKind::Script,
        );
        vm.run_page(&page.unwrap(), &variables).unwrap();
        let run = variables.get("run").unwrap().to_function().unwrap();
        group.bench_function(name, |bencher| bencher.iter(|| vm.call(&run, &[]).unwrap()));
    }
}
