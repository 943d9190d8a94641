<cfscript>
// Columns and names in query loops, after their instructions have been specialised for something else.
function show(value) { writeOutput(value & chr(10)); }
pets = query(name: ["Rex", "Tom", "Bo"], tags: [["a", "b"], ["c", "d"], ["e", "f"]]);
swapped = query(age: [1, 2, 3], name: ["x", "y", "z"]);
plain = { name: ["one", "two", "three"] };

function cell(source, row) { return source.name[row]; }
for (source in [pets, swapped, plain]) for (row in [1, 2, 3, "2"]) show(cell(source, row));
show("[" & cell(pets, 4) & "]");

function secondTag(source) { var tags = source.tags; tags = tags[2]; return tags; }
function current(source) { return source.name & source.currentRow & source.recordCount; }
loop query=pets { show(secondTag(pets) & " " & current(pets) & " " & current(swapped)); }

// A column that appears, or is renamed, in the middle of a loop hides a variable from then on.
latecomer = "variable";
renamed = "variable";
long = query(id: [1, 2, 3, 4, 5, 6], old: ["a", "b", "c", "d", "e", "f"]);
loop query=long {
	show("#id# #currentRow# #latecomer# #renamed#");
	if (id == 3) queryAddColumn(long, "latecomer", [1, 2, 3, 4, 5, 6]);
	if (id == 4) queryRenameColumn(long, "old", "renamed");
}

name = "variable";
function unscoped() { return name; }
loop query=pets { show(unscoped()); loop query=swapped endRow=2 { show(unscoped()); } loop query=long endRow=1 { show(unscoped()); } }
show(unscoped());
</cfscript>
