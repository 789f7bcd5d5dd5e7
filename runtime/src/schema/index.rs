//! What is worked out from the tables on first use.

use super::{Body, EntityType, Form, NamedType, Schema, Shape, Type};
use foldhash::{HashMap, HashSet};
use std::sync::{Arc, OnceLock, PoisonError, RwLock};

const MOST_ITEMS_TO_SCAN: usize = 128;

pub(crate) struct Index {
    pub names: Names,
    pub bodies: HashMap<&'static str, Vec<&'static Body>>,
    simple_shapes: Vec<OnceLock<Arc<Shape>>>,
    selects: Vec<OnceLock<Selectable>>,
    /// The items of each enumeration that is too long to scan, by the address of its list.
    long_enumerations: HashMap<usize, HashSet<&'static str>>,
    pub(super) fingerprint: OnceLock<u64>,
    /// The combinations that rules and drafts have made, by the indexes of their entities.
    combinations: RwLock<HashMap<Vec<u16>, &'static Arc<Shape>>>,
}

/// Finds entities and types by their keyword in a file.
#[derive(Default)]
pub(crate) struct Names {
    entities: HashMap<Box<[u8]>, u16>,
    types: HashMap<Box<[u8]>, u16>,
}

/// What a SELECT admits, with nested selects flattened. Both are indexed as the schema's lists are.
pub(crate) struct Selectable {
    entities: Vec<bool>,
    types: Vec<bool>,
    has_entities: bool,
    has_renamed_select: bool,
}

impl Index {
    pub fn new(schema: &Schema) -> Self {
        let keyword = |name: &str| name.to_ascii_uppercase().into_bytes().into_boxed_slice();
        let names = Names {
            entities: schema
                .entities
                .iter()
                .map(|entity| (keyword(entity.name()), entity.index))
                .collect(),
            types: schema.types.iter().map(|named| (keyword(named.name()), named.index)).collect(),
        };
        let mut bodies: HashMap<_, Vec<_>> = HashMap::default();
        for body in schema.bodies.iter().copied().flatten() {
            bodies.entry(body.name).or_default().push(body);
        }
        let long = schema.types.iter().filter_map(|named| match *named.underlying() {
            Type::Enumeration(items) if items.len() > MOST_ITEMS_TO_SCAN => {
                Some((items.as_ptr().addr(), items.iter().copied().collect()))
            }
            _ => None,
        });
        Self {
            long_enumerations: long.collect(),
            fingerprint: OnceLock::new(),
            names,
            bodies,
            combinations: RwLock::default(),
            simple_shapes: schema.entities.iter().map(|_| OnceLock::new()).collect(),
            selects: schema.types.iter().map(|_| OnceLock::new()).collect(),
        }
    }
}

impl Names {
    #[inline]
    pub fn entity(&self, name: &[u8]) -> Option<u16> {
        find(&self.entities, name)
    }

    #[inline]
    pub fn entity_as_written(&self, name: &[u8]) -> Option<u16> {
        self.entities.get(name).copied()
    }

    #[inline]
    pub fn named_type(&self, name: &[u8]) -> Option<u16> {
        find(&self.types, name)
    }

    #[inline]
    pub fn type_as_written(&self, name: &[u8]) -> Option<u16> {
        self.types.get(name).copied()
    }

    pub fn entity_count(&self) -> u32 {
        self.entities.len() as u32
    }
}

#[inline]
fn find(names: &HashMap<Box<[u8]>, u16>, name: &[u8]) -> Option<u16> {
    let mut on_the_stack = [0; 64];
    let Some(upper) = on_the_stack.get_mut(..name.len()) else {
        return names.get(name.to_ascii_uppercase().as_slice()).copied();
    };
    upper.copy_from_slice(name);
    upper.make_ascii_uppercase();
    names.get(&*upper).copied()
}

impl Selectable {
    pub fn has_entities(&self) -> bool {
        self.has_entities
    }

    #[inline]
    pub fn has_renamed_select(&self) -> bool {
        self.has_renamed_select
    }

