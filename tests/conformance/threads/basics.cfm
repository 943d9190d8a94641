<cfscript>
// Threads: their scopes, their status, and how they end.
function say(label, value) { writeOutput(label & ": " & serializeJSON(value) & chr(10)); }
shared = [];
items = [1];
function launch() {
	thread name="worker" items=items label="a" {
		unscoped = 1;
		variables.shared.append(attributes.label & label);
		attributes.items.append(2);
		thread.facts = [isInThread(), thread.name, thread.status];
		writeOutput("from the thread");
	}
}
launch();
thread action="join" name="worker";
say("scopes", [shared, items, isDefined("unscoped"), isInThread()]);
say("result", [worker.facts, cfthread.worker.output, worker.status, worker.priority, isDate(worker.startTime), isNumeric(worker.elapsedTime)]);

thread name="aborts" { thread.before = 1; abort; thread.after = 1; }
thread name="slow" { while (!variables.keyExists("released")) sleep(5); thread.done = true; }
threadJoin("aborts");
thread action="join" name="slow" timeout=20;
say("abort", [aborts.status, aborts.keyExists("before"), aborts.keyExists("after")]);
say("join that times out", [slow.status, slow.keyExists("done")]);
released = true;
thread action="join";
say("join all", [slow.status, slow.done, cfthread.keyList()]);

ready = false;
thread name="setter" { variables.ready = true; }
while (!ready) sleep(1);
thread name="spinner" { while (!variables.keyExists("stop")) {} }
thread name="stopper" { variables.stop = true; }
while (spinner.status != "COMPLETED") {}
say("polling makes progress", true);

try { thread name="worker" {} } catch (any e) { say("name taken", e.type); }
try { thread action="join" name="nobody"; } catch (any e) { say("no such thread", e.type); }

thread name="parent" {
	thread name="child" { thread.value = 7; }
	thread action="join" name="child";
	thread.value = cfthread.child.value + 1;
}
thread action="join" name="parent";
say("nested", parent.value);
</cfscript>
