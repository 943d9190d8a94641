<cfscript>
include "matrix.cfm";
staff = queryNew("id,name,team,pay,joined,active", "integer,varchar,varchar,double,date,bit", [
	[1, "Ada", "red", 30.5, createDate(2020, 1, 15), true],
	[2, "bo", "blue", 10, createDate(2021, 6, 1), false],
	[3, "Éva", "Red", -4, createDate(2019, 12, 31), true],
	[4, "", "blue", 10, createDate(2021, 6, 1), false],
	[5, "O'Neil", "green", 0, createDate(2022, 2, 28), true],
	[10, "007", "red", 7, createDate(2020, 1, 15), true]
]);
queryAddRow(staff, { id: 11 });
teams = queryNew("team,floor", "varchar,integer", [["red", 1], ["blue", 2], ["grey", 3]]);
loose = queryNew("v", "", [["10"], [9], ["2"]]);

function run(sql, parameters = [], options = {}) {
	options.dbtype = "query";
	try { var text = shown(queryExecute(sql, parameters, options)); } catch (any error) { var text = "error"; }
	// Lucee gives names in capitals when it falls back on its second engine.
	text = lcase(listFirst(text, ":")) & ":" & listRest(text, ":");
	writeOutput("#sql#: #text##chr(10)#");
}
for (test in [
	"pay > 7", "id < 11 AND pay <> 10", "id < 11 AND pay != 10", "pay >= '10'", "id = '010'", "name = 'ADA'", "id < 11 AND name = ''", "id < 11 AND name <> 'ada'", "name > 'b'", "name = 7",
	"name IS NULL", "name IS NOT NULL", "pay IS NULL", "name = 'O''Neil'", "name LIKE 'a%'", "name LIKE '_o'", "id < 11 AND name NOT LIKE '%a'",
	"name LIKE '[a-b]%'", "id < 11 AND name LIKE '%'", "name LIKE 'é%'", "name LIKE 'a!%' ESCAPE '!'", "team IN ('RED', 'green')", "id IN (1, '2', 3.0)", "id NOT IN (1, 2)",
	"pay BETWEEN 0 AND 10", "pay NOT BETWEEN 1 AND 10", "NOT (id > 2)", "id < 3 OR id > 5 AND team = 'red'", "active = 1", "active = true", "active = 'yes'",
	"joined > '2021-01-01'", "joined = '2020-01-15'", "joined BETWEEN '2020-01-01' AND '2021-06-01'", "id % 2 = 0", "id + 1 = 3", "pay * 2 > id",
	"upper(team) = 'RED'", "1 = 1", "1 = 0", "id IN (SELECT floor FROM teams)", "staff.id = 2", "[id] = 2", "id = "
]) run("SELECT id FROM staff WHERE #test#");
for (value in [
	"id + pay", "id - 1", "id * 2", "pay / 4", "id % 3", "-pay", "name + '!'", "name || team", "'x'", "1.50", "NULL", "true", "upper(name)", "lower(name)", "ucase(team)",
	"length(name)", "trim(' a ')", "ltrim(' a')", "concat(name, team)", "abs(pay)", "ceiling(pay)", "floor(pay)", "sign(pay)", "power(id, 2)", "mod(id, 2)", "sqrt(id * id)",
	"coalesce(team, 'none')", "isnull(pay, 0)", "cast(id AS varchar)", "cast('12' AS double)", "convert(id, varchar)", "joined",
	"bitand(id, 3)", "year(joined)", "substring(team, 2, 2)", "id / 0"
]) run("SELECT #value# AS v FROM staff WHERE id IN (1, 3)");
for (sql in [
	"SELECT * FROM teams", "select Team, FLOOR from TEAMS", "SELECT t.* FROM teams t", "SELECT floor + 1, floor + 2 FROM teams", "SELECT team, team FROM teams", "SELECT team t FROM teams;",
	"SELECT * FROM variables.teams", "SELECT * FROM teams -- all", "SELECT /* two */ TOP 2 * FROM teams", "SELECT TOP 0 * FROM teams", "SELECT * FROM missing",
	"SELECT DISTINCT team FROM staff ORDER BY team", "SELECT DISTINCT pay, active FROM staff ORDER BY pay", "SELECT id FROM staff WHERE id < 11 ORDER BY name, id", "SELECT id FROM staff ORDER BY name DESC, id",
	"SELECT id FROM staff ORDER BY pay DESC, id DESC", "SELECT id FROM staff ORDER BY joined, id", "SELECT id, pay FROM staff ORDER BY 2, 1", "SELECT id FROM staff ORDER BY id % 3, id", "SELECT id FROM staff ORDER BY active, id",
	"SELECT id AS n FROM staff ORDER BY n DESC", "SELECT id FROM staff ORDER BY 3", "SELECT v FROM loose ORDER BY v", "SELECT MAX(v) m, SUM(v) s FROM loose", "SELECT TOP 2 id FROM staff ORDER BY id DESC",
	"SELECT COUNT(*) a, COUNT(name) b, COUNT(pay) c, COUNT(DISTINCT team) d FROM staff", "SELECT SUM(pay) a, AVG(id) b, MIN(pay) c, MAX(name) d, MIN(joined) e FROM staff",
	"SELECT COUNT(*) a, SUM(pay) b, MAX(pay) c FROM staff WHERE 1 = 0", "SELECT team, COUNT(*) n FROM staff GROUP BY team ORDER BY team", "SELECT team FROM staff WHERE 1 = 0 GROUP BY team",
	"SELECT team, SUM(pay) s FROM staff GROUP BY team HAVING SUM(pay) > 10 ORDER BY s",
	"SELECT lower(team) t, MAX(id) - MIN(id) d FROM staff WHERE id < 11 GROUP BY lower(team) ORDER BY t", "SELECT SUM(name) s FROM staff",
	"SELECT team FROM teams UNION SELECT team FROM staff ORDER BY team", "SELECT floor FROM teams UNION ALL SELECT id FROM staff ORDER BY floor DESC", "SELECT team FROM teams UNION SELECT id, team FROM staff",
	"SELECT s.id, t.floor FROM staff s, teams t WHERE s.team = t.team AND s.id <> 3 ORDER BY s.id",
	"SELECT COUNT(*) n FROM staff, teams",
	"SELECT team FROM teams t WHERE EXISTS (SELECT 1 FROM staff s WHERE s.team = t.team) ORDER BY team", "DELETE FROM missing", ""
]) run(sql);

