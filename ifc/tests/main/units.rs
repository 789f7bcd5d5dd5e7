//! What is converted, what keeps its unit, and what is refused.

use crate::{assert_has, assert_valid, id, open, text, values};
use express_ifc::{ImportOptions, Properties, import_with};
use express_runtime::{AnyModel, Result};

pub const METRE: &str = "IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.)";
pub const MILLIMETRE: &str = "IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.)";
const KELVIN: &str = "IFCSIUNIT(*,.THERMODYNAMICTEMPERATUREUNIT.,$,.KELVIN.)";
const CELSIUS: &str = "IFCSIUNIT(*,.THERMODYNAMICTEMPERATUREUNIT.,$,.DEGREE_CELSIUS.)";

/// Its one unit is #3, which may go on to define #4 to #9.
pub fn project(unit: &str, rest: &str) -> AnyModel {
    open(
        "IFC4",
        &format!(
            "#1=IFCPROJECT(@1,$,'P',$,$,$,$,$,#2);#2=IFCUNITASSIGNMENT((#3));#3={unit};{rest}"
        ),
    )
}

fn multiple(kind: &str, name: &str, factor: &str, base: &str) -> String {
    let temperature = u8::from(kind.starts_with("THERMO"));
    format!(
        "IFCCONVERSIONBASEDUNIT(#4,.{kind}.,'{name}',#5);#4=IFCDIMENSIONALEXPONENTS(0,0,0,0,{temperature},0,0);
         #5=IFCMEASUREWITHUNIT(IFCREAL({factor}),#6);#6={base}"
    )
}

fn degree(factor: &str) -> String {
    multiple("PLANEANGLEUNIT", "DEGREE", factor, "IFCSIUNIT(*,.PLANEANGLEUNIT.,$,.RADIAN.)")
}

fn rate(kind: &str, unit: &str) -> String {
    format!(
        "IFCDERIVEDUNIT((#4,#5),.{kind}.,$);#4=IFCDERIVEDUNITELEMENT(#6,1);#5=IFCDERIVEDUNITELEMENT(#7,-1);
         #6={unit};#7=IFCSIUNIT(*,.TIMEUNIT.,$,.SECOND.)"
    )
}

fn type_with(value: &str) -> String {
    format!(
        "#10=IFCWALLTYPE(@10,$,'T',$,$,(#11),$,$,$,.SHEAR.);#11=IFCPROPERTYSET(@11,$,'S',$,(#12));
         #12=IFCPROPERTYSINGLEVALUE('X',$,{value},$);"
    )
}

fn imported_with(library: &AnyModel, to: &str, options: &ImportOptions) -> Result<String> {
    let mut model = project(to, "");
    let before = text(&model);
    let report = import_with(&mut model, library, [id(library, 10)], options)
        .inspect_err(|_| assert_eq!(text(&model), before))?;
    assert_valid(&model);
    Ok(values(&model, report.imported[0].id).concat())
}

fn imported(value: &str, from: &str, to: &str) -> Result<String> {
    imported_with(&project(from, &type_with(value)), to, &ImportOptions::new())
}

#[test]
fn a_degree_is_one_unit_however_it_is_rounded() {
    for factor in ["1.745E-2", "0.0174533", "0.0175"] {
        let angle = imported(
            "IFCPLANEANGLEMEASURE(360.)",
            &degree("0.017453292519943295"),
            &degree(factor),
        );
        assert_has(angle.unwrap(), "(360.0) DEGREE");
    }
}

#[test]
fn a_unit_that_was_assumed_is_declared() {
    assert_has(
        imported("IFCPLANEANGLEMEASURE(180.)", &degree("0.0174533"), METRE).unwrap(),
        "(3.14159265358979) RADIAN",
    );
    let speed =
        imported("IFCLINEARVELOCITYMEASURE(20.)", &rate("LINEARVELOCITYUNIT", MILLIMETRE), METRE);
    assert_has(speed.unwrap(), "(0.02) METRE^1 SECOND^-1");
}

#[test]
fn a_level_is_never_scaled() {
    let power = |kind, prefix| rate(kind, &format!("IFCSIUNIT(*,.ENERGYUNIT.,{prefix},.JOULE.)"));
    let [tiny, plain] = [".PICO.", "$"].map(|prefix| power("SOUNDPOWERLEVELUNIT", prefix));
    assert_has(imported("IFCSOUNDPOWERLEVELMEASURE(45.)", &tiny, METRE).unwrap(), "(45.0)");
    assert_has(
        imported("IFCSOUNDPOWERLEVELMEASURE(45.)", &tiny, &plain).unwrap_err(),
        "SOUNDPOWERLEVELUNIT",
    );
    assert_has(
        imported("IFCSOUNDPOWERMEASURE(45.)", &power("SOUNDPOWERUNIT", ".PICO."), METRE)
            .unwrap_err(),
        "SOUNDPOWERUNIT",
    );
}

