//! Which kind of unit each of IFC's measure types is in.

use crate::read::lineage;
use express_runtime::schema::{NamedType, Type};
use foldhash::HashMap;
use std::sync::LazyLock;

/// An item of `IfcUnitEnum` or `IfcDerivedUnitEnum`, or [`MONEY`].
pub type Kind = &'static str;

pub const ANGLE: Kind = "PLANEANGLEUNIT";
pub const LENGTH: Kind = "LENGTHUNIT";
pub const MONEY: Kind = "MONETARYUNIT";

/// Logarithms. A file's unit for one gives what it is relative to, and no scale.
pub const LEVELS: [Kind; 3] = ["PHUNIT", "SOUNDPOWERLEVELUNIT", "SOUNDPRESSURELEVELUNIT"];
/// In watts or pascals by the schema, but in decibels in IFC2X3 and in many property sets since.
pub const PERHAPS_LEVELS: [Kind; 2] = ["SOUNDPOWERUNIT", "SOUNDPRESSUREUNIT"];

/// `IfcAreaMeasure` is in an `AREAUNIT`, and so on.
const REGULAR: &str = "
    AbsorbedDose Acceleration AmountOfSubstance AngularVelocity Area AreaDensity Curvature
    DoseEquivalent DynamicViscosity ElectricCapacitance ElectricCharge ElectricConductance
    ElectricCurrent ElectricResistance ElectricVoltage Energy Force Frequency HeatFluxDensity
    HeatingValue Illuminance Inductance IntegerCountRate IonConcentration
    IsothermalMoistureCapacity KinematicViscosity Length LinearForce LinearMoment LinearStiffness
    LinearVelocity LuminousFlux LuminousIntensity LuminousIntensityDistribution MagneticFlux
    MagneticFluxDensity Mass MassDensity MassFlowRate MassPerLength ModulusOfElasticity
    ModulusOfLinearSubgradeReaction ModulusOfRotationalSubgradeReaction ModulusOfSubgradeReaction
    MoistureDiffusivity MolecularWeight MomentOfInertia Monetary PH PlanarForce PlaneAngle Power
    Pressure RadioActivity RotationalFrequency RotationalMass RotationalStiffness SectionModulus
    ShearModulus SolidAngle SoundPower SoundPowerLevel SoundPressure SoundPressureLevel
    SpecificHeatCapacity TemperatureGradient TemperatureRateOfChange ThermalAdmittance
    ThermalExpansionCoefficient ThermalResistance ThermalTransmittance ThermodynamicTemperature
    Time Torque VaporPermeability Volume VolumetricFlowRate WarpingConstant WarpingMoment";

const IRREGULAR: [(&str, Kind); 2] = [
    ("IfcSectionalAreaIntegralMeasure", "SECTIONAREAINTEGRALUNIT"),
    ("IfcThermalConductivityMeasure", "THERMALCONDUCTANCEUNIT"),
];

/// No context has a unit for these. A compound angle is always in degrees, minutes and seconds.
const WITHOUT_UNIT: &str = "
    IfcComplexNumber IfcCompoundPlaneAngleMeasure IfcContextDependentMeasure IfcCountMeasure
    IfcDescriptiveMeasure IfcNumericMeasure IfcParameterValue IfcRatioMeasure IfcReal
    IfcSecondInMinute IfcSpecularExponent IfcSpecularRoughness";

static KINDS: LazyLock<HashMap<String, Option<String>>> = LazyLock::new(|| {
    let regular = |stem: &str| (format!("Ifc{stem}Measure"), Some(stem.to_uppercase() + "UNIT"));
    let irregular = IRREGULAR.map(|(measure, kind)| (measure.to_owned(), Some(kind.to_owned())));
    let without = WITHOUT_UNIT.split_whitespace().map(|measure| (measure.to_owned(), None));
    REGULAR.split_whitespace().map(regular).chain(irregular).chain(without).collect()
});

/// The kind of unit that a type is in, if any. An error says that this is not known.
pub fn kind_of(measure: &'static NamedType) -> Result<Option<Kind>, String> {
    match measure.underlying().base() {
        Type::String(_) | Type::Boolean | Type::Logical | Type::Enumeration(_) => Ok(None),
        _ if let Some(kind) = lineage(measure).find_map(|named| KINDS.get(named.name())) => {
            Ok(kind.as_deref())
        }
        base if matches!(base, Type::Real | Type::Number)
            || measure.name().ends_with("Measure") =>
        {
            Err(format!("it is not known what unit an {} is in", measure.name()))
        }
        _ => Ok(None),
    }
}

/// The plain measure type that is in a kind of unit.
pub fn measure_in(kind: &str) -> Option<&'static str> {
    KINDS.iter().find(|(_, known)| known.as_deref() == Some(kind)).map(|(measure, _)| &**measure)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_measure_is_known_and_has_a_kind_of_unit_that_the_schema_lists() {
        for schema in [&ifc2x3::SCHEMA, &ifc4::SCHEMA, &ifc4x3::SCHEMA] {
            let items = |name| match schema.named_type(name).unwrap().underlying() {
                Type::Enumeration(items) => *items,
                other => panic!("{other}"),
            };
            let listed = [items("IfcUnitEnum"), items("IfcDerivedUnitEnum"), &[MONEY]].concat();
            let kinds = schema.types().iter().filter_map(|named| kind_of(named).unwrap());
            assert_eq!(kinds.filter(|kind| !listed.contains(kind)).collect::<Vec<_>>(), [""; 0]);
        }
    }
}
