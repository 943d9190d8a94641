component accessors="true" {
	property name="name" type="string";
	property name="movements" type="array";

	public Warehouse function init(required string name) {
		variables.name = arguments.name;
		variables.movements = [];
		variables.stock = {};
		return this;
	}

	public void function receive(required string sku, required numeric quantity, numeric cost = 1) {
		if (!structKeyExists(variables.stock, arguments.sku)) variables.stock[arguments.sku] = [];
		arrayAppend(variables.stock[arguments.sku], { quantity: arguments.quantity, cost: arguments.cost });
		record(kind = "in", sku = arguments.sku, quantity = arguments.quantity);
	}

	public numeric function available(required string sku) {
		return (variables.stock[arguments.sku] ?: []).reduce((sum, lot) => sum + lot.quantity, 0);
	}

	/** Takes from the oldest lots first, and returns what they cost. */
	public numeric function ship(required string sku, required numeric quantity) {
		if (available(arguments.sku) < arguments.quantity) {
			throw(type = "Warehouse.Short", message = "#variables.name# is short of #arguments.sku#");
		}
		var lots = variables.stock[arguments.sku];
		var wanted = arguments.quantity;
		var cost = 0;
		while (wanted > 0) {
			var taken = min(wanted, lots[1].quantity);
			cost += taken * lots[1].cost;
			wanted -= taken;
			lots[1].quantity -= taken;
			if (lots[1].quantity == 0) arrayDeleteAt(lots, 1);
		}
		record(kind = "out", sku = arguments.sku, quantity = arguments.quantity);
		return cost;
	}

	private void function record(required string kind, required string sku, required numeric quantity) {
		variables.movements.append(duplicate(arguments));
	}
}
