//! What a function may return, from all that its statements may assign in any order.

use super::known::{Known, Plain};
use super::{Call, Frame, Prover};
use crate::ir::*;

/// How many calls deep functions are followed.
const MAX_CALLS: usize = 8;

impl Prover<'_> {
    pub(super) fn call(&mut self, id: AlgorithmId, arguments: Vec<Known>) -> Known {
        let schema = self.schema;
        if let Some(call) = self.calls.last_mut().filter(|call| call.function == id) {
            call.arguments.iter_mut().zip(arguments).for_each(|(held, more)| held.widen(more));
            return call.result.clone();
        }
        let key = (id, arguments);
        if let Some(result) = self.results.get(&key) {
            return result.clone();
        }
        // A local function may assign to the variables around it.
        let has_locals = || schema.algorithms.iter().any(|other| other.parent == Some(id));
        let is_open = self.calls.iter().any(|call| call.function == id);
        if self.calls.len() >= MAX_CALLS || is_open || has_locals() {
            return Known::anything();
        }

        let level = self.calls.len();
        self.calls.push(Call { function: id, arguments: key.1.clone(), result: Known::default() });
        let mut frame = Frame::default();
        loop {
            let before = (frame.clone(), self.calls[level].clone());
            for (parameter, argument) in schema[id].parameters.iter().zip(&before.1.arguments) {
                frame.variables.entry(*parameter).or_default().widen(argument.clone());
            }
            self.block(&schema[id].body, &mut frame);
            self.calls[level].result = frame.result.clone();
            if frame == before.0 && self.calls[level] == before.1 {
                break;
            }
        }
        self.calls.pop();
        if self.steps_left > 0 {
            self.results.insert(key, frame.result.clone());
        }
        frame.result
    }

    fn block(&mut self, statements: &[Statement], frame: &mut Frame) {
        for statement in statements {
            match statement {
                Statement::Let(variable, value) => self.assign(*variable, &[], value, frame),
                Statement::Assign { variable, path, value } => {
                    self.assign(*variable, path, value, frame)
                }
                Statement::Return(value) => {
                    let known = self.value(value, frame);
                    frame.result.widen(known);
                }
                Statement::Call(..) => {
                    let uses = Uses::of_statements(self.schema, std::slice::from_ref(statement));
                    frame.variables.extend(uses.written.iter().map(|&id| (id, Known::anything())));
                }
                Statement::If { condition, otherwise, .. } if self.is_never(condition, frame) => {
                    self.block(otherwise, frame)
                }
                Statement::Repeat(repeat) => {
                    if let Some((counter, _)) = &repeat.counter {
                        frame.variables.entry(*counter).or_default().widen(Plain::Number.into());
                    }
                    self.block(&repeat.body, frame);
                }
                Statement::If { .. } | Statement::Case { .. } => {
                    statement.blocks().into_iter().for_each(|block| self.block(block, frame))
                }
                Statement::Escape | Statement::Skip => {}
            }
        }
    }

    fn assign(
        &mut self,
        variable: VariableId,
        path: &[Step],
        value: &Expression,
        frame: &mut Frame,
    ) {
        let value = self.value(value, frame);
        let held = frame.variables.entry(variable).or_default();
        let changed = self.changed(held, path, value);
        held.widen(changed);
    }

    /// What `whole` may be once `value` is assigned to a part of it.
    fn changed(&self, whole: &Known, path: &[Step], value: Known) -> Known {
        let is_only_made = whole.plain.is_empty() && whole.aggregate.is_none();
        match path {
            [] => value,
            [Step::Attribute(id), rest @ ..] if is_only_made => {
                let original = self.schema[*id].original;
                let mut changed = whole.clone();
                for (&entity, values) in &mut changed.made {
                    let Some(slot) = self.slot(entity, &self.schema[*id].declared.name) else {
                        continue;
                    };
                    let known = match rest {
                        [] if slot == original => self.stored(value.clone(), entity, slot),
                        _ => Known::anything(),
                    };
                    values.insert(slot, known);
                }
                changed
            }
            _ => Known::anything(),
        }
    }

    /// Whether it is a test for an entity that the value cannot be of.
    fn is_never(&mut self, condition: &Expression, frame: &Frame) -> bool {
        let Operation::IsOfType(TypeName::Entity(entity)) = condition.operation else {
            return false;
        };
        let known = self.value(&condition.operands[0], frame);
        let could_be = |plain: &Plain| match *plain {
            Plain::Instance(found) => self.checker.could_be_both(found, entity),
            Plain::Held(attribute, _) if self.is_ever_derived(attribute) => true,
            Plain::Held(attribute, depth) => match self.held_type(attribute, depth) {
                Type::Entity(found) => self.checker.could_be_both(found, entity),
                _ => true,
            },
            _ => false,
        };
        !known.is_anything
            && !known.plain.iter().any(could_be)
            && !known.made.keys().any(|&made| self.schema.is_a(made, entity))
    }
}
