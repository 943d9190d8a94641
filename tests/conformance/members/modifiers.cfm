<cfscript>
// Static, final and private data members.
include "../support/probe.cfm";

one("static through an instance", () => new Vault().open);
one("private static through an instance", () => new Vault().secret);
one("private static", () => Vault::secret);
one("private static function", () => Vault::hidden());
one("private statics from inside", () => Vault::reveal());
one("static in evaluate", () => new Vault().evaluated());
one("static unscoped", () => new Vault().unscoped());
one("static through this", () => new Vault().throughThis());
one("a static block declares its own member", () => [Safe::open, Vault::open]);
one("inherited static by key", () => new Safe().byKey("shared"));
vault = new Vault();
// Often enough for the instructions to be specialised, and first on a plain struct.
function assign(target) { target.limit = 5; target["limit"] = 6; return target.limit; }
for (target in [{ limit: 1 }, { limit: 1 }, { limit: 1 }, vault, duplicate(vault)]) one("assign", () => assign(target));
one("final by key", () => vault["limit"] = 5);
one("final from inside", () => vault.raiseLimit());
one("final by structInsert", () => structInsert(vault, "limit", 5, true));
one("final is kept", () => vault.limit);
one("other members", () => { vault.note = "free"; return vault.note; });
one("private from inside", () => vault.changePin(7));
one("private from outside", () => vault.pin);
</cfscript>
