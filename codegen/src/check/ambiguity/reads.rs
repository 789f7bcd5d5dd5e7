//! Expressions that read a value whose type a TYPE block converts. They get it unconverted.

use super::Review;
use super::retyping::transfers;
use crate::ir::mapping::{Action, Block, Subject};
use crate::ir::*;
use express_parser::Span;
use std::collections::HashSet;

/// What the resolver notes of a mapping's expressions, since the IR does not keep their places.
#[derive(Default)]
pub struct Reads {
    /// Each read of an attribute, with the types that it may have.
    pub values: Vec<(Span, Vec<Type>)>,
    /// Each read of a derived attribute, and each call of one of the old schema's functions.
    pub computed: Vec<(Span, Operation)>,
    /// The reads that are moved, or whose value is only inspected.
    pub harmless: HashSet<Span>,
    /// The arguments of ORIGINAL and CONVERTED.
    pub explained: Vec<Span>,
    pub conditions: Vec<Span>,
}

fn is_within(span: Span, all: &[Span]) -> bool {
    let (start, end) = (span.range().start, span.range().end);
    all.iter().any(|outer| outer.range().start <= start && end <= outer.range().end)
}

impl<'a> Review<'a> {
    /// The old schema's own expressions always see the old values.
    pub(super) fn computed_reads(&mut self, reads: &Reads, header: Span) {
        for (span, operation) in &reads.computed {
            if !reads.harmless.contains(span)
                && !is_within(*span, &reads.explained)
                && let Some(block) = self.conversion_behind(operation)
            {
                let read = self.source.slice(*span);
                let message =
                    format!("`{read}` is computed from values that a TYPE block converts");
                self.old_units(*span, message, block, format!("ORIGINAL({read})"));
            }
        }
        for transfer in transfers(self.old, self.counterparts) {
            let attribute = &self.old[transfer.source];
            if !transfer.is_by_expression
                && self.old.is_derived(transfer.source)
                && self.conversion_of([&attribute.ty]).is_none()
                && let Some(block) = self.conversion_behind(&Operation::Attribute(transfer.source))
            {
                let name = self.old.qualified_name(transfer.source);
                let message = format!("`{name}` is derived from values that a TYPE block converts");
                let field = &self.counterparts.new[transfer.field].declared.name;
                let answer = format!("{field} := ORIGINAL({})", attribute.declared.name);
                self.old_units(transfer.span.unwrap_or(header), message, block, answer);
            }
        }
    }

    fn old_units(&mut self, span: Span, message: String, block: &Block, answer: String) {
        let help = format!(
            "it is computed from the old values; write `{answer}`, and convert that if need be"
        );
        let warning = self.warning(span, message).at(self.source, block.span, "converted here");
        self.found.push(warning.with_help(help));
    }

    /// A block that computes new values for one of these types.
    fn conversion_of<'t>(&self, types: impl IntoIterator<Item = &'t Type>) -> Option<&'a Block> {
        let held: HashSet<TypeId> =
            types.into_iter().flat_map(|ty| self.old.reachable_types(ty)).collect();
        self.old.mapping.blocks.iter().find(|block| {
            matches!(block.subject, Subject::Type(id) if held.contains(&id))
                && block.actions.iter().any(|action| matches!(action, Action::Replace(_)))
        })
    }

    /// The same, for all that a derived attribute or a function reads in the end.
    fn conversion_behind(&self, operation: &Operation) -> Option<&'a Block> {
        let old = self.old;
        let mut pending = vec![Uses::of_expression(&operation.clone().into())];
        let (mut attributes, mut called) = (HashSet::new(), HashSet::new());
        while let Some(uses) = pending.pop() {
            for id in uses.attributes.into_iter().filter(|&id| attributes.insert(id)) {
                if let Role::Derived(body) = &old[id].role {
                    pending.push(Uses::of_expression(&body.expression));
                }
            }
            let callees = uses.calls.into_iter().filter(|&id| called.insert(id));
            pending.extend(callees.map(|id| Uses::of_algorithm(old, &old[id])));
        }
        self.conversion_of(attributes.iter().map(|&id| &old[id].ty))
    }

    pub(super) fn converted_reads(&mut self, reads: &Reads) {
        for (span, types) in &reads.values {
            if reads.harmless.contains(span) || is_within(*span, &reads.explained) {
                continue;
            }
            // An item in a condition is checked against the old type, so it cannot be mistaken.
            let is_a_condition = is_within(*span, &reads.conditions);
            let changes_values = |action: &Action| match action {
                Action::Replace(_) => true,
                Action::Item(..) | Action::Leave(..) => !is_a_condition,
                _ => false,
            };
            let held: HashSet<TypeId> =
                types.iter().flat_map(|ty| self.old.reachable_types(ty)).collect();
            let converts_it = |block: &&Block| {
                matches!(block.subject, Subject::Type(id) if held.contains(&id))
                    && block.actions.iter().any(changes_values)
            };
            let Some(block) = self.old.mapping.blocks.iter().find(converts_it) else { continue };
            let read = self.source.slice(*span);
            let name = block.subject_name(self.old);
            let message = format!("`{read}` is read as it was, but a TYPE block converts `{name}`");
            let help = format!(
                "write `CONVERTED({read})` for the converted value, or `ORIGINAL({read})` for the old one"
            );
            let warning =
                self.warning(*span, message).at(self.source, block.span, "converted here");
            self.found.push(warning.with_help(help));
        }
    }
}
