//! Functions, parameters, components and properties.

use super::operators::Precedence;
use super::tag::{attribute, constant, find, require};
use super::tree::{Node, Nodes, Rule};
use super::{Builder, List, Parsed, string};
use crate::ast::{
    Annotations, Attribute, Block, Component, Expr, ExprKind, Function, FunctionForm, Modifiers, Name,
    Parameter, Property, Stmt, StmtKind,
};
use crate::source::{CompileError, Pos};

const ACCESS_LEVELS: [&str; 4] = ["public", "private", "package", "remote"];

fn word_attribute<'a>(name: &'a str, word: Name<'a>) -> Attribute<'a> {
    attribute(name, string(word.text, word.pos))
}

impl Modifiers {
    /// False if `word` is not a modifier.
    fn add(&mut self, word: Name) -> bool {
        let flag = match word {
            _ if word.is("static") => &mut self.is_static,
            _ if word.is("abstract") => &mut self.is_abstract,
            _ if word.is("final") => &mut self.is_final,
            _ => return false,
        };
        *flag = true;
        true
    }

    pub(super) fn from_attributes(attributes: &[Attribute]) -> Self {
        let mut modifiers = Self::default();
        for attribute in attributes.iter().filter(|attribute| attribute.name.is("modifier")) {
            if let ExprKind::String(text) = attribute.value.kind {
                modifiers.add(Name { text: text.trim(), pos: attribute.value.pos });
            }
        }
        modifiers
    }
}

impl<'a> Builder<'a> {
    /// A named function or a closure.
    pub(super) fn function(&mut self, node: Node<'_, 'a>) -> Parsed<&'a Function<'a>> {
        let mut parts = node.children();
        let mut attributes = self.list();
        while let Some(word) = parts.next_if(Rule::type_name).map(Node::name) {
            let is_access = ACCESS_LEVELS.iter().any(|level| word.is(level));
            let name = match word {
                _ if is_access && find(&attributes, "access").is_none() => "access",
                _ if Modifiers::default().add(word) => "modifier",
                _ if word.is("default") => continue,
                _ if find(&attributes, "returntype").is_none() => "returntype",
                _ => return Err(CompileError::new("a function can have only one return type", word.pos)),
            };
            attributes.push(word_attribute(name, word));
        }
        let form =
            parts.next_if(Rule::name).map_or(FunctionForm::Closure, |name| FunctionForm::Named(name.text()));
        let mut parameters = self.list();
        self.parameters(parts.required().children(), &mut parameters)?;
        self.annotations(&mut parts, &mut attributes)?;
        let mut documented = self.documented(node.documentation());
        if !documented.is_empty() {
            parameters.iter_mut().for_each(|parameter| self.document_parameter(parameter, &mut documented));
        }
        let block = parts.next();
        let body = block.map(|block| self.function_body(block)).transpose()?;
        Ok(self.alloc(Function {
            form,
            parameters: parameters.into_bump_slice(),
            modifiers: Modifiers::from_attributes(&attributes),
            annotations: Annotations {
                attributes: attributes.into_bump_slice(),
                documented: documented.into_bump_slice(),
            },
            body,
            pos: node.pos(),
            end: block.map_or(node.pos(), |block| block.end() - 1),
        }))
    }

