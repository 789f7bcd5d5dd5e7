//! Rewrites ways of searching a model that take quadratic time, or worse, as schemas write them.
//!
//! Each is known by its shape alone, and keeps its result, order included. A shape lists all that a
//! function may do, so a function that does anything more stays as it is written.

mod acyclic;
mod gather;
mod join;
mod opening;
mod shapes;
mod walk;

use crate::ir::*;

pub fn rewrite(schema: &mut Schema) {
    walk::rewrite(schema);
    gather::rewrite(schema);
    acyclic::rewrite(schema);
    opening::rewrite(schema);
    join::rewrite(schema);
}

/// Calls `change` on every expression, with the variables and the algorithm that it is in.
fn rewrite_everywhere(
    schema: &mut Schema,
    mut change: impl FnMut(&mut Expression, &mut Vec<Variable>, Option<AlgorithmId>),
) {
    let Schema { entities, attributes, algorithms, variables, .. } = schema;
    let rules = entities.iter_mut().flat_map(|entity| &mut entity.rules).map(|rule| &mut rule.body);
    let derivations = attributes.iter_mut().filter_map(|attribute| match &mut attribute.role {
        Role::Derived(body) => Some(body),
        _ => None,
    });
    for body in rules.chain(derivations) {
        body.expression.rewrite(&mut |part| change(part, variables, None));
    }
    for (index, algorithm) in algorithms.iter_mut().enumerate() {
        let mut change = |part: &mut Expression| change(part, variables, Some(AlgorithmId(index)));
        for statement in &mut algorithm.body {
            statement.rewrite(&mut change);
        }
        for clause in &mut algorithm.clauses {
            clause.body.expression.rewrite(&mut change);
        }
    }
}
