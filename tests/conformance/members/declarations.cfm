<cfscript>
// A variable named this, sub-components, and what cannot be instantiated.
include "../support/probe.cfm";

shadow = new Shadow();
one("parameter", () => shadow.parameter("given"));
one("omitted parameter", () => shadow.parameter());
one("local", () => shadow.declared());
one("captured", () => shadow.captured("outer"));
one("closure's parameter", () => shadow.inClosure());
one("undeclared", () => [shadow.undeclared(a = 1), shadow.undeclared(a = 1), shadow.undeclared(a = 1), shadow.undeclared(this = "passed"), shadow.undeclared(a = 1)]);
one("member", () => shadow.member({ name: "struct" }));
one("sub-component", () => new Kit().part());
one("inheriting sub-component", () => [new Kit$Spare().name(), isInstanceOf(new Kit$Spare(), "Kit$Wheel")]);
one("its metadata", () => [getMetadata(new Kit$Wheel()).subname, listLast(getMetadata(new Kit$Wheel()).name, ".")]);
one("missing sub-component", () => new Kit$Door());
one("abstract", () => new Draft());
one("interface", () => new Named());
one("unimplemented", () => new Nameless());
</cfscript>
