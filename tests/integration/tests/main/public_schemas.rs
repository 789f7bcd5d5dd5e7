//! Published schemas, from `EXPRESS_DATA_DIR`.

use crate::generating::generate;
use crate::{assert_has, public};
use express_codegen::{ChangeKind, Schema};
use std::collections::BTreeSet;
use std::fs;

fn ifc(name: &str) -> Schema {
    Schema::load(&[public(&format!("schemas/ifc/{name}.exp"))], None).unwrap()
}

fn row(
    schema: &express_runtime::schema::Schema,
    entity: &express_runtime::schema::EntityType,
) -> String {
    let all = schema.attributes_of(entity);
    let mark = |optional, derived| {
        if derived {
            "*"
        } else if optional {
            "?"
        } else {
            ""
        }
    };
    let attributes = all.iter().filter(|attribute| attribute.is_in_file()).map(|attribute| {
        format!("{}{}", attribute.name(), mark(attribute.is_optional(), attribute.is_derived()))
    });
    let inverse = |attribute: &&express_runtime::schema::Attribute| {
        let referrer = attribute.ty().to_string().rsplit(' ').next()?.to_owned();
        Some((
            attribute.name(),
            format!("{}={referrer}.{}", attribute.name(), attribute.inverse_of()?.name()),
        ))
    };
    let inverses: BTreeSet<_> = all.iter().filter_map(inverse).collect();
    let inverses: Vec<_> = inverses.into_iter().map(|(_, text)| text).collect();
    let supertypes: Vec<_> = entity.supertypes().iter().map(|supertype| supertype.name()).collect();
    let is_abstract = if entity.is_abstract() { "yes" } else { "no" };
    [
        entity.name(),
        is_abstract,
        &supertypes.join(","),
        &attributes.collect::<Vec<_>>().join(","),
        &inverses.join(","),
    ]
    .join("\t")
}

#[test]
fn the_checked_in_crates_are_whole() {
    let crates = [&ifc4x3::SCHEMA, &ifc4::SCHEMA, &ifc2x3::SCHEMA];
    assert_eq!(
        crates.map(|schema| (schema.entities().len(), schema.missing_rules().len())),
        [(876, 0), (776, 0), (653, 0)]
    );
}

#[test]
#[cfg_attr(not(public_data), ignore = "needs EXPRESS_DATA_DIR")]
fn the_tables_equal_those_of_ifcopenshell() {
    for (schema, name) in [
        (&ifc4x3::SCHEMA, "IFC4X3_ADD2"),
        (&ifc4::SCHEMA, "IFC4_ADD2_TC1"),
        (&ifc2x3::SCHEMA, "IFC2X3_TC1"),
    ] {
        let table = fs::read_to_string(public(&format!("expected/{name}.entities.tsv"))).unwrap();
        assert_eq!(table.lines().count() - 1, schema.entities().len());
        for expected in table.lines().skip(1) {
            assert_eq!(
                row(schema, schema.entity(expected.split('\t').next().unwrap()).unwrap()),
                expected
            );
        }
    }
}

#[test]
#[cfg_attr(not(public_data), ignore = "needs EXPRESS_DATA_DIR")]
fn long_forms_have_only_their_known_defects() {
    let checked = express_codegen::check(&[public("schemas/ifc"), public("schemas/step")]).unwrap();
    assert_eq!(checked.files, 11);
    let kinds = [
        "names no type",
        "is never an instance of",
        " must be ",
        "is always UNKNOWN",
        "repeated 0 times",
        "is never that of",
        "without a RETURN",
    ];
    let count =
        |kind| checked.warnings.iter().filter(|warning| warning.message().contains(kind)).count();
    // docs/validation.md has these, schema by schema.
    assert_eq!(kinds.map(count), [132, 64, 6, 2, 12, 18, 1]);
    assert_eq!(kinds.map(count).iter().sum::<usize>(), checked.warnings.len());
}

#[test]
#[cfg_attr(not(public_data), ignore = "needs EXPRESS_DATA_DIR")]
fn modules_parse_but_for_one_stray_quote() {
    let error = express_codegen::check_syntax(&[public("schemas/modules")]).unwrap_err();
    assert_eq!(error.diagnostics().len(), 1, "{error}");
    assert_has(error, "10303-0439-mim-ap239_product_life_cycle_support.exp:21:");
}

