//! A QUERY that asks of every `y` whether `f(x, y)`, where few `y` have anything to do with `x`.
//!
//! If `f` meets its parameter only in `SIZEOF(some * y.inverse)`, then every `y` that none of `some`
//! refers to gets one answer. The runtime finds that answer once, with a stand-in that notes the
//! others, and unless it is TRUE tries only those. The QUERY must be over a population, since only
//! there is every `y` sure to have the inverse.

use super::rewrite_everywhere;
use super::shapes::{is_variable, operands_of, self_contained};
use crate::ir::*;
use std::collections::HashMap;

pub fn rewrite(schema: &mut Schema) {
    // By function and place of the parameter: the entities that have the inverses.
    let mut joins: HashMap<(AlgorithmId, usize), Vec<EntityId>> = HashMap::new();
    for id in schema.algorithm_ids() {
        for place in 0..schema[id].parameters.len() {
            if let Some(owners) = inverse_owners(schema, id, place) {
                count_in_place(schema, id, place);
                joins.insert((id, place), owners);
            }
        }
    }
    if joins.is_empty() {
        return;
    }
    let lineages: Vec<Vec<EntityId>> =
        schema.entities.iter().map(|entity| entity.lineage.clone()).collect();
    let populations = populations(schema);
    rewrite_everywhere(schema, |part, _, _| {
        let Operation::Query(variable) = part.operation else { return };
        let Operation::Variable(source) = part.operands[0].operation else { return };
        let Some(entity) = populations.get(&source) else { return };
        let is_join = |call: &&Expression| {
            let Operation::Call(callee) = call.operation else { return false };
            let mut places =
                (0..call.operands.len()).filter(|&place| call.operands[place].mentions(variable));
            let (Some(place), None) = (places.next(), places.next()) else { return false };
            let has_each = |owners: &Vec<EntityId>| {
                owners.iter().all(|owner| lineages[entity.0].contains(owner))
            };
            is_variable(&call.operands[place], variable)
                && joins.get(&(callee, place)).is_some_and(has_each)
        };
        if let Some(call) = conjuncts(&part.operands[1]).into_iter().find(is_join).cloned() {
            part.operation = Operation::QueryAmong(variable);
            part.operands.push(call);
        }
    });
}

/// The variables that always hold all instances of an entity, in rules whose QUERYs have no effects.
fn populations(schema: &Schema) -> HashMap<VariableId, EntityId> {
    let mut populations = HashMap::new();
    for id in schema.algorithm_ids().filter(|&id| schema[id].kind == AlgorithmKind::Rule) {
        if schema.algorithms.iter().any(|other| other.parent == Some(id)) {
            continue;
        }
        let written = Uses::of_algorithm(schema, &schema[id]).written;
        for statement in &schema[id].body {
            if let Statement::Let(variable, value) = statement
                && let Operation::Population(entity) = value.operation
                && !written.contains(variable)
            {
                populations.insert(*variable, entity);
            }
        }
    }
    populations
}

fn conjuncts(condition: &Expression) -> Vec<&Expression> {
    match operands_of(condition, Operation::Binary(BinaryOperator::And)) {
        Some([a, b]) => [conjuncts(a), conjuncts(b)].concat(),
        None => vec![condition],
    }
}

/// `SIZEOF(some * parameter.inverse)`, either way round, as `some` and the inverse.
fn meeting(value: &Expression, parameter: VariableId) -> Option<(&Expression, AttributeId)> {
    let [product] = operands_of(value, Operation::Builtin("sizeof"))?;
    let [a, b] = operands_of(product, Operation::Binary(BinaryOperator::Multiply))?;
    [(a, b), (b, a)].into_iter().find_map(|(some, read)| match read.operation {
        Operation::Attribute(id)
            if is_variable(&read.operands[0], parameter) && !some.mentions(parameter) =>
        {
            Some((some, id))
        }
        _ => None,
    })
}

/// `None` unless the parameter is used in meetings, and otherwise only handed on to the function itself.
fn inverse_owners(schema: &Schema, id: AlgorithmId, place: usize) -> Option<Vec<EntityId>> {
    let function = &schema[id];
    let parameter = Some(function.parameters[place])
        .filter(|&variable| matches!(schema[variable].ty, Type::Entity(_)))?;
    let mut owners = Vec::new();
    let mut blocks = vec![&function.body[..]];
    let mut pending = Vec::new();
    while let Some(block) = blocks.pop() {
        for statement in block {
            let is_rewritten = !matches!(statement, Statement::Repeat(_) | Statement::Case { .. })
                && !matches!(statement, Statement::Assign { path, .. } if !path.is_empty());
            let values = statement.expressions();
            (is_rewritten || !values.iter().any(|value| value.mentions(parameter))).then_some(())?;
            pending.extend(values);
            blocks.extend(statement.blocks());
        }
    }

    while let Some(value) = pending.pop() {
        match (meeting(value, parameter), &value.operation) {
            (Some((_, inverse)), _) => {
                schema
                    .inverse_of(inverse)
                    .filter(|_| matches!(schema[inverse].ty, Type::Aggregate(_)))?;
                owners.push(schema[inverse].entity);
            }
            (_, Operation::Variable(variable)) if *variable == parameter => return None,
            (_, Operation::Call(callee))
                if *callee == id && is_variable(&value.operands[place], parameter) =>
            {
                pending.extend(
                    value
                        .operands
                        .iter()
                        .enumerate()
                        .filter(|(position, _)| *position != place)
                        .map(|(_, argument)| argument),
                );
            }
            _ => pending.extend(&value.operands),
        }
    }
    let is_plain = || {
        !Uses::of_algorithm(schema, function).written.contains(&parameter)
            && self_contained(schema, id).is_some()
    };
    (!owners.is_empty() && is_plain()).then_some(owners)
}

fn count_in_place(schema: &mut Schema, id: AlgorithmId, place: usize) {
    let parameter = schema[id].parameters[place];
    let owner = Operation::Variable(parameter).of([]).typed(schema[parameter].ty.clone());
    for statement in &mut schema[id].body {
        statement.rewrite(&mut |part| {
            if let Some((some, inverse)) = meeting(part, parameter) {
                *part = Operation::CountCommon(inverse)
                    .of([some.clone(), owner.clone()])
                    .typed(Type::Integer);
            }
        });
    }
}
