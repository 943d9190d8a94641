<cfscript>
// Reading odd documents, and what XPath finds in one.
include "../support/probe.cfm";
texts = ["<a/>", "<a></a>", "<a b='1' c=""2""/>", "<a>x<b/>y</a>", "<a> <b>1</b> </a>", "<a>&lt;&amp;&##233;&quot;&apos;</a>", "<a><![CDATA[<x>]]></a>", "<a><!-- c --></a>", "<?xml version=""1.0"" encoding=""UTF-8""?><a>é</a>", "<?pi x?><a/>", "<p:a xmlns:p='urn:p' xmlns='urn:d'><b p:c='1'/></p:a>", "<a b='&lt;&quot;" & chr(10) & "'/>", "<a>" & chr(13) & chr(10) & "</a>", " <a/> ", "<a>", "<a></b>", "<a/><b/>", "<a b=1/>", "<a b='1' b='2'/>", "<a>&nbsp;</a>", "<a>&</a>", "<1/>", "<p:a/>"];
table([is: (s) => isXML(s), text: (s) => toString(xmlParse(s)), name: (s) => xmlParse(s).xmlRoot.xmlName, own: (s) => xmlParse(s).xmlRoot.xmlText, attributes: (s) => structCopy(xmlParse(s).xmlRoot.xmlAttributes), children: (s) => arrayLen(xmlParse(s).xmlRoot.xmlChildren), nodes: (s) => arrayLen(xmlParse(s).xmlRoot.xmlNodes), uri: (s) => xmlParse(s).xmlRoot.xmlNsURI], texts);
doc = xmlParse("<shop><item id='1' kind='a'><name>Tea</name><price>2.5</price></item><item id='2'><name> Big  cake </name><price>6</price></item><!--c--><note>x<b>y</b>z</note></shop>");
function found(path) {
	var result = xmlSearch(doc, path);
	return isArray(result) ? result.map((node) => node.xmlName & "=" & (node.xmlType == "ELEMENT" ? node.xmlText : node.xmlValue)) : result;
}
row("xmlSearch", found, ["/shop/item/name", "//name", "//item[2]/name", "//item[last()]/@id", "//item[@kind]/name", "//item[not(@kind)]/name", "//item[price > 3]/name", "//item[name = 'Tea']/@*", "//name/text()", "//note/node()", "//comment()", "//b/..", "//b/ancestor::*", "//name[1]/following-sibling::*", "//note/preceding::price", "//name | //price", "(//name)[2]", "//*[starts-with(name(), 'n')]", "//*[contains(., 'cake')]", "//*[local-name() = 'b']", "shop/note", "//NAME", "//missing",
	"count(//item)", "sum(//price)", "string(//note)", "normalize-space(//item[2]/name)", "concat(//name, '!')", "substring('hello', 2, 3)", "substring-after('a-b', '-')", "translate('abc', 'ab', 'X')", "string-length(//name)", "round(2.5) + floor(-1.5) * 2 div 4 mod 3", "//price = 6", "boolean(//missing)", "//item[", "nonsense()", ""]);
table([doc: (v) => isXMLDoc(v()), element: (v) => isXMLElem(v()), node: (v) => isXMLNode(v()), root: (v) => isXMLRoot(v()), attribute: (v) => isXMLAttribute(v()), xml: (v) => isXML(v()), struct: (v) => isStruct(v()), array: (v) => isArray(v()), simple: (v) => isSimpleValue(v())], [() => doc, () => doc.shop, () => doc.shop.item, () => doc.shop.item[2], () => xmlSearch(doc, "//@id")[1]]);
one("xmlChildPos", () => [xmlChildPos(doc.shop, "item", 2), xmlChildPos(doc.shop, "item", 3), xmlChildPos(doc.shop, "note", 1)]);
one("members", () => [doc.search("//b").len(), doc.shop.item.len(), doc.shop.keyExists("note"), structKeyList(doc.shop.item), doc.shop.note.xmlParent.xmlName, len(doc.shop.xmlChildren)]);
</cfscript>
