//! How large a unit is, and how a number goes from one to another.

use super::si::{self, Dimensions};
use super::unit::Unit;
use crate::read::Read;
use express_runtime::Result;
use std::f64::consts::PI;

/// Deeper than any real unit is defined, and more elements than any has.
const MAX_DEPTH: usize = 8;

pub const DEGREE: f64 = PI / 180.0;
const GON: f64 = PI / 200.0;

#[derive(Clone, Debug)]
pub enum Size {
    /// A value in SI units is `value * factor + offset`.
    Si { factor: f64, offset: f64, dimensions: Option<Dimensions> },
    /// It can be compared only by what its file says of it.
    Opaque(String),
}

/// `value * factor + offset`
#[derive(Clone, Copy)]
pub struct Conversion {
    pub factor: f64,
    pub offset: f64,
}

impl Conversion {
    /// To 15 digits, so that 900 mm is 0.9 m and not its neighbour.
    pub fn apply(self, value: f64) -> f64 {
        let exact = value * self.factor + self.offset;
        format!("{exact:.14e}").parse().unwrap_or(exact)
    }
}

impl Size {
    /// That of a value for which no unit is stated.
    pub const ASSUMED: Self = Self::Si { factor: 1.0, offset: 0.0, dimensions: None };

    /// Some exporters write a factor in single precision.
    pub fn is_same_as(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Opaque(ours), Self::Opaque(theirs)) => ours.eq_ignore_ascii_case(theirs),
            _ => self
                .conversion_to(other)
                .is_some_and(|by| (by.factor - 1.0).abs() < 1e-7 && by.offset == 0.0),
        }
    }

    /// `None` unless both have a size in SI, and measure the same thing.
    pub fn conversion_to(&self, other: &Self) -> Option<Conversion> {
        let (
            Self::Si { factor, offset, dimensions },
            Self::Si { factor: to_factor, offset: to_offset, dimensions: to_dimensions },
        ) = (self, other)
        else {
            return None;
        };
        dimensions.zip(*to_dimensions).is_none_or(|(from, to)| from == to).then(|| Conversion {
            factor: factor / to_factor,
            offset: (offset - to_offset) / to_factor,
        })
    }
}

impl Unit<'_> {
    pub(crate) fn size(self) -> Result<Size> {
        self.size_within(MAX_DEPTH)
    }

    fn size_within(self, depth: usize) -> Result<Size> {
        let unit = self.0;
        let deeper =
            depth.checked_sub(1).ok_or_else(|| unit.fault("this unit is defined by itself"))?;
        let size = if unit.is_a("IfcSIUnit") {
            let name = unit.item("Name")?.unwrap_or_default();
            si::size(unit.item("Prefix")?, name)
                .ok_or_else(|| unit.fault(format!("{self} is no SI unit")))?
        } else if unit.is_a("IfcDerivedUnit") {
            self.derived_size(deeper)?
        } else if unit.is_a("IfcConversionBasedUnit") {
            self.converted_size(deeper)?
        } else {
            Size::Opaque(self.to_string())
        };
        match size {
            Size::Si { factor, .. } if !factor.is_normal() || factor < 0.0 => {
                Err(unit.fault(format!("{factor} is no size for a unit")))
            }
            size => Ok(size),
        }
    }

    /// A temperature in a product is a difference, so it has no offset.
    fn derived_size(self, depth: usize) -> Result<Size> {
        let elements = self.0.links("Elements")?;
        if elements.is_empty() || elements.len() > MAX_DEPTH {
            return Err(self.0.fault(format!("a derived unit has from 1 to {MAX_DEPTH} elements")));
        }
        let mut parts = Vec::new();
        for element in elements {
            let part = element.required_link("Unit")?;
            if !part.is_a("IfcNamedUnit") {
                return Err(element.fault(format!("{part:?} is no named unit")));
            }
            parts.push((Unit(part).size_within(depth)?, element.number_in("Exponent")?));
        }

        let mut product = 1.0;
        let mut total: Dimensions = [0; 7];
        for (size, exponent) in &parts {
            let Size::Si { factor, dimensions, .. } = size else {
                return Ok(Size::Opaque(format!("{parts:?}")));
            };
            product *= libm::pow(*factor, *exponent);
            for (sum, power) in total.iter_mut().zip(dimensions.unwrap_or_default()) {
                *sum = sum.wrapping_add(power.wrapping_mul(*exponent as i64));
            }
        }
        Ok(Size::Si { factor: product, offset: 0.0, dimensions: Some(total) })
    }

    fn converted_size(self, depth: usize) -> Result<Size> {
        let conversion = self.0.required_link("ConversionFactor")?;
        let multiple = conversion.number_in("ValueComponent")?;
        let base = Unit(conversion.required_link("UnitComponent")?).size_within(depth)?;
        let own_offset = self.0.field("ConversionOffset")?.as_real().unwrap_or(0.0);
        let opaque =
            || Size::Opaque(format!("{self} = {multiple:.6e} {base:?} + {own_offset:.6e}"));
        let Size::Si { factor, offset, dimensions } = base else { return Ok(opaque()) };

        // Writers disagree on which way an offset goes, and some leave it out.
        let name = self.to_string().to_lowercase();
        let kind = self.kind()?;
        let has_a_zero_of_its_own = match (offset != 0.0, kind) {
            _ if own_offset != 0.0 => true,
            (true, _) => multiple != 1.0,
            (false, "THERMODYNAMICTEMPERATUREUNIT") => {
                !name.contains("kelvin") && !name.contains("rankine")
            }
            (false, _) => false,
        };
        if has_a_zero_of_its_own {
            return Ok(opaque());
        }
        let factor = multiple * factor;
        let factor = if kind == super::measures::ANGLE { unrounded_angle(factor) } else { factor };
        Ok(Size::Si { factor, offset, dimensions })
    }
}

/// Exporters round the size of a degree, each in its own way, and down to three digits.
fn unrounded_angle(radians: f64) -> f64 {
    [DEGREE, GON].into_iter().find(|exact| (radians / exact - 1.0).abs() < 4e-3).unwrap_or(radians)
}
