<cfscript>
// Comparing two versions of a text by their longest common run of words, in a two-dimensional array.
array function differences(required array before, required array after) {
	var lengths = arrayNew(2);
	for (var i = 1; i <= arrayLen(before) + 1; i++) {
		for (var j = 1; j <= arrayLen(after) + 1; j++) {
			if (i == 1 || j == 1) lengths[i][j] = 0;
			else if (compare(before[i - 1], after[j - 1]) == 0) lengths[i][j] = lengths[i - 1][j - 1] + 1;
			else lengths[i][j] = max(lengths[i - 1][j], lengths[i][j - 1]);
		}
	}
	var changes = [];
	i = arrayLen(before);
	j = arrayLen(after);
	while (i > 0 || j > 0) {
		if (i > 0 && j > 0 && compare(before[i], after[j]) == 0) {
			i--;
			j--;
		} else if (j > 0 && (i == 0 || lengths[i + 1][j] >= lengths[i][j + 1])) {
			arrayPrepend(changes, { kind: "added", word: after[j--] });
		} else {
			arrayPrepend(changes, { kind: "removed", word: before[i--] });
		}
	}
	return changes;
}
words = listToArray("the cat sat on a warm mat while rain fell over quiet old streets", " ");
count = 0;
for (edition = 1; edition <= 25; edition++) {
	before = [];
	after = [];
	for (n = 1; n <= 200; n++) {
		arrayAppend(before, words[n * n % 13 + 1]);
		if (n % 17 != edition % 17) arrayAppend(after, words[(n * n + (n % 11 ? 0 : edition)) % 13 + 1]);
	}
	count += arrayLen(differences(before, after));
}
writeOutput(count);
</cfscript>
