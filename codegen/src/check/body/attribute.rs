//! The qualifiers `.attribute` and `\entity`.

use super::Resolver;
use super::expression::any_aggregate;
use crate::check::Item;
use crate::ir::*;
use express_parser::ast::{self, ExpressionKind};

impl Resolver<'_, '_> {
    pub(super) fn attribute(&mut self, written: &ast::Expression, name: &ast::Name) -> Expression {
        if let Some(item) = self.qualified_item(written, name) {
            return item;
        }
        let mut owner = self.expression(written);
        let schema = self.schema();
        if let Type::Entity(entity) = *schema.base(&owner.ty)
            && let Some(attribute) = schema.find_attribute(entity, &name.text)
        {
            let is_own_supertype =
                matches!(self.this, Some(Type::Entity(this)) if schema.is_a(this, entity));
            if is_own_supertype
                && matches!(owner.operation, Operation::Group(_))
                && owner.operands[0].operation == Operation::This
            {
                owner = owner.operands.remove(0);
            }
            return self.read(owner, attribute);
        }
        self.attribute_by_name(owner, written, name)
    }

    /// The value may be of a subtype, of a choice, or a complex instance with a part that has it.
    fn attribute_by_name(
        &mut self,
        owner: Expression,
        written: &ast::Expression,
        name: &ast::Name,
    ) -> Expression {
        let schema = self.schema();
        let candidates = self.index.attributes.get(&name.key()).map_or(&[][..], Vec::as_slice);
        let is_possible = |id: &&AttributeId| {
            self.checker.overlaps(&owner.ty, &Type::Entity(schema[**id].entity))
        };
        let mut possible = candidates.iter().filter(is_possible).peekable();
        let is_left_out = self.index.left_out.contains(&name.key());
        if possible.peek().is_some() || is_left_out {
            let mut ty = possible
                .peek()
                .filter(|_| !is_left_out)
                .map_or(Type::Generic, |&&id| schema[id].ty.clone());
            while !matches!(ty, Type::Generic)
                && let Some(&next) = possible.next()
            {
                ty = self.checker.common(&ty, &schema[next].ty);
            }
            let spelling =
                candidates.first().map_or(&name.text, |&first| &schema[first].declared.name);
            return Operation::Named(spelling.clone()).of([owner]).typed(ty);
        }

        let (message, help) = match *schema.base(&owner.ty) {
            Type::Entity(entity) => self.checker.no_attribute(entity, &name.text),
            _ if candidates.is_empty() => {
                let names =
                    schema.attributes.iter().map(|attribute| attribute.declared.name.as_str());
                (
                    format!("no entity has an attribute `{}`", name.text),
                    self.checker.suggest(&name.text, names),
                )
            }
            _ => {
                let is_aggregate = self.checker.overlaps(&owner.ty, &any_aggregate());
                let help = is_aggregate.then(|| "index it, or QUERY its elements".to_owned());
                (format!("{} has no attribute `{}`", self.value_words(&owner), name.text), help)
            }
        };
        match candidates {
            [] => self.defect(name.span, message, help),
            _ => self.mismatch(message, &[(&owner, written.span)], help.as_deref()),
        }
    }

    /// `enumeration.item`
    fn qualified_item(
        &mut self,
        written: &ast::Expression,
        name: &ast::Name,
    ) -> Option<Expression> {
        let ExpressionKind::Name(qualifier) = &written.kind else { return None };
        let Item::Type(enumeration) = self.checker.item(self.scope, qualifier)? else {
            return None;
        };
        let items = self.schema().items(&Type::Named(enumeration))?;
        if let Some(item) = self.item_of(enumeration, &name.text) {
            return Some(item);
        }
        let is_attribute = matches!(self.this, Some(Type::Entity(entity)) if self.schema().find_attribute(entity, &qualifier.text).is_some());
        if is_attribute || self.names.iter().any(|(known, _)| *known == qualifier.key()) {
            return None;
        }
        let help = self.checker.suggest(&name.text, items.iter().map(|item| item.name.as_str()));
        Some(self.defect(
            name.span,
            format!("`{}` has no item `{}`", qualifier.text, name.text),
            help,
        ))
    }

    pub(super) fn group(&mut self, written: &ast::Expression, name: &ast::Name) -> Expression {
        let owner = self.expression(written);
        let scopes = self.checker.scopes;
        let found = scopes.find(self.scope, &name.text).filter(|&found| scopes.is_entity(found));
        match found.map(|found| self.checker.items[found.0]) {
            Some(Some(Item::Entity(entity)))
                if self.checker.overlaps(&owner.ty, &Type::Entity(entity)) =>
            {
                Operation::Group(entity).of([owner]).typed(Type::Entity(entity))
            }
            Some(Some(_)) => {
                let message =
                    format!("{} is never an instance of `{}`", self.value_words(&owner), name.text);
                self.mismatch(message, &[(&owner, written.span)], None)
            }
            // The root does not take the entity in, so nothing is one.
            Some(None) => Literal::Indeterminate.into(),
            None => self.unknown(name, "entity"),
        }
    }
}
