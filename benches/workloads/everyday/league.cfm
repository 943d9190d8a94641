<cfscript>
// A football league: seasons of results, a sorted table for each round, and a printed summary.
names = listToArray("Ayr,Bath,Crewe,Derby,Ely,Fife,Goole,Hull,Irvine,Jarrow,Kent,Leeds");
seed = 5;
function goals() {
	seed = (seed * 75 + 74) % 65537;
	return seed % 4;
}
function award(team, scored, conceded) {
	team.scored += scored;
	team.conceded += conceded;
	team.points += scored > conceded ? 3 : (scored == conceded ? 1 : 0);
	team.form = right(team.form & (scored > conceded ? "W" : (scored == conceded ? "D" : "L")), 5);
}
function byStanding(a, b) {
	if (a.points != b.points) return b.points - a.points;
	var margin = (b.scored - b.conceded) - (a.scored - a.conceded);
	return margin != 0 ? margin : compare(a.name, b.name);
}
report = "";
for (season = 1; season <= 300; season++) {
	teams = names.map(function(name) { return { name: name, points: 0, scored: 0, conceded: 0, form: "" }; });
	for (week = 1; week <= 22; week++) {
		for (home = 1; home <= 6; home++) {
			score = [goals(), goals()];
			award(teams[(home + week) % 12 + 1], score[1], score[2]);
			award(teams[(home + week + 6) % 12 + 1], score[2], score[1]);
		}
		standings = teams.slice(1).sort(byStanding);
	}
	for (team in standings) report &= lJustify(team.name, 8) & numberFormat(team.points, "999") & " " & team.form & chr(10);
}
writeOutput(len(report) & " " & hash(report));
</cfscript>
