//! Relationships and layers, which list many instances. Each is written once, after all else.

use super::links::Links;
use super::source::{Common, Source, cannot_import};
use super::stock::{Stock, content_of};
use crate::edit::Edit;
use crate::global_id::written_id;
use crate::read::{Read, all, ids, references_in};
use express_runtime::{AnyModel, Draft, Id, Instance, Result, Value, View};
use foldhash::{HashMap, HashSet};
use std::collections::BTreeMap;

#[derive(Default)]
pub struct Memberships<'l> {
    holders: Vec<Holder<'l>>,
    places: HashMap<(usize, Instance<'l>), usize>,
    /// For what a holder refers to among other units than its own: the source of that.
    far_sources: HashMap<(usize, Id), usize>,
}

/// A relationship or layer of the library, and those of its members that are in the model now.
struct Holder<'l> {
    source: usize,
    original: Instance<'l>,
    list: &'static str,
    members: Vec<Id>,
}

type Values = Vec<(&'static str, Value)>;

impl<'l> Memberships<'l> {
    /// `member` stands for `original`, and is to be listed wherever that is.
    pub fn join(&mut self, source: usize, original: Instance<'l>, member: Id, links: &Links) {
        for (holder, list) in links.memberships(original) {
            let place = *self.places.entry((source, holder)).or_insert_with(|| {
                self.holders.push(Holder { source, original: holder, list, members: Vec::new() });
                self.holders.len() - 1
            });
            self.holders[place].members.push(member);
        }
    }

    pub fn note_far_end(&mut self, source: usize, (far_source, end): (usize, Instance<'l>)) {
        if source != far_source {
            self.far_sources.insert((source, end.instance_id()), far_source);
        }
    }

    /// Returns each new holder with its original.
    pub fn write(
        &self,
        model: &mut AnyModel,
        sources: &mut [Source<'l>],
        common: &Common<'l>,
        stock: &mut Stock,
    ) -> Result<Vec<(Id, Instance<'l>)>> {
        let mut twins = Twins::default();
        let mut gains: BTreeMap<(Id, &str), Vec<Id>> = BTreeMap::new();
        let mut made = Vec::new();
        for holder in &self.holders {
            let content = sources[holder.source].values(holder.original, holder.list, common)?;
            let content = self.in_the_model(holder, content, sources)?;
            let id = match twins.find(model, holder, &content, stock) {
                Some(twin) => twin,
                None => {
                    let history =
                        vec![("OwnerHistory", holder.original.field("OwnerHistory")?.to_value())];
                    let history = self.in_the_model(holder, history, sources)?;
                    let id = create(model, holder, [content, history].concat(), stock)?;
                    twins.add(model.instance(id)?, holder.list);
                    stock.add(model.instance(id)?, &common.links);
                    made.push((id, holder.original));
                    id
                }
            };
            gains.entry((id, holder.list)).or_default().extend(&holder.members);
        }

        for ((id, list), gained) in gains {
            let mut listed = twins.members_like(model, id, list)?;
            model.relist(id, list, |members| {
                members.extend(gained.into_iter().filter(|member| listed.insert(*member)))
            })?;
        }
        Ok(made)
    }

    fn in_the_model(
        &self,
        holder: &Holder<'l>,
        mut values: Values,
        sources: &[Source<'l>],
    ) -> Result<Values> {
        for end in values.iter_mut().flat_map(|(_, value)| references_in(value)) {
            let source = self.far_sources.get(&(holder.source, *end)).unwrap_or(&holder.source);
            let counterpart = sources[*source].map.get(*end);
            *end = counterpart.ok_or_else(|| {
                cannot_import(holder.original, &format!("{end} was not brought with it"))
            })?;
        }
        Ok(values)
    }
}

/// It has no members yet.
fn create(model: &mut AnyModel, holder: &Holder<'_>, values: Values, stock: &Stock) -> Result<Id> {
    let mut draft = Draft::new().entity(holder.original.entity_name());
    if let Some(wanted) = written_id(holder.original) {
        draft = draft.set("GlobalId", stock.free_global_id(wanted));
    }
    for (attribute, value) in values.into_iter().filter(|(_, value)| *value != Value::Unset) {
        draft = draft.set(attribute, value);
    }
    model.create(draft).map_err(|error| cannot_import(holder.original, error.message()))
}

/// The model's holders that have no GlobalId, by all that they say but for their members.
#[derive(Default)]
struct Twins {
    indexed: HashSet<String>,
    by_content: HashMap<String, Vec<Id>>,
}

impl Twins {
    fn find(
        &mut self,
        model: &AnyModel,
        holder: &Holder<'_>,
        content: &Values,
        stock: &Stock,
    ) -> Option<Id> {
        let entity = holder.original.entity_name();
        let wanted = key(entity, content);
        if let Some(global_id) = written_id(holder.original) {
            let is_twin = |id: &Id| {
                model.instance(*id).is_ok_and(|other| key_of(other, holder.list) == wanted)
            };
            return stock.with_global_id_or_successor(global_id).into_iter().find(is_twin);
        }
        if self.indexed.insert(entity.to_owned()) {
            for other in all(model, entity).filter(|other| other.entity_name() == entity) {
                self.add(other, holder.list);
            }
        }
        self.by_content.get(&wanted).map(|twins| twins[0])
    }

    fn add(&mut self, holder: Instance<'_>, list: &str) {
        if written_id(holder).is_none() {
            self.by_content.entry(key_of(holder, list)).or_default().push(holder.instance_id());
        }
    }

    /// The members of a holder, and of each that says the same.
    fn members_like(&self, model: &AnyModel, id: Id, list: &str) -> Result<HashSet<Id>> {
        let twins = self.by_content.get(&key_of(model.instance(id)?, list));
        let mut members = HashSet::default();
        for &holder in twins.map_or(&[id][..], Vec::as_slice) {
            members.extend(ids(model.instance(holder)?.links(list)?));
        }
        Ok(members)
    }
}

fn key_of(holder: Instance<'_>, list: &str) -> String {
    key(holder.entity_name(), &content_of(holder, list))
}

fn key(entity: &str, content: &Values) -> String {
    format!("{entity}{content:?}")
}
