//! Every Rust name, decided in one place.
//!
//! A name that is taken gets `_` after it, as often as needed. Entities and types choose first, in
//! order of their EXPRESS names, then views, and then the enums of subtypes.
//! A name of the user's choice changes no other: if it is taken, that is an error.

use super::renames::{Named, Renames};
use crate::base::error::Error;
use crate::base::order::Order;
use crate::ir::{AlgorithmId, AttributeId, Declared, EntityId, Member, Schema, Type, TypeId};
use heck::{ToShoutySnakeCase, ToSnakeCase, ToUpperCamelCase};
use std::collections::HashSet;
use std::sync::OnceLock;

const KEYWORDS: &str = "abstract as async await become box break const continue crate do dyn else enum extern \
    false final fn for gen if impl in let loop macro match mod move mut override priv pub ref return self static \
    struct super trait true try type typeof unsafe unsized use virtual where while yield";

/// Rust's prelude, so that a glob import hides none of it, and what a generated crate exports itself.
const TYPES: &str = "AsMut AsRef AsyncFn AsyncFnMut AsyncFnOnce Box Clone Copy Default DoubleEndedIterator Drop Eq \
    Err ExactSizeIterator Extend Fn FnMut FnOnce From FromIterator Future Into IntoFuture IntoIterator Iterator None \
    Ok Option Ord PartialEq PartialOrd Result Self Send Sized Some String Sync ToOwned ToString TryFrom TryInto Unpin \
    Vec Binary Enumeration Id IsA Logical Model SCHEMA Schema View";

/// Methods that every view has from a trait, which would hide an inherited accessor.
const METHODS: &str = "as_instance as_mut as_ref borrow borrow_mut clone clone_from clone_into deref eq fmt hash \
    instance_id into ne new to_owned to_record try_into type_id upcast wrap";

const IN_ENUMS: &str = "Self ALL TYPE";

/// What the bodies of rules use.
const IN_RULES: &str = "cx int not real this";
const STATICS: &str = "BODIES FALSE TRUE UNKNOWN UNSET";

/// Windows allows no file with these names.
const DEVICES: &str = "aux com1 com2 com3 com4 com5 com6 com7 com8 com9 con lpt1 lpt2 lpt3 lpt4 lpt5 lpt6 lpt7 lpt8 lpt9 nul prn";
const MAX_FILE_STEM: usize = 120;

pub fn is_keyword(name: &str) -> bool {
    KEYWORDS.split(' ').any(|keyword| keyword == name)
}

#[derive(Clone, Default)]
pub struct Namespace(HashSet<String>);

impl Namespace {
    fn reserving(lists: &[&str]) -> Self {
        Self(lists.iter().flat_map(|list| list.split(' ')).map(str::to_owned).collect())
    }

    pub fn of<'n>(taken: impl IntoIterator<Item = &'n str>) -> Self {
        Self(taken.into_iter().map(str::to_owned).collect())
    }

    pub fn of_rules() -> Self {
        Self::reserving(&[KEYWORDS, IN_RULES])
    }

    pub fn claim(&mut self, mut name: String) -> String {
        while self.0.contains(&name) {
            name.push('_');
        }
        self.0.insert(name.clone());
        name
    }

    fn require_free<'n>(
        mut self,
        mut names: impl Iterator<Item = &'n String>,
        owner: &Declared,
    ) -> Result<(), Error> {
        let repeated = names.find(|name| !self.0.insert((*name).clone()));
        repeated.map_or(Ok(()), |name| Err(is_taken(name, &format!("in {}", owner.name))))
    }

    pub fn release(&mut self, name: &str) {
        self.0.remove(name);
    }
}

/// The names of an entity or a type.
pub struct ItemNames {
    pub rust: String,
    pub view: String,
    /// The enum of its direct subtypes, if it has any.
    pub subtype: String,
    pub table: String,
    /// Only an entity has a file to itself.
    pub file: String,
}

impl ItemNames {
    fn with_suffix(&self, suffix: &str) -> String {
        format!("{}{suffix}", self.rust.trim_end_matches('_'))
    }
}

