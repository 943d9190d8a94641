<cfscript>
function makeCounter(numeric total) {
    var calls = 0;
    var counter = { add: (step) => { total += step; calls++; }, read: () => total & "/" & calls };
    calls = calls + 1;
    return counter;
}

function twice(required function action, value) {
    return action(action(value));
}

string function describe(required numeric size, string unit = "g") {
    return size & unit;
}

function openScopes(seed) {
    var key = "doubled";
    local[key] = seed * 2;
    return local.doubled + arrayLen(arguments);
}

function lateVariable(declares) {
    if (declares) var late = 1;
    late = 2;
    return structKeyExists(variables, "late");
}

var outsideAnyFunction = 1;
</cfscript>