    fn function_body(&mut self, block: Node<'_, 'a>) -> Parsed<Block<'a>> {
        let outer = self.properties.take();
        let body = self.body(block);
        self.properties = outer;
        body
    }

    /// `head` is the name or the parentheses before `=>`, and `terms` start with the body.
    pub(super) fn arrow(
        &mut self,
        head: Node<'_, 'a>,
        terms: &mut Nodes<'_, 'a>,
    ) -> Parsed<&'a Function<'a>> {
        let plain =
            |name, default| Parameter { name, default, is_rest: false, annotations: Annotations::default() };
        let mut parameters = self.list();
        let mut parts = head.children();
        if head.rule() == Rule::name {
            parameters.push(plain(head.name(), None));
        } else if let Some(first) = parts.next_if(Rule::expression) {
            let mut terms = first.children();
            let name = terms.next_if(Rule::name);
            let default = match terms.next_symbol(Rule::operator, "=") {
                Some(_) => Some(
                    self.nested(first.pos(), |builder| builder.terms(&mut terms, Precedence::Assignment))?,
                ),
                None => None,
            };
            let (Some(name), None) = (name, terms.next()) else {
                return Err(CompileError::new("expected a parameter's name before `=>`", first.pos()));
            };
            parameters.push(plain(name.name(), default));
        }
        self.parameters(parts, &mut parameters)?;
        let (body, end) = match terms.next_if(Rule::block) {
            Some(block) => (self.function_body(block)?, block.end() - 1),
            None => {
                let value =
                    self.nested(head.pos(), |builder| builder.terms(terms, Precedence::Assignment))?;
                (self.one(Stmt { kind: StmtKind::Return(Some(value)), pos: value.pos }), value.pos)
            }
        };
        Ok(self.alloc(Function {
            form: FunctionForm::Arrow,
            parameters: parameters.into_bump_slice(),
            annotations: Annotations::default(),
            modifiers: Modifiers::default(),
            body: Some(body),
            pos: head.pos(),
            end,
        }))
    }

    fn parameters(&mut self, nodes: Nodes<'_, 'a>, out: &mut List<'a, Parameter<'a>>) -> Parsed<()> {
        for node in nodes {
            out.push(self.parameter(node)?);
        }
        Ok(())
    }

    /// `required type name = default annotation="value"`.
    fn parameter(&mut self, node: Node<'_, 'a>) -> Parsed<Parameter<'a>> {
        let mut parts = node.children();
        let mut words = self.list();
        let mut is_rest = parts.next_if(Rule::rest_marker).is_some();
        while let Some(word) = parts.next_if(Rule::type_name) {
            words.push(word.name());
            is_rest |= parts.next_if(Rule::rest_marker).is_some();
        }
        let mut default = parts.next_if(Rule::expression).map(|value| self.expression(value)).transpose()?;
        let mut attributes = self.list();
        let mut words = &words[..];
        if let [first, _, ..] = words
            && first.is("required")
        {
            attributes.push(attribute("required", string("true", first.pos)));
            words = &words[1..];
        }
        if let [kind, _, ..] = words {
            attributes.push(word_attribute("type", *kind));
            words = &words[1..];
        }
        // In `string name hint="x"`, what looked like the name and its default is an annotation.
        if let [_, name] = *words {
            attributes.push(self.annotation(name, default.take()));
        }
        let name = words[0];
        if name.text.contains(['.', '[']) {
            return Err(CompileError::new(
                format!("expected a parameter's name after `{}`", name.text),
                name.pos,
            ));
        }
        self.annotations(&mut parts, &mut attributes)?;
        let annotations = Annotations { attributes: attributes.into_bump_slice(), documented: &[] };
        Ok(Parameter { name, default, is_rest, annotations })
    }

    fn annotations(&mut self, parts: &mut Nodes<'_, 'a>, out: &mut List<'a, Attribute<'a>>) -> Parsed<()> {
        while let Some(node) = parts.next_if(Rule::attribute).or_else(|| parts.next_if(Rule::annotation)) {
            let (name, value) = self.written_attribute(node)?;
            let is_hashed = node.text().contains('#');
            out.push(
                value
                    .filter(|_| is_hashed)
                    .map_or_else(|| self.annotation(name, value), |value| Attribute { name, value }),
            );
        }
        Ok(())
    }

    fn annotation(&self, name: Name<'a>, value: Option<Expr<'a>>) -> Attribute<'a> {
        let value = match value {
            None => string("", name.pos),
            Some(Expr { kind: ExprKind::Bool(truth), pos }) => {
                string(if truth { "true" } else { "false" }, pos)
            }
            Some(value) => self.dotted_path(&value).unwrap_or(value),
        };
        Attribute { name, value }
    }

    pub(super) fn script_component(&mut self, node: Node<'_, 'a>) -> Parsed<Component<'a>> {
        let mut parts = node.children();
        let mut attributes = self.list();
        while let Some(word) = parts.next_if(Rule::component_modifier) {
            attributes.push(word_attribute("modifier", word.name()));
        }
        let is_interface = parts.required().name().is("interface");
        self.annotations(&mut parts, &mut attributes)?;
        let outer = self.properties.replace(self.list());
        let body = self.body(parts.required())?;
        let properties = std::mem::replace(&mut self.properties, outer);
        let documented = self.documented(node.documentation()).into_bump_slice();
        Ok(Component {
            is_interface,
            modifiers: Modifiers::from_attributes(&attributes),
            annotations: Annotations { attributes: attributes.into_bump_slice(), documented },
            properties: properties.map_or(&[], List::into_bump_slice),
            body,
            subs: &[],
            pos: node.pos(),
        })
    }

    pub(super) fn declare_component(&mut self, component: Component<'a>) -> Parsed<()> {
        let Some(first) = self.component else {
            self.component = Some(component);
            return Ok(());
        };
        if component.annotations.attribute("name").is_none() {
            let message = "a second component in one file needs a [name]";
            return Err(CompileError::new(message, component.pos.max(first.pos))
                .with_note("the first one is here", component.pos.min(first.pos)));
        }
        self.subs.push(component);
        Ok(())
    }

    /// In `property string title;`, attributes without values give the type and the name.
    pub(super) fn script_property(&mut self, node: Node<'_, 'a>) -> Parsed<()> {
        let mut written = Vec::new();
        for annotation in node.children() {
            written.push(self.written_attribute(annotation)?);
        }
        let has = |wanted| written.iter().any(|(name, value)| value.is_some() && name.is(wanted));
        let bare = written.iter().filter(|(_, value)| value.is_none()).count();
        let mut roles = match (has("name"), has("type")) {
            (false, false) if bare > 1 => &["type", "name"][..],
            (false, _) => &["name"],
            (true, false) if written[0].1.is_none() && written[0].0.text.contains('.') => &["type"],
            (true, _) => &[],
        }
        .iter();
        let attributes = self.arena.alloc_slice_fill_iter(written.iter().map(|&(name, value)| match value {
            Some(value) => Attribute { name, value },
            None => {
                roles.next().map_or_else(|| self.annotation(name, None), |role| word_attribute(role, name))
            }
        }));
        self.property(attributes, node.documentation(), node.pos())
    }

    pub(super) fn property(
        &mut self,
        attributes: &[Attribute<'a>],
        comment: Option<&'a str>,
        pos: Pos,
    ) -> Parsed<()> {
        let name = constant(require(attributes, "name", "property", pos)?, "name")?;
        let annotations = Annotations {
            attributes: self.without(attributes, &["name"]),
            documented: self.documented(comment).into_bump_slice(),
        };
        let outside = || CompileError::new("a property must be declared directly inside a component", pos);
        self.properties.as_mut().ok_or_else(outside)?.push(Property { name, annotations });
        Ok(())
    }

    pub(super) fn without(&self, attributes: &[Attribute<'a>], names: &[&str]) -> &'a [Attribute<'a>] {
        let kept = attributes.iter().filter(|attribute| !names.iter().any(|name| attribute.name.is(name)));
        List::from_iter_in(kept.copied(), self.arena).into_bump_slice()
    }
}
