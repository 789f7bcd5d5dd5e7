//! What an object's numbers mean, read in the plainest way and with nothing of `express-ifc`.

use express_runtime::{AnyModel, Id, Instance, ValueRef};
use std::collections::BTreeMap;

#[derive(Debug)]
pub struct Amount {
    pub written: f64,
    pub si: f64,
}

/// By a path of names.
pub type Amounts = BTreeMap<String, Amount>;

fn link<'m>(instance: Instance<'m>, attribute: &str) -> Option<Instance<'m>> {
    instance.get(attribute).ok()?.as_instance()
}

fn values<'m>(instance: Instance<'m>, attribute: &str) -> Vec<ValueRef<'m>> {
    match instance.get(attribute) {
        Ok(ValueRef::List(list)) => list.iter().collect(),
        Ok(ValueRef::Unset) | Err(_) => Vec::new(),
        Ok(one) => vec![one],
    }
}

fn links<'m>(instance: Instance<'m>, attribute: &str) -> Vec<Instance<'m>> {
    values(instance, attribute).into_iter().filter_map(ValueRef::as_instance).collect()
}

/// The far side of each relationship in an inverse.
fn through<'m>(instance: Instance<'m>, inverse: &str, side: &str) -> Vec<Instance<'m>> {
    let relations = instance.get_inverse(inverse).into_iter().flatten();
    relations.flat_map(|relation| links(relation, side)).collect()
}

fn word<'m>(instance: Instance<'m>, attribute: &str) -> &'m str {
    let value = instance.get(attribute).unwrap_or(ValueRef::Unset);
    value.as_item().or(value.as_str()).unwrap_or_default()
}

/// The factor and the offset. A unit with no size gets one that no conversion would match.
fn size(unit: Instance<'_>) -> (f64, f64) {
    let real = |holder: Instance<'_>, attribute| holder.get(attribute).unwrap().as_real().unwrap();
    match unit.entity_name() {
        "IfcSIUnit" => {
            let prefixes =
                BTreeMap::from([("", 1.0), ("KILO", 1e3), ("CENTI", 1e-2), ("MILLI", 1e-3)]);
            let prefix: f64 = prefixes[word(unit, "Prefix")];
            match word(unit, "Name") {
                "GRAM" => (prefix / 1e3, 0.0),
                "SQUARE_METRE" => (prefix * prefix, 0.0),
                "DEGREE_CELSIUS" => (prefix, 273.15),
                _ => (prefix, 0.0),
            }
        }
        "IfcConversionBasedUnit" => {
            let factor = link(unit, "ConversionFactor").unwrap();
            (real(factor, "ValueComponent") * size(link(factor, "UnitComponent").unwrap()).0, 0.0)
        }
        "IfcDerivedUnit" => {
            let power =
                |element| size(link(element, "Unit").unwrap()).0.powf(real(element, "Exponent"));
            (links(unit, "Elements").into_iter().map(power).product(), 0.0)
        }
        _ => (7.77, 0.0),
    }
}

struct Reader<'m> {
    /// The innermost first.
    units: Vec<Instance<'m>>,
    amounts: Amounts,
}

