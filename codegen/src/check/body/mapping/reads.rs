//! The words with which a mapping says how it means to read a value, and a note of each read.

use crate::check::body::Resolver;
use crate::check::flow;
use crate::ir::*;
use express_parser::ast::{self, ExpressionKind};

impl Resolver<'_, '_> {
    /// `INTENDED`, `ORIGINAL` or `CONVERTED`, if this is a mapping.
    pub(in crate::check::body) fn mapping_builtin(
        &mut self,
        name: &ast::Name,
        written: &[ast::Expression],
    ) -> Option<Expression> {
        let key = name.key();
        self.counterparts().filter(|_| ["intended", "original", "converted"].contains(&&*key))?;
        if !self.has_arguments(name, written.len(), 1) {
            return Some(Literal::Indeterminate.into());
        }
        let value = self.expression(&written[0]);
        if key == "intended" {
            return Some(flow::intended(value));
        }
        self.checker.reads.explained.push(written[0].span);
        if key == "original" {
            return Some(value);
        }
        if !is_a_stored_value(&value) {
            let message = "CONVERTED takes an attribute, or an element of one".to_owned();
            let help = "a computed value has no named type to be converted by".to_owned();
            self.refuse::<()>(written[0].span, message, Some(help));
        }
        // A conversion may give a value of any type.
        Some(Operation::Builtin("converted").of([value]))
    }

    pub(in crate::check::body) fn note_read(
        &mut self,
        written: &ast::Expression,
        value: &Expression,
    ) {
        if self.counterparts().is_none() {
            return;
        }
        let is_computed = match (&written.kind, &value.operation) {
            (_, Operation::Call(id)) => !self.schema()[*id].is_of_a_mapping,
            (ExpressionKind::Call(..), _) => false,
            (_, Operation::Attribute(id)) => self.schema().is_derived(*id),
            _ => false,
        };
        if is_computed {
            self.checker.reads.computed.push((written.span, value.operation.clone()));
        }
        let schema = self.schema();
        let types: Vec<Type> = match (&written.kind, &value.operation) {
            (ExpressionKind::Call(_, arguments), _) if flow::only_inspects(&value.operation) => {
                let is_of_the_text = value.operation == Operation::Builtin("length");
                let spans = arguments.iter().map(|argument| argument.span);
                return self.checker.reads.harmless.extend(spans.filter(|_| !is_of_the_text));
            }
            (ExpressionKind::Call(..), _) => return,
            (_, Operation::Attribute(id)) => vec![schema[*id].ty.clone()],
            (_, Operation::Named(name)) => {
                let could_have_it = |id: &&AttributeId| match &value.operands[0].ty {
                    Type::Entity(owner) => self
                        .checker
                        .overlaps(&Type::Entity(*owner), &Type::Entity(schema[**id].entity)),
                    _ => true,
                };
                let all =
                    self.index.attributes.get(&name.to_ascii_lowercase()).into_iter().flatten();
                all.filter(could_have_it).map(|&id| schema[id].ty.clone()).collect()
            }
            // The elements of a value that a TYPE block converts may have a block of their own.
            (_, Operation::This) if let Type::Aggregate(list) = schema.base(&value.ty) => {
                vec![list.element.clone()]
            }
            _ => return,
        };
        self.checker.reads.values.push((written.span, types));
    }
}

fn is_a_stored_value(value: &Expression) -> bool {
    match (&value.operation, &value.operands[..]) {
        (Operation::Index, [owner, _]) => {
            owner.operation == Operation::This || is_a_stored_value(owner)
        }
        (operation, _) => matches!(operation, Operation::Attribute(_) | Operation::Named(_)),
    }
}
