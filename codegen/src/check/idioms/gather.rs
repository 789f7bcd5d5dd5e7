//! A loop that only collects something of each instance that a walk has reached.
//!
//! ```text
//! reached := reach(x, []);
//! REPEAT i := 1 TO HIINDEX(reached);
//!   some := ... reached[i] ...;
//!   REPEAT j := 1 TO HIINDEX(some); set := set + some[j];
//! ```
//!
//! It becomes a walk that keeps what it gathered at each instance, which is far less than what it
//! reached. If that gives `?`, the statements run as written.

use super::shapes::*;
use super::walk::holds_instances;
use crate::ir::*;

pub fn rewrite(schema: &mut Schema) {
    for id in schema.algorithm_ids() {
        let mut places = 1..schema[id].body.len();
        let Some((place, (set, gather))) =
            places.find_map(|place| Some((place, gathering(schema, id, place)?)))
        else {
            continue;
        };
        let ty = gather.ty.clone();
        let held = new_variable(&mut schema.variables, "gathered".to_owned(), ty.clone(), Some(id));
        let terms = [set, held].map(|variable| read(schema, variable));
        let union = Operation::Binary(BinaryOperator::Add).of(terms).typed(ty);
        let choice = Statement::If {
            condition: Operation::Builtin("exists").of([read(schema, held)]),
            then: vec![assign(set, union)],
            otherwise: schema[id].body.drain(place - 1..=place).collect(),
        };
        schema[id].body.splice(place - 1..place - 1, [Statement::Let(held, gather), choice]);
    }
}

/// The set, and what is added to it by the walk before `place` and the loop at it.
fn gathering(schema: &Schema, id: AlgorithmId, place: usize) -> Option<(VariableId, Expression)> {
    let body = &schema[id].body;
    let (reached, value) = assigned(&body[place - 1])?;
    let [walk, _] = operands_of(bare(value), Operation::Builtin("nvl"))?;
    let Operation::Walk(item) = walk.operation else { return None };
    let visit = Visit::of(&body[place]).filter(|visit| visit.source == reached)?;
    let [finding, copying] = visit.body else { return None };
    let (some, each) = assigned(finding)?;
    let copy = Visit::of(copying).filter(|copy| copy.source == some)?;
    let [append] = copy.body else { return None };
    let (set, terms) = appended(append)?;

    let mut each = each.clone();
    each.rewrite(&mut |part| {
        if visit.is_element(part) {
            *part = Operation::Variable(item).of([]).typed(part.ty.clone());
        }
    });
    let name = self_contained(schema, id)?.declared.name.clone();
    let later = Uses::of_statements(schema, &body[place + 1..]).variables;
    let is_scratch = |variable: &VariableId| *variable != set && !later.contains(variable);
    let is_sound = matches!(terms[..], [only] if copy.is_element(only))
        && some != reached
        && [some, reached].iter().all(is_scratch)
        && [&each.ty, &schema[set].ty].iter().all(|ty| holds_instances(schema, ty))
        && depends_only_on(schema, &each, &[item]);

    let operands = walk.operands.iter().cloned().chain([each]);
    is_sound
        .then(|| (set, Operation::Gather(item, name).of(operands).typed(schema[set].ty.clone())))
}
