//! Units: which one a value is in, and how large that is.

use crate::read::{Read, lineage};
use express_runtime::schema::NamedType;
use express_runtime::{Instance, Result};
use foldhash::HashMap;
use std::fmt;

/// Deeper than any real unit is defined.
const MAX_DEPTH: usize = 8;

const PREFIXES: [(&str, i32); 16] = [
    ("EXA", 18),
    ("PETA", 15),
    ("TERA", 12),
    ("GIGA", 9),
    ("MEGA", 6),
    ("KILO", 3),
    ("HECTO", 2),
    ("DECA", 1),
    ("DECI", -1),
    ("CENTI", -2),
    ("MILLI", -3),
    ("MICRO", -6),
    ("NANO", -9),
    ("PICO", -12),
    ("FEMTO", -15),
    ("ATTO", -18),
];

/// An `IfcUnit`. It displays as its name: `MILLIMETRE`, `inch`, `KILOGRAM^1 METRE^-3` or `EUR`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Unit<'m>(pub(crate) Instance<'m>);

/// How large a unit is.
#[derive(Clone, Debug)]
pub(crate) enum Size {
    /// A value in SI units is `value * factor + offset`.
    Si { factor: f64, offset: f64 },
    /// It can be compared only by its name.
    Opaque(String),
}

impl Size {
    pub const ONE: Self = Self::Si { factor: 1.0, offset: 0.0 };

    /// Exporters round the size of a degree, each in its own way.
    pub fn is_same_as(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Si { factor, offset }, Self::Si { factor: theirs, offset: their_offset }) => {
                (factor / theirs - 1.0).abs() < 1e-7 && offset == their_offset
            }
            (Self::Opaque(own), Self::Opaque(theirs)) => own.eq_ignore_ascii_case(theirs),
            _ => false,
        }
    }
}

impl<'m> Unit<'m> {
    /// The instance that defines it.
    pub fn instance(self) -> Instance<'m> {
        self.0
    }

    /// What it measures, such as `LENGTHUNIT`.
    pub(crate) fn kind(self) -> Result<&'m str> {
        match self.0.item("UnitType")? {
            Some(kind) => Ok(kind),
            None if self.0.is_a("IfcMonetaryUnit") => Ok("MONETARYUNIT"),
            None => Err(self.0.fault("it is not a unit with a UnitType")),
        }
    }

    pub(crate) fn size(self) -> Result<Size> {
        self.size_within(MAX_DEPTH)
    }

    fn size_within(self, depth: usize) -> Result<Size> {
        let unit = self.0;
        let deeper =
            depth.checked_sub(1).ok_or_else(|| unit.fault("this unit is defined by itself"))?;
        if unit.is_a("IfcSIUnit") {
            return self.si_size();
        }
        let mut parts = Vec::new();
        let mut product = 1.0;
        if unit.is_a("IfcDerivedUnit") {
            let elements = unit.links("Elements")?;
            if elements.len() > MAX_DEPTH {
                return Ok(Size::Opaque(self.to_string()));
            }
            for element in elements {
                parts.push((element.required_link("Unit")?, element.number_in("Exponent")?));
            }
        } else if let Some(conversion) = unit.link("ConversionFactor")? {
            product = conversion.number_in("ValueComponent")?;
            parts.push((conversion.required_link("UnitComponent")?, 1.0));
        }
        // Writers disagree on which way an offset goes.
        let has_offset = unit.field("ConversionOffset")?.as_real().is_some_and(|own| own != 0.0);
        if parts.is_empty() || has_offset {
            return Ok(Size::Opaque(self.to_string()));
        }
        for (part, exponent) in parts {
            match Self(part).size_within(deeper)? {
                Size::Si { factor, .. } => product *= factor.powf(exponent),
                Size::Opaque(_) => return Ok(Size::Opaque(self.to_string())),
            }
        }
        if !product.is_normal() || product < 0.0 {
            return Err(unit.fault(format!("{product} is no size for a unit")));
        }
        Ok(Size::Si { factor: product, offset: 0.0 })
    }

    fn si_size(self) -> Result<Size> {
        let prefix = self.0.item("Prefix")?.map(|written| {
            let known = PREFIXES.iter().find(|(name, _)| *name == written);
            known
                .map(|(_, power)| *power)
                .ok_or_else(|| self.0.fault(format!("{written} is no prefix")))
        });
        let prefix = prefix.transpose()?.unwrap_or(0);
        let name = self.0.item("Name")?.ok_or_else(|| self.0.fault("it has no Name"))?;
        let power = match name {
            "SQUARE_METRE" => 2 * prefix,
            "CUBIC_METRE" => 3 * prefix,
            "GRAM" => prefix - 3,
            _ => prefix,
        };
        let offset = if name == "DEGREE_CELSIUS" { 273.15 } else { 0.0 };
        Ok(Size::Si { factor: 10f64.powi(power), offset })
    }
}

