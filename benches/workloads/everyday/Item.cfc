component accessors="true" {
	property name="sku" type="string";
	property name="price" type="numeric";
	property name="quantity" type="numeric" default="1";

	function init(required string sku, required numeric price, numeric quantity = 1) {
		structAppend(variables, arguments);
		return this;
	}

	numeric function total() {
		return getPrice() * getQuantity();
	}
}
