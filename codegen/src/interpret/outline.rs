//! The tables of two schemas and of a mapping between them, with no bodies: enough for the runtime
//! to forecast a migration.

use super::mapping::block;
use super::tables::Tables;
use super::{keep, keep_all};
use crate::ir::{self, AttributeId, EntityId, TypeId};
use express_runtime::__private as rt;
use std::collections::{BTreeSet, HashMap};

pub struct Outline {
    pub old: Side,
    pub new: Side,
    pub mapping: rt::Mapping,
}

/// One schema's tables, and the way back from an entry to its id.
pub struct Side {
    pub tables: Tables,
    /// By the address of the entry.
    ids: HashMap<usize, usize>,
}

impl Outline {
    /// `old` has the mapping in it, if there is one. The tables live until the program ends.
    pub fn new(old: &ir::Schema, new: &ir::Schema) -> Self {
        let [old_side, new_side] = [old, new].map(Side::new);
        let stub = |_: Option<&_>, _: &_| rt::Body::rule("", |cx, _| cx.stub());
        let blocks = keep_all(old.mapping.blocks.iter().map(|one| block(old, one, stub)));
        let [from, to] = [old_side.tables.schema(old), new_side.tables.schema(new)].map(keep);
        Self { old: old_side, new: new_side, mapping: rt::Mapping::new(from, to, blocks, &[]) }
    }
}

impl Side {
    fn new(schema: &ir::Schema) -> Self {
        let tables = Tables::new(schema, &BTreeSet::new());
        let entities = schema.entity_ids().map(|id| (address(tables.entity(id)), id.0));
        let types = schema.type_ids().map(|id| (address(tables.named(id)), id.0));
        let attributes =
            (0..schema.attributes.len()).map(|id| (address(tables.attribute(AttributeId(id))), id));
        let ids = entities.chain(types).chain(attributes).collect();
        Self { tables, ids }
    }

    pub fn entity_id(&self, entry: &rt::EntityType) -> EntityId {
        EntityId(self.ids[&address(entry)])
    }

    pub fn type_id(&self, entry: &rt::NamedType) -> TypeId {
        TypeId(self.ids[&address(entry)])
    }

    pub fn attribute_id(&self, entry: &rt::Attribute) -> AttributeId {
        AttributeId(self.ids[&address(entry)])
    }
}

fn address<T>(entry: &T) -> usize {
    std::ptr::from_ref(entry).addr()
}
