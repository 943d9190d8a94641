<cfscript>
// Locks between threads.
function say(label, value) { writeOutput(label & ": " & value & chr(10)); }
count = 0;
for (i = 1; i <= 5; i++) {
	thread name="adder#i#" { lock name="count" timeout=10 { var seen = variables.count; sleep(5); variables.count = seen + 1; } }
}
thread action="join";
say("exclusive", count);

thread name="reader" { lock name="book" type="readonly" timeout=1 { variables.reading = true; while (!variables.keyExists("done")) sleep(2); } }
while (!variables.keyExists("reading")) sleep(2);
lock name="book" type="readonly" timeout=1 { say("readers share", true); }
try { lock name="book" timeout=0.05 { say("never", 1); } } catch (lock e) { say("time-out", e.lockOperation); }
lock name="book" timeout=0.05 throwOnTimeout=false { say("never", 2); }
say("without throwing", cflock.succeeded);
done = true;
lock name="book" timeout=5 result="outcome" { lock name="BOOK" timeout=1 { lock name="book" type="readonly" timeout=1 { say("re-entrant", outcome.succeeded); } } }
try { lock scope="request" timeout=1 { throw "inside"; } } catch (any e) { say("error passes", e.message); }
thread name="next" { lock scope="request" timeout=1 { thread.entered = true; } }
thread action="join" name="next";
say("released after an error", next.entered);
try { lock name="a" scope="server" timeout=1 {} } catch (any e) { say("name and scope", e.type); }
try { lock name="a" type="sometimes" timeout=1 {} } catch (any e) { say("bad type", e.type); }
</cfscript>
