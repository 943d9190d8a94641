<cfscript>
function show(label, action) {
    try { var result = action(); result = isNull(result) ? "null" : isSimpleValue(result) ? result : serializeJSON(result); }
    catch (any error) { var result = "error " & error.type; }
    writeOutput(label & ": " & result & chr(10));
}
show("put", () => cachePut("Alpha", 1));
show("get", () => [cacheGet("ALPHA"), cacheGet(" alpha "), cacheGet("none") ?: "null"]);
show("get throwing", () => cacheGet("none", true));
show("get bad flag", () => cacheGet("alpha", []));
show("shared", () => { var list = [1]; cachePut("list", list); list.append(2); return cacheGet("list"); });
show("ids", () => { cachePut(id = "beta", value = 2); return cacheGetAllIds().sort("text"); });
show("filtered", () => [cacheGetAllIds("a*"), cacheGetAllIds("?eta"), cacheGetAllIds("x"), cacheGetAll("b*")]);
show("count", () => cacheCount());
show("exists", () => [cacheIdExists("beta"), cacheKeyExists("none")]);
show("metadata keys", () => listSort(structKeyList(cacheGetMetadata("beta")), "textnocase"));
show("metadata", () => { cachePut("m", 1, createTimeSpan(0, 1, 0, 0), createTimeSpan(0, 0, 1, 0)); cacheGet("m"); cacheGet("m"); var it = cacheGetMetadata("m"); return [it.timespan, it.idleTime, isDate(it.createdTime), cacheGetMetadata("beta").timespan]; });
show("metadata missing", () => cacheGetMetadata("none"));
show("expiry", () => { cachePut("e", 1, createTimeSpan(0, 0, 0, 0, 20)); cachePut("z", 1, createTimeSpan(0, 0, 0, 0)); sleep(60); return [cacheIdExists("e"), cacheIdExists("z")]; });
show("delete", () => { cacheDelete("beta"); cacheDelete("beta"); return cacheIdExists("beta"); });
show("delete throwing", () => cacheDelete("beta", true));
show("remove", () => { cacheRemove("m,z"); cacheRemove(["list"]); return cacheGetAllIds(); });
show("remove throwing", () => cacheRemove("alpha,none", true));
show("clear", () => { cachePut("a1", 1); cachePut("a2", 1); cachePut("b", 1); return [cacheClear("a*"), cacheCount(), cacheRemoveAll(), cacheCount()]; });
show("bad type", () => cacheGetDefaultCacheName("x"));
</cfscript>