pub struct Names {
    entities: Vec<ItemNames>,
    types: Vec<ItemNames>,
    attributes: Vec<String>,
    algorithms: Vec<String>,
    snake_attributes: Vec<String>,
    members: Vec<OnceLock<Vec<(Member, String)>>>,
    reserved_members: Namespace,
    renames: Renames,
}

impl Names {
    pub fn new(schema: &Schema) -> Self {
        let mut statics = Namespace::reserving(&[STATICS]);
        let mut entities = item_names(schema, &mut statics);
        let types = entities.split_off(schema.entities.len());

        let attribute = |attribute: &crate::ir::Attribute| {
            format!(
                "{}__{}",
                entities[attribute.entity.0].table,
                attribute.declared.name.to_shouty_snake_case()
            )
        };
        let attributes = schema
            .attributes
            .iter()
            .map(|declaration| statics.claim(attribute(declaration)))
            .collect();
        let mut functions = Namespace::of_rules();
        let algorithms = schema
            .algorithm_ids()
            .map(|id| functions.claim(path_of(schema, id).to_snake_case()))
            .collect();
        let snake = |attribute: &crate::ir::Attribute| attribute.declared.name.to_snake_case();
        Self {
            entities,
            types,
            attributes,
            algorithms,
            snake_attributes: schema.attributes.iter().map(snake).collect(),
            members: schema.entities.iter().map(|_| OnceLock::new()).collect(),
            reserved_members: Namespace::reserving(&[KEYWORDS, METHODS]),
            renames: Renames::new(),
        }
    }

    pub fn with_renames(schema: &Schema, renames: Renames) -> Result<Self, Error> {
        let mut names = Self { renames, ..Self::new(schema) };
        if names.renames.is_empty() {
            return Ok(names);
        }
        names.rename_items()?;
        for id in schema.entity_ids() {
            let members = names.members(schema, id).iter().map(|(_, name)| name);
            names.reserved_members.clone().require_free(members, &schema[id].declared)?;
        }
        for id in schema.type_ids() {
            let items = schema.items(&Type::Named(id)).unwrap_or_default();
            let variants = names.variants(id, items);
            Namespace::reserving(&[IN_ENUMS])
                .require_free(variants.iter(), &schema[id].declared)?;
        }
        Ok(names)
    }

    fn rename_items(&mut self) -> Result<(), Error> {
        let mut taken = Namespace::reserving(&[TYPES]);
        let mut renamed = Vec::new();
        for (place, item) in self.entities.iter_mut().chain(&mut self.types).enumerate() {
            match self.renames.get(&Named::Item(place)) {
                Some(rust) => renamed.push((item, rust)),
                None => taken.0.extend([&item.rust, &item.view, &item.subtype].map(String::clone)),
            }
        }
        for (item, rust) in &mut renamed {
            if !taken.0.insert((*rust).clone()) {
                return Err(is_taken(rust, "among the types"));
            }
            item.rust.clone_from(rust);
        }
        for (item, _) in renamed {
            item.view = taken.claim(item.with_suffix("View"));
            if !item.subtype.is_empty() {
                item.subtype = taken.claim(item.with_suffix("Subtype"));
            }
        }
        Ok(())
    }

    pub fn variants(&self, id: TypeId, items: &[Declared]) -> Vec<String> {
        let mut taken = Namespace::reserving(&[IN_ENUMS]);
        let variant = |(place, item): (usize, &Declared)| {
            let usual = taken.claim(item.name.to_upper_camel_case());
            self.renames.get(&Named::Variant(id, place)).cloned().unwrap_or(usual)
        };
        items.iter().enumerate().map(variant).collect()
    }

    pub fn entity(&self, id: EntityId) -> &ItemNames {
        &self.entities[id.0]
    }

    pub fn named_type(&self, id: TypeId) -> &ItemNames {
        &self.types[id.0]
    }

    /// Its static in the tables.
    pub fn attribute(&self, id: AttributeId) -> &str {
        &self.attributes[id.0]
    }

    pub fn algorithm(&self, id: AlgorithmId) -> &str {
        &self.algorithms[id.0]
    }

    /// Each attribute of an entity, with the name of its field and accessor there.
    /// Two that EXPRESS names alike both get their declaring entity in front.
    pub fn members(&self, schema: &Schema, entity: EntityId) -> &[(Member, String)] {
        self.members[entity.0].get_or_init(|| self.name_members(schema, entity))
    }

