<cfscript>
// runAsync and its futures.
function show(label, action) {
	try { var result = serializeJSON(action()); } catch (any e) { var result = "error " & e.type; }
	writeOutput(label & ": " & result & chr(10));
}
show("then", () => { var future = runAsync(() => 1).then((n) => n + 1); return [future.get(), future.isDone(), future.isCancelled()]; });
show("handled", () => runAsync(() => { throw(type = "Job.Failed"); }).error((e) => e.type).get());
show("nothing to handle", () => runAsync(() => 5).error((e) => 0).get());
show("time-out", () => runAsync(() => { sleep(300); }, 20).get());
show("cancel", () => { var future = runAsync(() => { sleep(300); }); return [future.cancel(), future.isCancelled(), future.isDone()]; });
</cfscript>
