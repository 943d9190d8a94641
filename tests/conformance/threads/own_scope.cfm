<cfscript>
// In a thread's body, `thread` is its scope even beside a variable of that name.
variables.thread = "taken";
thread name="job" { thread.answer = 42; }
thread action="join" name="job";
writeOutput(cfthread.job.answer & " " & variables.thread); // expect: 42 taken

// It starts with the entries of such a variable.
variables.thread = { side: 3 };
thread name="square" { thread.area = thread.side ^ 2; }
thread action="join" name="square";
writeOutput(cfthread.square.area & " " & variables.thread.count()); // expect: 9 1
</cfscript>
