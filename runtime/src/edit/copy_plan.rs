//! Works out a copy without making it: which instances, under which numbers, and their text.

use super::batch::Batch;
use super::copy::renumbered;
use super::copy_map::{CopyMap, Extent};
use super::relink::{Leaf, Verdict, relink};
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::part21::{Element, Patch, encode};
use crate::schema::{Attribute, EntityType, Schema};
use crate::store::{AnyModel, Instance, ValueRef};
use crate::value::Id;
use foldhash::HashSet;
use std::collections::BTreeMap;

pub(super) struct CopyPlan<'a> {
    source: &'a AnyModel,
    target: &'a AnyModel,
    map: &'a CopyMap,
    followed: Vec<Followed>,
    /// The number of the copy of each row that is copied now.
    numbers: BTreeMap<u32, u64>,
}

struct Followed {
    entity: &'static EntityType,
    inverse: &'static Attribute,
    extent: Extent,
}

impl<'a> CopyPlan<'a> {
    pub fn new(
        source: &'a AnyModel,
        target: &'a AnyModel,
        roots: &[u32],
        map: &'a CopyMap,
    ) -> Result<Self> {
        map.check_originals(source)?;
        let mut followed = Vec::new();
        for (name, extent) in &map.inverses {
            for (entity, inverse) in inverses_named(source.schema, name)? {
                followed.push(Followed { entity, inverse, extent: *extent });
            }
        }
        let mut plan = Self { source, target, map, followed, numbers: BTreeMap::new() };
        for &root in roots {
            plan.counterpart(source.at(root))?;
        }
        let rows = plan.rows_to_copy(roots);
        match plan.followed.is_empty() {
            true => source.require_complete_closure(&rows)?,
            false => source.require_complete()?,
        }
        plan.numbers = rows.iter().copied().zip(target.new_numbers(rows.len())?).collect();
        Ok(plan)
    }

    /// The originals in file order, and a batch that adds their copies in the same order.
    pub fn finish(self) -> Result<(Vec<Id>, Batch)> {
        let mut batch = Batch { rewritten: self.extended_lists()?, ..Batch::default() };
        for (&row, &number) in &self.numbers {
            let original = self.source.at(row);
            let patches =
                relink(original, |leaf, attribute| self.copied(original, leaf, attribute))?;
            batch.added.push(renumbered(&self.source.patched(row, &patches)?, number));
        }
        Ok((self.numbers.keys().map(|&row| self.source.at(row).to_id()).collect(), batch))
    }

    fn rows_to_copy(&self, roots: &[u32]) -> Vec<u32> {
        let mut rows = HashSet::default();
        let mut pending: Vec<Instance<'_>> = roots.iter().map(|&row| self.source.at(row)).collect();
        while let Some(instance) = pending.pop() {
            if self.map.get(instance.to_id()).is_some() || !rows.insert(instance.row) {
                continue;
            }
            for (position, value) in instance.raw_values().iter().enumerate() {
                let slot = instance.shape().slots.get(position).and_then(Option::as_ref);
                if !self.is_trimmed(instance, slot.map(|slot| slot.effective)) {
                    value.each_target(&mut |target| pending.push(target));
                }
            }
            for followed in self.followed_from(instance) {
                pending.extend(instance.inverse_members(followed.inverse));
            }
        }
        let mut rows = Vec::from_iter(rows);
        rows.sort_unstable();
        rows
    }

    fn followed_from(&self, instance: Instance<'_>) -> impl Iterator<Item = &Followed> {
        self.followed.iter().filter(move |followed| instance.shape().is_a(followed.entity))
    }

    /// Whether this attribute is a list that brings none of its members with it.
    fn is_trimmed(&self, holder: Instance<'_>, attribute: Option<&'static Attribute>) -> bool {
        attribute.is_some_and(|attribute| {
            self.followed.iter().any(|followed| followed.trims(holder, attribute))
        })
    }

