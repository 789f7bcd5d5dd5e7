//! Derived attributes for programs: evaluates one and stores the result where a view can borrow it.

use super::attribute::ShapeOf;
use super::{Cause, Context, Data, Val};
use crate::diagnostic::{ErrorKind, Result};
use crate::schema::{Attribute, Slot, Type};
use crate::store::AnyModel;
use crate::store::cell::{Cell, Tag};
use crate::store::{COMPUTED, Instance, Segment, ValueRef};
use crate::value::Binary;

/// Most derivations end within this many steps, which spares working out the real limit.
const FIRST_TRY: i64 = 1_000_000;

pub(super) fn derived_value<'m>(
    instance: Instance<'m>,
    attribute: &'static Attribute,
) -> Result<ValueRef<'m>> {
    let model = instance.model;
    if let Some(row) = model.computed.result((instance.row, attribute.key())) {
        return Ok(kept_value(model, row));
    }
    let evaluate = |steps: i64| {
        let context = Context::new(model);
        context.evaluate(steps, || context.derive_and_keep(instance.row, attribute))
    };

    let mut result = evaluate(FIRST_TRY);
    if result.as_ref().is_err_and(|failure| failure.cause == Cause::Exhaustion) {
        // The caller's stack may be small, so a deep derivation gets a thread of its own.
        result =
            model.workers.quiet().map_deep(1, |_| evaluate(Context::step_limit(model))).remove(0);
    }

    result.map_err(|failure| {
        instance.error(
            ErrorKind::NotEvaluated,
            attribute,
            format!("not evaluated: {}", failure.reason),
        )
    })
}

/// A result is kept as the one value of a computed row.
fn kept_value(model: &AnyModel, row: u32) -> ValueRef<'_> {
    model.at(row).raw_values().get(0).unwrap_or(ValueRef::Unset)
}

impl<'m> Context<'m> {
    pub(crate) fn derive_and_keep(
        &self,
        owner: u32,
        attribute: &'static Attribute,
    ) -> ValueRef<'m> {
        let model = self.model;
        let ty = attribute.original().ty();
        let value = self.attr(Val::new(Data::Instance(owner)), attribute);
        match value.data() {
            Data::Unset => return ValueRef::Unset,
            Data::Instance(row) => return ValueRef::Instance(model.at(row)),
            Data::Integer(integer) if !ty.names_its_values() => return ValueRef::Integer(integer),
            Data::Real(real) if !ty.names_its_values() => return ValueRef::Real(real),
            _ => {}
        }

        let mut segment = Segment::default();
        let cell = self.freeze(value, ty, &mut segment);
        let record = segment.push_record(0, 0, &[cell]);
        let shape = model.schema.simple_shape(attribute.entity()).clone();
        let row = model.computed.push(shape, segment, record);
        if self.tick() {
            model.computed.keep_result((owner, attribute.key()), row);
        }
        kept_value(model, row)
    }

    fn freeze(&self, value: Val, ty: &Type, segment: &mut Segment) -> Cell {
        self.deeper(|| {
            let value_type = value.type_index().map(|index| self.model.schema.types()[index]);
            let Some(named) = value_type.filter(|_| ty.names_its_values()) else {
                return self.freeze_bare(value, ty, segment);
            };
            let cell = self.freeze_bare(value, named.underlying(), segment);
            segment.push_typed(named.index, cell)
        })
        .unwrap_or(Cell::UNSET)
    }

    fn freeze_bare(&self, value: Val, ty: &Type, segment: &mut Segment) -> Cell {
        let text = self.text_of(value);
        let text = text.as_deref().unwrap_or_default();
        match value.data() {
            Data::Unset => Cell::UNSET,
            Data::Logical(logical) => segment.push_text(Tag::OwnItem, logical.item()),
            Data::Item(..) => segment.push_text(Tag::OwnItem, self.item_name(value)),
            Data::Integer(integer) => segment.push_integer(integer),
            Data::Real(real) => Cell::real(real),
            Data::Text(_) => segment.push_text(Tag::OwnString, text),
            Data::Binary(_) => segment.push_text(
                Tag::Binary,
                text.chars().map(|digit| digit == '1').collect::<Binary>().bits().0,
            ),
            Data::Instance(row @ COMPUTED..) => Cell::new(Tag::Computed, row.into()),
            Data::Instance(row) => segment.push_reference(self.model.number(row)),
            Data::Aggregate(_) => {
                let cells: Vec<Cell> = self
                    .to_vec(value)
                    .into_iter()
                    .map(|element| self.freeze(element, ty.element(), segment))
                    .collect();
                segment.push_list(&cells)
            }
            Data::Constructed(_) => self.freeze_constructed(value),
        }
    }

    fn freeze_constructed(&self, value: Val) -> Cell {
        let Some(ShapeOf::Constructed(constructed)) = self.shape_of(value) else {
            return Cell::UNSET;
        };
        let mut segment = Segment::default();
        let cell = |slot: &Slot| match slot.effective.is_derived() {
            true => Cell::DERIVED,
            false => self.freeze(self.attr(value, slot.original), slot.original.ty(), &mut segment),
        };
        let cells: Vec<Cell> = constructed.shape.slots.iter().flatten().map(cell).collect();
        let record = segment.push_record(0, 0, &cells);
        let row = self.model.computed.push(constructed.shape.clone(), segment, record);
        Cell::new(Tag::Computed, row.into())
    }
}