run("SELECT id FROM staff WHERE id = ? OR name = ?", [2, "Ada"]);
run("SELECT id FROM staff WHERE id = :a OR pay = :A", { a: 10 });
run("SELECT id FROM staff WHERE name = ?", ["x' OR '1' = '1"]);
run("SELECT id FROM staff WHERE name = '?' OR name = ':a' OR id = ?", [1]);
run("SELECT id FROM staff WHERE id IN (:ids)", { ids: { value: "1,3", list: true, cfsqltype: "integer" } });
run("SELECT id FROM staff WHERE id IN (:ids)", { ids: { value: "1;3", list: true, separator: ";" } });
run("SELECT id FROM staff WHERE id IN (:ids)", { ids: { value: [1, 3], list: true } });
run("SELECT id FROM staff WHERE id = :id", { id: { value: "x", cfsqltype: "integer" } });
run("SELECT id FROM staff WHERE id = :id", { id: { value: 2.7, cfsqltype: "cf_sql_integer" } });
run("SELECT id FROM staff WHERE id < 11 AND joined < :day", { day: { value: "2020-01-01", cfsqltype: "date" } });
run("SELECT id FROM staff WHERE joined = :day", { day: createDate(2022, 2, 28) });
run("SELECT id FROM staff WHERE name LIKE :start", { start: "A%" });
run("SELECT id FROM staff WHERE id = :missing", { other: 1 });
run("SELECT id FROM staff WHERE id = ?", []);
run("SELECT id FROM staff ORDER BY id DESC", [], { maxrows: 2 });
run("SELECT * FROM teams", [], { maxrows: -1, returntype: "array" });
run("SELECT * FROM teams", [], { returntype: "struct", columnkey: "team" });
</cfscript>
