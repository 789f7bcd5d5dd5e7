//! Resolves the strings that name types and roles, so that rules test types and compare no text.

use super::Resolver;
use crate::check::Item;
use crate::ir::*;
use express_parser::Span;
use express_parser::ast::{Declaration, ExpressionKind, Variable};

const SIMPLE: [&str; 11] = [
    "Integer", "Real", "Number", "Boolean", "Logical", "String", "Binary", "Array", "List", "Set",
    "Bag",
];

impl Resolver<'_, '_> {
    /// A string literal, or a constant that is one.
    pub(super) fn constant_text(&self, value: &Expression) -> Option<String> {
        let Operation::Call(id) = value.operation else {
            return value.as_text().map(str::to_owned);
        };
        match self.checker.scopes.declarations[self.checker.algorithms[id.0].0].ast {
            Declaration::Constant(Variable { value: Some(value), .. }) => match &value.kind {
                ExpressionKind::Literal(Literal::String(text)) => Some(text.clone()),
                _ => None,
            },
            _ => None,
        }
    }

    /// Compiles `'name' IN TYPEOF(x)`. For `[names] * TYPEOF(x)` it only checks the names.
    pub(super) fn type_test(
        &mut self,
        operator: BinaryOperator,
        left: (&mut Expression, Span),
        right: (&mut Expression, Span),
    ) -> Option<Expression> {
        if operator == BinaryOperator::In && is_type_of(right.0) {
            let text = self.constant_text(left.0)?;
            self.check_type_test(&right.0.operands[0], &[self.type_name(&text)], left.1);
            self.check_type_name(&text, left.1, right.0);
            let operands = std::mem::take(&mut right.0.operands);
            return Some(Operation::IsOfType(self.type_name(&text)).of(operands));
        }
        let ((list, span), (type_of, _)) =
            if is_type_of(left.0) { (right, left) } else { (left, right) };
        if is_type_of(type_of) && list.operation == Operation::Aggregate {
            let name = |element: &Expression| self.type_name(element.as_text().unwrap_or_default());
            let names: Vec<TypeName> = list.operands.iter().map(name).collect();
            self.check_type_test(&type_of.operands[0], &names, span);
            for text in list.operands.iter().filter_map(Expression::as_text) {
                self.check_type_name(text, span, type_of);
            }
        }
        None
    }

    /// Compiles the argument of `SIZEOF(TYPEOF(x) * [names])`.
    pub(super) fn count_of_types(&mut self, argument: &mut Expression) -> Option<Expression> {
        let (Operation::Binary(BinaryOperator::Multiply), [left, right]) =
            (&argument.operation, &mut argument.operands[..])
        else {
            return None;
        };
        let (type_of, list) = if is_type_of(left) { (left, right) } else { (right, left) };
        if !is_type_of(type_of) || list.operation != Operation::Aggregate {
            return None;
        }
        let mut entities = Vec::new();
        let mut types = Vec::new();
        for element in &list.operands {
            match self.type_name(&self.constant_text(element)?) {
                TypeName::Entity(entity) if !entities.contains(&entity) => entities.push(entity),
                TypeName::Named(named) if !types.contains(&named) => types.push(named),
                TypeName::Simple(_) => return None,
                _ => {}
            }
        }
        Some(Operation::CountTypes(entities, types).of(std::mem::take(&mut type_of.operands)))
    }

    fn type_name(&self, text: &str) -> TypeName {
        let simple = SIMPLE.iter().find(|simple| simple.eq_ignore_ascii_case(text));
        match (simple, self.qualified(text)) {
            (Some(simple), _) => TypeName::Simple(simple),
            (_, Some(Some(Item::Entity(entity)))) => TypeName::Entity(entity),
            (_, Some(Some(Item::Type(named)))) => TypeName::Named(named),
            _ => TypeName::Unknown(text.to_ascii_uppercase()),
        }
    }

    /// Warns of a name that nothing has, and puts the operand of `type_of` in doubt.
    fn check_type_name(&mut self, text: &str, span: Span, type_of: &mut Expression) {
        let is_left_out = matches!(self.qualified(text), Some(None));
        if matches!(self.type_name(text), TypeName::Unknown(_)) && !is_left_out {
            let (meant, help) = self.nearest_type(text).unzip();
            let reason = self.suspect(span, text, "type", help);
            doubt(&mut type_of.operands[0], Doubt { is_role: false, meant, reason });
        }
    }

