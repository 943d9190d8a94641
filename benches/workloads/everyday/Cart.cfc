component {
	variables.items = [];
	this.currency = "EUR";

	Cart function add(required string sku, required numeric price, numeric quantity) {
		variables.items.append(new Item(argumentCollection = arguments));
		return this;
	}

	numeric function total() {
		return items.reduce(function(sum, item) { return sum + item.total(); }, 0);
	}

	boolean function has(required Item wanted) {
		for (var item in items) if (item.getSku() == wanted.getSku()) return true;
		return false;
	}
}
