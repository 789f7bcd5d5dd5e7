//! Builds the syntax tree from the grammar's pairs.

mod algorithm;
mod entity;
mod expression;
mod mapping;
mod types;

pub(crate) use mapping::mapping;

use crate::ast::{Declaration, DomainRule, Import, Interface, Name, Schema};
use crate::grammar::Rule;
use crate::{Diagnostic, Source, Span};
use pest::iterators::{Pair, Pairs};
use std::iter::Peekable;

type Built<T> = Result<T, Diagnostic>;

pub(crate) fn schemas(source: &Source, mut pairs: Pairs<'_, Rule>) -> Built<Vec<Schema>> {
    let syntax = pairs.next().expect("a parse has a root");
    Node::new(source, 0, syntax).each(Rule::schema_decl, schema)
}

/// `base` is where in the source the parsed text begins.
pub(crate) fn piece(
    source: &Source,
    base: usize,
    mut pairs: Pairs<'_, Rule>,
) -> Built<Vec<Declaration>> {
    leading_declarations(&mut Node::new(source, base, pairs.next().expect("a parse has a root")))
}

fn schema(mut node: Node<'_>) -> Built<Schema> {
    node.eat(Rule::kw_schema);
    let name = node.name();
    let version = node.take(Rule::string_literal).map(expression::string).transpose()?;
    let mut interfaces = Vec::new();
    let mut declarations = Vec::new();
    while !node.eat(Rule::kw_end_schema) {
        interfaces.extend(node.each(Rule::interface_specification, interface)?);
        declarations.extend(leading_declarations(&mut node)?);
    }
    Ok(Schema { name, version, interfaces, declarations, span: node.span })
}

fn interface(mut node: Node<'_>) -> Built<Interface> {
    let is_use = node.next().rule == Rule::kw_use;
    let schema = node.name();
    let items = node.each(Rule::resource_or_rename, |mut item| {
        Ok(Import { name: item.name(), alias: item.optional_name() })
    })?;
    Ok(Interface { is_use, schema, items })
}

fn leading_declarations(node: &mut Node<'_>) -> Built<Vec<Declaration>> {
    let mut found = Vec::new();
    loop {
        match node.peek() {
            Some(Rule::entity_decl) => {
                found.push(Declaration::Entity(entity::entity(node.next())?))
            }
            Some(Rule::type_decl) => {
                found.push(Declaration::Type(types::declaration(node.next())?))
            }
            Some(Rule::subtype_constraint_decl) => {
                found.push(Declaration::SubtypeConstraint(entity::constraint(node.next())));
            }
            Some(Rule::function_decl | Rule::procedure_decl | Rule::rule_decl) => {
                found.push(Declaration::Algorithm(algorithm::algorithm(node.next())?));
            }
            Some(Rule::constant_decl) => {
                let mut block = node.next();
                block.eat(Rule::kw_constant);
                let constants = block.each(Rule::constant_body, algorithm::variables)?;
                found.extend(constants.into_iter().flatten().map(Declaration::Constant));
            }
            _ => return Ok(found),
        }
    }
}

fn domain_rules(node: &mut Node<'_>) -> Built<Vec<DomainRule>> {
    node.each(Rule::domain_rule, |mut rule| {
        let label = rule.optional_name();
        Ok(DomainRule { label, condition: rule.expression()?, span: rule.span })
    })
}

/// A pair, and a cursor over its children that passes over tokens that only separate.
struct Node<'a> {
    source: &'a Source,
    base: usize,
    rule: Rule,
    span: Span,
    children: Peekable<Pairs<'a, Rule>>,
}

impl<'a> Node<'a> {
    fn new(source: &'a Source, base: usize, pair: Pair<'a, Rule>) -> Self {
        let start = base + pair.as_span().start();
        let span = Span::new(start..start + pair.as_str().trim_ascii_end().len());
        Self { source, base, rule: pair.as_rule(), span, children: pair.into_inner().peekable() }
    }

    fn text(&self) -> &'a str {
        self.source.slice(self.span)
    }

    fn peek(&mut self) -> Option<Rule> {
        use Rule::*;
        loop {
            match self.children.peek()?.as_rule() {
                all_in | assign | bar | close | close_brace | close_bracket | colon | comma
                | equals | open | open_bracket | semicolon | kw_and | kw_andor | kw_as
                | kw_based_on | kw_by | kw_derive | kw_else | kw_end_local | kw_for | kw_from
                | kw_inverse | kw_local | kw_of | kw_oneof | kw_otherwise | kw_query
                | kw_renamed | kw_self | kw_subtype | kw_supertype | kw_then | kw_to
                | kw_total_over | kw_where | kw_with => self.children.next(),
                rule => return Some(rule),
            };
        }
    }

    fn next(&mut self) -> Self {
        self.peek();
        Self::new(
            self.source,
            self.base,
            self.children.next().expect("the grammar puts a child here"),
        )
    }

    fn take(&mut self, rule: Rule) -> Option<Self> {
        (self.peek() == Some(rule)).then(|| self.next())
    }

    fn eat(&mut self, rule: Rule) -> bool {
        self.peek() == Some(rule) && self.children.next().is_some()
    }

    fn each<T>(&mut self, rule: Rule, build: impl FnMut(Self) -> Built<T>) -> Built<Vec<T>> {
        std::iter::from_fn(|| self.take(rule)).map(build).collect()
    }

    fn to_name(&self) -> Name {
        Name { text: self.text().to_owned(), span: self.span }
    }

    fn name(&mut self) -> Name {
        self.next().to_name()
    }

    fn optional_name(&mut self) -> Option<Name> {
        self.take(Rule::simple_id).map(|id| id.to_name())
    }

    fn names(&mut self) -> Vec<Name> {
        std::iter::from_fn(|| self.optional_name()).collect()
    }

    fn id_list(&mut self) -> Vec<Name> {
        self.take(Rule::id_list).map(|mut list| list.names()).unwrap_or_default()
    }

    fn error(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(message).at(self.source, self.span, "")
    }
}
