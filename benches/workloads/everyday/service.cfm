<cfscript>
// A small JSON service: routes, request bodies, a repository component and error replies.
routes = {
	"POST /tasks": (body) => tasks.save({ "title": body.title, "owner": body.owner, "done": false }),
	"GET /tasks": (body) => tasks.findBy(key = "owner", value = body.owner, most = 3)
};
function handle(method, path, text) {
	try {
		if (!routes.keyExists("#method# #path#")) throw(type = "Http.NotFound", message = "no route for #path#");
		var route = routes["#method# #path#"];
		return serializeJSON(["status": 200, "data": route(deserializeJSON(text))]);
	} catch (Http.NotFound error) {
		return serializeJSON(["status": 404, "error": error.message]);
	}
}
size = 0;
for (day = 1; day <= 100; day++) {
	tasks = new Repository();
	for (i = 1; i <= 300; i++) {
		body = '{"title": "Task number #i#", "owner": "user#i % 6#"}';
		size += len(handle(i % 3 ? "GET" : "POST", i % 50 ? "/tasks" : "/task", body));
	}
}
writeOutput(size);
</cfscript>
