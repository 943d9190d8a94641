component {
	function part() { return new Kit$Wheel().name(); }
}

component name="Wheel" {
	function name() { return "wheel"; }
}

component name="Spare" extends="Kit$Wheel" {}
