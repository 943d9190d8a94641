<cfscript>
// Outside a loop, break and continue leave the function.
[1, 2, 3].each((n) => { if (n == 2) continue; writeOutput(n); }); // expect: 13
function early() { try { break; } finally { writeOutput("finally"); } return 1; }
writeOutput(isNull(early())); // expect: finallytrue
</cfscript>
