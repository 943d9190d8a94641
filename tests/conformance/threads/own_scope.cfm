<cfscript>
// In a thread's body, `thread` is its scope even beside a variable of that name.
variables.thread = "taken";
thread name="job" { thread.answer = 42; }
thread action="join" name="job";
writeOutput(cfthread.job.answer & " " & variables.thread); // expect: 42 taken
</cfscript>
