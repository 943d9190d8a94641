//! Writes a syntax tree on one line, with every grouping explicit.

use fusor_compiler::ast::*;

pub fn file(file: &File) -> String {
    match file {
        File::Page(body) => join(body, "; ", statement),
        File::Component(declared) => component(declared),
    }
}

fn join<T>(items: &[T], separator: &str, write: impl Fn(&T) -> String) -> String {
    items.iter().map(write).collect::<Vec<_>>().join(separator)
}

fn maybe<T>(before: &str, item: Option<T>, write: impl Fn(T) -> String) -> String {
    item.map_or_else(String::new, |item| format!("{before}{}", write(item)))
}

fn word(word: &str, is_present: bool) -> &str {
    if is_present { word } else { "" }
}

fn name(name: Name) -> String {
    name.text.to_owned()
}

fn block(body: Block) -> String {
    format!("{{{}}}", join(body, "; ", statement))
}

fn arguments(arguments: &[Argument]) -> String {
    join(arguments, ", ", |argument| {
        maybe("", argument.name, |name| expr(&name) + ": ") + &expr(&argument.value)
    })
}

fn expr(value: &Expr) -> String {
    match value.kind {
        ExprKind::Bool(truth) => truth.to_string(),
        ExprKind::Number(number) => number.to_string(),
        ExprKind::String(text) => format!("'{text}'"),
        ExprKind::Interpolation(parts) => format!("text({})", join(parts, ", ", expr)),
        ExprKind::Name(name) => name.to_owned(),
        ExprKind::Member { object, name, safe } => {
            format!("{}{}.{}", expr(object), word("?", safe), name.text)
        }
        ExprKind::Index { object, index } => format!("{}[{}]", expr(object), expr(index)),
        ExprKind::Slice { object, from, to, step } => {
            format!("{}[{}]", expr(object), join(&[from, to, step], ":", |bound| maybe("", *bound, expr)))
        }
        ExprKind::Static { class, name } => format!("{}::{}", expr(class), name.text),
        ExprKind::Call { callee, arguments: given } => format!("{}({})", expr(callee), arguments(given)),
        ExprKind::New { class, arguments: given } => format!("new {}({})", expr(class), arguments(given)),
        ExprKind::InlineComponent(declared) => format!("new {}", component(declared)),
        ExprKind::Array(elements) => format!("[{}]", join(elements, ", ", expr)),
        ExprKind::Struct { kind, entries } => {
            format!(
                "{}{}{{{}}}",
                word("ordered", kind.ordered),
                word("$", kind.case_sensitive),
                join(entries, ", ", entry)
            )
        }
        ExprKind::Spread(value) => format!("...{}", expr(value)),
        ExprKind::Function(declared) => function(declared),
        ExprKind::Unary { op, operand } => format!("({op:?} {})", expr(operand)),
        ExprKind::Binary { op, lhs, rhs } => format!("({} {op:?} {})", expr(lhs), expr(rhs)),
        ExprKind::Conditional { test, then, otherwise } => {
            format!("({} ? {} : {})", expr(test), expr(then), expr(otherwise))
        }
        ExprKind::Assign { target, op, value, declare } => {
            let op = maybe("", op, |op| format!("{op:?}"));
            format!("({}{} {op}= {})", word("var ", declare), expr(target), expr(value))
        }
        ExprKind::AssignNamed { name, value } => format!("(named {} = {})", expr(name), expr(value)),
        ExprKind::Destructure { pattern: places, value, declare } => {
            format!("({}{} = {})", word("var ", declare), pattern(places), expr(value))
        }
        ExprKind::Step { target, by, prefix } => {
            format!("({} {by} {})", if prefix { "pre" } else { "post" }, expr(target))
        }
    }
}

fn entry(entry: &Entry) -> String {
    match entry {
        Entry::Bare { path, value } => format!("{}: {}", join(path, "/", |key| name(*key)), expr(value)),
        Entry::Computed { key, value } => format!("[{}]: {}", expr(key), expr(value)),
        Entry::Spread(value) => format!("...{}", expr(value)),
    }
}

fn pattern(pattern: &Pattern) -> String {
    let elements = join(pattern.elements, ", ", |element| {
        maybe("", element.key, |key| name(key) + ": ")
            + &target(element.target)
            + &maybe(" = ", element.default.as_ref(), expr)
    });
    format!("<{elements}{}>", maybe(", ...", pattern.rest.as_ref(), expr))
}

fn target(target: PatternTarget) -> String {
    match target {
        PatternTarget::Skip => "_".to_owned(),
        PatternTarget::Place(place) => expr(&place),
        PatternTarget::Nested(nested) => pattern(nested),
    }
}