    /// What `SCHEMA.NAME` is. `Some(None)` is something that the root does not take in.
    fn qualified(&self, text: &str) -> Option<Option<Item>> {
        let scopes = self.checker.scopes;
        let (prefix, name) = text.split_once('.')?;
        let Some(schema) = scopes.schema_named(prefix) else {
            // A short form may name a schema that it does not import.
            return scopes.is_short_form().then_some(None);
        };

        let in_root = || {
            let is_named =
                |declared: &Declared| schema.0 == 0 && declared.name.eq_ignore_ascii_case(name);
            let entity = self
                .schema()
                .entity_ids()
                .find(|&id| is_named(&self.schema()[id].declared))
                .map(Item::Entity);
            entity
                .or_else(|| {
                    self.schema()
                        .type_ids()
                        .find(|&id| is_named(&self.schema()[id].declared))
                        .map(Item::Type)
                })
                .map(Some)
        };
        scopes.find(schema, name).map(|found| self.checker.items[found.0]).or_else(in_root)
    }

    /// What was probably meant, and the help that says so.
    fn nearest_type(&self, text: &str) -> Option<(TypeName, String)> {
        let schema = self.schema();
        let entities = schema.entity_ids().map(|id| (TypeName::Entity(id), &schema[id].declared));
        let types = schema.type_ids().map(|id| (TypeName::Named(id), &schema[id].declared));
        let all: Vec<_> = entities.chain(types).collect();
        let names = all.iter().map(|(_, declared)| declared.name.as_str());
        let nearest = *crate::base::suggest::nearest(text.rsplit('.').next()?, names).first()?;
        let (meant, found) = all.iter().find(|(_, declared)| declared.name == nearest)?;
        let name = format!("{}.{}", found.origin.as_ref().unwrap_or(&schema.name), found.name);
        Some((meant.clone(), format!("did you mean `{}`?", name.to_ascii_uppercase())))
    }

    /// Returns the reason, for a finding.
    fn suspect(&mut self, span: Span, text: &str, what: &str, help: Option<String>) -> String {
        let text: String = text.escape_debug().take(200).collect();
        let owner = self.algorithm.map_or("it", |id| &self.schema()[id].declared.name);
        let reason = format!("{owner} names '{text}', and the schema has no such {what}");
        self.suspect.get_or_insert(reason.clone());
        let message = format!("'{text}' names no {what}, so it never matches");
        self.checker.warn(self.scope, span, message, help);
        reason
    }

    /// `None` leaves the role to the runtime.
    pub(super) fn usedin(
        &mut self,
        value: &Expression,
        role_value: &Expression,
        span: Span,
    ) -> Option<Expression> {
        let role = self.constant_text(role_value)?;
        if role.is_empty() {
            return Some(
                Operation::Builtin("users").of([value.clone()]).typed(bag_of(Type::GenericEntity)),
            );
        }
        let (owner, name) = role.rsplit_once('.').unwrap_or((&role, ""));
        let (meant, help) = match self.qualified(owner) {
            Some(None) => return None,
            Some(Some(Item::Entity(entity))) => match self.schema().find_attribute(entity, name) {
                Some(attribute) => {
                    self.check_role(value, attribute, span);
                    let users = Operation::UsedBy(entity, attribute).of([value.clone()]);
                    return Some(users.typed(bag_of(Type::Entity(entity))));
                }
                None => (Some(TypeName::Entity(entity)), self.checker.no_attribute(entity, name).1),
            },
            _ => self.nearest_type(owner).unzip(),
        };
        let reason = self.suspect(span, &role, "role", help);
        let mut value = value.clone();
        doubt(&mut value, Doubt { is_role: true, meant, reason });
        Some(
            Operation::Builtin("usedin")
                .of([value, role_value.clone()])
                .typed(bag_of(Type::GenericEntity)),
        )
    }
}

/// A list may hold any number of bad names, so beyond a few the outermost doubt stands for all.
fn doubt(value: &mut Expression, doubt: Doubt) {
    const MOST_NESTED: usize = 8;
    let inward = std::iter::successors(Some(&*value), |outer| outer.operands.first());
    let nested = inward.take_while(|layer| matches!(layer.operation, Operation::Doubt(_))).count();
    match &mut value.operation {
        Operation::Doubt(outermost) if nested >= MOST_NESTED => outermost.meant = None,
        _ => {
            let inner = std::mem::replace(value, Operation::This.into());
            let ty = inner.ty.clone();
            *value = Operation::Doubt(Box::new(doubt)).of([inner]).typed(ty);
        }
    }
}

fn is_type_of(value: &Expression) -> bool {
    value.operation == Operation::Builtin("type_of")
}

fn bag_of(element: Type) -> Type {
    Type::aggregate(AggregateKind::Bag, element)
}
