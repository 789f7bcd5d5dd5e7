//! What follows from which algorithm calls which.

use crate::ir::*;
use std::collections::BTreeSet;

pub fn analyse(schema: &mut Schema) {
    let mut uses: Vec<Uses> =
        schema.algorithms.iter().map(|algorithm| Uses::of_algorithm(schema, algorithm)).collect();
    while spread(schema, &mut uses) {}
    for id in schema.algorithm_ids() {
        let is_foreign = |variable: &VariableId| schema[*variable].owner != Some(id);
        let captures: Vec<_> = uses[id.0].variables.iter().copied().filter(is_foreign).collect();
        schema[id].writes_captures = uses[id.0].written.iter().any(is_foreign);
        for &variable in captures.iter().chain(&uses[id.0].written) {
            schema[variable].is_cell = true;
        }
        schema[id].captures = captures;
    }

    let is_recursive: Vec<bool> = schema.algorithm_ids().map(|id| reaches(&uses, id)).collect();
    let may_remember = schema.shortcuts == Shortcuts::On;
    for id in schema.algorithm_ids() {
        let algorithm = &mut schema[id];
        // A migration must see all that a mapping's function reads, each time.
        let is_pure = algorithm.kind == AlgorithmKind::Function
            && algorithm.parent.is_none()
            && !algorithm.is_of_a_mapping;
        let is_keyed = |count| (1..=2).contains(&count);
        algorithm.is_resumable = is_pure && is_recursive[id.0];
        algorithm.is_remembered = is_pure
            && may_remember
            && is_keyed(algorithm.parameters.len())
            && (uses[id.0].walks || uses[id.0].calls.iter().any(|callee| is_recursive[callee.0]));
    }
    mark_suspect_callers(schema);
}

/// Hands each caller the outer variables and the suspicion of what it calls. False when nothing moves.
fn spread(schema: &mut Schema, uses: &mut [Uses]) -> bool {
    let mut has_moved = false;
    for id in schema.algorithm_ids() {
        for callee in uses[id.0].calls.clone() {
            let outer = |variables: &BTreeSet<VariableId>| -> Vec<_> {
                variables
                    .iter()
                    .copied()
                    .filter(|&variable| schema[variable].owner != Some(callee))
                    .collect()
            };
            if schema[callee].parent.is_some() {
                let variables = outer(&uses[callee.0].variables);
                let written = outer(&uses[callee.0].written);
                for variable in variables {
                    has_moved |= uses[id.0].variables.insert(variable);
                }
                for variable in written {
                    has_moved |= uses[id.0].written.insert(variable);
                }
            }
            if schema[id].suspect.is_none() && schema[callee].suspect.is_some() {
                schema[id].suspect = schema[callee].suspect.clone();
                has_moved = true;
            }
        }
    }
    has_moved
}

/// Whether an algorithm can call itself.
fn reaches(uses: &[Uses], id: AlgorithmId) -> bool {
    let mut seen = BTreeSet::new();
    let mut pending = vec![id];
    while let Some(caller) = pending.pop() {
        pending.extend(uses[caller.0].calls.iter().filter(|&&callee| seen.insert(callee)));
    }
    seen.contains(&id)
}

fn mark_suspect_callers(schema: &mut Schema) {
    let Schema { entities, types, algorithms, .. } = schema;
    let rules = entities
        .iter_mut()
        .flat_map(|entity| &mut entity.rules)
        .chain(types.iter_mut().flat_map(|named| &mut named.rules));
    for Rule { body, .. } in rules.filter(|rule| rule.body.suspect.is_none()) {
        body.suspect = Uses::of_expression(&body.expression)
            .calls
            .iter()
            .find_map(|callee| algorithms[callee.0].suspect.clone());
    }
}
