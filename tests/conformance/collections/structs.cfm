<cfscript>
include "matrix.cfm";
structs = [{}, ["b": 2, "A": 10, "é": "x", "1": 1], ["x": ["y": 1, "z": [["y": 2], "v"]], "y": "V"]];
keys = ["a", "É", "", 1, "1.0", "x.y", [1]];

matrix("structCount structIsEmpty structKeyList structKeyArray structValueArray structClear structCopy structSort", arrayMerge(structs, ["text", 1, [], ["a"]]));
matrix("structKeyExists structFind structDelete structKeyList", structs, [keys]);
matrix("structFind structUpdate structInsert", structs, [keys, [true, false]]);
matrix("structInsert", structs, [keys, ["new"], [true, false]]);
matrix("structAppend", structs, [[{}, ["a": 0, "n": 1], "text"], [true, false]]);
matrix("structSort", structs, [["text", "textNoCase", "numeric", "other"], ["asc", "DESC", "up"]]);
matrix("structSort", [["p": { "n": 10 }, "q": { "n": 9 }]], [["text", "numeric"], ["asc"], ["n", "m", ""]]);
matrix("structFindKey", structs, [["y", "A", "none"], ["one", "all", "other"]]);
matrix("structFindValue", structs, [["v", 2, "2.0", "none"], ["one", "all"]]);
matrix("structKeyTranslate", [["a.b": 1, "c": ["d.e": 2]]], [[true, false], [true, false]]);
matrix("structToQueryString", structs);
matrix("structFilter structSome structEvery collectionFilter collectionEvery", structs, [[(key) => key == "a", () => "yes", () => "x", function() {}]]);
matrix("structMap collectionMap", structs, [[(key, value, all) => key & structCount(all), function() {}]]);
matrix("structReduce collectionReduce", structs, [[(result, key) => result & key], [">"]]);
</cfscript>
