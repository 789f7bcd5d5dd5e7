use crate::schema::{AggregateKind, Type};
use crate::store::{REMOVED, Segment};
use crate::write::encode;
use crate::{AnyModel, Error, ErrorKind, Id, Instance, Result, Value, View};
use std::sync::OnceLock;

impl AnyModel {
    /// Removes an instance that nothing else refers to.
    ///
    /// # Errors
    /// [`ErrorKind::InUse`], with the [referrers](Error::referrers), if anything does.
    pub fn remove<T>(&mut self, id: Id<T>) -> Result<()> {
        let referrers = self.other_referrers(id)?;
        if referrers.is_empty() {
            return self.discard(id.row);
        }
        let names = crate::value_ref::brief_list(
            referrers.len(),
            referrers.iter().map(|one| format!("{one:?}")),
        );
        let error = Error::new(
            ErrorKind::InUse,
            format!("cannot remove it while others refer to it: {names}"),
        );
        Err(error
            .at(None, Some(id.number()))
            .with_referrers(referrers.iter().map(View::instance_id).collect()))
    }

    /// Removes an instance and every reference to it, and returns the instances that had one.
    ///
    /// A reference in a LIST, SET or BAG is dropped; any other becomes `$`. That can leave a
    /// referrer without a required value, which validation reports.
    ///
    /// # Errors
    /// If there is no such instance, or an ANCHOR section refers to it.
    pub fn detach_and_remove<T>(&mut self, id: Id<T>) -> Result<Vec<Id>> {
        let mut edits = Vec::new();
        for referrer in self.other_referrers(id)? {
            let mut changes = Vec::new();
            for (position, value) in referrer.raw_values().iter().enumerate() {
                let slot = referrer.shape().slots.get(position).and_then(Option::as_ref);
                let ty = slot.map_or(&Type::Generic, |slot| slot.effective.ty());
                let mut value = value.to_value();
                if detach(&mut value, ty, id.untyped()) {
                    let mut text = Vec::new();
                    encode(&value, 0, &mut text)?;
                    changes.push((position, text));
                }
            }
            edits.push((referrer.instance_id(), changes));
        }
        for (referrer, changes) in &edits {
            self.replace_values(referrer.row, changes)?;
        }
        self.discard(id.row)?;
        Ok(edits.into_iter().map(|(referrer, _)| referrer).collect())
    }

    fn other_referrers<T>(&self, id: Id<T>) -> Result<Vec<Instance<'_>>> {
        let instance = self.instance(id)?;
        if self.origin.anchored.contains(&id.number()) {
            return Err(Error::new(ErrorKind::InUse, "the ANCHOR section refers to it")
                .at(None, Some(id.number())));
        }
        Ok(instance.referrers().into_iter().filter(|referrer| *referrer != instance).collect())
    }

    fn discard(&mut self, row: u32) -> Result<()> {
        let (_, layout) = self.layout(row)?;
        self.retire(row, &layout);
        if self.numbers.remove(self.number(row), row).is_some() {
            // The heir's references to its own number now lead to itself.
            self.inverse = OnceLock::new();
        }
        let stored = &mut self.rows[row as usize];
        stored.shape = REMOVED;
        if stored.segment >= self.origin.segments {
            self.segments[stored.segment as usize] = Segment::default();
        }
        self.removed += 1;
        Ok(())
    }
}

/// Returns whether the value changed.
fn detach(value: &mut Value, ty: &Type, target: Id) -> bool {
    match value {
        Value::Reference(id) if *id == target => {
            *value = Value::Unset;
            true
        }
        Value::Typed(_, inner) => detach(inner, &Type::Generic, target),
        Value::List(elements) => {
            let count = elements.len();
            // The places in an array mean something, so they stay.
            if !matches!(ty.base(), Type::Aggregate(aggregate) if aggregate.kind == AggregateKind::Array)
            {
                elements.retain(|element| *element != Value::Reference(target));
            }
            let changed = elements
                .iter_mut()
                .map(|element| detach(element, ty.element(), target))
                .filter(|&changed| changed)
                .count();
            changed > 0 || elements.len() < count
        }
        _ => false,
    }
}