#[test]
fn a_temperature_keeps_its_zero_or_is_refused() {
    let twenty = "IFCTHERMODYNAMICTEMPERATUREMEASURE(20.)";
    let over = |name, factor, base| multiple("THERMODYNAMICTEMPERATUREUNIT", name, factor, base);
    assert_has(imported(twenty, &over("degC", "1.", CELSIUS), KELVIN).unwrap(), "(293.15) KELVIN");
    for unit in [over("degF", "0.5556", CELSIUS), over("Fahrenheit", "0.5556", KELVIN)] {
        assert_has(imported(twenty, &unit, CELSIUS).unwrap_err(), "to the model's DEGREE_CELSIUS");
    }
}

#[test]
fn units_of_one_kind_and_other_dimensions_are_refused() {
    let [speed, other] = [MILLIMETRE, KELVIN].map(|unit| rate("LINEARVELOCITYUNIT", unit));
    assert_has(
        imported("IFCLINEARVELOCITYMEASURE(1.)", &speed, &other).unwrap_err(),
        "cannot be converted",
    );
}

#[test]
fn a_unit_that_the_library_lacks_can_be_stated_and_one_that_it_has_stays() {
    let length = type_with("IFCLENGTHMEASURE(900.)");
    let options = ImportOptions::new().library_unit("cm").unwrap();
    assert_has(imported_with(&project(KELVIN, &length), METRE, &options).unwrap(), "(9.0) METRE");
    assert_has(
        imported_with(&project(MILLIMETRE, &length), METRE, &options).unwrap(),
        "(0.9) METRE",
    );
    assert_has(options.clone().library_unit("MILLIMETRE").unwrap_err(), "both cm and MILLIMETRE");
    assert_has(options.library_unit("cubit").unwrap_err(), "is no unit");
}

/// A project in metres, in which `depth` libraries nest. The outermost is in millimetres.
fn nested(depth: usize, rest: &str) -> AnyModel {
    let mut records = type_with("IFCLENGTHMEASURE(900.)")
        + &format!("#4={MILLIMETRE};#5=IFCUNITASSIGNMENT((#4));");
    for library in (100..).step_by(2).take(depth) {
        let units = if library == 100 { "#5" } else { "$" };
        let (relation, inner) =
            if library == 98 + 2 * depth { ("DECLARES", 10) } else { ("NESTS", library + 2) };
        let link = library + 1;
        records += &format!(
            "#{library}=IFCPROJECTLIBRARY(@{library},$,'L',$,$,$,$,$,{units});
             #{link}=IFCREL{relation}(@{link},$,$,$,#{library},(#{inner}));"
        );
    }
    project(METRE, &(records + rest))
}

#[test]
fn libraries_nest_up_to_the_limit_and_no_further() {
    assert_has(
        imported_with(&nested(32, ""), METRE, &ImportOptions::new()).unwrap(),
        "(0.9) METRE",
    );
    let deep = nested(33, "");
    assert_has(imported_with(&deep, METRE, &ImportOptions::new()).unwrap_err(), "limit of 32");
    assert_has(
        Properties::new(&deep).unwrap().of(deep.find(10).unwrap()).unwrap_err(),
        "limit of 32",
    );
}

#[test]
fn a_material_stands_where_its_users_do() {
    let material = "#20=IFCMATERIAL('Oak',$,$);#21=IFCMATERIALPROPERTIES('G',$,(#12),#20);#23=IFCWALL(@23,$,$,$,$,$,$,$,$);";
    let used_by = |users: &str| {
        let model =
            nested(1, &format!("{material}#22=IFCRELASSOCIATESMATERIAL(@22,$,$,$,({users}),#20);"));
        let found = Properties::new(&model)?.of(model.find(20).unwrap())?;
        Ok::<_, express_runtime::Error>(found[0].unit.unwrap().to_string())
    };
    assert_eq!([used_by("#10").unwrap(), used_by("#23").unwrap()], ["MILLIMETRE", "METRE"]);
    assert_has(used_by("#10,#23").unwrap_err(), "its unit is not certain");
}

#[test]
fn an_object_of_another_model_is_not_given_this_ones_units() {
    let [one, other] =
        [MILLIMETRE, METRE].map(|unit| project(unit, &type_with("IFCLENGTHMEASURE(1.)")));
    assert_has(
        Properties::new(&one).unwrap().of(other.find(10).unwrap()).unwrap_err(),
        "another model",
    );
}
