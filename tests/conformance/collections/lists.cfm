<cfscript>
include "matrix.cfm";
lists = ["", "a", "a,b,c", ",a,,B;c,", ",,", " a , é;;1", "b;,a;,b", 12.5];
delimiters = [",", ";,", "é"];
flags = [false, true];
positions = [-1, 0, 1, 2.7, 3, 5, 9, "x"];
values = ["", "a", "b", "É", 12.5];

matrix("listLen listFirst listLast listRest listToArray listCompact listItemTrim listRemoveDuplicates listAvg", arrayMerge(lists, [[1], true]));
matrix("listLen listFirst listLast listRest listToArray listCompact listItemTrim listRemoveDuplicates", lists, [arrayMerge(delimiters, [""]), flags]);
matrix("listToArray", lists, [delimiters, flags, flags]);
matrix("listFirst listLast listRest", ["", "a,b;c,d", "a,,b,c"], [[",", ";,"], flags, [0, 2, 9]]);
matrix("listGetAt listIndexExists", lists, [positions, [",", ";,"], flags]);
matrix("listDeleteAt", lists, [positions, [",", ";,"]]);
matrix("listSetAt", lists, [positions, ["X"], [",", ";"], flags]);
matrix("listInsertAt", lists, [positions, ["X"], [",", ";,"], flags]);
matrix("listFind listFindNoCase listContains listContainsNoCase listValueCount listValueCountNoCase", lists, [values, [",", ";, "], flags]);
matrix("listAppend listPrepend", lists, [["", "x", "x,,y"], arrayMerge(delimiters, [""]), flags]);
matrix("listChangeDelims", lists, [["", "--"], [",", ";,"], flags, flags]);
matrix("listQualify", arrayFilter(lists, (list) => list != ",,"), [["'", "<>"], [",", ";,"], ["all", "char"], flags]);
matrix("listSort", arrayMerge(lists, ["10,9,-1,1e1,9.0"]), [["text", "textNoCase", "numeric", "other"], ["asc", "DESC"], [",", ";,"], flags]);
matrix("listAvg", ["1,2", "1;;2;,4", "1,x"], [[",", ";,"], flags]);
matrix("replaceList replaceListNoCase", ["", "a cAt, é"], [["", "a,c", "a,,o;t", "É"], ["", "o", "o,,x;y"]]);
matrix("replaceList", ["a cAt"], [["a,c;t"], ["o,,x;y"], [",", ";"], [",", ";"], flags]);
matrix("listQualifiedToArray", ["", "a,b", '"a,b",c', 'a,,"",b,', '"a""b",d', "'a;b';c", '"a', 'a"b,c"', '"a"b,c'], [[",", ";"], ['"', "'"], flags, flags]);

describe = function(item, position, list, delimiter) { return "#position##item##delimiter##len(list)#"; };
isLetter = function(item) { return reFind("^[a-z]$", item) > 0; };
matrix("listMap", lists, [[describe], [",", ";,"], flags, flags]);
matrix("listFilter listSome listEvery", lists, [[isLetter], [",", ";,"], flags, flags]);
matrix("listReduce", lists, [[function(result, item, position) { return result & position & item; }], [">"], [",", ";,"], flags, flags]);
</cfscript>
