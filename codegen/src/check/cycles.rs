//! Constants and derived attributes that are defined by themselves.

use super::Checker;
use super::body::failure;
use crate::ir::*;
use express_parser::Diagnostic;
use std::collections::HashSet;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Defined {
    Constant(AlgorithmId),
    Attribute(AttributeId),
}

/// A longer cycle is left to the runtime's limit, which keeps this search linear.
const MOST_VISITS: usize = 200;

impl Checker<'_> {
    pub(super) fn break_cycles(&mut self) {
        let schema = &self.schema;
        let constants =
            schema.algorithm_ids().filter(|&id| schema[id].kind == AlgorithmKind::Constant);
        let attributes =
            (0..schema.attributes.len()).map(AttributeId).filter(|&id| schema.is_derived(id));
        let all = constants.map(Defined::Constant).chain(attributes.map(Defined::Attribute));
        let cycles: Vec<_> = all.filter_map(|start| Some((start, self.way_back(start)?))).collect();

        for (start, next) in cycles {
            let [looping, other] = [start, next].map(|defined| self.declaration_of(defined));
            let through =
                if start == next { String::new() } else { format!(", through `{}`", other.name) };
            let message = format!("`{}` is defined by itself{through}", looping.name);
            let warning =
                Diagnostic::warning(&message).at(&looping.source, looping.span, "this is a cycle");
            self.diagnostics.push(warning);
            let expression = failure(&message);
            match start {
                Defined::Constant(id) => self.schema[id].body = vec![Statement::Return(expression)],
                Defined::Attribute(id) => {
                    self.schema[id].role = Role::Derived(Body { expression, suspect: None })
                }
            }
        }
    }

    fn declaration_of(&self, defined: Defined) -> &Declared {
        match defined {
            Defined::Constant(id) => &self.schema[id].declared,
            Defined::Attribute(id) => &self.schema[id].declared,
        }
    }

    /// The first step of a way from `start` back to it.
    fn way_back(&self, start: Defined) -> Option<Defined> {
        let members = match start {
            Defined::Attribute(id) => self.schema.members(self.schema[id].entity),
            Defined::Constant(_) => Vec::new(),
        };
        let mut seen = HashSet::new();
        let mut pending: Vec<_> =
            self.needs(start, &members).into_iter().map(|need| (need, need)).collect();
        while let Some((at, first)) = pending.pop().filter(|_| seen.len() < MOST_VISITS) {
            if at == start {
                return Some(first);
            }
            if seen.insert(at) {
                pending.extend(self.needs(at, &members).into_iter().map(|next| (next, first)));
            }
        }
        None
    }

    /// What its value is sure to read. `members` are those of SELF.
    fn needs(&self, defined: Defined, members: &[Member]) -> Vec<Defined> {
        let schema = &self.schema;
        let mut pending: Vec<&Expression> = match defined {
            Defined::Constant(id) => schema[id].body.iter().flat_map(Statement::results).collect(),
            Defined::Attribute(id) => match &schema[id].role {
                Role::Derived(body) => vec![&body.expression],
                _ => Vec::new(),
            },
        };
        let mut needs = Vec::new();
        while let Some(Expression { operation, operands, .. }) = pending.pop() {
            let mut always_read = operands.len();
            match operation {
                Operation::Call(id) if schema[*id].kind == AlgorithmKind::Constant => {
                    needs.push(Defined::Constant(*id));
                }
                Operation::Attribute(id) if operands[0].operation == Operation::This => {
                    let member =
                        members.iter().find(|member| member.original == schema[*id].original);
                    needs.extend(member.map(|member| Defined::Attribute(member.effective)));
                }
                Operation::Builtin("nvl") | Operation::Query(_) => always_read = 1,
                _ => {}
            }
            pending.extend(&operands[..always_read]);
        }
        needs
    }
}
