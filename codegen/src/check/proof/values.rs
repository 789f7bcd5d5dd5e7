//! What an expression may give.

use super::known::{Elements, Known, Plain};
use super::{Frame, Prover};
use crate::ir::*;
use BinaryOperator::*;

impl Prover<'_> {
    pub(super) fn value(&mut self, expression: &Expression, frame: &Frame) -> Known {
        let Some(steps_left) = self.steps_left.checked_sub(1) else { return Known::anything() };
        self.steps_left = steps_left;
        if let Some(plain) = whatever_the_operands(&expression.operation) {
            return plain.into();
        }
        let operands: Vec<Known> =
            expression.operands.iter().map(|operand| self.value(operand, frame)).collect();
        match (&expression.operation, &operands[..]) {
            (Operation::Literal(Literal::Indeterminate), _) => Known::default(),
            (Operation::This, _) => frame.this.clone(),
            (Operation::Variable(id), _) => frame.variables.get(id).cloned().unwrap_or_default(),
            (Operation::Call(id), _) => self.call(*id, operands),
            (Operation::Builtin("nvl"), _) => operands.into_iter().collect(),
            (Operation::UsedBy(user, _), _) => Known::any_number_of(Plain::Instance(*user).into()),
            (Operation::Aggregate, _) => {
                let count = operands.len() as i64;
                Elements { least: count, most: count, each: operands.into_iter().collect() }.into()
            }
            (Operation::Query(_), [source, _]) => self.some_of([source]),
            (Operation::Construct(entity), _) => self.constructed(*entity, operands),
            _ if operands.iter().any(|known| known.is_anything) => Known::anything(),
            (Operation::Attribute(id), [owner]) => {
                self.attribute(owner, Some(*id), &self.schema[*id].declared.name)
            }
            (Operation::Named(name), [owner]) => self.attribute(owner, None, name),
            (Operation::Group(entity), [owner]) => self.group(owner, *entity),
            (Operation::Index, [aggregate, _]) => self.element(aggregate),
            (Operation::AsType(id), [inner]) => self.conformed(inner.clone(), &Type::Named(*id)),
            (Operation::AsAggregate(AggregateKind::List | AggregateKind::Bag), [inner, ..]) => {
                inner.clone()
            }
            (Operation::AsAggregate(AggregateKind::Set), [inner, ..]) => self.some_of([inner]),
            (Operation::Binary(Add), [left, right])
                if self.is_aggregate(left) && *left != Known::default() =>
            {
                self.union(left, right)
            }
            (Operation::Binary(Combine), [left, right]) => self.combined(left, right),
            (Operation::Binary(Add | Subtract | Multiply) | Operation::Builtin("abs"), _)
            | (Operation::Unary(_), _) => self.arithmetic(&operands),
            _ => Known::anything(),
        }
    }

    /// Some of the elements of aggregates. What is no aggregate could become anything.
    fn some_of<const N: usize>(&self, aggregates: [&Known; N]) -> Known {
        if !aggregates.iter().all(|known| self.is_aggregate(known)) {
            return Known::anything();
        }
        Known::any_number_of(aggregates.into_iter().map(|known| self.element(known)).collect())
    }

    /// With aggregates inside, only the values would tell whether `right` is one element or many.
    fn union(&self, left: &Known, right: &Known) -> Known {
        let is_flat = |known: &Known| self.fits(known, &Type::GenericEntity);
        let added = if is_flat(right) { right.clone() } else { self.element(right) };
        let each: Known = [self.element(left), added].into_iter().collect();
        let is_sure = is_flat(&each) && (is_flat(right) || self.is_aggregate(right));
        if is_sure { Known::any_number_of(each) } else { Known::anything() }
    }

    fn is_aggregate(&self, known: &Known) -> bool {
        let holds_one = |plain: &Plain| {
            matches!(*plain, Plain::Held(attribute, depth)
                if matches!(self.schema.base(&self.held_type(attribute, depth)), Type::Aggregate(_)))
        };
        !known.is_anything && known.made.is_empty() && known.plain.iter().all(holds_one)
    }

    fn arithmetic(&self, operands: &[Known]) -> Known {
        if operands.contains(&Known::default()) {
            return Known::default();
        }
        let are_all = |ty: Type| operands.iter().all(|known| self.fits(known, &ty));
        match () {
            () if are_all(Type::Integer) => Plain::Integer.into(),
            () if are_all(Type::Number) => Plain::Number.into(),
            () => Known::anything(),
        }
    }

    /// A value of another entity than `id`'s has its attribute found by name.
    fn attribute(&self, owner: &Known, id: Option<AttributeId>, name: &str) -> Known {
        let schema = self.schema;
        let of_instance = |ty: Type| -> Known {
            if let (Type::Entity(entity), Some(id)) = (&ty, id)
                && schema.is_a(*entity, schema[id].entity)
            {
                return Plain::Held(id, 0).into();
            }
            let named = self.attributes.get(&name.to_ascii_lowercase()).into_iter().flatten();
            let renamed = id.map(|id| schema[id].original);
            named.copied().chain(renamed).map(|id| Plain::Held(id, 0).into()).collect()
        };
        let of_plain = |plain: &Plain| match *plain {
            Plain::Instance(entity) => of_instance(Type::Entity(entity)),
            // What is derived may be constructed, and nothing holds the attributes of that.
            Plain::Held(attribute, _) if self.is_ever_derived(attribute) => Known::anything(),
            Plain::Held(attribute, depth) => of_instance(self.held_type(attribute, depth)),
            _ => Known::default(),
        };
        let of_made = owner.made.iter().map(|(&entity, values)| match self.slot(entity, name) {
            Some(slot) if !self.is_ever_derived(slot) && schema.is_in_file(slot) => {
                values.get(&slot).cloned().unwrap_or_default()
            }
            None if id
                .is_none_or(|id| !schema.is_a(entity, schema[schema[id].original].entity)) =>
            {
                Known::default()
            }
            _ => Known::anything(),
        });
        owner.plain.iter().map(of_plain).chain(of_made).collect()
    }

    pub(super) fn is_ever_derived(&self, attribute: AttributeId) -> bool {
        self.derived.contains(&self.schema[attribute].original)
    }

    /// The first declaration of an entity's attribute.
    pub(super) fn slot(&self, entity: EntityId, name: &str) -> Option<AttributeId> {
        self.schema.find_attribute(entity, name).map(|id| self.schema[id].original)
    }

    fn group(&self, owner: &Known, entity: EntityId) -> Known {
        let mut known = owner.clone();
        known.made.retain(|&made, _| self.schema.is_a(made, entity));
        let narrowed = |plain: Plain| match plain {
            Plain::Held(attribute, _) if self.is_ever_derived(attribute) => plain,
            _ if self.fits(&plain.into(), &Type::Entity(entity)) => plain,
            _ => Plain::Instance(entity),
        };
        known.plain = known.plain.into_iter().map(narrowed).collect();
        known
    }

    fn element(&self, aggregate: &Known) -> Known {
        let of_plain = |plain: &Plain| match *plain {
            Plain::Held(attribute, depth)
                if let Type::Aggregate(_) = self.schema.base(&self.held_type(attribute, depth))
                    && depth < MAX_NESTING =>
            {
                Plain::Held(attribute, depth + 1).into()
            }
            _ => Known::anything(),
        };
        let inside = aggregate.aggregate.iter().map(|elements| elements.each.clone());
        aggregate.plain.iter().map(of_plain).chain(inside).collect()
    }

    /// The arguments are the last of the entity's values in a file.
    fn constructed(&self, entity: EntityId, arguments: Vec<Known>) -> Known {
        let members = self.schema.members(entity).into_iter().map(|member| member.original);
        let slots: Vec<_> = members.filter(|&slot| self.schema.is_in_file(slot)).collect();
        let given = slots.iter().rev().zip(arguments.into_iter().rev());
        let values = given.map(|(&slot, value)| (slot, self.stored(value, entity, slot))).collect();
        Known { made: [(entity, values)].into(), ..Known::default() }
    }

    /// What an attribute of a constructed instance holds, once it is given `value`.
    pub(super) fn stored(&self, value: Known, entity: EntityId, slot: AttributeId) -> Known {
        let members = self.schema.members(entity);
        let is_redeclared =
            members.iter().any(|member| member.original == slot && member.effective != slot);
        if is_redeclared { Known::anything() } else { self.conformed(value, &self.schema[slot].ty) }
    }

    /// The runtime gives a value a declared type whether it fits or not. Only numbers and aggregates
    /// change by that.
    fn conformed(&self, known: Known, ty: &Type) -> Known {
        match self.schema.base(ty) {
            _ if self.schema.is_select(ty) => known,
            Type::Entity(_) | Type::GenericEntity | Type::Generic => known,
            Type::Aggregate(_) => Known::anything(),
            _ if known.aggregate.is_some() || known.is_anything => Known::anything(),
            base => {
                let simplest = [
                    (Plain::Integer, Type::Integer),
                    (Plain::Number, Type::Number),
                    (Plain::Boolean, Type::Boolean),
                    (Plain::Logical, Type::Logical),
                    (Plain::String, Type::String(None)),
                ];
                let retyped = |plain: &Plain| {
                    let was = Known::from(*plain);
                    match simplest.iter().find(|(_, simple)| self.fits(&was, simple)) {
                        Some((Plain::Integer, _)) if matches!(base, Type::Real) => {
                            Plain::Number.into()
                        }
                        _ if self.keeps_its_type(*plain, ty) => was,
                        Some((simple, _)) => (*simple).into(),
                        None => Known::anything(),
                    }
                };
                let made = Known { made: known.made.clone(), ..Known::default() };
                known.plain.iter().map(retyped).chain([made]).collect()
            }
        }
    }

    fn keeps_its_type(&self, plain: Plain, ty: &Type) -> bool {
        match plain {
            Plain::Held(attribute, depth) => {
                self.is_defined_over(&self.held_type(attribute, depth), ty)
            }
            Plain::Item(id) => self.is_defined_over(&Type::Named(id), ty),
            _ => false,
        }
    }

    fn combined(&self, left: &Known, right: &Known) -> Known {
        if !left.plain.is_empty() || !right.plain.is_empty() {
            return Known::anything();
        }
        let pairs = left.made.iter().flat_map(|a| right.made.iter().map(move |b| (a, b)));
        let combine = pairs.map(|((&a, first), (&b, second))| {
            let entity = match () {
                () if self.schema.is_a(b, a) => b,
                () if self.schema.is_a(a, b) => a,
                () => return Known::anything(),
            };
            let part = |values| Known { made: [(entity, values)].into(), ..Known::default() };
            [part(first.clone()), part(second.clone())].into_iter().collect()
        });
        combine.collect()
    }
}

/// A type may hold itself, so elements are followed only so deep.
const MAX_NESTING: usize = 4;

fn whatever_the_operands(operation: &Operation) -> Option<Plain> {
    Some(match operation {
        Operation::Literal(Literal::Integer(_))
        | Operation::CountTypes(..)
        | Operation::Builtin("sizeof" | "hiindex" | "loindex" | "length") => Plain::Integer,
        Operation::Literal(Literal::Real(_))
        | Operation::Binary(Divide | Div | Mod | Power)
        | Operation::Builtin("sqrt" | "sin" | "cos" | "tan" | "asin" | "acos" | "atan") => {
            Plain::Number
        }
        Operation::Literal(Literal::Logical(Some(_))) | Operation::Builtin("exists") => {
            Plain::Boolean
        }
        Operation::Binary(Add | Subtract | Multiply | Combine) => return None,
        Operation::Literal(Literal::Logical(None))
        | Operation::Binary(_)
        | Operation::Unary(UnaryOperator::Not)
        | Operation::Interval(_)
        | Operation::IsOfType(_) => Plain::Logical,
        Operation::Literal(Literal::String(_)) => Plain::String,
        Operation::Item(id, _) => Plain::Item(*id),
        _ => return None,
    })
}