    /// The choices that are not entities.
    pub fn named_types(&self, schema: &Schema) -> impl Iterator<Item = &'static NamedType> {
        schema.types.iter().copied().filter(|named| self.lists(named) && !named.is_select())
    }

    #[inline]
    pub fn admits_shape(&self, shape: &Shape) -> bool {
        shape.entities.iter().any(|entity| self.lists_entity(entity))
    }

    #[inline]
    pub fn lists_entity(&self, entity: &EntityType) -> bool {
        self.entities[usize::from(entity.index)]
    }

    /// A type that is defined over a member is read as that member.
    #[inline]
    pub fn type_choice<'t>(&self, named: &'t NamedType) -> Option<&'t NamedType> {
        named.chain().find(|named| self.lists(named))
    }

    #[inline]
    pub fn admits_type(&self, named: &NamedType) -> bool {
        self.type_choice(named).is_some()
    }

    #[inline]
    pub fn lists(&self, named: &NamedType) -> bool {
        self.types[usize::from(named.index)]
    }
}

impl Schema {
    #[inline]
    pub(crate) fn simple_shape(&self, entity: &'static EntityType) -> &Arc<Shape> {
        let shape = &self.index().simple_shapes[usize::from(entity.index)];
        shape.get_or_init(|| Arc::new(Shape::new(self, Form::Simple(entity))))
    }

    /// The shape of a new instance of all these entities.
    pub(crate) fn shape_of(&'static self, entities: &[&'static EntityType]) -> &'static Arc<Shape> {
        let key: Vec<u16> = entities.iter().map(|entity| entity.index).collect();
        let combinations = &self.index().combinations;
        if let Some(shape) = combinations.read().unwrap_or_else(PoisonError::into_inner).get(&key) {
            return shape;
        }
        let make = || match Shape::form_for(entities) {
            Form::Simple(entity) => self.simple_shape(entity),
            // It lasts as long as the schema does, which is for good.
            form => Box::leak(Box::new(Arc::new(Shape::new(self, form)))),
        };
        combinations.write().unwrap_or_else(PoisonError::into_inner).entry(key).or_insert_with(make)
    }

    #[inline]
    pub(crate) fn selectable(&self, select: &NamedType) -> &Selectable {
        self.index().selects[usize::from(select.index)].get_or_init(|| {
            let mut found = Selectable {
                entities: vec![false; self.entities.len()],
                types: vec![false; self.types.len()],
                has_entities: false,
                has_renamed_select: false,
            };
            let mut pending = vec![select.underlying()];
            while let Some(ty) = pending.pop() {
                match ty {
                    Type::Entity(entity) => found.entities[usize::from(entity.index)] = true,
                    Type::Select(members) => pending.extend(*members),
                    Type::Named(named) if !found.lists(named) => {
                        found.types[usize::from(named.index)] = true;
                        if named.is_select() {
                            pending.push(named.underlying());
                        }
                    }
                    _ => {}
                }
            }
            let is_inside = |named: &&&NamedType| {
                found.lists(named) && !select.chain().any(|above| above == **named)
            };
            found.has_renamed_select =
                self.types.iter().filter(is_inside).any(|named| named.renames_a_select());
            found.has_entities = found.entities.contains(&true);
            found
        })
    }

    /// The item among `items`, which are those of one of this schema's enumerations.
    #[inline]
    pub(crate) fn item(&self, items: &'static [&'static str], name: &str) -> Option<&'static str> {
        if items.len() > MOST_ITEMS_TO_SCAN
            && let Some(set) = self.index().long_enumerations.get(&items.as_ptr().addr())
        {
            return set.get(name).copied();
        }
        items.iter().copied().find(|item| *item == name)
    }

    /// Whether a value of this type can be a reference to an instance of this shape.
    pub(crate) fn admits(&self, ty: &Type, shape: &Shape) -> bool {
        match ty.base() {
            Type::Entity(entity) => shape.is_a(entity),
            Type::Generic | Type::GenericEntity => true,
            _ => ty.select().is_some_and(|select| self.selectable(select).admits_shape(shape)),
        }
    }

    pub(crate) fn owns(&self, entity: &EntityType) -> bool {
        self.entities.get(usize::from(entity.index)).is_some_and(|listed| *listed == entity)
    }
}
