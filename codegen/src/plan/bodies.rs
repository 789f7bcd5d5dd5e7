//! The functions that the runtime finds by name. Generated and loaded schemas have the same ones.

use crate::ir::*;
use crate::plan::subset::Subset;

pub struct Entry<'a> {
    pub owner: &'a str,
    pub name: String,
    pub sort: Sort,
    pub code: Code<'a>,
    pub is_suspect: bool,
    /// Whether a derived value could be outside its type.
    pub is_unproven: bool,
    /// Whether a derived ARRAY has the size that its function chose, and not the one declared.
    pub is_sized_by_function: bool,
    /// The rule, or each clause of a global one.
    clauses: &'a [Rule],
}

#[derive(Clone, Copy)]
pub enum Sort {
    Rule,
    Global,
    Derive,
    Bound,
}

#[derive(Clone, Copy)]
pub enum Code<'a> {
    Expression(&'a Expression),
    GlobalRule(AlgorithmId),
}

impl Sort {
    /// That of the runtime's `Body`.
    pub fn constructor(self) -> &'static str {
        ["rule", "global", "derive", "bound"][self as usize]
    }
}

impl<'a> Entry<'a> {
    fn new(owner: &'a str, name: String, sort: Sort, code: Code<'a>) -> Self {
        Self {
            owner,
            name,
            sort,
            code,
            is_suspect: false,
            is_unproven: false,
            is_sized_by_function: false,
            clauses: &[],
        }
    }

    /// Each clause in EXPRESS, on one line.
    pub fn texts(&self) -> impl Iterator<Item = String> {
        self.clauses.iter().map(|clause| {
            let words: Vec<&str> = clause.declared.text().split_whitespace().collect();
            words.join(" ").replace(char::is_control, "\u{fffd}")
        })
    }
}

pub fn all<'a>(schema: &'a Schema, subset: &Subset) -> Vec<Entry<'a>> {
    let entities = schema.entity_ids().flat_map(|id| of_entity(schema, subset, id));
    let types = schema.type_ids().flat_map(|id| of_type(schema, subset, id));
    let global = subset.algorithms.iter().filter_map(|&id| of_global_rule(schema, id));
    entities.chain(types).chain(global).collect()
}

/// `place` counts the computed bounds of one type from 1, outermost first.
pub fn bound_name(owner: &str, place: usize) -> String {
    format!("{owner} bound {place}")
}

fn of_entity<'a>(schema: &'a Schema, subset: &Subset, id: EntityId) -> Vec<Entry<'a>> {
    let owner = &schema[id].declared.name;
    let mut entries = Vec::new();
    for &attribute in &schema[id].attributes {
        let name = schema.qualified_name(attribute);
        let ty = &schema[attribute].ty;
        entries.extend(of_bounds(owner, &name, ty));
        if let Role::Derived(Body { expression, .. }) = &schema[attribute].role
            && subset.attributes.contains(&attribute)
        {
            let entry = Entry::new(owner, name, Sort::Derive, Code::Expression(expression));
            entries.push(Entry {
                is_unproven: !schema.proven.contains(&attribute),
                is_sized_by_function: is_sized_by_function(schema, expression, ty),
                ..entry
            });
        }
    }
    if subset.entities.contains(&id) {
        entries.extend(of_rules(owner, &schema[id].rules));
    }
    entries
}

/// Published schemas write `ARRAY [0:255]` for an array whose function is told its bounds.
fn is_sized_by_function(schema: &Schema, value: &Expression, declared: &Type) -> bool {
    let has_constant_bounds = |ty: &Type| match ty {
        Type::Aggregate(array) if array.kind == AggregateKind::Array => {
            Some(matches!(array.bounds, Some((Bound::At(_), Bound::At(_)))))
        }
        _ => None,
    };
    let Operation::Call(function) = value.operation else { return false };
    let is_integer = |parameter: &&VariableId| matches!(schema[**parameter].ty, Type::Integer);
    has_constant_bounds(declared) == Some(true)
        && has_constant_bounds(&schema[function].returns) == Some(false)
        && schema[function].parameters.iter().filter(is_integer).count() >= 2
}

fn of_type<'a>(schema: &'a Schema, subset: &Subset, id: TypeId) -> Vec<Entry<'a>> {
    let owner = &schema[id].declared.name;
    let mut entries: Vec<_> =
        schema.mentions(id).iter().flat_map(|ty| of_bounds(owner, owner, ty)).collect();
    if subset.types.contains(&id) {
        entries.extend(of_rules(owner, &schema[id].rules));
    }
    entries
}

fn of_global_rule(schema: &Schema, id: AlgorithmId) -> Option<Entry<'_>> {
    let rule = Some(&schema[id]).filter(|algorithm| algorithm.kind == AlgorithmKind::Rule)?;
    let owner = &rule.declared.name;
    let entry = Entry::new(owner, owner.clone(), Sort::Global, Code::GlobalRule(id));
    Some(Entry { is_suspect: rule.suspect.is_some(), clauses: &rule.clauses, ..entry })
}

fn of_rules<'a>(owner: &'a str, rules: &'a [Rule]) -> impl Iterator<Item = Entry<'a>> {
    rules.iter().map(move |rule| {
        let name = format!("{owner}.{}", rule.declared.name);
        let entry = Entry::new(owner, name, Sort::Rule, Code::Expression(&rule.body.expression));
        Entry {
            is_suspect: rule.body.suspect.is_some(),
            clauses: std::slice::from_ref(rule),
            ..entry
        }
    })
}

/// `name` is that of the attribute or the type that has the bounds.
fn of_bounds<'a>(owner: &'a str, name: &str, ty: &'a Type) -> impl Iterator<Item = Entry<'a>> {
    ty.computed_bounds().into_iter().zip(1..).map(move |(bound, place)| {
        Entry::new(
            owner,
            bound_name(name, place),
            Sort::Bound,
            Code::Expression(&bound.body.expression),
        )
    })
}
