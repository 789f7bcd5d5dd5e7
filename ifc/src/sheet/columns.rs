//! The columns of a wide table: one for each `Set.Property`, or one for each of its units that
//! cannot be converted to another.

use super::cell::has_a_number;
use crate::properties::reader::Property;
use crate::units::assignment::{Stated, Units};
use crate::units::convert::Converter;
use crate::units::size::Conversion;
use crate::units::unit::Unit;
use express_runtime::Instance;
use foldhash::HashMap;

/// What a column's numbers are in.
#[derive(Clone)]
pub struct ColumnUnit {
    pub kind: String,
    pub stated: Stated,
}

impl ColumnUnit {
    pub fn of(unit: Unit<'_>) -> Self {
        Self { kind: unit.kind().unwrap_or_default().to_owned(), stated: Stated::of(unit) }
    }

    /// `None` if the two are the same.
    pub fn conversion_to(&self, other: &Self) -> Result<Option<Conversion>, String> {
        let refusal =
            || format!("{} cannot be converted to {}", self.stated.name, other.stated.name);
        if self.stated.id.is_some() && self.stated.id == other.stated.id {
            return Ok(None);
        } else if self.kind != other.kind {
            return Err(refusal());
        }
        let [from, to] = [self, other].map(|unit| {
            let mut units = Units::default();
            units.insert(&unit.kind, unit.stated.clone());
            units
        });
        Converter { from: &from, to: &to, names: [""; 2] }
            .conversion(&self.kind)
            .map_err(|_| refusal())
    }
}

/// A predefined set that has no name goes by its entity's.
pub fn set_label<'m>(property: &Property<'m>) -> &'m str {
    property.set.unwrap_or_else(|| property.set_instance.entity_name())
}

pub fn is_an_attribute(property: &Property<'_>) -> bool {
    property.instance == property.set_instance
}

pub fn key(set: &str, ordinal: usize, name: &str) -> String {
    if ordinal == 1 { format!("{set}.{name}") } else { format!("{set} ({ordinal}).{name}") }
}

/// Numbers the predefined sets of one label, on an object or on its type.
#[derive(Default)]
pub struct Ordinals<'m> {
    of_set: HashMap<Instance<'m>, usize>,
    counts: HashMap<(&'m str, bool), usize>,
}

impl<'m> Ordinals<'m> {
    pub fn of(&mut self, property: &Property<'m>) -> usize {
        *self.of_set.entry(property.set_instance).or_insert_with(|| {
            let count =
                self.counts.entry((set_label(property), property.is_inherited)).or_default();
            *count += 1;
            *count
        })
    }
}

/// A different one for each of an object's values: a second of one name is `Set (2).Name`.
pub fn keys(properties: &[Property<'_>]) -> Vec<String> {
    let mut ordinals = Ordinals::default();
    let mut last_ordinal: HashMap<String, usize> = HashMap::default();
    last_ordinal.reserve(properties.len());
    let key_of = |property| {
        let ordinal = if is_an_attribute(property) { ordinals.of(property) } else { 1 };
        let first = key(set_label(property), ordinal, &property.name);
        let Some(mut ordinal) = last_ordinal.get(&first).copied() else {
            last_ordinal.insert(first.clone(), ordinal);
            return first;
        };
        loop {
            ordinal += 1;
            let later = key(set_label(property), ordinal, &property.name);
            if !last_ordinal.contains_key(&later) {
                last_ordinal.extend([(first, ordinal), (later.clone(), ordinal)]);
                return later;
            }
        }
    };
    properties.iter().map(key_of).collect()
}

/// What the objects of a model have under one key.
pub struct Survey<'m> {
    /// The first that has a measure, or else the first.
    pub example: Property<'m>,
    /// Those of its numbers, as they are met.
    pub units: Vec<Option<Unit<'m>>>,
}

#[derive(Default)]
pub struct Surveys<'m>(pub HashMap<String, Survey<'m>>);

impl<'m> Surveys<'m> {
    pub fn add_all(&mut self, properties: Vec<Property<'m>>) {
        for (key, example) in keys(&properties).into_iter().zip(properties) {
            let units = Vec::from_iter(has_a_number(&example.value).then_some(example.unit));
            self.add(key, Survey { example, units });
        }
    }

    pub fn add(&mut self, key: String, later: Survey<'m>) {
        let Some(survey) = self.0.get_mut(&key) else { return drop(self.0.insert(key, later)) };
        if survey.example.measure.is_none() && later.example.measure.is_some() {
            survey.example = later.example;
        }
        for unit in later.units {
            if survey.units.last() != Some(&unit) && survey.units.first() != Some(&unit) {
                survey.units.push(unit);
            }
        }
    }
}

pub struct Column {
    pub heading: String,
    pub unit: Option<ColumnUnit>,
}

/// The columns of one key.
pub struct Placement<'m> {
    pub columns: Vec<Column>,
    /// The column of the numbers in each unit, and how they get there.
    by_unit: HashMap<Option<Instance<'m>>, (usize, Option<Conversion>)>,
}

impl<'m> Placement<'m> {
    /// Where units differ, the project's is preferred.
    pub fn new(key: &str, survey: &Survey<'m>, main: &Units) -> Self {
        let mut placement = Self { columns: Vec::new(), by_unit: HashMap::default() };
        let is_main = |unit: &&Option<Unit<'m>>| {
            unit.is_some_and(|unit| {
                let in_project = main.find(unit.kind().unwrap_or_default()).ok().flatten();
                in_project.is_some_and(|stated| {
                    stated.id.is_some_and(|id| id.number() == unit.instance().number())
                })
            })
        };
        for unit in survey.units.iter().filter(is_main).chain(&survey.units) {
            if !placement.by_unit.contains_key(&unit.map(Unit::instance)) {
                let place = placement.place(key, unit.map(ColumnUnit::of));
                placement.by_unit.insert(unit.map(Unit::instance), place);
            }
        }
        if placement.columns.is_empty() {
            placement.place(key, survey.example.unit.map(ColumnUnit::of));
        }
        placement
    }

    fn place(&mut self, key: &str, unit: Option<ColumnUnit>) -> (usize, Option<Conversion>) {
        let conversion = |column: &Column| match (&unit, &column.unit) {
            (Some(from), Some(to)) => from.conversion_to(to).ok(),
            (from, to) => (from.is_none() && to.is_none()).then_some(None),
        };
        let mut columns = self.columns.iter().enumerate();
        if let Some(found) = columns.find_map(|(place, column)| Some((place, conversion(column)?)))
        {
            return found;
        }
        let mut heading = key.to_owned();
        if let Some(ColumnUnit { stated, .. }) = &unit {
            heading = format!("{key} [{}]", stated.name);
            if let Some(id) =
                stated.id.filter(|_| self.columns.iter().any(|column| column.heading == heading))
            {
                heading = format!("{key} [{} #{}]", stated.name, id.number());
            }
        }
        self.columns.push(Column { heading, unit });
        (self.columns.len() - 1, None)
    }

    /// A value's column among these, and how its numbers get there.
    pub fn of(&self, property: &Property<'m>) -> (usize, Option<Conversion>) {
        let unit = property.unit.filter(|_| has_a_number(&property.value));
        self.by_unit.get(&unit.map(Unit::instance)).copied().unwrap_or((0, None))
    }
}
