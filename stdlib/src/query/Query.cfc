/** The `cfquery` tag as an object. An attribute that holds a query is a table that the statement can name. */
component {
	variables.$attributes = [:];
	variables.$parameters = [];

	function init() {
		return setAttributes(argumentCollection = arguments);
	}

	function setAttributes() {
		structAppend(variables.$attributes, arguments);
		return this;
	}

	function getAttributes() {
		return variables.$attributes;
	}

	function addParam() {
		var parameter = [:];
		structAppend(parameter, arguments);
		arrayAppend(variables.$parameters, parameter);
		return this;
	}

	function getParams() {
		return variables.$parameters;
	}

	function clearAttributes() {
		variables.$attributes = [:];
		return this;
	}

	function clearParams() {
		variables.$parameters = [];
		return this;
	}

	function clear() {
		return clearAttributes().clearParams();
	}

	function execute() {
		setAttributes(argumentCollection = arguments);
		var $options = structFilter(variables.$attributes, (name, value) => !isQuery(value));
		structAppend(local, structFilter(variables.$attributes, (name, value) => isQuery(value)));
		structDelete($options, "sql");
		structDelete($options, "name");
		structDelete($options, "params");
		$options.result = "local.$prefix";
		var $rows = queryExecute(variables.$attributes.sql ?: "", variables.$attributes.params ?: variables.$parameters, $options);
		var $result = new component accessors="true" {
			property result;
			property prefix;
		};
		return $result.setResult($rows).setPrefix($prefix);
	}

	static function new(required columnNames, columnTypes, data) {
		return queryNew(arguments.columnNames, arguments.columnTypes, arguments.data);
	}

	/** Every attribute has a getter and a setter. */
	function onMissingMethod(missingMethodName, missingMethodArguments) {
		var name = mid(missingMethodName, 4);
		if (len(name) && left(missingMethodName, 3) == "get") return variables.$attributes[name] ?: "";
		if (len(name) && left(missingMethodName, 3) == "set") {
			variables.$attributes[name] = missingMethodArguments[1];
			return this;
		}
		throw(type = "expression", message = "Component [Query] has no function with name [#missingMethodName#]");
	}
}
