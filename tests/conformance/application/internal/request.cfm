<cfscript>
// A page run by internalRequest has scopes and an application of its own.
request.outer = true;
result = internalRequest(template = "app/echo.cfm", method = "post", urls = "a=1&a=%C3%A9", forms = { b: 2 }, cookies = { c: 3 }, body = "text");
writeOutput(result.fileContent.trim()); // expect: POST|1,é|2|3|text|false
writeOutput([result.status, result.headers["X-Answer"], result.request.started, request.keyExists("started")].toList()); // expect: 201,42,true,false
result = internalRequest(template = "app/echo.cfm", urls = { fail: 1 }, throwOnError = false);
writeOutput(result.status & result.error.type); // expect: 500Inner.Failure
internalRequest(template = "app/echo.cfm", urls = { fail: 1 }); // expect error: Inner.Failure
</cfscript>
