//! The new schema's names in a mapping's expressions: its constructors, types and items.

use crate::check::Item;
use crate::check::body::{Resolver, builtin};
use crate::ir::*;
use express_parser::ast;

impl Resolver<'_, '_> {
    /// An expression whose value goes to the new schema. An item by itself is only its name there.
    pub(super) fn new_value(&mut self, written: &ast::Expression) -> Expression {
        let value = self.expression(written);
        match value.operation {
            Operation::Item(_, item) => Literal::String(item).into(),
            _ => value,
        }
    }

    /// An item that only the new schema has.
    pub(in crate::check::body) fn new_item(&self, name: &ast::Name) -> Option<Expression> {
        self.counterparts()?.types_with_item(&name.text).first()?;
        Some(Literal::String(name.text.to_ascii_uppercase()).into())
    }

    /// `name(arguments)`, if this is a mapping and that is an entity or a type.
    pub(in crate::check::body) fn creation(
        &mut self,
        name: &ast::Name,
        written: &[ast::Expression],
    ) -> Option<Expression> {
        let counterparts = self.counterparts()?;
        let new = counterparts.new;
        let is_builtin = || builtin::names().any(|known| known.eq_ignore_ascii_case(&name.text));
        match (counterparts.entity(&name.text), counterparts.named_type(&name.text)) {
            _ if is_builtin() => None,
            (Some(entity), _) => Some(self.new_instance(name, entity, written)),
            (_, Some(named)) if !new.is_select(&Type::Named(named)) => {
                let arguments: Vec<_> =
                    written.iter().map(|argument| self.new_value(argument)).collect();
                if self.has_arguments(name, written.len(), 1)
                    && !self.suits(&arguments[0], &Type::Named(named), counterparts)
                {
                    let base = new.type_text(new.base(&Type::Named(named)));
                    let given = self.value_words(&arguments[0]);
                    let message = format!("`{}` takes {base}, and this is {given}", name.text);
                    self.mismatch(message, &[(&arguments[0], written[0].span)], None);
                }
                Some(Operation::Create(new[named].declared.name.clone()).of(arguments))
            }
            _ if matches!(self.checker.item(self.scope, name), Some(Item::Entity(_))) => {
                let message = format!("the new schema has no entity `{}` to create", name.text);
                Some(self.defect(name.span, message, None))
            }
            _ => None,
        }
    }

    /// It takes its attributes in file order. Optional ones at the end may be left out.
    fn new_instance(
        &mut self,
        name: &ast::Name,
        entity: EntityId,
        written: &[ast::Expression],
    ) -> Expression {
        let counterparts = self.counterparts().expect("this is a mapping");
        let new = counterparts.new;
        let fields = new.fields(entity);
        let arguments: Vec<_> = written.iter().map(|argument| self.new_value(argument)).collect();
        let least = fields.iter().rposition(|field| !new.is_optional(field.effective));
        if new[entity].is_abstract {
            return self.defect(name.span, format!("the new `{}` is abstract", name.text), None);
        }
        if !(least.map_or(0, |last| last + 1)..=fields.len()).contains(&written.len()) {
            let names: Vec<&str> =
                fields.iter().map(|field| &*new[field.effective].declared.name).collect();
            let message = format!("the new `{}` is given {} arguments", name.text, written.len());
            return self.defect(name.span, message, Some(format!("it takes {}", names.join(", "))));
        }
        for ((value, written), field) in arguments.iter().zip(written).zip(fields) {
            let is_missing = value.is_unset() && !new.is_optional(field.effective);
            if is_missing || !self.suits(value, &new[field.original].ty, counterparts) {
                self.unsuited((value, written.span), field.original, counterparts);
            }
        }
        Operation::Create(new[entity].declared.name.clone()).of(arguments)
    }
}