impl<'m> Reader<'m> {
    fn enter(&mut self, owner: Instance<'m>) {
        let up = |inner: &Instance<'m>| {
            let outer = [
                through(*inner, "Nests", "RelatingObject"),
                through(*inner, "HasContext", "RelatingContext"),
            ];
            outer.concat().pop()
        };
        let contexts = std::iter::successors(Some(owner), up)
            .chain(owner.model().instances_of("IfcProject").unwrap());
        let assignments = contexts.filter_map(|context| link(context, "UnitsInContext"));
        self.units = assignments.flat_map(|assignment| links(assignment, "Units")).collect();
    }

    /// `measure` is for a value that does not name its type.
    fn add(
        &mut self,
        path: String,
        value: ValueRef<'_>,
        measure: &str,
        unit: Option<Instance<'m>>,
    ) {
        let measure = if let ValueRef::Typed(typed) = value { typed.name() } else { measure };
        let kind = measure.replace("Ifc", "").replace("Measure", "Unit").to_uppercase();
        let unit = unit
            .or_else(|| self.units.iter().copied().find(|unit| word(*unit, "UnitType") == kind));
        let (factor, offset) = unit.map_or((1.0, 0.0), size);
        let written = value.as_real().unwrap();
        self.amounts.insert(path, Amount { written, si: written * factor + offset });
    }

    fn add_all(
        &mut self,
        path: &str,
        holder: Instance<'m>,
        attribute: &str,
        unit: Option<Instance<'m>>,
    ) {
        for (place, value) in values(holder, attribute).into_iter().enumerate() {
            self.add(format!("{path}/{attribute}/{place}"), value, "IfcLengthMeasure", unit);
        }
    }

    fn property(&mut self, outer: &str, property: Instance<'m>) {
        let path = format!("{outer}.{}", word(property, "Name"));
        let enumeration = link(property, "EnumerationReference");
        let unit = link(enumeration.unwrap_or(property), "Unit");
        for attribute in [
            "NominalValue",
            "ListValues",
            "EnumerationValues",
            "LowerBoundValue",
            "UpperBoundValue",
            "LengthValue",
        ] {
            self.add_all(&path, property, attribute, unit);
        }
        self.add_all(&path, property, "DefiningValues", link(property, "DefiningUnit"));
        self.add_all(&path, property, "DefinedValues", link(property, "DefinedUnit"));
        if let Some(enumeration) = enumeration {
            self.add_all(&format!("{path}/listed"), enumeration, "EnumerationValues", unit);
        }
        for part in links(property, "HasProperties") {
            self.property(&path, part);
        }
        let Some(target) = link(property, "PropertyReference") else { return };
        for sample in links(target, "Values") {
            self.add_all(&path, sample, "ListValues", link(target, "Unit"));
        }
        for row in links(target, "Rows") {
            for (cell, column) in values(row, "RowCells").into_iter().zip(links(target, "Columns"))
            {
                self.add(
                    format!("{path}/{}", word(column, "Name")),
                    cell,
                    "",
                    link(column, "Unit"),
                );
            }
        }
    }

    fn sets(&mut self, sets: Vec<Instance<'m>>) {
        for set in sets {
            let name = word(set, "Name");
            self.add_all(name, set, "LiningDepth", None);
            self.add_all(name, set, "CasingDepth", None);
            for part in ["HasProperties", "Quantities", "Properties"]
                .into_iter()
                .flat_map(|list| links(set, list))
            {
                self.property(name, part);
            }
        }
    }

    fn object_type(&mut self, object_type: Instance<'m>) {
        self.enter(object_type);
        self.sets(links(object_type, "HasPropertySets"));
        for material in through(object_type, "HasAssociations", "RelatingMaterial") {
            self.sets(material.get_inverse("HasProperties").unwrap().collect());
        }
        let geometry =
            links(object_type, "RepresentationMaps").into_iter().flat_map(Instance::closure);
        for item in geometry.filter(|item| item.is_a("IfcRevolvedAreaSolid")) {
            self.add("angle".to_owned(), item.get("Angle").unwrap(), "IfcPlaneAngleMeasure", None);
            self.add_all("profile", link(item, "SweptArea").unwrap(), "XDim", None);
        }
    }
}

/// Of a type, or of an occurrence over those of its type.
pub fn amounts(model: &AnyModel, object: Id) -> Amounts {
    let object = model.instance(object).unwrap();
    let mut reader = Reader { units: Vec::new(), amounts: Amounts::new() };
    reader.object_type(through(object, "IsTypedBy", "RelatingType").pop().unwrap_or(object));
    reader.enter(object);
    reader.sets(through(object, "IsDefinedBy", "RelatingPropertyDefinition"));
    assert!(!reader.amounts.is_empty());
    reader.amounts
}
