//! What a mapping's TYPE blocks say of each old type.

use super::{Action, Block, Body, Mapping, NamedType, Schema};
use foldhash::HashMap;
use std::sync::Arc;

pub(crate) struct Conversions {
    /// By the index of the old type.
    types: Vec<OfType>,
}

struct OfType {
    /// The type that it is in the new schema, where no condition holds.
    successor: Option<&'static NamedType>,
    /// The blocks for it and for the types that it is defined over, in the mapping's order.
    blocks: Vec<Arc<TypeBlock>>,
}

struct TypeBlock {
    /// Its place in the mapping.
    place: usize,
    block: &'static Block,
    new_name: Option<&'static str>,
    /// The places of the last action on every value, and of the last on each item.
    on_all: Option<usize>,
    on_items: HashMap<&'static str, usize>,
}

/// What becomes of one value.
#[derive(Default)]
pub(crate) struct Conversion {
    /// The type that a block with a condition gives it.
    pub new_type: Option<&'static str>,
    pub action: Option<&'static Action>,
}

impl Conversions {
    pub fn new(mapping: &Mapping, to: &Schema) -> Self {
        let mut by_subject: HashMap<&str, Vec<Arc<TypeBlock>>> = HashMap::default();
        for (place, block) in mapping.blocks.iter().enumerate() {
            by_subject.entry(block.subject).or_default().push(TypeBlock::new(place, block).into());
        }
        let blocks_of = |named: &NamedType| by_subject.get(named.name()).into_iter().flatten();
        let of_type = |named: &&'static NamedType| {
            let unguarded = blocks_of(named).filter(|own| own.block.guard.is_none());
            let name = unguarded.filter_map(|own| own.new_name).next_back();
            let mut blocks: Vec<_> = named.chain().flat_map(blocks_of).cloned().collect();
            blocks.sort_unstable_by_key(|block| block.place);
            OfType { successor: to.named_type(name.unwrap_or(named.name())), blocks }
        };
        Self { types: mapping.from.types().iter().map(of_type).collect() }
    }

    pub fn successor(&self, old: &NamedType) -> Option<&'static NamedType> {
        self.types[usize::from(old.index)].successor
    }

    pub fn has_blocks(&self, old: &NamedType) -> bool {
        !self.types[usize::from(old.index)].blocks.is_empty()
    }

    /// `item` is the value, if it is one of an enumeration. `holds` is given a block's place in
    /// the mapping and its condition.
    pub fn of(
        &self,
        old: &NamedType,
        item: Option<&str>,
        mut holds: impl FnMut(usize, &'static Body) -> bool,
    ) -> Conversion {
        let mut conversion = Conversion::default();
        for indexed in &self.types[usize::from(old.index)].blocks {
            let block = indexed.block;
            match &block.guard {
                Some(guard) if !holds(indexed.place, guard) => continue,
                Some(_) => conversion.new_type = indexed.new_name.or(conversion.new_type),
                // Without a condition, a new name is that of the successor.
                None => {}
            }
            let on_item = item.and_then(|item| indexed.on_items.get(item).copied());
            if let Some(last) = indexed.on_all.max(on_item) {
                conversion.action = Some(&block.actions[last]);
            }
        }
        conversion
    }
}

impl TypeBlock {
    fn new(place: usize, block: &'static Block) -> Self {
        let mut indexed =
            Self { place, block, new_name: None, on_all: None, on_items: HashMap::default() };
        for (place, action) in block.actions.iter().enumerate() {
            match action {
                Action::Become(name) => indexed.new_name = Some(name),
                Action::Item(item, _) | Action::Leave(item, _) => {
                    indexed.on_items.insert(item, place);
                }
                Action::Replace(_) | Action::LeaveSelf(_) => indexed.on_all = Some(place),
                _ => {}
            }
        }
        indexed
    }
}
