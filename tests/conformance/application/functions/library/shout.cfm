<cfscript>
function shout(text) { return uCase(text) & "!"; }
</cfscript>