    /// The instance in the target that the map has for an original.
    fn counterpart(&self, original: Instance<'_>) -> Result<Option<Instance<'a>>> {
        let Some(id) = self.map.get(original.to_id()) else { return Ok(None) };
        self.target.check_reference(id)?;
        self.target.instance(id).map(Some)
    }

    fn copied(
        &self,
        holder: Instance<'_>,
        leaf: Leaf<'_>,
        attribute: Option<&'static Attribute>,
    ) -> Verdict {
        let ValueRef::Instance(original) = leaf.value else {
            return self.copied_plain(leaf.value, self.is_trimmed(holder, attribute));
        };
        if let Some(&number) = self.numbers.get(&original.row) {
            return Ok(Some(Patch::reference(number)));
        }
        // Only a trimmed list can hold what is neither copied nor mapped.
        let Some(existing) = self.counterpart(original)? else { return Ok(None) };
        leaf.check_substitute(original, existing)?;
        Ok(Some(Patch::reference(existing.number())))
    }

    fn copied_plain(&self, value: ValueRef<'_>, is_trimmed: bool) -> Verdict {
        let has_number = |text: &str| {
            text.as_bytes().array_windows().any(|pair| matches!(pair, [b'#' | b'@', b'0'..=b'9']))
        };
        let refuse = |why: &str| {
            let message =
                format!("{value} {why}, and could mean something else in the other model");
            Err(Error::new(ErrorKind::Value, message))
        };
        match value {
            ValueRef::Dangling(_) if is_trimmed => Ok(None),
            _ if std::ptr::eq(self.source, self.target) => Ok(Some(Patch::Keep)),
            ValueRef::Dangling(_) => refuse("is not in the model"),
            ValueRef::Invalid(text) if has_number(text) => refuse("cannot be renumbered"),
            ValueRef::String(text) if !text.is_ascii() && !self.reads_bytes_alike() => {
                let mut escaped = Vec::new();
                encode(&value.to_value(), 0, &mut escaped)?;
                Ok(Some(Patch::Replace(escaped)))
            }
            _ => Ok(Some(Patch::Keep)),
        }
    }

    fn reads_bytes_alike(&self) -> bool {
        self.source.origin.encoding == self.target.origin.encoding
    }

    /// The trimmed lists that an earlier copy made, with the members that are copied now.
    fn extended_lists(&self) -> Result<Vec<(u32, Vec<u8>)>> {
        let mut gains: BTreeMap<u32, BTreeMap<usize, Vec<u64>>> = BTreeMap::new();
        for (&row, &number) in &self.numbers {
            for (copy, position) in self.lists_to_join(self.source.at(row))? {
                gains.entry(copy).or_default().entry(position).or_default().push(number);
            }
        }
        let mut rewritten = Vec::new();
        for (row, lists) in gains {
            let values = self.target.at(row).raw_values();
            let extend = |(position, new): (usize, Vec<u64>)| {
                (position, with_references(values.get(position), &new))
            };
            let patches: Vec<_> = lists.into_iter().map(extend).collect();
            rewritten.push((row, self.target.patched(row, &patches)?));
        }
        Ok(rewritten)
    }

    /// The row in the target, and the position there, of each trimmed list that lacks `member`.
    fn lists_to_join(&self, member: Instance<'_>) -> Result<HashSet<(u32, usize)>> {
        let mut lists = HashSet::default();
        for followed in self.followed.iter().filter(|followed| followed.extent == Extent::Trimmed) {
            let forward = followed.forward();
            for holder in member.inverse_members(followed.inverse) {
                if !followed.trims(holder, forward) || self.map.given.contains(&holder.to_id()) {
                    continue;
                }
                if let Some(copy) = self.counterpart(holder)?
                    && let Some(slot) = copy.shape().member(forward).and_then(|member| member.slot)
                {
                    lists.insert((copy.row, slot as usize));
                }
            }
        }
        Ok(lists)
    }
}

impl Followed {
    fn forward(&self) -> &'static Attribute {
        self.inverse.inverse_of().unwrap_or(self.inverse)
    }

    fn trims(&self, holder: Instance<'_>, attribute: &Attribute) -> bool {
        self.extent == Extent::Trimmed
            && attribute.key() == self.forward().key()
            && attribute.ty().is_flat_collection()
            && holder.model.schema.admits(self.inverse.ty().innermost(), holder.shape())
    }
}

fn with_references(list: Option<ValueRef<'_>>, numbers: &[u64]) -> Patch {
    let references = numbers.iter().map(|number| format!("#{number}"));
    let Some(ValueRef::List(old)) = list else {
        return Patch::Replace(format!("({})", references.collect::<Vec<_>>().join(",")).into());
    };
    let old = (0..old.len()).map(|index| Element::Old(index, Patch::Keep));
    Patch::List(old.chain(references.map(|text| Element::New(text.into()))).collect())
}

/// Each inverse attribute that answers to the name, and the entity whose instances it is asked of.
fn inverses_named(
    schema: &Schema,
    name: &str,
) -> Result<Vec<(&'static EntityType, &'static Attribute)>> {
    let mut found = Vec::new();
    match name.split_once('.') {
        Some((entity, name)) => {
            let entity = schema.entity(entity);
            let member = entity.and_then(|entity| schema.simple_shape(entity).member_named(name));
            found.extend(entity.zip(member.map(|member| member.effective)));
        }
        None => {
            let all = schema.entities().iter().flat_map(|entity| entity.own_attributes());
            let named = all.filter(|attribute| attribute.name().eq_ignore_ascii_case(name));
            found.extend(named.map(|&attribute| (attribute.entity(), attribute)));
        }
    }
    found.retain(|(_, attribute)| attribute.inverse_of().is_some());
    if found.is_empty() {
        let message = format!("{} has no inverse attribute `{name}`", schema.name());
        return Err(Error::new(ErrorKind::Name, message));
    }
    Ok(found)
}
