<cfscript>
function show(label, action) {
    try { var result = action(); result = isNull(result) ? "null" : isSimpleValue(result) ? result : serializeJSON(result); }
    catch (any error) { var result = "error " & error.type; }
    writeOutput(label & ": " & result & chr(10));
}
doc = xmlParse('<?xml version="1.0"?><!-- top --><shop z="1" a="é &amp; &lt; &quot;" xmlns:p="urn:p"><item id="1">Tea</item> <item id="2">Cof<![CDATA[<fee>]]><!-- c --></item><p:Note p:k="v"/><?pi data?><empty></empty></shop>');
shop = doc.xmlRoot;
show("text", () => toString(doc));
show("element text", () => toString(shop.item[2]));
show("joined", () => shop.empty & "");
show("prefixed text", () => toString(shop.note));
show("attribute text", () => toString(xmlSearch(doc, "//@id")[1]));
show("text text", () => toString(xmlSearch(doc, "//item/text()")[1]));
keys = "xmlName,xmlType,xmlValue,xmlText,xmlCData,xmlComment,xmlNsPrefix,xmlNsURI";
function fields(node) { return listMap(keys, (key) => structKeyExists(node, key) ? "[#node[key]#]" : "none"); }
show("document", () => fields(doc));
show("element", () => fields(shop.item[2]));
show("prefixed", () => fields(shop["p:Note"]));
show("attribute", () => fields(xmlSearch(doc, "//@id")[1]));
show("text node", () => fields(shop.xmlNodes[2]));
show("comment node", () => fields(shop.item[2].xmlNodes[3]));
show("cdata node", () => fields(shop.item[2].xmlNodes[2]));
show("instruction", () => fields(shop.xmlNodes[5]));
show("node types", () => [doc, shop, shop.xmlNodes[2], shop.xmlNodes[5], shop.item[2].xmlNodes[2], shop.item[2].xmlNodes[3], xmlSearch(doc, "//@id")[1]].map((node) => xmlGetNodeType(node)));
show("counts", () => [arrayLen(shop.xmlChildren), arrayLen(shop.xmlNodes), arrayLen(shop.item), arrayLen(shop.empty), arrayLen(doc.xmlChildren), structCount(shop.xmlAttributes)]);
show("lengths", () => [len(shop.xmlChildren), shop.xmlChildren.len(), shop.xmlAttributes.count()]);
show("first of many", () => shop.item.xmlText & doc.shop.ITEM[1].xmlAttributes.ID & shop.empty[1].xmlName);
show("past the end", () => shop.item[3]);
show("missing child", () => shop.none);
show("missing attribute", () => shop.xmlAttributes.none);
show("parent", () => shop.item[1].xmlParent.xmlName & shop.xmlParent.xmlType);
show("attribute keys", () => structKeyList(shop.xmlAttributes));
show("attribute value", () => shop.xmlAttributes.a & shop.note.xmlAttributes["p:k"]);
show("document keys", () => structKeyList(doc));
show("key tests", () => [structKeyExists(shop, "item"), structKeyExists(shop, "none"), structKeyExists(shop, "xmlText"), structKeyExists(doc, "shop"), shop.keyExists("note"), structKeyExists(shop.xmlAttributes, "Z"), isDefined("doc.shop.item"), isNull(shop.none)]);
show("loop children", () => { var names = []; for (var child in shop.xmlChildren) names.append(child.xmlName); return names; });
show("loop namesakes", () => { var texts = []; loop array=shop.item item="local.it" { texts.append(it.xmlText); } return texts; });
show("for in namesakes", () => { var texts = []; for (var it in shop.item) texts.append(isSimpleValue(it) ? it : it.xmlText); return texts; });
show("for in element", () => { var texts = []; for (var it in shop) texts.append(isSimpleValue(it) ? it : it.xmlText); return texts; });
show("loop attributes", () => { var names = []; for (var name in shop.xmlAttributes) names.append(name); return names; });
show("map children", () => shop.xmlChildren.map((child) => child.xmlName));
show("kinds", () => [doc, shop, shop.item[1], shop.item, shop.xmlChildren, shop.xmlAttributes, "<a/>", 1].map((it) => [isXML(it), isXMLDoc(it), isXMLRoot(it), isXMLElem(it), isStruct(it), isArray(it), isSimpleValue(it), isObject(it)].map((is) => is ? 1 : 0).toList("")));
show("nodes", () => [isXMLNode(doc), isXMLNode(shop), isXMLNode("<a/>"), isXMLAttribute(shop.empty.xmlName), isXMLAttribute(xmlSearch(doc, "//@id")[1])]);
show("child position", () => [xmlChildPos(shop, "item", 2), xmlChildPos(shop, "item", 3), shop.childPos("empty", 1), xmlChildPos(shop, "item", 0)]);
show("json", () => serializeJSON(shop.empty));
show("case sensitive", () => { var exact = xmlParse("<a B='1'><C/></a>", true); return [structKeyExists(exact.a, "c"), structKeyExists(exact.a, "C"), structKeyExists(exact, "A")]; });
show("well formed", () => ["", "a", "<a>", "<a></b>", "<a/><b/>", " <a/> ", "<a>&x;</a>", "<a b=1/>", "<a b='1' b='2'/>", "<a>&</a>", "<p:a/>", "<a/>x", "<é/>", "<a>&##233;</a>"].map((text) => isXML(text) ? 1 : 0).toList(""));
show("broken", () => xmlParse("<a>"));
show("not xml", () => xmlParse("nothing"));
show("empty", () => xmlParse(""));
show("line ends", () => len(xmlParse("<a>x#chr(13)##chr(10)#y</a>").a.xmlText));
show("bom", () => xmlParse(chr(65279) & "<a/>").xmlRoot.xmlName);
show("own entity", () => xmlParse('<!DOCTYPE a [<!ENTITY e "x">]><a>&e;</a>').a.xmlText);
show("declaration", () => toString(xmlParse('<?xml version="1.0" encoding="ISO-8859-1" standalone="yes"?><a/>')));
show("escapes", () => toString(xmlParse('<a b="&gt;''&##10;&##9;">&gt;"''&##13;😀</a>')));
show("default namespace", () => toString(xmlParse('<a xmlns="urn:a" xmlns:u="urn:u"><b><u:c/></b></a>').a.b));
show("lenient", () => toString(xmlParse(xmlString = "<p>a & b</p>", lenient = true)));
show("format", () => xmlFormat("<a href=""x"">'&é€#chr(10)#"));
</cfscript>
