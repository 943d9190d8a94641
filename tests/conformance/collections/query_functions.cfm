<cfscript>
include "matrix.cfm";
people = queryNew("id,Name", "integer,varchar", [[2, "b"], [10, "É"], [1, "a"]]);
queryAddRow(people);
queries = [queryNew("id,Name"), people];
names = ["id", "NAME", "none", ""];
rows = [-1, 0, 1, 2.7, 4, 5, "x"];

matrix("queryRecordCount queryColumnCount queryColumnList queryColumnArray queryCurrentRow queryIsEmpty queryClear queryReverse queryAddRow queryDeleteRow", arrayMerge(queries, ["text", []]));
matrix("queryColumnExists queryKeyExists queryColumnData queryDeleteColumn queryGetCell queryColumnList querySort", queries, [names]);
matrix("queryGetRow queryRowData queryDeleteRow querySlice", queries, [rows]);
matrix("queryAddRow", queries, [[0, 2.7, "x"]]);
matrix("queryGetCell", queries, [names, rows]);
matrix("querySetCell", queries, [names, ["7"], rows]);
matrix("querySetCell queryRenameColumn", queries, [names, ["new"]]);
matrix("querySlice queryRowSwap", queries, [[-2, 0, 1, 3, 9], [-1, 0, 2, 9]]);
data = [{ "id": 5 }, { "id": 5, "name": "e", "other": 1 }, [5, "e"], [[5, "e"], [6, "f"]], [{ "id": 5 }, { "name": "f" }], [], {}, query(id: [5], Name: ["e"]), query(x: [1])];
matrix("queryAddRow queryAppend queryPrepend", queries, [data]);
matrix("queryInsertAt", queries, [data, [0, 1, 5, 9]]);
matrix("querySetRow", queries, [[0, 1, 9], data]);
matrix("queryAddColumn", queries, [["extra", "id", "a b"], [[], [1], [1, 2, 3, 4, 5], "integer"]]);
matrix("queryAddColumn", queries, [["extra"], ["integer", "varchar"], [["1"]]]);
matrix("querySort", [people], [["id", "name", "name,id"], ["asc", "DESC", "desc,asc", "up"]]);
matrix("querySort", [people], [[(a, b) => compare(a.name, b.name), (a, b) => val(b.id) - val(a.id)]]);
matrix("queryToStruct", [people], [names]);
matrix("queryToStruct", [people], [["id"], ["ordered"], [true, false]]);
matrix("queryFilter querySome queryEvery", queries, [[(row, number) => number % 2, () => "yes", () => "x"]]);
matrix("queryMap", queries, [[(row, number) => ["id": number, "Name": row.name & "!"], (row) => ["id": 1]]]);
matrix("queryReduce", queries, [[(result, row, number) => result & number & row.name], [">"]]);
matrix("queryNew", ["", "a", "a, b", "a,A", { "a": 1 }]);
matrix("queryNew", ["a,b"], [["", "integer", "integer,varchar", "integer,nonsense"], [[1, 2], [[1, 2], [3, 4]], { "a": [1, 2], "b": [3, 4] }, { "a": 1 }, [{ "b": 1 }], []]]);
matrix("serializeJSON", queries, [[false, true, "struct", "row", "column"]]);
</cfscript>
