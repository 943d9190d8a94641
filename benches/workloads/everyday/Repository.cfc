component accessors="true" {
	property name="rows" type="struct";
	property name="nextId" type="numeric" default="1";

	function init() {
		setRows([:]);
		return this;
	}

	function save(required struct values) {
		var row = structCopy(arguments.values);
		if (!structKeyExists(row, "id")) {
			row["id"] = getNextId();
			setNextId(row.id + 1);
		}
		getRows()[row.id] = row;
		return row;
	}

	function findBy(required string key, required value, numeric most = 5) {
		var found = [];
		for (var id in getRows()) {
			if (variables.rows[id][arguments.key] == arguments.value) arrayAppend(found, variables.rows[id]);
			if (arrayLen(found) == arguments.most) break;
		}
		return found;
	}
}
