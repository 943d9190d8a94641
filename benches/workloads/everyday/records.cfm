<cfscript>
// Reshaping an array of structs with callbacks that use explicit scopes.
people = [];
for (i = 1; i <= 5000; i++) people.append({ "id": i, "name": "Name#i * 31 % 5000#", "team": "team#i % 20#", "pay": i * 37 % 900 });
checksum = 0;
for (pass = 1; pass <= 15; pass++) {
	paid = people.filter(function(person) { return arguments.person.pay > pass * 10; });
	cards = paid.map(function(person, position) {
		var card = structCopy(arguments.person);
		card.label = "#position#. #card.name.uCase()#";
		return card;
	});
	cards.sort(function(a, b) { return compareNoCase(a.name, b.name); });
	teams = cards.reduce(function(groups, card) {
		if (!groups.keyExists(card.team)) groups[card.team] = [];
		groups[card.team].append(card.label);
		return groups;
	}, {});
	teams.each(function(team, labels) { checksum += labels.len() + len(labels.toList(", ")); });
}
writeOutput(checksum);
</cfscript>
