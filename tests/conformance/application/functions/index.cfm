<cfscript>
// The functions in functionPaths can be called from anywhere.
writeOutput(shout("hi")); // expect: HI!
</cfscript>
