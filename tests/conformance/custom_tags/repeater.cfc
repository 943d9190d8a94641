component {
	this.metadata.attributeType = "fixed";
	this.metadata.attributes = { times: { type: "numeric", default: 1 }, label: { required: true } };

	function init(hasEndTag, parent) {
		variables.runs = 0;
		writeOutput("[init #hasEndTag# #isNull(arguments.parent) ? 'top' : 'nested'#]");
	}

	function onStartTag(attributes, caller) {
		if (attributes.label == "broken") throw(message = "at the start");
		caller.lastLabel = attributes.label;
		return attributes.times > 0;
	}

	function onEndTag(attributes, caller, generatedContent) {
		writeOutput(uCase(generatedContent));
		return ++variables.runs < attributes.times;
	}

	function onError(cfcatch, source) {
		writeOutput("[#source#: #cfcatch.message#]");
		return variables.rethrows = source == "body";
	}

	function onFinally() {
		// Lucee leaves this call out after it has thrown an error again.
		if (!(variables.rethrows ?: false)) writeOutput("[finally]");
	}
}