impl fmt::Display for Unit<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.0.is_a("IfcDerivedUnit") {
            return write_name(self.0, f);
        }
        for (place, element) in self.0.links("Elements").into_iter().flatten().enumerate() {
            f.write_str(if place == 0 { "" } else { " " })?;
            write_name(element.required_link("Unit").unwrap_or(element), f)?;
            write!(f, "^{}", element.number_in("Exponent").unwrap_or(f64::NAN))?;
        }
        Ok(())
    }
}

fn write_name(unit: Instance<'_>, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let word =
        |attribute| unit.field(attribute).ok().and_then(|own| own.as_str().or(own.as_item()));
    let Some(name) = word("Name").or_else(|| word("Currency")) else {
        return write!(f, "{unit:?}");
    };
    match (word("Prefix"), name.strip_suffix("METRE")) {
        (Some(prefix), Some(power)) => write!(f, "{power}{prefix}METRE"),
        (prefix, _) => write!(f, "{}{name}", prefix.unwrap_or_default()),
    }
}

/// The units that hold where a value names none.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct Units<'m>(HashMap<&'m str, Unit<'m>>);

impl<'m> Units<'m> {
    /// Each kind of unit is that of the first context that has one.
    pub fn of(contexts: impl IntoIterator<Item = Instance<'m>>) -> Result<Self> {
        let mut units = HashMap::default();
        for context in contexts {
            let Some(assignment) = context.link("UnitsInContext")? else { continue };
            for unit in assignment.links("Units")?.into_iter().map(Unit) {
                units.entry(unit.kind()?).or_insert(unit);
            }
        }
        Ok(Self(units))
    }

    pub fn of_kind(&self, kind: &str) -> Option<Unit<'m>> {
        self.0.get(kind).copied()
    }

    pub fn for_measure(&self, measure: &'static NamedType) -> Option<Unit<'m>> {
        self.of_kind(&kind_of(measure)?)
    }
}

/// The kind of unit that a type is measured in, if any.
pub(crate) fn kind_of(measure: &'static NamedType) -> Option<String> {
    let name = lineage(measure).last()?.name().strip_prefix("Ifc")?.strip_suffix("Measure")?;
    let kind = match name {
        "CompoundPlaneAngle" | "ContextDependent" | "Count" | "Descriptive" | "Numeric"
        | "Ratio" => {
            return None;
        }
        "SectionalAreaIntegral" => "SectionAreaIntegral",
        "ThermalConductivity" => "ThermalConductance",
        name => name,
    };
    Some(kind.to_ascii_uppercase() + "UNIT")
}

#[cfg(test)]
mod tests {
    use super::kind_of;
    use express_runtime::schema::Type;

    #[test]
    fn every_measure_has_a_kind_of_unit_that_the_schema_lists() {
        for schema in [&ifc2x3::SCHEMA, &ifc4::SCHEMA, &ifc4x3::SCHEMA] {
            let items = |name| match schema.named_type(name).unwrap().underlying() {
                Type::Enumeration(items) => *items,
                other => panic!("{other}"),
            };
            let listed =
                [items("IfcUnitEnum"), items("IfcDerivedUnitEnum"), &["MONETARYUNIT"]].concat();
            let kinds = schema.types().iter().filter_map(|own| kind_of(own));
            assert_eq!(
                kinds.filter(|kind| !listed.contains(&kind.as_str())).collect::<Vec<_>>(),
                [""; 0]
            );
        }
    }
}
