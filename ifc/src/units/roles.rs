//! Reads `places.txt`, which says what decides the unit of each attribute.

use express_runtime::schema::EntityType;
use foldhash::HashMap;
use std::sync::LazyLock;

/// The file says what each means.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Beside(&'static str),
    Chosen,
    Listed,
    Offered,
    Cell,
    Sample,
    Difference,
    Point,
    Length,
    Along(&'static str),
    SurfaceU,
    SurfaceV,
    Entangled,
    Pure,
    Measure,
}

/// By attribute, and then by entity.
static ROLES: LazyLock<HashMap<&str, HashMap<String, Role>>> = LazyLock::new(|| {
    let mut roles: HashMap<_, HashMap<_, _>> = HashMap::default();
    let mut role = Role::Pure;
    for line in include_str!("places.txt").lines().filter(|line| !line.starts_with('#')) {
        if line.starts_with('[') {
            role = Role::named(line.trim_matches(['[', ']']));
        } else if let Some((entity, attributes)) = line.split_once(' ') {
            for attribute in attributes.split(' ') {
                roles.entry(attribute).or_default().insert(format!("Ifc{entity}"), role);
            }
        }
    }
    roles
});

impl Role {
    /// `entities` are all that an instance is of.
    pub fn of(entities: &[&'static EntityType], attribute: &str) -> Option<Self> {
        let by_entity = ROLES.get(attribute)?;
        entities.iter().rev().find_map(|entity| by_entity.get(entity.name())).copied()
    }

    fn named(heading: &'static str) -> Self {
        match heading.split_once(' ').unwrap_or((heading, "")) {
            ("beside", unit) => Self::Beside(unit),
            ("chosen", _) => Self::Chosen,
            ("listed", _) => Self::Listed,
            ("offered", _) => Self::Offered,
            ("cell", _) => Self::Cell,
            ("sample", _) => Self::Sample,
            ("difference", _) => Self::Difference,
            ("point", _) => Self::Point,
            ("length", _) => Self::Length,
            ("along", curve) => Self::Along(curve),
            ("surface", "U") => Self::SurfaceU,
            ("surface", "V") => Self::SurfaceV,
            ("entangled", _) => Self::Entangled,
            ("pure" | "unit", _) => Self::Pure,
            ("measure", _) => Self::Measure,
            _ => unreachable!("the file is compiled in, and tested"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::units::measures::kind_of;
    use express_runtime::schema::Type;

    /// Whether it can hold a real or a unit, and whether it can hold a measure that has a unit.
    fn holds(ty: &Type) -> (bool, bool) {
        match ty {
            Type::Real | Type::Number => (true, false),
            Type::Entity(entity) => {
                (entity.name().ends_with("Unit") || entity.name() == "IfcUnitAssignment", false)
            }
            Type::Aggregate(aggregate) => holds(&aggregate.element),
            Type::Named(named) if kind_of(named).unwrap().is_some() => (true, true),
            Type::Named(named) => holds(named.underlying()),
            Type::Select(choices) => choices
                .iter()
                .map(holds)
                .fold((false, false), |all, one| (all.0 | one.0, all.1 | one.1)),
            _ => (false, false),
        }
    }

    #[test]
    fn every_attribute_that_can_hold_a_measure_or_a_unit_is_accounted_for() {
        let schemas = [&ifc2x3::SCHEMA, &ifc4::SCHEMA, &ifc4x3::SCHEMA];
        let entities = schemas.iter().flat_map(|schema| schema.entities());
        let attributes = entities.flat_map(|entity| entity.own_attributes());
        let mut faults = Vec::new();
        for attribute in
            attributes.filter(|attribute| attribute.is_in_file() && !attribute.is_derived())
        {
            let (needs_a_role, has_a_unit) = holds(attribute.ty());
            let role = Role::of(&[attribute.entity()], attribute.name());
            if needs_a_role && role.is_none() || has_a_unit && role == Some(Role::Pure) {
                faults.push(format!("{}.{}", attribute.entity().name(), attribute.name()));
            }
        }
        assert_eq!(faults, [""; 0]);
    }
}
