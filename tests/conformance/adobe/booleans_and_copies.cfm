<cfscript>
// From Adobe's documentation; no Adobe engine confirmed these.
function show(value) { writeOutput(value & ";"); }
function same(value) { return value; }

show(1 == 1); // expect: YES;
show(!true); // expect: NO;
show({ a: 1 }.keyExists("b")); // expect: NO;
show(same(true) & " " & false); // expect: true false;
show(true === (1 == 1) && true == "yes" ? "equal" : "different"); // expect: equal;
show(serializeJSON([true, 1 == 2])); // expect: [true,false];

row = [1];
grid = [];
arrayAppend(grid, row);
grid.append(row);
row[1] = 2;
copy = grid;
copy[1][1] = 3;
show(serializeJSON(grid)); // expect: [[1],[1]];

list = createObject("java", "java.util.ArrayList").init();
same(list).add("shared");
show(list.size()); // expect: 1;
</cfscript>
