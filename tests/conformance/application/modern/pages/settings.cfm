<cfscript>
// The nearest Application.cfc above a page gives it its settings.
function leak() { unscoped = 1; }
leak();
settings = getApplicationMetadata();
writeOutput(serializeJSON([
	application.applicationName, application.started, settings.name, settings.colour, settings.mappings.keyList(), isDefined("unscoped"),
	new lib.Helper().name(), new Order().name(), createDateTime(2024, 1, 2, 3, 4, 5), queryNew("a", "", [[1]]), session.keyExists("sessionId"),
	listLast(cgi.script_name, "/"), cgi.request_method, cgi.no_such_key, server.lucee.version, server.coldfusion.productName, server.keyExists("boxlang")
]));
application action="update" mappings={ "/other": expandPath("/lib") };
writeOutput(new other.Helper().name() & " " & getApplicationSettings().mappings.keyList() & " " & application.started);
</cfscript>
<cf_badge> <cfmodule name="badge"> <cfmodule name="set.item">
