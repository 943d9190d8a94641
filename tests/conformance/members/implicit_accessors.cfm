<cfscript>
// With triggerDataMember, getters and setters answer for members from outside.
include "../support/probe.cfm";

one("off", () => new Account().owner);
application action="update" triggerDataMember=true;
account = new Account();
one("generated getter", () => account.owner);
one("generated setter", () => { account.owner = "Grace"; return account.getOwner(); });
one("written getter", () => account["greeting"]);
one("a key comes before a getter, and a setter before a key", () => { account.kind = "giro"; return [account.kind, account.wantedKind()]; });
one("no setter", () => { account.note = 1; return account.note; });
one("no getter", () => account.missing);
one("inside", () => account.fromInside());
</cfscript>
