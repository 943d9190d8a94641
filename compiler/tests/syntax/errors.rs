use crate::check;
use fusor_compiler::source::SourceKind::{Component, Script, Template};

#[test]
fn unclosed_things() {
    check(
        Script,
        &[
            ("if (a) {\n  b()\n", "1:8 this `{` is never closed with `}`"),
            ("f(1,\n  2;", "2:4 expected `,` or `)`, but found `;` | 1:2 this `(` is still open"),
            ("x = [1 2]", "1:8 expected `,` or `]`, but found `2` | 1:5 this `[` is still open"),
            ("x = (1 + 2;", "1:11 expected `)`, but found `;` | 1:5 this `(` is still open"),
            ("x = 'abc;\ny = 1;", "1:5 this string is never closed with `'`"),
            ("x = 1; /* note", "1:8 this comment is never closed with `*/`"),
            ("```a", "1:1 this tag island is never closed with three backticks"),
            (
                "x = 'color: #fff';",
                "1:13 this `#` starts an expression that is never closed; write `##` for a plain `#` | 1:17 the expression stops making sense here",
            ),
            ("a() }", "1:5 this `}` has nothing to close"),
        ],
    );
}

#[test]
fn script_mistakes() {
    check(
        Script,
        &[
            ("x = ;", "1:5 expected a value, but found `;`"),
            ("x = “a”", "1:5 expected a value, but found the curly quote `“`"),
            ("a = 1 b = 2", "1:7 expected `;` or a new line after the statement, but found `b`"),
            ("a.;", "1:3 expected a name, but found `;`"),
            ("x = a ? b;", "1:10 expected `:` and a second value, but found `;` | 1:7 to go with this `?`"),
            ("f() = 1", "1:1 cannot assign to the result of a call"),
            ("if (a + 1 = 2) {}", "1:7 cannot assign to this; to compare, use `==` or `eq`"),
            ("f(a = 1 b = 2)", "1:9 expected `,` between arguments"),
            ("x = [1,, 2]", "1:8 expected a value before this `,`"),
            ("x = {a: 1, 2}", "1:12 a struct's entry needs a key, as in `key: value`"),
            ("x = 1e999", "1:5 this number is too large"),
            ("try {} x()", "1:8 expected `catch` or `finally`, but found `x` | 1:1 to go with this `try`"),
            ("do {} x()", "1:7 expected `while (...)`, but found `x` | 1:1 to end this `do`"),
            ("for (a, b) {}", "1:10 expected `;` between the three parts of `for (...)`, but found `)`"),
            (
                "switch (a) { b() }",
                "1:14 expected `case`, `default` or `}`, but found `b` | 1:12 this `{` is still open",
            ),
            ("switch (a) { default: default: }", "1:23 this switch already has a default case"),
            ("a(); else {}", "1:6 this `else` has no `if` before it"),
            (
                "let a = 1",
                "1:1 CFML declares variables with `var`, not `let` | 1:5 the statement goes on here",
            ),
            ("f() { }", "1:1 only a tag, a function or a statement such as `if` can have a `{ ... }` body"),
            ("a: b()", "1:1 `a:` is read as a label here, and only a loop can have one"),
            ("cfdump(1)", "1:8 `cfdump` is a tag, so it takes attributes as `name = value`"),
            ("cfloop(times=2)\n a()", "1:1 `cfloop` needs a body in `{ ... }`"),
            ("f():g", "1:4 function listeners (`call():listener`) are not supported"),
            ("property a;", "1:1 a property must be declared directly inside a component"),
            ("component {}", "1:1 a component must be in a `.cfc` file of its own"),
        ],
    );
}

#[test]
fn tag_mistakes() {
    check(
        Template,
        &[
            ("a\n<cfif b>c", "2:1 this `<cfif>` is never closed with `</cfif>`"),
            (
                "<cfif a><cfloop>\n</cfif>",
                "1:9 this `<cfloop>` is never closed with `</cfloop>` | 2:1 it must end before this `</cfif>`",
            ),
            ("</cfif>", "1:1 this `</cfif>` has no `<cfif>` to close"),
            ("<cfset a = 1></cfset>", "1:14 `<cfset>` takes no end tag"),
            ("<cfset a = 1;>", "1:13 expected `>` to end the tag, but found `;` | 1:1 the tag starts here"),
            ("<cfif>", "1:1 `<cfif>` needs an expression"),
            ("<cfelse>", "1:1 `<cfelse>` must stand directly inside `<cfif>`"),
            ("<cfif a><cfelse><cfelse>", "1:17 `<cfelse>` cannot follow `<cfelse>`"),
            ("<cfcatch></cfcatch>", "1:1 `<cfcatch>` must stand directly inside `<cftry>`"),
            ("<cfswitch></cfswitch>", "1:1 `cfswitch` needs the attribute `expression`"),
            ("<cfdump var=1 VAR=2>", "1:15 the attribute `VAR` is given twice"),
            ("a <!--- b <!--- c", "1:3 this comment is never closed with `--->`"),
            ("<cfscript>a()", "1:1 this `<cfscript>` is never closed with `</cfscript>`"),
            ("<cfscript>if (a) {</cfscript>", "1:18 this `{` is never closed with `}`"),
            ("<cfloop condition='a +'></cfloop>", "1:23 expected a value, but found the end of the code"),
        ],
    );
}

#[test]
fn component_mistakes() {
    check(
        Component,
        &[
            ("// nothing", "1:1 this file has no `component` or `interface` in it"),
            (
                "component {}\ncomponent {}",
                "2:1 a second component in one file needs a [name] | 1:1 the first one is here",
            ),
        ],
    );
}
