<cfscript>
// A warehouse run by events: a component that holds closures, which share the page's state.
stock = {};
history = [];
bus = new EventBus();
bus.on("ordered", function(event) {
	if ((stock[event.data.sku] ?: 0) < event.data.count) {
		event.stopped = true;
		bus.announce(name = "short", data = { sku: event.data.sku });
	}
}, 10);
bus.on("ordered", (event) => { stock[event.data.sku] -= event.data.count; });
bus.on("ordered", function(event) {
	history.append("#event.data.count# x #event.data.sku#");
	if (history.len() > 50) history.deleteAt(1);
}, -5);
bus.on("short", (event) => { stock[event.data.sku] = (stock[event.data.sku] ?: 0) + 40; });
shipped = 0;
for (i = 1; i <= 120000; i++) {
	if (bus.announce("ordered", { sku: "SKU-" & (i * 7 % 101), count: i % 9 + 1 })) shipped++;
}
writeOutput("#shipped# #bus.getDelivered()# #history.last()#");
</cfscript>
