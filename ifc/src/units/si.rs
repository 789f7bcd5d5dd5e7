//! The SI units that IFC names, and their prefixes.

use super::size::Size;
use express_runtime::{Draft, Value};

/// The powers of length, mass, time, current, temperature, amount and luminous intensity.
pub type Dimensions = [i64; 7];

pub const PREFIXES: [(&str, i32); 16] = [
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

/// Each one's name, kind and dimensions. The first of a kind is the one that SI builds on.
pub const UNITS: [(&str, &str, Dimensions); 30] = [
    ("AMPERE", "ELECTRICCURRENTUNIT", [0, 0, 0, 1, 0, 0, 0]),
    ("BECQUEREL", "RADIOACTIVITYUNIT", [0, 0, -1, 0, 0, 0, 0]),
    ("CANDELA", "LUMINOUSINTENSITYUNIT", [0, 0, 0, 0, 0, 0, 1]),
    ("COULOMB", "ELECTRICCHARGEUNIT", [0, 0, 1, 1, 0, 0, 0]),
    ("CUBIC_METRE", "VOLUMEUNIT", [3, 0, 0, 0, 0, 0, 0]),
    ("FARAD", "ELECTRICCAPACITANCEUNIT", [-2, -1, 4, 2, 0, 0, 0]),
    ("GRAM", "MASSUNIT", [0, 1, 0, 0, 0, 0, 0]),
    ("GRAY", "ABSORBEDDOSEUNIT", [2, 0, -2, 0, 0, 0, 0]),
    ("HENRY", "INDUCTANCEUNIT", [2, 1, -2, -2, 0, 0, 0]),
    ("HERTZ", "FREQUENCYUNIT", [0, 0, -1, 0, 0, 0, 0]),
    ("JOULE", "ENERGYUNIT", [2, 1, -2, 0, 0, 0, 0]),
    ("KELVIN", "THERMODYNAMICTEMPERATUREUNIT", [0, 0, 0, 0, 1, 0, 0]),
    ("DEGREE_CELSIUS", "THERMODYNAMICTEMPERATUREUNIT", [0, 0, 0, 0, 1, 0, 0]),
    ("LUMEN", "LUMINOUSFLUXUNIT", [0, 0, 0, 0, 0, 0, 1]),
    ("LUX", "ILLUMINANCEUNIT", [-2, 0, 0, 0, 0, 0, 1]),
    ("METRE", "LENGTHUNIT", [1, 0, 0, 0, 0, 0, 0]),
    ("MOLE", "AMOUNTOFSUBSTANCEUNIT", [0, 0, 0, 0, 0, 1, 0]),
    ("NEWTON", "FORCEUNIT", [1, 1, -2, 0, 0, 0, 0]),
    ("OHM", "ELECTRICRESISTANCEUNIT", [2, 1, -3, -2, 0, 0, 0]),
    ("PASCAL", "PRESSUREUNIT", [-1, 1, -2, 0, 0, 0, 0]),
    ("RADIAN", "PLANEANGLEUNIT", [0, 0, 0, 0, 0, 0, 0]),
    ("SECOND", "TIMEUNIT", [0, 0, 1, 0, 0, 0, 0]),
    ("SIEMENS", "ELECTRICCONDUCTANCEUNIT", [-2, -1, 3, 2, 0, 0, 0]),
    ("SIEVERT", "DOSEEQUIVALENTUNIT", [2, 0, -2, 0, 0, 0, 0]),
    ("SQUARE_METRE", "AREAUNIT", [2, 0, 0, 0, 0, 0, 0]),
    ("STERADIAN", "SOLIDANGLEUNIT", [0, 0, 0, 0, 0, 0, 0]),
    ("TESLA", "MAGNETICFLUXDENSITYUNIT", [0, 1, -2, -1, 0, 0, 0]),
    ("VOLT", "ELECTRICVOLTAGEUNIT", [2, 1, -3, -1, 0, 0, 0]),
    ("WATT", "POWERUNIT", [2, 1, -3, 0, 0, 0, 0]),
    ("WEBER", "MAGNETICFLUXUNIT", [2, 1, -2, -1, 0, 0, 0]),
];

/// `None` if there is no such prefix or name.
pub fn size(prefix: Option<&str>, name: &str) -> Option<Size> {
    let &(_, _, dimensions) = UNITS.iter().find(|(known, ..)| *known == name)?;
    let prefix = match prefix {
        Some(prefix) => PREFIXES.iter().find(|(known, _)| *known == prefix)?.1,
        None => 0,
    };
    let power = match name {
        "SQUARE_METRE" => 2 * prefix,
        "CUBIC_METRE" => 3 * prefix,
        "GRAM" => prefix - 3,
        _ => prefix,
    };
    let offset = if name == "DEGREE_CELSIUS" { 273.15 } else { 0.0 };
    Some(Size::Si { factor: 10f64.powi(power), offset, dimensions: Some(dimensions) })
}

/// The unit of this kind whose size is 1, unless it is a derived one.
pub fn coherent(kind: &str) -> Option<Draft> {
    let &(name, ..) = UNITS.iter().find(|(_, known, _)| *known == kind)?;
    let unit = Draft::new().entity("IfcSIUnit").set("UnitType", Value::item(kind));
    let prefix = (name == "GRAM").then(|| Value::item("KILO"));
    Some(unit.set("Prefix", prefix).set("Name", Value::item(name)))
}