#[test]
#[cfg_attr(not(public_data), ignore = "needs EXPRESS_DATA_DIR")]
fn a_small_change_makes_a_small_diff() {
    let folder = tempfile::tempdir().unwrap();
    let text = fs::read_to_string(public("schemas/ifc/IFC4X3_ADD2.exp")).unwrap();
    generate(&ifc("IFC4X3_ADD2")).write(&folder).unwrap();
    let end_of_head = text
        .find("ENTITY IfcDoorType")
        .and_then(|start| Some(start + text[start..].find(';')? + 1))
        .unwrap();
    let with_attribute =
        format!("{} Extra : OPTIONAL IfcLabel;{}", &text[..end_of_head], &text[end_of_head..]);
    let with_entity = text.replace(
        "END_SCHEMA",
        "ENTITY IfcAaa SUBTYPE OF (IfcProperty); Extra : IfcLabel; END_ENTITY; END_SCHEMA",
    );
    let with_element = text.replace(
        "END_SCHEMA",
        "ENTITY IfcAaa SUBTYPE OF (IfcUnitaryEquipment); Extra : IfcLabel; END_ENTITY; END_SCHEMA",
    );
    for changed in [with_attribute, with_entity, with_element] {
        let difference =
            generate(&crate::schema(&changed).unwrap()).compare(&folder).unwrap().to_string();
        let is_change = |line: &&str| {
            line.starts_with(['+', '-']) && !line.starts_with("+++") && !line.starts_with("---")
        };
        assert!(
            difference.lines().filter(is_change).count() < 200 && !difference.contains("... and"),
            "{difference}"
        );
        assert_has(difference, "pub fn extra(&self)");
    }
}

#[test]
#[cfg_attr(not(public_data), ignore = "needs EXPRESS_DATA_DIR")]
fn the_change_log_between_releases() {
    let releases = ["IFC2X3_TC1", "IFC4_ADD2_TC1", "IFC4X3_ADD2"].map(ifc);
    let logs = [releases[0].diff(&releases[1]), releases[1].diff(&releases[2])];
    let counts = logs.each_ref().map(|log| {
        [ChangeKind::Added, ChangeKind::Removed].map(|how| {
            log.changes()
                .iter()
                .filter(|change| change.kind == "entity" && change.change == how)
                .count()
        })
    });
    assert_eq!(counts, [[237, 114], [116, 16]]);
    assert_has(&logs[0], "added    entity IfcSimplePropertyTemplate\n");
    assert_has(&logs[0], "IfcRoot.OwnerHistory: made optional");
    let text = fs::read_to_string(public("schemas/ifc/IFC4X3_ADD2.exp")).unwrap();
    let reformatted =
        text.replace("IFC4X3_ADD2", "OTHER").replace("Ifc", "IFC").replace("END_", "\n\n  end_");
    assert_eq!(releases[2].diff(&crate::schema(&reformatted).unwrap()).changes(), []);
}

#[test]
#[cfg_attr(not(public_data), ignore = "needs EXPRESS_DATA_DIR")]
fn pages_and_diagrams_of_the_template_entities() {
    let schema = ifc("IFC4X3_ADD2");
    let output = generate(&schema);
    for (name, file, attributes, inverses) in [
        ("IfcSimplePropertyTemplate", "ifc_simple_property_template.rs", 12, 4),
        ("IfcProjectLibrary", "ifc_project_library.rs", 9, 9),
        ("IfcPreDefinedPropertySet", "ifc_pre_defined_property_set.rs", 4, 5),
    ] {
        assert_has(
            schema.explain(Some(name)).unwrap(),
            &format!("Attributes ({attributes}) and inverses ({inverses})"),
        );
        let page = output.files().find(|(path, _)| path.ends_with(file)).unwrap().1;
        assert!(
            page.contains(&format!("| {attributes} | `"))
                && !page.contains(&format!("| {} | `", attributes + 1))
        );
        assert_eq!(
            page.lines().filter(|line| line.contains("| | `") && line.contains(" FOR ")).count(),
            inverses
        );
    }
    assert_has(schema.explain(Some("IfcSimplePropertyTemplate")).unwrap(), "5  TemplateType");
    for part in ["(abstract)", "Subtypes (6)"].iter() {
        assert_has(schema.explain(Some("IfcPreDefinedPropertySet")).unwrap(), part);
    }
    let names = [
        "IfcContext",
        "IfcRelDeclares",
        "IfcPropertySetTemplate",
        "IfcSimplePropertyTemplate",
        "IfcPropertyEnumeration",
    ];
    assert!(crate::inspecting::count_boxes(&schema.graph(&names).unwrap()) > names.len());
}
