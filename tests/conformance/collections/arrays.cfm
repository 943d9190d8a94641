<cfscript>
include "matrix.cfm";
gappy = ["a"];
gappy[3] = "c";
arrays = [[], ["a"], [3, "10", 2.5, -1], ["b", "A", "é", "a", "B", "É"], [[1], { "k": "V" }, "1", 1, true, "1.0"], gappy];
positions = [-9, -1, 0, 1, 2.7, 4, 5, 9, "x"];
values = ["a", "É", "", 1, "1.0", true, "yes", 10, [1], ["1"], { "K": "v" }, { "k": "V" }];

matrix("arrayLen arrayIsEmpty arrayFirst arrayLast arrayPop arrayShift arrayReverse arrayClear arrayToList arrayToStruct", arrayMerge(arrays, ["text", 1]));
matrix("arrayLen arrayToList arrayFirst", [{}, { "1": "a", "2": "b" }, { "a": 1 }]);
matrix("arraySum arrayAvg arrayMin arrayMax arrayMedian", arrayMerge(arrays, [[true, "2"], [""], [5, 1, 3]]));
matrix("arrayPop arrayShift arrayPush arrayUnshift arrayToList", arrays, [["", "--"]]);
matrix("arrayAppend arrayPrepend", arrays, [["x", [], [7, 8], { "k": "s" }], [false, true]]);
matrix("arrayIsDefined arrayIndexExists arrayDeleteAt arrayResize arraySlice arrayMid arraySplice", arrays, [positions]);
matrix("arrayInsertAt", arrays, [positions, ["x"]]);
matrix("arraySlice arrayMid arraySwap arraySplice", arrays, [[-9, -2, 0, 1, 2, 4, 7], [-9, -2, -1, 0, 1, 3, 9]]);
matrix("arraySplice", arrays, [[-1, 0, 1, 2, 9], [-1, 0, 2], [[], ["x", "y"]]]);
matrix("arraySet", arrays, [[0, 1, 3], [0, 2, 7], ["x"]]);
matrix("arrayFind arrayFindNoCase arrayContains arrayContainsNoCase arrayDelete arrayDeleteNoCase", arrays, [values]);
matrix("arrayFindAll arrayFindAllNoCase", arrayMerge(arraySlice(arrays, 1, 4), [["1", 1, true, "1.0"]]), [values]);
matrix("arrayContains arrayContainsNoCase", arrays, [["0", "1", "É", [1]], [true]]);
matrix("arrayDelete arrayDeleteNoCase", arrays, [["a", 1], ["all", "one"]]);
matrix("arrayMerge", arrays, [[[], [7, 8], gappy], [false, true]]);
matrix("arrayRemoveDuplicates arrayToStruct", arraySlice(arrays, 1, 5), [[false, true]]);
matrix("arraySort", arrays, [["text", "textNoCase", "numeric", "other"], ["asc", "DESC", "up"]]);
matrix("arraySort", [["b", "A", "é", "a", "z", "B", "É"]], [["text"], ["asc", "desc"], [true]]);
matrix("arraySort", [[3, 1, 2]], [[(a, b) => a - b, (a, b) => a < b, (a, b) => a > b, (a, b) => "x", (a, b) => a < b ? 1 : -1]]);

tests = [(item) => isSimpleValue(item) && item == "a", () => "yes", () => 0, () => "x", function() {}];
matrix("arrayFilter arraySome arrayFind arrayFindAll arrayDelete collectionFilter", arrays, [tests]);
matrix("arrayEvery", arraySlice(arrays, 2), [tests]);
matrix("arrayMap collectionMap", arrays, [[(item, position, all) => position & "/" & arrayLen(all), function() {}]]);
matrix("arrayReduce collectionReduce", arrays, [[(result, item, position) => result & position], [">"]]);
</cfscript>
