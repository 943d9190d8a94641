<cfscript>
// Receiving and shipping stock through a component, with the odd order that cannot be met.
seed = 19;
cost = 0;
refused = 0;
moved = 0;
for (week = 1; week <= 30; week++) {
	depot = new Warehouse("Depot #week#");
	for (order = 1; order <= 1500; order++) {
		seed = (seed * 75 + 74) % 65537;
		sku = "SKU-" & numberFormat(seed % 25, "000");
		if (order % 5 < 3) {
			depot.receive(sku = sku, quantity = 5 + seed % 20, cost = 2 + seed % 7);
		} else {
			try {
				cost += depot.ship(sku, 1 + seed % 30);
			} catch (Warehouse.Short short) {
				refused++;
			}
		}
	}
	moved += depot.getMovements().filter((movement) => movement.kind == "out").len();
}
writeOutput("#cost# #refused# #moved#");
</cfscript>
