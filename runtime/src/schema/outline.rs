//! The tables as EXPRESS, so that `explain` and `graph` need no `.exp` file.

use super::{
    Attribute, Bound, EntityType, GlobalRule, NamedType, Role, Schema, Subtypes, Type, Width,
};

/// Every declaration but the algorithms. `?` stands for each expression, which the tables lack.
pub fn outline(schema: &Schema) -> String {
    let mut lines = vec![format!("SCHEMA {};", schema.name)];
    lines.extend(schema.types.iter().flat_map(|named| named_type(named)));
    lines.extend(schema.entities.iter().flat_map(|declared| entity(declared)));
    lines.extend(schema.global_rules.iter().flat_map(global_rule));
    lines.push("END_SCHEMA;".to_owned());
    lines.join("\n")
}

fn named_type(named: &NamedType) -> Vec<String> {
    let head = format!("TYPE {named:?} = {};", type_text(named.underlying()));
    [vec![head], where_clause(named.rules), vec!["END_TYPE;".to_owned()]].concat()
}

fn global_rule(rule: &GlobalRule) -> Vec<String> {
    let head = format!("RULE {} FOR ({});", rule.name, rule.subjects.join(", "));
    [vec![head], where_clause(rule.labels), vec!["END_RULE;".to_owned()]].concat()
}

fn entity(entity: &EntityType) -> Vec<String> {
    let is_expression = |constraint: &&Subtypes| !matches!(constraint, Subtypes::TotalOver(_));
    let mut head = format!("ENTITY {entity:?}");
    if entity.is_abstract() {
        head += " ABSTRACT";
    }
    if let Some(constraint) = entity.subtypes.iter().find(is_expression) {
        head += &format!(" SUPERTYPE OF ({})", subtypes(constraint));
    }
    if !entity.supertypes().is_empty() {
        head += &format!(" SUBTYPE OF ({})", names(entity.supertypes()));
    }

    let attributes = |is_wanted: fn(&Role) -> bool| {
        entity
            .own_attributes()
            .iter()
            .filter(move |declared| is_wanted(&declared.role))
            .map(|declared| attribute(declared))
    };
    let unique =
        entity.unique_rules.iter().map(|rule| labelled(rule.label, &names(rule.attributes)));
    [
        vec![head + ";"],
        attributes(|role| matches!(role, Role::Required | Role::Optional)).collect(),
        section("DERIVE", attributes(|role| matches!(role, Role::Derived))),
        section("INVERSE", attributes(|role| matches!(role, Role::Inverse(_)))),
        section("UNIQUE", unique),
        where_clause(entity.rules),
        vec!["END_ENTITY;".to_owned()],
    ]
    .concat()
}

fn attribute(declared: &Attribute) -> String {
    let name = match declared.redeclares {
        None => declared.name().to_owned(),
        Some(first) if first.name() == declared.name() => {
            format!("SELF\\{}", first.qualified_name())
        }
        Some(first) => format!("SELF\\{} RENAMED {declared:?}", first.qualified_name()),
    };
    let ty = type_text(declared.ty());
    match declared.role {
        Role::Required => format!("  {name} : {ty};"),
        Role::Optional => format!("  {name} : OPTIONAL {ty};"),
        Role::Derived => format!("  {name} : {ty} := ?;"),
        Role::Inverse(forward) => format!("  {name} : {ty} FOR {forward:?};"),
    }
}

fn where_clause(labels: &[&str]) -> Vec<String> {
    section("WHERE", labels.iter().map(|label| labelled(label, "?")))
}

/// A rule that had no label is named by its place.
fn labelled(label: &str, text: &str) -> String {
    match label.parse::<usize>() {
        Ok(_) => format!("  {text};"),
        Err(_) => format!("  {label} : {text};"),
    }
}

fn section(keyword: &str, lines: impl Iterator<Item = String>) -> Vec<String> {
    let lines: Vec<String> = lines.collect();
    if lines.is_empty() { lines } else { [vec![keyword.to_owned()], lines].concat() }
}

fn subtypes(constraint: &Subtypes) -> String {
    let each = |operands: &[Subtypes]| operands.iter().map(subtypes).collect::<Vec<_>>();
    match constraint {
        Subtypes::Entity(entity) => entity.name().to_owned(),
        Subtypes::OneOf(operands) => format!("ONEOF ({})", each(operands).join(", ")),
        Subtypes::And(operands) => format!("({})", each(operands).join(" AND ")),
        Subtypes::AndOr(operands) => format!("({})", each(operands).join(" ANDOR ")),
        Subtypes::TotalOver(entities) => names(entities),
    }
}

fn type_text(ty: &Type) -> String {
    let bound = |bound: Bound| {
        if let Bound::At(number) = bound { number.to_string() } else { "?".to_owned() }
    };
    match ty {
        Type::String(Width::AtMost(length)) | Type::Binary(Width::AtMost(length)) => {
            format!("{ty}({})", bound(**length))
        }
        Type::String(Width::Fixed(length)) | Type::Binary(Width::Fixed(length)) => {
            format!("{ty}({}) FIXED", bound(**length))
        }
        Type::Enumeration(items) => format!("ENUMERATION OF (\n  {})", items.join(",\n  ")),
        Type::Select(members) => {
            let members: Vec<String> = members.iter().map(Type::to_string).collect();
            format!("SELECT (\n  {})", members.join(",\n  "))
        }
        Type::Aggregate(aggregate) => {
            let kind = aggregate.kind.keyword();
            let optional = if aggregate.optional { "OPTIONAL " } else { "" };
            let unique = if aggregate.unique && kind != "SET" { "UNIQUE " } else { "" };
            let element = type_text(&aggregate.element);
            format!(
                "{kind} [{}:{}] OF {optional}{unique}{element}",
                bound(aggregate.low),
                bound(aggregate.high)
            )
        }
        _ => ty.to_string(),
    }
}

fn names(entries: &[impl std::fmt::Debug]) -> String {
    entries.iter().map(|entry| format!("{entry:?}")).collect::<Vec<_>>().join(", ")
}
