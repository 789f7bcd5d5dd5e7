//! A function whose first statements search from one attribute of its argument.
//!
//! Many arguments may have one value there, as all the uses of a part have that part. So what those
//! statements leave in their variables is kept under the value, and they run once for each.

use super::shapes::*;
use crate::ir::*;
use std::ops::Range;

pub fn rewrite(schema: &mut Schema) {
    for id in schema.algorithm_ids() {
        if let Some((places, inputs)) = opening(schema, id) {
            keep_results(schema, id, places, &inputs);
        }
    }
}

/// The statements, and all that they depend on.
fn opening(schema: &Schema, id: AlgorithmId) -> Option<(Range<usize>, Vec<Expression>)> {
    let Algorithm { body, parameters, .. } = &schema[id];
    let start = body.iter().position(|statement| !matches!(statement, Statement::Let(..)))?;
    let starts_alike = |statement: &Statement| {
        is_declaration(statement)
            || assigned(statement).is_some_and(|(_, value)| is_empty_aggregate(value))
    };
    // The key is read first, so the statements as written must be sure to read it too.
    let first_read =
        std::iter::successors(Some(assigned(&body[start])?.1), |outer| outer.operands.first());
    let (attribute, subject) = first_read.into_iter().find_map(|value| {
        let (Operation::Attribute(_), [owner]) = (&value.operation, &value.operands[..]) else {
            return None;
        };
        Some((value, *parameters.iter().find(|&&parameter| is_variable(owner, parameter))?))
    })?;

    let belongs = |statement: &&Statement| {
        let written = Uses::of_statements(schema, std::slice::from_ref(statement)).written;
        statement.results().is_empty()
            && parameters.iter().all(|parameter| !written.contains(parameter))
            && every_expression(statement, &|value| reads_only(value, subject, attribute))
    };
    let places = start..start + body[start..].iter().take_while(belongs).count();
    let is_search = |operation: &Operation| {
        matches!(operation, Operation::UsedBy(..) | Operation::Builtin("usedin" | "users"))
    };
    let searches_in_a_loop = |statement: &Statement| {
        Visit::of(statement).is_some()
            && !every_expression(statement, &|value| !value.any(&is_search))
    };
    let is_sound = body[..start].iter().all(starts_alike)
        && body[places.clone()].iter().any(searches_in_a_loop)
        && self_contained(schema, id).is_some();

    let others = parameters.iter().filter(|&&parameter| parameter != subject);
    let inputs = [attribute.clone()].into_iter().chain(others.map(|&other| read(schema, other)));
    is_sound.then(|| (places, inputs.collect()))
}

fn every_expression(statement: &Statement, holds: &dyn Fn(&Expression) -> bool) -> bool {
    statement.expressions().into_iter().all(holds)
        && statement.blocks().into_iter().flatten().all(|inner| every_expression(inner, holds))
}

/// Whether `subject` is met only in `attribute`.
fn reads_only(value: &Expression, subject: VariableId, attribute: &Expression) -> bool {
    is_same(value, attribute)
        || !is_variable(value, subject)
            && value.operands.iter().all(|operand| reads_only(operand, subject, attribute))
}

fn keep_results(schema: &mut Schema, id: AlgorithmId, places: Range<usize>, inputs: &[Expression]) {
    let body = &schema[id].body;
    let written = Uses::of_statements(schema, &body[places.clone()]).written;
    let later = Uses::of_statements(schema, &body[places.end..]).variables;
    let mut statements = Vec::new();
    let mut conditions = Vec::new();
    let mut recalling = Vec::new();
    let mut keeping = Vec::new();
    for &result in written.intersection(&later) {
        let key =
            key(format!("{}.{}", schema[id].declared.name, schema[result].name), inputs.to_vec());
        let name = format!("kept_{}", schema[result].name);
        let held = new_variable(&mut schema.variables, name, Type::Generic, Some(id));
        statements.push(Statement::Let(held, Operation::Builtin("recall").of([key.clone()])));
        conditions.push(Operation::Builtin("exists").of([read(schema, held)]));
        recalling.push(assign(result, read(schema, held)));
        keeping.push(assign(result, Operation::Builtin("keep").of([key, read(schema, result)])));
    }
    let both = |a, b| Operation::Binary(BinaryOperator::And).of([a, b]);
    let Some(condition) = conditions.into_iter().reduce(both) else { return };
    let otherwise = schema[id].body.drain(places.clone()).chain(keeping).collect();
    statements.push(Statement::If { condition, then: recalling, otherwise });
    schema[id].body.splice(places.start..places.start, statements);
}
