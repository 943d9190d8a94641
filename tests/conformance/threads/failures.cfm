<cfscript>
// An error ends only its own thread, and a thread can be stopped.
thread name="fails" { throw(type = "Job.Failed", message = "no luck"); }
thread name="endless" { lock name="held" timeout=1 { variables.started = true; sleep(60000); } }
thread action="join" name="fails";
while (!variables.keyExists("started")) sleep(5);
thread action="terminate" name="endless";
lock name="held" timeout=5 { writeOutput("lock released" & chr(10)); }
thread action="join" name="endless";
writeOutput(fails.status & " " & fails.error.type & " " & fails.error.message & " " & endless.status);
</cfscript>
