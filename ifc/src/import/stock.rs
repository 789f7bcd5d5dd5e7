//! What the model has, indexed so that finding something takes no search.

use super::links::{Identity, Links};
use crate::global_id::{successors, written_id};
use crate::read::{Read, all, references_in};
use express_runtime::{AnyModel, Id, Instance, Value, View};
use foldhash::quality::FixedState;
use foldhash::{HashMap, HashSet};
use std::collections::hash_map::Entry;
use std::convert::Infallible;
use std::hash::{BuildHasher, Hash, Hasher};

#[derive(Default)]
pub struct Stock {
    by_global_id: HashMap<String, Id>,
    by_key: HashMap<Vec<String>, Id>,
    /// By a fingerprint alone, and by it together with that of each attachment.
    by_content: HashMap<(u64, Option<u64>), Vec<Id>>,
    /// The entities whose instances are in `by_content`.
    indexed: HashSet<&'static str>,
    fingerprints: Fingerprints,
}

impl Stock {
    pub fn new(model: &AnyModel, links: &Links) -> Self {
        let mut stock = Self::default();
        for entity in ["IfcRoot", "IfcApplication", "IfcPropertyEnumeration"] {
            for instance in all(model, entity) {
                stock.add(instance, links);
            }
        }
        stock
    }

    pub fn add(&mut self, instance: Instance<'_>, links: &Links) {
        let id = instance.instance_id();
        let traits = links.of(instance);
        if let Some(global_id) = traits.is_rooted.then(|| written_id(instance)).flatten() {
            self.by_global_id.entry(global_id.to_owned()).or_insert(id);
        }
        for key in keys(instance, traits.identity) {
            self.by_key.entry(key).or_insert(id);
        }
        if matches!(traits.identity, Identity::Content(entity) if self.indexed.contains(entity)) {
            let print = self.fingerprint(instance, links);
            let attached = links
                .attachments(instance)
                .into_iter()
                .map(|part| Some(self.fingerprint(part, links)));
            for attached in attached.chain([None]).collect::<HashSet<_>>() {
                self.by_content.entry((print, attached)).or_default().push(id);
            }
        }
    }

    pub fn with_global_id(&self, global_id: &str) -> Option<Id> {
        self.by_global_id.get(global_id).copied()
    }

    /// The instance with this GlobalId, and the copies that could not have it.
    pub fn with_global_id_or_successor(&self, global_id: &str) -> Vec<Id> {
        successors(global_id).map_while(|id| self.with_global_id(&id)).collect()
    }

    pub fn free_global_id(&self, wanted: &str) -> String {
        successors(wanted).find(|id| self.with_global_id(id).is_none()).unwrap_or_default()
    }

    pub fn with_key_of(&self, instance: Instance<'_>, identity: Identity) -> Option<Id> {
        keys(instance, identity).iter().find_map(|key| self.by_key.get(key)).copied()
    }

    /// The instances of `entity` that could have this content and all these attachments.
    pub fn with_content(
        &mut self,
        model: &AnyModel,
        links: &Links,
        entity: &'static str,
        print: u64,
        attached: &[u64],
    ) -> &[Id] {
        if self.indexed.insert(entity) {
            for instance in all(model, entity) {
                self.add(instance, links);
            }
        }
        let keys = attached.iter().copied().map(Some).chain([None]);
        let lists = keys
            .map(|attached| self.by_content.get(&(print, attached)).map_or(&[][..], Vec::as_slice));
        lists.min_by_key(|list| list.len()).unwrap_or_default()
    }

    pub fn fingerprint(&mut self, instance: Instance<'_>, links: &Links) -> u64 {
        let Ok(print) = self.fingerprints.of::<Infallible>(instance, |part| {
            let is_a_context = links.of(part).identity == Identity::Context;
            Ok(if is_a_context { Content::CONTEXT } else { Content::Values(content_of(part, "")) })
        });
        print
    }
}

/// A second instance with one of these would break a UNIQUE clause.
fn keys(instance: Instance<'_>, identity: Identity) -> Vec<Vec<String>> {
    let clauses: &[&[&str]] = match identity {
        Identity::Application => &[&["ApplicationIdentifier"], &["ApplicationFullName", "Version"]],
        Identity::Enumeration => &[&["Name"]],
        _ => &[],
    };
    let part = |attribute: &&str| Some(format!("{attribute}={}", instance.text(attribute).ok()??));
    clauses.iter().filter_map(|clause| clause.iter().map(part).collect()).collect()
}

/// Its values, but for `left_out` and for those that say which instance it is and who made it.
pub fn content_of(instance: Instance<'_>, left_out: &str) -> Vec<(&'static str, Value)> {
    let values = instance.attributes().map(|(attribute, value)| (attribute.name(), value));
    let content = values.filter(|(name, _)| ![left_out, "GlobalId", "OwnerHistory"].contains(name));
    content.map(|(name, value)| (name, value.to_value())).collect()
}

pub enum Content {
    Known(u64),
    Values(Vec<(&'static str, Value)>),
}

impl Content {
    /// Contexts stand for each other by their purpose, whatever else they hold.
    pub const CONTEXT: Self = Self::Known(1);
}

/// Hashes of instances of one model, with all that they refer to.
#[derive(Default)]
pub struct Fingerprints(HashMap<Id, u64>);

impl Fingerprints {
    /// Geometry may nest thousands deep, so this does not recurse.
    pub fn of<'m, E>(
        &mut self,
        root: Instance<'m>,
        mut read: impl FnMut(Instance<'m>) -> Result<Content, E>,
    ) -> Result<u64, E> {
        let mut pending = vec![(root, None::<Vec<(&str, Value)>>)];
        while let Some((instance, values)) = pending.pop() {
            let id = instance.instance_id();
            if let Some(values) = values {
                let mut hasher = FixedState::default().build_hasher();
                instance.entity_name().hash(&mut hasher);
                values.iter().for_each(|(_, value)| self.hash(value, &mut hasher));
                self.0.insert(id, hasher.finish());
            } else if let Entry::Vacant(slot) = self.0.entry(id) {
                match read(instance)? {
                    Content::Known(print) => _ = slot.insert(print),
                    Content::Values(mut values) => {
                        // A cycle ends here.
                        slot.insert(0);
                        let parts = values.iter_mut().flat_map(|(_, value)| references_in(value));
                        let parts: Vec<_> =
                            parts.filter_map(|part| root.model().instance(*part).ok()).collect();
                        pending.push((instance, Some(values)));
                        pending.extend(parts.into_iter().map(|part| (part, None)));
                    }
                }
            }
        }
        Ok(self.0[&root.instance_id()])
    }

    fn hash(&self, value: &Value, hasher: &mut impl Hasher) {
        // Reals that differ only by how they were rounded are to hash alike.
        let coarse = |real: f64| ((real + 0.0).to_bits() + (1 << 27)) >> 28;
        match value {
            Value::Real(real) => coarse(*real).hash(hasher),
            Value::Integer(integer) => coarse(*integer as f64).hash(hasher),
            Value::String(text) | Value::Enumeration(text) => text.hash(hasher),
            Value::Reference(id) => self.0.get(id).hash(hasher),
            Value::Typed(_, inner) => self.hash(inner, hasher),
            Value::List(elements) => {
                elements.len().hash(hasher);
                elements.iter().for_each(|element| self.hash(element, hasher));
            }
            _ => 0_u8.hash(hasher),
        }
    }
}
