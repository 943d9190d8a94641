use bumpalo::Bump;
use fusor_compiler::source::SourceKind::{self, Component, Expression, Script, Template};
use fusor_compiler::syntax::{MAX_NESTING, parse};

fn error(kind: SourceKind, source: &str) -> Option<String> {
    parse(&Bump::new(), source, kind).err().map(|error| error.message)
}

const NESTED: [(SourceKind, &str, &str); 11] = [
    (Script, "(", ")"),
    (Script, "[", "]"),
    (Script, "f(", ")"),
    (Script, "f(a = ", ")"),
    (Script, "a[", "]"),
    (Script, "'a#", "#'"),
    (Script, "{", "}"),
    (Script, "if (a) ", ""),
    (Script, "a => ", ""),
    (Template, "<cfif a>", "</cfif>"),
    (Template, "<cf_a>", "</cf_a>"),
];

#[test]
fn nesting_is_bounded() {
    let too_deep = format!("this code is nested more than {MAX_NESTING} levels deep");
    for (kind, open, close) in NESTED {
        let nest = |depth| format!("{}x{}", open.repeat(depth), close.repeat(depth));
        assert_eq!(error(kind, &nest(MAX_NESTING - 1)), None, "{open}");
        assert_eq!(error(kind, &nest(MAX_NESTING + 1)).as_ref(), Some(&too_deep), "{open}");
    }
    assert_eq!(error(Script, &"(".repeat(1_000_000)).as_ref(), Some(&too_deep));
    assert_eq!(error(Template, &"<!---".repeat(1_000_000)), Some(too_deep));
}

/// If the grammar backtracked, these would take longer than the universe has.
#[test]
fn a_deep_mistake_is_found_at_once() {
    for open in [
        "(",
        "f(a = ",
        "[a: ",
        "x = {",
        "'#",
        "new '#",
        "function(a = ",
        "(a = ",
        "if (a) {",
        "a ? ",
        "loop a=(",
        "<!---",
    ] {
        assert!(error(Script, &format!("{}@", open.repeat(200))).is_some(), "{open}");
    }
}

#[test]
fn flat_input_is_unbounded() {
    for (kind, start, repeated, end) in [
        (Script, "x = 1", "+1", ""),
        (Script, "a", ".b()", ""),
        (Script, "x = ", "a?1:", "2"),
        (Script, "x = ", "a?:", "2"),
        (Script, "", "a=", "1"),
        (Script, "x = ", "!", "a"),
        (Script, "if(a);", "else if(a);", ""),
        (Script, "", "a=1\n", ""),
        (Template, "<cfif a>", "<cfelseif a>", "</cfif>"),
        (Template, "", "<cf_a>", ""),
    ] {
        assert_eq!(error(kind, &format!("{start}{}{end}", repeated.repeat(20_000))), None, "{repeated}");
    }
}

#[test]
fn random_token_sequences_never_panic() {
    let tokens: Vec<_> = "a b.c 1 'x' \"#a#\" ' # ( ) [ ] { } , ; : :: . ?. ... = => == + ++ - ! ? ?: < > /> $ é \n ``` /* */ // \
        /** var new not function return if else for in do while switch case default try catch finally break static \
        final component property param required import throw loop cfloop condition <cfset <cfif <cfelse> </cfif> \
        <cfoutput> </cfoutput> <cfscript> </cfscript> <cf_a> </cf_a> <cfwhile <cfreturn <!--- --->"
        .split(' ')
        .collect();
    let mut seed = 1_u64;
    let mut random = |below: usize| {
        seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (seed >> 33) as usize % below
    };
    let rounds = std::env::var("FUSOR_FUZZ_ROUNDS").map_or(5_000, |rounds| rounds.parse().unwrap());
    for _ in 0..rounds {
        let source: String = (0..1 + random(10))
            .flat_map(|_| [tokens[random(tokens.len())], [" ", " ", ""][random(3)]])
            .collect();
        for kind in [Script, Template, Component, Expression] {
            let outcome = std::panic::catch_unwind(|| parse(&Bump::new(), &source, kind).err());
            let error = outcome.unwrap_or_else(|_| panic!("{kind:?} {source:?}"));
            assert!(error.is_none_or(|error| error.pos as usize <= source.len()), "{source:?}");
        }
    }
}
