component {
	function _toJson() { return '"custom"'; }
}
