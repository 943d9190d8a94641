component {
	static { open = 1; shared = "inherited"; private secret = 2; }
	final this.limit = 3;
	private this.pin = 4;

	private static function hidden() { return "hidden"; }
	static function reveal() { return static.secret & Vault::secret & Vault::hidden(); }
	function evaluated() { return evaluate("static.open + static.secret"); }
	function unscoped() { return open; }
	function throughThis() { return this.open & this.secret; }
	function raiseLimit() { this.limit = 9; }
	function changePin(pin) { this.pin = pin; return this.pin; }
}
