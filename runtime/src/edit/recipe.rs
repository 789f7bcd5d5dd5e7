//! An extract that also follows references backwards, as a recipe says.

use super::relink::relink;
use crate::diagnostic::Result;
use crate::part21::Patch;
use crate::schema::{EntityType, Schema};
use crate::store::{AnyModel, Instance, ValueRef};
use crate::value::Id;
use foldhash::HashMap;

/// Each entry is `Entity.Attribute`, and is for subtypes too. One that the schema lacks does nothing.
#[derive(Clone, Copy)]
pub struct Recipe<'r> {
    /// An instance is taken once this refers to one that is.
    pub follow: &'r [&'r str],
    /// This takes nothing, and keeps only the references to what is taken otherwise.
    pub trim: &'r [&'r str],
    /// An instance is not followed to until all that this refers to is taken.
    pub needs: &'r [&'r str],
}

/// By the key of an attribute: the entities that an entry is for.
struct Entries(HashMap<u32, Vec<&'static EntityType>>);

impl Entries {
    fn new(schema: &Schema, entries: &[&str]) -> Self {
        let mut by_key: HashMap<_, Vec<_>> = HashMap::default();
        for (entity, name) in entries.iter().filter_map(|entry| entry.split_once('.')) {
            let Some(entity) = schema.entity(entity) else { continue };
            if let Some(member) = schema.simple_shape(entity).member_named(name) {
                by_key.entry(member.effective.original().key()).or_default().push(entity);
            }
        }
        Self(by_key)
    }

    fn has(&self, instance: Instance<'_>, key: u32) -> bool {
        self.0
            .get(&key)
            .is_some_and(|entities| entities.iter().any(|entity| instance.shape().is_a(entity)))
    }

    /// The rows that an instance refers to by these attributes, or by all others.
    fn targets(&self, instance: Instance<'_>, by_these: bool) -> Vec<u32> {
        let mut rows = Vec::new();
        for (place, value) in instance.raw_values().iter().enumerate() {
            let slot = instance.shape().slots.get(place).and_then(Option::as_ref);
            if slot.is_some_and(|slot| self.has(instance, slot.key)) == by_these {
                value.each_target(&mut |target| rows.push(target.row));
            }
        }
        rows
    }
}

impl Recipe<'_> {
    /// As [`AnyModel::extract`].
    ///
    /// # Errors
    /// If an id is stale, or the model is incomplete: what was not read could refer to anything.
    pub fn extract(self, model: &AnyModel, ids: Vec<Id>) -> Result<AnyModel> {
        model.require_complete()?;
        let [follow, trim, needs] =
            [self.follow, self.trim, self.needs].map(|entries| Entries::new(model.schema, entries));
        let mut is_taken = vec![false; model.rows.len()];
        let mut pending = model.rows_of(ids)?;
        // By the row that they lack.
        let mut waiting: HashMap<u32, Vec<u32>> = HashMap::default();
        while let Some(row) = pending.pop() {
            if std::mem::replace(&mut is_taken[row as usize], true) {
                continue;
            }
            pending.extend(trim.targets(model.at(row), false));
            let mut users = waiting.remove(&row).unwrap_or_default();
            let mut referrers = model.all_referrers(row);
            while let Some((key, user)) = referrers.next_entry() {
                users.extend(
                    (!is_taken[user as usize] && follow.has(model.at(user), key)).then_some(user),
                );
            }
            for user in users {
                match needs
                    .targets(model.at(user), true)
                    .into_iter()
                    .find(|needed| !is_taken[*needed as usize])
                {
                    Some(lacking) => waiting.entry(lacking).or_default().push(user),
                    None => pending.push(user),
                }
            }
        }

        let rows = model.all_rows().filter(|row| is_taken[*row as usize]).collect();
        model.model_of(rows, &|row| {
            let patches = relink(model.at(row), |leaf, _| match leaf.value {
                ValueRef::Instance(target) if !is_taken[target.row as usize] => Ok(None),
                _ => Ok(Some(Patch::Keep)),
            })?;
            model.patched(row, &patches)
        })
    }
}
