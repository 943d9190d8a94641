<cfscript>
function show(label, action) {
    try { var result = action(); result = isNull(result) ? "null" : isSimpleValue(result) ? result : serializeJSON(result); }
    catch (any error) { var result = "error " & error.type; }
    writeOutput(label & ": " & result & chr(10));
}
function bare(node) { return reReplace(toString(node), "^<\?xml.*?\?>", ""); }
function change(action) { var doc = xmlParse("<r><a>1</a><a>2</a><b k='v'>x<i/>y</b></r>"); action(doc, doc.r); return bare(doc); }
show("new", () => toString(xmlNew()));
show("no root", () => xmlNew().xmlRoot);
show("build", () => { var doc = xmlNew(); doc.xmlRoot = xmlElemNew(doc, "r"); var child = xmlElemNew(doc, "c"); arrayAppend(doc.r.xmlChildren, child); child.xmlText = "<&>"; child.xmlAttributes["Key"] = 1; child.xmlAttributes.other = true; return toString(doc); });
show("root by name", () => { var doc = xmlNew(); doc.xmlRoot = "r"; return bare(doc); });
show("root by key", () => { var doc = xmlNew(); doc.r = doc.elemNew("r"); return bare(doc); });
show("bad name", () => xmlElemNew(xmlNew(), "a b"));
show("namespace", () => { var doc = xmlNew(); doc.xmlRoot = xmlElemNew(doc, "urn:x", "x:r"); doc.xmlRoot.xmlChildren.append(xmlElemNew(doc, "urn:y", "c")); return bare(doc); });
show("text", () => change((doc, r) => { r.b.xmlText = "new"; }));
show("cdata", () => change((doc, r) => { r.a[2].xmlCData = "<]]>"; }));
show("comment", () => change((doc, r) => { r.b.xmlComment = "c"; }));
show("name", () => change((doc, r) => { r.b.xmlName = "c"; }));
show("attributes", () => change((doc, r) => { r.b.xmlAttributes = { "z": 1 }; r.b.xmlAttributes["K"] = "w"; }));
show("delete attribute", () => change((doc, r) => { structDelete(r.b.xmlAttributes, "k"); }));
show("insert attribute", () => change((doc, r) => { structInsert(r.b.xmlAttributes, "c", 1); structAppend(r.b.xmlAttributes, { "d": 2 }); }));
show("attribute node", () => change((doc, r) => { xmlSearch(doc, "//@k")[1].xmlValue = "w"; }));
show("child by name", () => change((doc, r) => { r.c = xmlElemNew(doc, "c"); r.b = xmlElemNew(doc, "b"); }));
show("child wrong name", () => change((doc, r) => { r.c = xmlElemNew(doc, "d"); }));
show("child by index", () => change((doc, r) => { r.a[2] = xmlElemNew(doc, "z"); }));
show("children by index", () => change((doc, r) => { r.xmlChildren[1] = xmlElemNew(doc, "y"); r.xmlChildren[4] = xmlElemNew(doc, "z"); }));
show("children", () => change((doc, r) => { r.b.xmlChildren = [xmlElemNew(doc, "y"), xmlElemNew(doc, "z")]; }));
show("insert", () => change((doc, r) => { arrayInsertAt(r.xmlChildren, 2, xmlElemNew(doc, "z")); arrayPrepend(r.xmlChildren, xmlElemNew(doc, "y")); }));
show("delete at", () => change((doc, r) => { arrayDeleteAt(r.xmlChildren, 1); }));
show("delete namesake", () => change((doc, r) => { arrayDeleteAt(r.a, 2); }));
show("clear", () => change((doc, r) => { arrayClear(r.b.xmlChildren); }));
show("delete by name", () => change((doc, r) => { structDelete(r, "a"); }));
show("move", () => change((doc, r) => { arrayAppend(r.b.xmlChildren, r.a[1]); }));
show("into itself", () => change((doc, r) => { arrayAppend(r.b.xmlChildren, r); }));
show("duplicate", () => change((doc, r) => { var copy = duplicate(doc); copy.r.b.xmlText = "z"; arrayAppend(r.xmlChildren, duplicate(r.a[1])); }));
show("tag", () => { xml variable="local.doc" { writeOutput(" <a>#1 + 1#</a> "); } return bare(doc); });
show("tag broken", () => { xml variable="local.doc" { writeOutput("<a>"); } });
</cfscript>
