<cfscript>
// Booking meeting rooms: finding a free slot among those taken, then each room's use.
function overlaps(first, second) {
	return first.starts < second.ends && second.starts < first.ends;
}
function book(rooms, wanted) {
	for (var room in rooms) {
		if (room.seats < wanted.people) continue;
		var day = dateFormat(wanted.starts, "yyyymmdd");
		if (!room.days.keyExists(day)) room.days[day] = [];
		if (room.days[day].some((taken) => overlaps(taken, wanted))) continue;
		room.days[day].append(wanted);
		return room.name;
	}
	return "";
}
refused = 0;
minutes = 0;
for (quarter = 1; quarter <= 12; quarter++) {
	rooms = ["Ash", "Birch", "Cedar", "Elm"].map((name, position) => { return { name: name, seats: position * 4, days: {} }; });
	for (i = 1; i <= 2500; i++) {
		starts = createDateTime(2025, 1 + i % 3, 1 + (i * 11) % 28, 8 + (i * 7 + quarter) % 9, (i % 4) * 15, 0);
		wanted = { starts: starts, ends: dateAdd("n", 30 + (i % 5) * 15, starts), people: 2 + i % 14 };
		if (book(rooms, wanted) == "") refused++;
	}
	for (room in rooms) for (day in room.days) for (taken in room.days[day]) minutes += dateDiff("n", taken.starts, taken.ends);
}
writeOutput("#refused# #minutes#");
</cfscript>
