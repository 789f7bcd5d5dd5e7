//! Functions that collect all that can be reached from an instance.
//!
//! As written, such a function carries the path so far, so no result of it can be kept:
//!
//! ```text
//! FUNCTION reach(item; path) : SET
//!   next := ... item ...;
//!   REPEAT i := 1 TO HIINDEX(next);
//!     IF NOT (next[i] IN path + item) THEN all := all + next[i] + reach(next[i], path + item);
//! ```
//!
//! `reach(x, [])` becomes one walk. That gives `?` if it meets anything but instances of the model,
//! and then the function is called as written.

use super::rewrite_everywhere;
use super::shapes::*;
use crate::ir::*;
use std::collections::HashMap;

/// What is next to `item`.
struct Neighbours {
    item: VariableId,
    next: Expression,
}

pub fn rewrite(schema: &mut Schema) {
    let walks: HashMap<AlgorithmId, Neighbours> =
        schema.algorithm_ids().filter_map(|id| Some((id, neighbours(schema, id)?))).collect();
    if walks.is_empty() {
        return;
    }
    let is_local: Vec<bool> =
        schema.algorithms.iter().map(|algorithm| algorithm.parent.is_some()).collect();
    let has_effect =
        |operation: &Operation| matches!(operation, Operation::Call(id) if is_local[id.0]);
    rewrite_everywhere(schema, |part, variables, owner| {
        if let (Operation::Call(callee), [start, path]) = (&part.operation, &part.operands[..])
            && let Some(neighbours) = walks.get(callee)
            && is_empty_aggregate(path)
            && start.size() <= MOST_TERMS_TO_REPEAT
            && !start.any(&has_effect)
        {
            let (item, next) = neighbours.moved(variables, owner);
            let walk = Operation::Walk(item).of([start.clone(), next]).typed(part.ty.clone());
            *part = Operation::Builtin("nvl").of([walk, part.clone()]).typed(part.ty.clone());
        }
    });
}

/// The start stands twice afterwards, so walks from walks could double in size at each level.
const MOST_TERMS_TO_REPEAT: usize = 200;

impl Neighbours {
    /// A copy with variables of its own.
    fn moved(
        &self,
        variables: &mut Vec<Variable>,
        owner: Option<AlgorithmId>,
    ) -> (VariableId, Expression) {
        let mut copies = HashMap::new();
        let mut copy = |model: VariableId| {
            *copies.entry(model).or_insert_with(|| {
                let name = variables[model.0].name.clone();
                let ty = variables[model.0].ty.clone();
                new_variable(variables, name, ty, owner)
            })
        };
        let mut next = self.next.clone();
        next.rewrite(&mut |part| {
            if let Operation::Variable(variable)
            | Operation::Query(variable)
            | Operation::Map(variable) = &mut part.operation
            {
                *variable = copy(*variable);
            }
        });
        (copy(self.item), next)
    }
}

fn neighbours(schema: &Schema, id: AlgorithmId) -> Option<Neighbours> {
    let (&[item, path], [setup @ .., looping, Statement::Return(result)]) =
        (&schema[id].parameters[..], &schema[id].body[..])
    else {
        return None;
    };
    let visit = Visit::of(looping)?;
    let [Statement::If { condition, then, otherwise }] = visit.body else { return None };
    let [test] = operands_of(condition, Operation::Unary(UnaryOperator::Not))?;
    let [tested, seen] = operands_of(test, Operation::Binary(BinaryOperator::In))?;
    let ([append], []) = (&then[..], &otherwise[..]) else { return None };
    let (all, terms) = appended(append)?;
    let [added, recursion] = terms[..] else { return None };
    let [passed, passed_path] = operands_of(recursion, Operation::Call(id))?;

    // The setup gives the neighbours, the empty result and perhaps the longer path, and no more.
    let mut values = assigned_once(self_contained(schema, id)?, setup)?;
    let next = values.remove(&visit.source)?;
    let starts_empty = values.remove(&all).is_some_and(is_empty_aggregate);
    let is_sum = |value: &Expression| {
        operands_of(bare(value), Operation::Binary(BinaryOperator::Add))
            .is_some_and(|[a, b]| is_variable(a, path) && is_variable(b, item))
    };
    let is_longer_path = |value: &Expression| match &value.operation {
        Operation::Variable(variable) => values.contains_key(variable),
        _ => is_sum(value),
    };

    let is_a_walk = starts_empty
        && values.values().all(|value| is_sum(value))
        && [tested, added, passed].iter().all(|value| visit.is_element(value))
        && [seen, passed_path].into_iter().all(is_longer_path)
        && made_a_set(result).is_some_and(|value| is_variable(value, all))
        && counts_from_one(&schema[path].ty)
        && holds_instances(schema, &next.ty)
        && depends_only_on(schema, next, &[item]);
    is_a_walk.then(|| Neighbours { item, next: next.clone() })
}

pub fn holds_instances(schema: &Schema, ty: &Type) -> bool {
    match schema.base(&schema.element(ty)) {
        Type::Entity(_) | Type::GenericEntity => true,
        select @ Type::Named(id) => schema.is_select(select) && schema.choices(*id).1.is_empty(),
        _ => false,
    }
}
