<cfscript>
if (url.keyExists("fail")) throw(type = "Inner.Failure");
header name="X-Answer" value="42" statusCode=201;
writeOutput([cgi.request_method, url.a ?: "", form.b ?: "", cookie.c ?: "", getHttpRequestData().content, isDefined("request.outer")].toList("|"));
</cfscript>