fn statement(statement: &Stmt) -> String {
    match statement.kind {
        StmtKind::Expr(value) => expr(&value),
        StmtKind::Declare(variable) => format!("var {}", variable.text),
        StmtKind::Text { text, in_output } => format!("{}`{text}`", word("out", in_output)),
        StmtKind::Echo(value) => format!("echo {}", expr(&value)),
        StmtKind::Block(body) => block(body),
        StmtKind::If { arms, otherwise } => {
            join(arms, " else ", |(test, body)| format!("if {} {}", expr(test), block(body)))
                + &maybe(" else ", otherwise, block)
        }
        StmtKind::Loop { label, init, test, step, body } => {
            let test = maybe("", test.as_ref(), expr);
            format!("loop{} {} {test} {} {}", maybe(":", label, name), block(init), block(step), block(body))
        }
        StmtKind::DoWhile { label, body, test } => {
            format!("do{} {} {}", maybe(":", label, name), block(body), expr(&test))
        }
        StmtKind::ForIn { label, target: place, declare, source, body } => {
            let head = format!("{}{} in {}", word("var ", declare), target(place), expr(&source));
            format!("for{} {head} {}", maybe(":", label, name), block(body))
        }
        StmtKind::Switch { subject, cases, falls_through } => {
            let cases = join(cases, " ", |case| {
                format!("case({}) {}", join(case.values, ", ", expr), block(case.body))
            });
            format!("{}switch {} {cases}", word("cf", !falls_through), expr(&subject))
        }
        StmtKind::Break(label) => format!("break{}", maybe(":", label, name)),
        StmtKind::Continue(label) => format!("continue{}", maybe(":", label, name)),
        StmtKind::Return(value) => format!("return{}", maybe(" ", value.as_ref(), expr)),
        StmtKind::Try { body, catches, finally } => {
            let catches = join(catches, "", |catch| {
                format!(
                    " catch({} {}) {}",
                    join(catch.types, "|", expr),
                    catch.variable.text,
                    block(catch.body)
                )
            });
            format!("try {}{catches}{}", block(body), maybe(" finally ", finally, block))
        }
        StmtKind::Rethrow => "rethrow!".to_owned(),
        StmtKind::Retry => "retry!".to_owned(),
        StmtKind::Function(declared) => function(declared),
        StmtKind::Import(path) => format!("import {path}"),
        StmtKind::Static(body) => format!("static {}", block(body)),
        StmtKind::Restrict { target, is_final, .. } => {
            format!("{} {}", if is_final { "final" } else { "private" }, expr(target))
        }
        StmtKind::Tag(tag) => {
            let name = match tag.name {
                TagName::Builtin(name) => name.to_owned(),
                TagName::Custom { name, library } => format!("{}:{name}", library.unwrap_or_default()),
            };
            format!("<{name}{}>{}", attributes(tag.attributes), maybe("", tag.body, block))
        }
    }
}

fn attributes(attributes: &[Attribute]) -> String {
    join(attributes, "", |attribute| format!(" {}={}", attribute.name.text, expr(&attribute.value)))
}

fn annotations(annotations: Annotations) -> String {
    attributes(annotations.attributes)
        + &join(annotations.documented, "", |(name, value)| format!(" @{name}={value}"))
}

fn modifiers(Modifiers { is_static, is_abstract, is_final }: Modifiers) -> String {
    [word("static ", is_static), word("abstract ", is_abstract), word("final ", is_final)].concat()
}

fn function(function: &Function) -> String {
    let name = match function.form {
        FunctionForm::Named(name) => name,
        FunctionForm::Closure => "closure",
        FunctionForm::Arrow => "arrow",
    };
    let parameters = join(function.parameters, ", ", |parameter| {
        let default = maybe(" = ", parameter.default.as_ref(), expr);
        format!(
            "{}{}{default}{}",
            word("...", parameter.is_rest),
            parameter.name.text,
            annotations(parameter.annotations)
        )
    });
    let tail = annotations(function.annotations) + &maybe(" ", function.body, block);
    format!("{}fn {name}({parameters}){tail}", modifiers(function.modifiers))
}

fn component(component: &Component) -> String {
    let keyword = if component.is_interface { "interface" } else { "component" };
    let properties = join(component.properties, "", |property| {
        format!(" [{}{}]", property.name.text, annotations(property.annotations))
    });
    let head = modifiers(component.modifiers) + keyword + &annotations(component.annotations);
    format!("{head}{properties} {}", block(component.body))
}
