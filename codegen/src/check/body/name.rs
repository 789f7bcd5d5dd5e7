//! What a name in an expression means.

use super::Resolver;
use crate::check::Item;
use crate::ir::*;
use express_parser::ast;

impl Resolver<'_, '_> {
    /// Variables come first, then attributes, then declarations, then enumeration items.
    pub(super) fn name(&mut self, name: &ast::Name, expected: &Type) -> Expression {
        let key = name.key();
        if let Some((_, bound)) = self.names.iter().rfind(|(known, _)| *known == key) {
            return bound.clone();
        }
        match (&self.this, key.as_str()) {
            (Some(this), "self") => return Operation::This.of([]).typed(this.clone()),
            (Some(Type::Entity(entity)), _) => {
                if let Some(attribute) = self.schema().find_attribute(*entity, &key) {
                    return self
                        .read(Operation::This.of([]).typed(Type::Entity(*entity)), attribute);
                }
            }
            _ => {}
        }

        if let Type::Named(enumeration) = expected
            && let Some(item) = self.item_of(*enumeration, &key)
        {
            return item;
        }

        let declared = self.checker.item(self.scope, name);
        // An item of several enumerations is compared by name, so its type is left open.
        let item = self.index.items.get(&key).and_then(|enumerations| {
            let item = self.item_of(enumerations[0], &key)?;
            Some(if enumerations.len() > 1 { item.typed(Type::Generic) } else { item })
        });
        match (declared, item, key.as_str()) {
            (Some(Item::Algorithm(id)), ..)
                if self.is_value(id) && self.schema()[id].parameters.is_empty() =>
            {
                Operation::Call(id).of([]).typed(self.schema()[id].returns.clone())
            }
            (_, Some(item), _) => item,
            (Some(Item::Entity(entity)), ..) if self.counterparts().is_some() => {
                let all = Type::aggregate(AggregateKind::Set, Type::Entity(entity));
                Operation::Population(entity).of([]).typed(all)
            }
            (.., "pi") => Literal::Real(std::f64::consts::PI).into(),
            (.., "const_e") => Literal::Real(std::f64::consts::E).into(),
            (.., "self") => self.defect(
                name.span,
                "SELF can stand only in an entity or a type".to_owned(),
                None,
            ),
            _ => self.new_item(name).unwrap_or_else(|| self.unknown(name, "value")),
        }
    }

    pub(super) fn is_value(&self, id: AlgorithmId) -> bool {
        matches!(self.schema()[id].kind, AlgorithmKind::Function | AlgorithmKind::Constant)
    }

    pub(super) fn item_of(&self, enumeration: TypeId, name: &str) -> Option<Expression> {
        let ty = Type::Named(enumeration);
        let item =
            self.schema().items(&ty)?.iter().find(|item| item.name.eq_ignore_ascii_case(name))?;
        Some(Operation::Item(enumeration, item.name.to_ascii_uppercase()).of([]).typed(ty))
    }

    pub(super) fn read(&self, owner: Expression, attribute: AttributeId) -> Expression {
        Operation::Attribute(attribute).of([owner]).typed(self.schema()[attribute].ty.clone())
    }

    pub(super) fn unknown(&mut self, name: &ast::Name, what: &str) -> Expression {
        let scopes = self.checker.scopes;
        if let Some(found) = scopes.find(self.scope, &name.text) {
            return self.defect(
                name.span,
                format!(
                    "`{}` is {}, and no {what} has that name",
                    name.text,
                    scopes.describe(found)
                ),
                None,
            );
        }

        let members = if let Some(Type::Entity(entity)) = self.this {
            self.schema().members(entity)
        } else {
            Vec::new()
        };

        let attributes =
            members.iter().map(|member| self.schema()[member.effective].declared.name.as_str());
        let variables = self.names.iter().map(|(name, _)| name.as_str());
        let others = scopes
            .visible_names(self.scope)
            .chain(super::builtin::names())
            .chain(self.index.items.keys().map(String::as_str));
        let help = self.checker.suggest(&name.text, attributes.chain(variables).chain(others));
        self.defect(name.span, format!("cannot find {what} `{}`", name.text), help)
    }
}
