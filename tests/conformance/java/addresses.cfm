<cfscript>
// Taking addresses apart, and signing with Java's Mac. Nothing here opens or looks up an address.
include "../support/probe.cfm";
texts = ["https://ada:pw@example.org:8080/a%20b+c?d=%26##e", "http://example.org", "http://[::1]:80/", "file:///a/b", "/a/b?c", "a.txt", "", "a b", "nonsense://a"];
function uri(text) { return createObject("java", "java.net.URI").init(text); }
function link(text) { return createObject("java", "java.net.URL").init(text); }
table([scheme: (s) => uri(s).getScheme(), user: (s) => uri(s).getUserInfo(), host: (s) => uri(s).getHost(), port: (s) => uri(s).getPort(), path: (s) => uri(s).getPath(), raw: (s) => uri(s).getRawPath(), query: (s) => uri(s).getQuery(), fragment: (s) => uri(s).getFragment(), absolute: (s) => uri(s).isAbsolute()], texts.merge(["mailto:a@example.org"]));
table([protocol: (s) => link(s).getProtocol(), host: (s) => link(s).getHost(), port: (s) => link(s).getPort(), path: (s) => link(s).getPath(), query: (s) => link(s).getQuery(), ref: (s) => link(s).getRef()], texts);
grid("isIPInRange", (ranges, ip) => isIPInRange(ranges, ip), ["192.0.2.1", "192.0.2.*", "192.0.2.1-192.0.2.20", "198.51.100.1,192.0.2.9", ["192.0.*.*"]], ["192.0.2.1", "192.0.2.9", "192.0.3.1"]);
row("Mac", (name) => {
	var key = createObject("java", "javax.crypto.spec.SecretKeySpec").init("key".getBytes(), name);
	var mac = createObject("java", "javax.crypto.Mac").getInstance(key.getAlgorithm());
	mac.init(key);
	mac.update("a".getBytes());
	return [mac.doFinal("b".getBytes()), mac.doFinal()];
}, ["HmacMD5", "HmacSHA256", "x"]);
</cfscript>
