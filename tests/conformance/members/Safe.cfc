component extends="Vault" {
	static { static.open = "own"; }

	component function init() { return this; }
	function byKey(key) { return static[key]; }
}
