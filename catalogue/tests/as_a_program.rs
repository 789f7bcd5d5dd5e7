//! A program does what `express validate` does, through documented API alone.

use express_catalogue::{Catalogue, Source, shipped_waivers, standalone};
use express_runtime::{AnyModel, ReadOptions, Validator, View, Xsd};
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

fn open_among(texts: &[&str]) -> express_runtime::Result<AnyModel> {
    let named = |(place, text): (usize, &&str)| Source::new(format!("{place}.exp"), text);
    let catalogue = Catalogue::new(&[]).sources(texts.iter().enumerate().map(named));
    let bytes = fs::read(folder("").path().join("car.stp"))?;
    AnyModel::from_bytes(bytes, &[], &catalogue.read_options(ReadOptions::new()))
}

#[test]
fn texts_in_memory_serve_as_a_folder_does() {
    let root = "SCHEMA automotive_design; USE FROM parts; END_SCHEMA;";
    let parts = "SCHEMA parts; ENTITY product; name : STRING; END_ENTITY; END_SCHEMA;";
    assert!(open_among(&[parts, root]).unwrap().validate().is_valid());
    assert!(!open_among(&["SCHEMA broken; ENTITY", SCHEMA]).unwrap().validate().is_valid());

    let refusal = open_among(&[parts]).unwrap_err().to_string();
    assert!(refusal.contains("not built in or in 0.exp. Give its .exp file too."), "{refusal}");
}

#[test]
fn an_unknown_list_is_refused_with_the_known_ones() {
    assert!(shipped_waivers("ap999").unwrap_err().to_string().contains("ap203, ap214"));
}

#[test]
fn a_part_stands_alone_without_its_assembly() {
    let schema = "SCHEMA automotive_design;
        ENTITY product; END_ENTITY; ENTITY product_related_product_category; products : SET OF product; END_ENTITY;
        ENTITY product_definition_formation; of_product : product; END_ENTITY;
        ENTITY product_definition; formation : product_definition_formation; END_ENTITY;
        ENTITY assembly_component_usage; relating_product_definition, related : product_definition; END_ENTITY;
        END_SCHEMA;";
    let folder = folder(schema);
    let path = folder.path().join("car.stp");
    let data = "#1=PRODUCT();#2=PRODUCT_DEFINITION_FORMATION(#1);#3=PRODUCT_DEFINITION(#2);
        #4=PRODUCT();#5=PRODUCT_DEFINITION_FORMATION(#4);#6=PRODUCT_DEFINITION(#5);
        #7=ASSEMBLY_COMPONENT_USAGE(#3,#6);#8=PRODUCT_RELATED_PRODUCT_CATEGORY((#1,#4));";
    fs::write(&path, fs::read_to_string(&path).unwrap().replace("#1=PRODUCT('p');", data)).unwrap();
    let model = Catalogue::new(&[]).path(folder.path()).open(path, ReadOptions::new()).unwrap();
    let alone = |number| standalone(&model, [model.find(number).unwrap().instance_id()]);

    assert_eq!(alone(1).unwrap().len(), 8);
    let part = alone(4).unwrap();
    assert_eq!(Vec::from_iter(part.instances().map(|instance| instance.number())), [4, 5, 6, 8]);
    assert!(part.validate().is_valid());
    assert!(alone(7).is_err());
}
