<cfscript>
// Small components that pass their arguments on, with accessors and component types.
total = 0;
wanted = new Item("sku3", 1);
for (i = 1; i <= 10000; i++) {
	cart = new Cart();
	for (k = 1; k <= 5; k++) cart.add(sku = "sku#k + i % 4#", price = k * 2.5, quantity = i % 3 + 1);
	total += cart.total() + (cart.has(wanted) ? 1 : 0) + len(cart.currency);
}
writeOutput(total);
</cfscript>
