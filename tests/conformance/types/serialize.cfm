<cfscript>
// serialize writes CFML that evaluate reads back; objectSave and objectLoad do the same in bytes.
function say(value) { writeOutput(value & chr(10)); }
sample = [1.5, "a""b'##", true, createDateTime(2024, 1, 2, 3, 4, 5), createTimeSpan(1, 2, 3, 4), { a: 1 }, ["b": [2]], queryNew("a,b", "", [[1, "x"]])];
say(serialize(sample));
say(objectEquals(evaluate(serialize(sample)), sample) & " " & objectEquals(objectLoad(objectSave(sample)), sample));
counter = new Derived();
counter.bump();
counter.items.append(2);
for (copy in [evaluate(serialize(counter)), objectLoad(objectSave(counter))]) say(copy.bump() & " " & copy.items.toList());
ring = { n: 1 };
ring.self = ring;
copy = objectLoad(objectSave(ring));
copy.n = 2;
say(copy.self.n & " " & isBinary(objectSave(1)));
</cfscript>
