//! A program does what `express validate` does, through documented API alone.

use express_catalogue::{Catalogue, shipped_waivers};
use express_runtime::{ReadOptions, Validator, Xsd};
use std::fs;
use tempfile::TempDir;

const SCHEMA: &str = "SCHEMA automotive_design; ENTITY product; name : STRING; END_ENTITY;
    RULE product_requires_id_owner FOR (product); WHERE wr1 : SIZEOF(product) = 0; END_RULE;
    END_SCHEMA;";

fn folder(schema: &str) -> TempDir {
    let model = "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');
        FILE_SCHEMA(('AUTOMOTIVE_DESIGN_CC2'));ENDSEC;DATA;#1=PRODUCT('p');ENDSEC;END-ISO-10303-21;";
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("cars.exp"), schema).unwrap();
    fs::write(folder.path().join("car.stp"), model).unwrap();
    folder
}

#[test]
fn a_file_finds_its_schema_and_is_reported_with_shipped_waivers() {
    let folder = folder(SCHEMA);
    let catalogue = Catalogue::new(&[]).path(folder.path());
    let model = catalogue.open(folder.path().join("car.stp"), ReadOptions::new()).unwrap();
    assert!(!model.validate().is_valid());

    let validator = Validator::new(model.schema()).waive_all(&shipped_waivers("practice").unwrap());
    let report = validator.unwrap().validate(&model);
    assert!(report.is_valid());
    for text in [report.html("car.stp").to_string(), report.sarif("car.stp").to_string()] {
        assert!(text.contains("no organization that owns"), "{text}");
    }
    assert!(Xsd::new(model.schema(), None).unwrap().whole().contains(r#"name="product""#));
}

#[test]
fn a_schema_is_loaded_once_and_serves_xml_too() {
    let folder = folder(SCHEMA);
    let catalogue = Catalogue::new(&[]).path(folder.path()).schema("automotive");
    let open = |name: &str| catalogue.open(folder.path().join(name), ReadOptions::new()).unwrap();
    open("car.stp").save(folder.path().join("car.xml")).unwrap();
    assert_eq!((open("car.xml").len(), catalogue.at_hand().len()), (1, 1));
}

#[test]
fn the_error_of_a_broken_schema_says_what_is_wrong() {
    let folder = folder(&SCHEMA.replace("STRING", "text"));
    let opened = Catalogue::new(&[])
        .path(folder.path())
        .open(folder.path().join("car.stp"), ReadOptions::new());
    assert!(opened.unwrap_err().to_string().contains("cannot find type `text`"));
}

#[test]
fn an_unknown_list_is_refused_with_the_known_ones() {
    assert!(shipped_waivers("ap999").unwrap_err().to_string().contains("ap203, ap214"));
}
