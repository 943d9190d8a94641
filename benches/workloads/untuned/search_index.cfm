<cfscript>
// Indexing short articles by word, and ranking them for searches.
vocabulary = listToArray("river bridge garden winter market lantern harbour meadow signal copper letter window orchard engine valley island pepper marble forest castle", " ");
stopWords = "the,a,of,and,in,to";
function words(required string text) {
	return listToArray(lCase(reReplace(arguments.text, "[^A-Za-z ]", "", "all")), " ")
		.filter((word) => !listFind(stopWords, word));
}
function buildIndex(required array articles) {
	var index = {};
	articles.each(function(article, id) {
		for (var word in words(article)) {
			if (!index.keyExists(word)) index[word] = {};
			index[word][id] = (index[word][id] ?: 0) + 1;
		}
	});
	return index;
}
function search(required struct index, required string phrase, numeric limit = 5) {
	var scores = {};
	for (var word in words(phrase)) {
		for (var id in index[word] ?: {}) scores[id] = (scores[id] ?: 0) + index[word][id];
	}
	var ranked = structKeyArray(scores).sort((a, b) => scores[b] - scores[a] != 0 ? scores[b] - scores[a] : a - b);
	return ranked.slice(1, min(limit, ranked.len()));
}
seed = 5;
articles = [];
for (n = 1; n <= 600; n++) {
	text = "";
	for (w = 1; w <= 40; w++) {
		seed = (seed * 75 + 74) % 65537;
		text &= (w % 4 ? vocabulary[seed % 20 + 1] & (seed % 3 ? "" : "s") : listGetAt(stopWords, seed % 6 + 1)) & (w % 10 ? " " : ". ");
	}
	articles.append(ucFirst(text));
}
index = buildIndex(articles);
checksum = 0;
for (n = 1; n <= 60; n++) {
	for (id in search(index, "The #vocabulary[n % 20 + 1]# of #vocabulary[n * 7 % 20 + 1]#s")) checksum += id;
}
writeOutput(structCount(index) & " " & checksum);
</cfscript>
