<cfscript>
// Shuffling a deck, dealing hands and naming them, as a programming exercise does.
seed = 2024;
function nextNumber(below) {
	variables.seed = (variables.seed * 75 + 74) mod 65537;
	return variables.seed mod below + 1;
}
function newDeck() {
	var deck = [];
	for (var suit in "C,D,H,S") for (var rank in "2,3,4,5,6,7,8,9,T,J,Q,K,A") arrayAppend(deck, rank & suit);
	return deck;
}
function shuffle(deck) {
	for (var i = arrayLen(deck); i > 1; i--) arraySwap(deck, i, nextNumber(i));
	return deck;
}
function nameOf(hand) {
	var counts = {};
	var ranks = [];
	for (var card in hand) {
		var rank = find(left(card, 1), "23456789TJQKA");
		arrayAppend(ranks, rank);
		counts[rank] = structKeyExists(counts, rank) ? counts[rank] + 1 : 1;
	}
	var isFlush = hand.every((card) => right(card, 1) == right(hand[1], 1));
	var isStraight = structCount(counts) == 5 && arrayMax(ranks) - arrayMin(ranks) == 4;
	if (isFlush || isStraight) return isFlush ? "flush" : "straight";
	var shape = [];
	for (var rank in counts) shape.append(counts[rank]);
	arraySort(shape, "numeric", "desc");
	switch (arrayToList(shape, "-")) {
		case "4-1": return "four";
		case "3-2": return "house";
		case "3-1-1": return "three";
		case "2-2-1": return "pairs";
		case "2-1-1-1": return "pair";
		default: return "nothing";
	}
}
tally = {};
for (game = 1; game <= 2500; game++) {
	deck = shuffle(newDeck());
	for (player = 0; player < 10; player++) {
		name = nameOf(arraySlice(deck, player * 5 + 1, 5));
		tally[name] = (tally[name] ?: 0) + 1;
	}
}
for (name in listSort(structKeyList(tally), "text")) writeOutput("#name#=#tally[name]# ");
</cfscript>
