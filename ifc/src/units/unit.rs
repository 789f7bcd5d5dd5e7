//! A unit in a model, and its name.

use crate::read::Read;
use express_runtime::{Instance, Result};
use std::fmt;

/// An `IfcUnit`. It displays as its name: `MILLIMETRE`, `inch`, `KILOGRAM^1 METRE^-3` or `EUR`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Unit<'m>(pub(crate) Instance<'m>);

impl<'m> Unit<'m> {
    /// The instance that defines it.
    pub fn instance(self) -> Instance<'m> {
        self.0
    }

    /// What it measures, such as `LENGTHUNIT`.
    pub(crate) fn kind(self) -> Result<&'m str> {
        match self.0.item("UnitType")? {
            Some(kind) => Ok(kind),
            None if self.0.is_a("IfcMonetaryUnit") => Ok(super::measures::MONEY),
            None => Err(self.0.fault("it is not a unit with a UnitType")),
        }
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
        |attribute| unit.field(attribute).ok().and_then(|value| value.as_str().or(value.as_item()));
    let Some(name) = word("Name").or_else(|| word("Currency")) else {
        return write!(f, "{unit:?}");
    };
    match (word("Prefix"), name.strip_suffix("METRE")) {
        (Some(prefix), Some(power)) => write!(f, "{power}{prefix}METRE"),
        (prefix, _) => write!(f, "{}{name}", prefix.unwrap_or_default()),
    }
}
