//! Builds a mapping.

use super::{Built, Node, expression, leading_declarations};
use crate::ast::mapping::{Action, Block, Header, Keep, Mapping, MemberName, Report};
use crate::ast::{File, Name, Schema};
use crate::grammar::Rule;
use crate::{MAPPING_VERSION, Source};
use pest::iterators::Pairs;

pub(crate) fn mapping(source: &Source, mut pairs: Pairs<'_, Rule>) -> Built<Mapping> {
    let mut node = Node::new(source, 0, pairs.next().expect("a parse has a root"));
    let keyword = node.name();
    let number = node.next();
    let version =
        number.text().parse().ok().filter(|version| (1..=MAPPING_VERSION).contains(version));
    let version = version.ok_or_else(|| number.error(crate::other_mapping_version()))?;
    let old = node.name();
    let new = node.name();
    let mut blocks = Vec::new();
    let mut reports = Vec::new();
    let mut kept_types = Vec::new();
    let mut headers = Vec::new();
    let mut declarations = Vec::new();
    while !node.eat(Rule::EOI) {
        blocks.extend(node.each(Rule::mapping_block, block)?);
        reports.extend(node.each(Rule::report_decl, report)?);
        kept_types.extend(node.each(Rule::keep_decl, keep)?);
        headers.extend(node.each(Rule::header_decl, header)?);
        declarations.extend(leading_declarations(&mut node)?);
    }
    let name = Name { text: "mapping".to_owned(), ..keyword };
    let schema =
        Schema { name, version: None, interfaces: Vec::new(), declarations, span: node.span };
    let algorithms = File { schemas: vec![schema], remarks: Vec::new() };
    Ok(Mapping { version, old, new, blocks, reports, headers, kept_types, algorithms })
}

fn block(mut node: Node<'_>) -> Built<Block> {
    let overrides = node.eat(Rule::kw_override);
    let is_for_types = node.next().rule == Rule::kw_type;
    let subjects = node.names();
    let new_name = node.take(Rule::new_name).map(|mut new| new.name());
    let guard = node.optional_expression()?;
    let mut actions = Vec::new();
    let mut action_spans = Vec::new();
    while !matches!(node.peek(), Some(Rule::kw_end_entity | Rule::kw_end_type)) {
        let next = node.next();
        action_spans.push(next.span);
        actions.push(action(next)?);
    }
    Ok(Block { overrides, is_for_types, subjects, new_name, guard, actions, action_spans })
}

fn action(mut node: Node<'_>) -> Built<Action> {
    Ok(match node.rule {
        Rule::assign_action => Action::Assign(member_name(node.next())?, node.expression()?),
        Rule::item_action => Action::Items(node.names(), node.next().name()),
        Rule::create_action => {
            node.eat(Rule::kw_create);
            Action::Create(node.expression()?)
        }
        Rule::drop_entity_action => {
            node.eat(Rule::kw_drop);
            Action::DropEntity(node.next().span, reason(node.next())?)
        }
        _ => {
            let keyword = node.next().rule;
            let names = node.each(Rule::member_name, member_name)?;
            let reason = reason(node.next())?;
            match keyword {
                Rule::kw_drop => Action::Drop(names, reason),
                Rule::kw_omit => Action::Omit(names, reason),
                _ => Action::Ignore(names),
            }
        }
    })
}

fn report(mut node: Node<'_>) -> Built<Report> {
    node.eat(Rule::kw_report);
    Ok(Report { names: node.each(Rule::name_pattern, member_name)?, reason: reason(node.next())? })
}

fn header(mut node: Node<'_>) -> Built<Header> {
    node.eat(Rule::kw_header);
    Ok(Header { field: node.name(), value: node.expression()?, reason: reason(node.next())? })
}

fn keep(mut node: Node<'_>) -> Built<Keep> {
    node.eat(Rule::kw_keep);
    Ok(Keep { old: node.names(), new: node.next().name() })
}

fn member_name(mut node: Node<'_>) -> Built<MemberName> {
    let first = node.name();
    Ok(match node.eat(Rule::dot) {
        true => MemberName { owner: Some(first), name: node.name() },
        false => MemberName { owner: None, name: first },
    })
}

/// On one line.
fn reason(node: Node<'_>) -> Built<String> {
    let empty = node.error("a reason must say something");
    let text = expression::string(node)?.replace(char::is_control, " ");
    let words: Vec<&str> = text.split_whitespace().collect();
    if words.is_empty() { Err(empty) } else { Ok(words.join(" ")) }
}
