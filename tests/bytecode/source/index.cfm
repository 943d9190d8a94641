<cfscript>
// Uses every portable instruction. Programs that are compiled today must give this output for ever.
function say(label, value) {
    writeOutput(label & ": " & (isSimpleValue(value) ? value : serializeJSON(value)) & chr(10));
}
include "functions.cfm";

word = "fusor";
variables.count = 3;
"record.inner.depth" = 2;
path = "record.computed";
"#path#" = "set by name";
record.list = [5, 6, 7, 8];
record.list[2] = count * 20;
({ depth, ...others } = { depth: 1, width: 2 });
say("destructuring", [depth, others]);
say("names", "#word#, #variables.count#, #record.inner.depth#, #record.computed#");
say("index and slice", [record.list[2], record.list[2:3]]);
say("arithmetic", [count + 1, count - 1, count * 2, count / 2, count \ 2, count % 2, count ^ 2, -count]);
say("comparisons", [count == 3, count < 3, count >= 3, word contains "us", count === 3, !count]);
say("missing", (record.nothing ?: "default") & (isNull(record?.nothing) ? ", null" : ""));
say("literals", ["b": 1.5, "a": [1, ...[2, 3]], "c": ["d": true]]);
param name="word" type="string";

items = "";
for (item in "a,b,c") items &= uCase(item);
for (item in [1, 2]) items &= item;
loop list="x;y" delimiters=";" item="item" { items &= item; }
for (i = 1; i <= 2; i++) items &= i;
say("loops", items);

counter = makeCounter(10);
counter.add(5);
say("closures", [counter.read(), counter["read"](), twice((n) => n + 1, 1)]);
say("arguments", [describe(size = 2, unit = "kg"), openScopes(4), lateVariable(true), lateVariable(false)]);
say("builtins", [mid(word, 2, 3), replace(word, "s", "z", "all"), left(string = word, count = 2), word.len()]);

square = new shapes.Square(side = 3);
say("components", [square.area(), square.describe(), square.getSide(), shapes.Square::made, square.parentName()]);
inline = new component { function answer() { return 42; } };
say("inline", inline.answer());
say("metadata", [getMetadata(square).hint, getMetadata(square.area).returnType]);

try {
    try {
        throw(type = "Fixture.Fault", message = "raised");
    } catch (Other error) {
        say("wrong catch", error.message);
    } catch (Fixture error) {
        rethrow;
    } finally {
        say("finally", "ran");
    }
} catch (any error) {
    say("caught", "#error.type# #error.message# on line #error.tagContext[1].line#");
}

savecontent variable="captured" { writeOutput("kept"); }
say("captured", captured);
say("data", trim(fileRead(expandPath("data/note.txt"))));
say("evaluate", evaluate("count + 1"));
if (count > 3) cfpdf(action = "read");
</cfscript><cf_repeat times="2"><cfoutput>[#word#]</cfoutput></cf_repeat>
