//! Entity values: reading their attributes, and constructing them.

use super::heap::{Constructed, Object};
use super::resume::{Callee, RESUMES};
use super::{Context, Data, UNSET, Val, int};
use crate::schema::{AggregateKind, Attribute, EntityType, Form, Member, Role, Shape, Type};
use crate::store::Segment;
use crate::store::cell::{Cell, Tag};
use std::ops::Deref;
use std::rc::Rc;

pub(super) enum ShapeOf<'m> {
    Instance(&'m Shape),
    Constructed(Rc<Constructed>),
}

impl Deref for ShapeOf<'_> {
    type Target = Shape;

    #[inline]
    fn deref(&self) -> &Shape {
        match self {
            Self::Instance(shape) => shape,
            Self::Constructed(constructed) => constructed.shape,
        }
    }
}

impl<'m> Context<'m> {
    #[inline]
    pub(super) fn shape_of(&self, value: Val) -> Option<ShapeOf<'m>> {
        match value.data() {
            Data::Instance(row) => Some(ShapeOf::Instance(self.model.shape(row))),
            Data::Constructed(place) => match self.heap.borrow().get(place) {
                Object::Constructed(constructed) => Some(ShapeOf::Constructed(constructed.clone())),
                _ => None,
            },
            _ => None,
        }
    }

    /// `value.attribute`, resolved when the code was generated.
    pub fn attr(&self, value: Val, attribute: &'static Attribute) -> Val {
        let Data::Instance(row) = value.data() else {
            return self.attr_otherwise(value, attribute);
        };
        let Some(member) = self.model.shape(row).member(attribute) else {
            return self.attr_otherwise(value, attribute);
        };
        let effective = member.effective;
        let loaded = match self.cell_of(row, member) {
            Some((segment, cell)) => self.load_cell(segment, cell, effective.ty(), value),
            None if effective.is_derived() => self.derive(value, member),
            None => return self.attr_otherwise(value, attribute),
        };
        self.trace_read(value, effective, loaded);
        loaded
    }

    /// `SIZEOF(value.attribute)`, without loading the aggregate.
    pub fn attr_size(&self, value: Val, attribute: &'static Attribute) -> Val {
        self.stored_size(value, attribute)
            .unwrap_or_else(|| self.sizeof(self.attr(value, attribute)))
    }

    /// `HIINDEX(value.attribute)`, without loading the aggregate.
    pub fn attr_hiindex(&self, value: Val, attribute: &'static Attribute) -> Val {
        self.stored_size(value, attribute)
            .unwrap_or_else(|| self.hiindex(self.attr(value, attribute)))
    }

    /// Of a list, set or bag in the model.
    #[inline(always)]
    fn stored_size(&self, value: Val, attribute: &Attribute) -> Option<Val> {
        let Data::Instance(row) = value.data() else { return None };
        let member = self.model.shape(row).member(attribute)?;
        let (_, cell) = self.cell_of(row, member)?;
        let counts_from_one = matches!(member.effective.ty(), Type::Aggregate(aggregate) if aggregate.kind != AggregateKind::Array);
        (counts_from_one && cell.tag() == Tag::List && !self.trace.sees_reads())
            .then(|| int(cell.unpair().1.into()))
    }

    #[inline(always)]
    fn cell_of(&self, row: u32, member: &Member) -> Option<(&'m Segment, Cell)> {
        let slot = member.slot.filter(|_| !member.effective.is_derived())?;
        let record = self.model.record(row);
        Some((record.segment, *record.values.get(slot as usize)?))
    }

    /// All but a value that is stored in the model.
    #[inline(never)]
    fn attr_otherwise(&self, value: Val, attribute: &'static Attribute) -> Val {
        let Some(shape) = self.shape_of(value) else { return UNSET };
        // Published functions are called with entities other than those they declare.
        let member = shape.member(attribute).or_else(|| shape.member_named(attribute.name()));
        member.map_or(UNSET, |member| self.member(value, member, &shape))
    }

    /// `value.name`, where only the value can tell which attribute that is.
    pub fn named(&self, value: Val, name: &'static str) -> Val {
        let Some(shape) = self.shape_of(value) else { return UNSET };
        shape.member_named(name).map_or(UNSET, |member| self.member(value, member, &shape))
    }

    #[inline(always)]
    fn member(&self, owner: Val, member: &Member, shape: &ShapeOf<'m>) -> Val {
        let attribute = member.effective;
        let value = match (attribute.role, owner.data(), shape) {
            (Role::Derived, ..) => self.derive(owner, member),
            (Role::Inverse(_), ..) => self.inverse(owner, attribute),
            (_, Data::Instance(row), _) => match self.cell_of(row, member) {
                Some((segment, cell)) => self.load_cell(segment, cell, attribute.ty(), owner),
                None => self.reads_missing(row, attribute),
            },
            (.., ShapeOf::Constructed(constructed)) => {
                let found =
                    constructed.values.iter().find(|(held, _)| *held == attribute.original());
                found.map_or(UNSET, |(_, value)| *value)
            }
            _ => UNSET,
        };
        self.trace_read(owner, attribute, value);
        value
    }

    #[cold]
    fn reads_missing(&self, row: u32, attribute: &Attribute) -> Val {
        self.fail_on_a_fault(format!(
            "it reads {} of {:?}, whose record has no value for it",
            attribute.name(),
            self.model.at(row)
        ))
    }

    #[inline(never)]
    fn derive(&self, owner: Val, member: &Member) -> Val {
        let Some(body) = member.derive else {
            return self.fail(format!(
                "{} cannot be derived: {}",
                member.effective.qualified_name(),
                self.model.schema.why_no_body()
            ));
        };
        self.derive_remembered(owner, member.effective, || {
            let value = self.trace.muted(|| match RESUMES {
                true => self.run_resumably(Callee::Derivation(body), &[owner]),
                false => self.run(body.run, owner),
            });
            self.conform(value, member.effective.ty(), owner)
        })
    }

    fn inverse(&self, owner: Val, attribute: &'static Attribute) -> Val {
        let mut referrers = Vec::new();
        if let Data::Instance(row) = owner.data() {
            self.require_known_users(row);
            let found = self.model.at(row).inverse_members(attribute);
            referrers.extend(found.map(|referrer| Val::new(Data::Instance(referrer.row))));
            self.spend(referrers.len());
        }
        match (attribute.ty(), &referrers[..]) {
            (Type::Aggregate(aggregate), _) => self.conform(
                self.new_aggregate(referrers).of_kind(Some(aggregate.kind)),
                attribute.ty(),
                owner,
            ),
            (_, [only]) => *only,
            _ => UNSET,
        }
    }

    /// `value\entity`
    pub fn group(&self, value: Val, entity: &'static EntityType) -> Val {
        if self.is_of(value, entity) { value } else { UNSET }
    }

    /// `value\entity` as an operand of `||`: only that entity's own attributes.
    pub fn partial(&self, value: Val, entity: &'static EntityType) -> Val {
        if !self.is_of(value, entity) {
            return UNSET;
        }
        self.construct(
            entity,
            &entity.own_slots().map(|attribute| self.attr(value, attribute)).collect::<Vec<_>>(),
        )
    }

    /// `entity(arguments)`: its own explicit attributes or, as some schemas write it, all of them.
    pub fn construct(&self, entity: &'static EntityType, arguments: &[Val]) -> Val {
        let shape = self.model.schema.simple_shape(entity);
        let slots =
            shape.slots.iter().flatten().skip(shape.slots.len().saturating_sub(arguments.len()));
        let values = slots
            .zip(arguments)
            .map(|(slot, &value)| (slot.original, self.conform(value, slot.original.ty(), UNSET)));
        self.new_constructed(Constructed { values: values.collect(), shape })
    }

    pub(super) fn new_constructed(&self, constructed: Constructed) -> Val {
        let weight = constructed.values.len();
        Val::new(Data::Constructed(
            self.allocate(Object::Constructed(Rc::new(constructed)), weight),
        ))
    }

    /// An instance of the model is copied: rules never change the model.
    pub(super) fn copy_of(&self, value: Val) -> Option<Constructed> {
        Some(match self.shape_of(value)? {
            ShapeOf::Constructed(constructed) => {
                Constructed { shape: constructed.shape, values: constructed.values.clone() }
            }
            ShapeOf::Instance(shape) => {
                let stored =
                    shape.slots.iter().flatten().filter(|slot| !slot.effective.is_derived());
                let values =
                    stored.map(|slot| (slot.original, self.attr(value, slot.original))).collect();
                let shape = match shape.form {
                    Form::Simple(entity) => self.model.schema.simple_shape(entity),
                    _ => self.model.schema.shape_of(&shape.entities),
                };
                Constructed { shape, values }
            }
        })
    }

    /// `||`
    pub fn combine(&self, left: Val, right: Val) -> Val {
        let (Some(mut left), Some(right)) = (self.copy_of(left), self.copy_of(right)) else {
            return UNSET;
        };
        left.values.retain(|(held, _)| right.values.iter().all(|(other, _)| held != other));
        left.values.extend(right.values);
        let shape = match left.shape.entities.iter().all(|entity| right.shape.is_a(entity)) {
            true => right.shape,
            false => self
                .model
                .schema
                .shape_of(&[left.shape.most_specific(), right.shape.most_specific()].concat()),
        };
        self.new_constructed(Constructed { shape, values: left.values })
    }
}