    fn name_members(&self, schema: &Schema, entity: EntityId) -> Vec<(Member, String)> {
        let members = schema.members(entity);
        let mut taken = HashSet::new();
        let name = |member: &Member| schema[member.effective].declared.name.as_str();
        let mut counts = std::collections::HashMap::new();
        for member in &members {
            *counts.entry(name(member).to_ascii_lowercase()).or_insert(0) += 1;
        }

        let rust_name = |member: &Member| {
            let mut rust = self.snake_attributes[member.effective.0].clone();
            if counts[&name(member).to_ascii_lowercase()] > 1 {
                rust = format!(
                    "{}_{rust}",
                    schema[schema[member.original].entity].declared.name.to_snake_case()
                );
            }
            while self.reserved_members.0.contains(&rust) || !taken.insert(rust.clone()) {
                rust.push('_');
            }
            (*member, self.chosen_name(schema, member.effective).cloned().unwrap_or(rust))
        };
        members.iter().map(rust_name).collect()
    }

    /// The user's name for an attribute holds for the redeclarations that keep its EXPRESS name.
    fn chosen_name(&self, schema: &Schema, id: AttributeId) -> Option<&String> {
        let attribute = &schema[id];
        let is_the_same = |other: &&AttributeId| {
            schema[**other].original == attribute.original
                && schema[**other].declared.name.eq_ignore_ascii_case(&attribute.declared.name)
        };
        let owners =
            schema[attribute.entity].lineage.iter().rev().filter(|_| !self.renames.is_empty());
        let mut declarations =
            owners.flat_map(|&owner| &schema[owner].attributes).filter(is_the_same);
        declarations.find_map(|&declaration| self.renames.get(&Named::Attribute(declaration)))
    }
}

/// Those of the entities and then of the types. They choose in order of their EXPRESS names.
fn item_names(schema: &Schema, statics: &mut Namespace) -> Vec<ItemNames> {
    let entities = schema.entities.iter().map(|entity| &entity.declared.name);
    let names = entities.chain(schema.types.iter().map(|named| &named.declared.name));
    let mut in_order: Vec<(usize, &String)> = names.enumerate().collect();
    in_order.order_by_key(|(_, name)| name.to_ascii_lowercase());

    let mut types = Namespace::reserving(&[TYPES]);
    let mut files = Namespace::reserving(&[DEVICES]);
    let mut items = Vec::new();
    for (index, name) in in_order {
        let rust = types.claim(name.to_upper_camel_case());
        let table = statics.claim(name.to_shouty_snake_case());
        let file = match index < schema.entities.len() {
            true => files.claim(format!("{:.MAX_FILE_STEM$}", name.to_snake_case())),
            false => String::new(),
        };
        items.push((
            index,
            ItemNames { rust, view: String::new(), subtype: String::new(), table, file },
        ));
    }
    for (_, item) in &mut items {
        item.view = types.claim(item.with_suffix("View"));
    }
    for (index, item) in &mut items {
        if schema.entities.get(*index).is_some_and(|entity| !entity.subtypes.is_empty()) {
            item.subtype = types.claim(item.with_suffix("Subtype"));
        }
    }

    items.order_by_key(|(index, _)| *index);
    items.into_iter().map(|(_, item)| item).collect()
}

fn path_of(schema: &Schema, id: AlgorithmId) -> String {
    let name = &schema[id].declared.name;
    schema[id]
        .parent
        .map_or_else(|| name.clone(), |parent| format!("{}_{name}", path_of(schema, parent)))
}

fn is_taken(name: &str, place: &str) -> Error {
    Error::options(format!("nothing can be renamed to `{name}`: it is taken {place}"), None)
}

/// The file that holds what is too small for its own: by first letter, or after a short first word
/// by the next letter too. It depends on the name alone, so nothing moves when the schema grows.
pub fn group_of(name: &str) -> String {
    let snake = name.to_snake_case();
    match snake.split_once('_') {
        Some((prefix, rest)) if prefix.len() <= 3 => format!("{prefix}_{rest:.1}"),
        _ => format!("{snake:.1}"),
    }
}
