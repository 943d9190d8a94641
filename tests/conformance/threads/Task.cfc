component {
	function init(action) { variables.action = action; return this; }
	function call() { return action(); }
	function get() { return action(); }
	function run() { action(); }
	function apply(first, second) { return action(argumentCollection = arguments); }
}
