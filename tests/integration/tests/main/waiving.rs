//! Waivers of version 2 cover what they name, and no more.

use crate::{assert_has, open, schema};
use express_codegen::Config;
use express_runtime::{AnyModel, Validator, Waivers};

const SCHEMA: &str = "
SCHEMA shop;
TYPE grams = REAL; END_TYPE;
TYPE litres = REAL; END_TYPE;
TYPE amount = SELECT (grams, litres); END_TYPE;
ENTITY item; name : STRING; WHERE used : FALSE; END_ENTITY;
ENTITY tool SUBTYPE OF (item); END_ENTITY;
ENTITY box SUBTYPE OF (item); holds : LIST OF item; END_ENTITY;
ENTITY label; name : STRING; says : amount; WHERE light : says < 1; END_ENTITY;
RULE stocked FOR (item); WHERE some : SIZEOF(item) > 0; END_RULE;
END_SCHEMA;";

const DATA: &str =
    "#1=ITEM($); #2=TOOL('t'); #3=BOX('b',(#2)); #4=BOX('b',(#2,#3)); #5=BOX('b',(#9));
    #6=LABEL($,GRAMS(2.)); #7=LABEL('l',LITRES(2.));";

fn model() -> AnyModel {
    let loaded = Config::new().alias("STORE").versions(&[4]).interpret(schema(SCHEMA).unwrap());
    open(loaded.unwrap(), DATA)
}

fn validator(model: &AnyModel, lines: &str) -> express_runtime::Result<Validator> {
    let waivers = Waivers::parse("list", &format!("version 2\n{lines}: why"))?;
    Validator::new(model.schema()).waive_all(&waivers)
}

#[test]
fn each_form_covers_its_instances() {
    let model = model();
    for (lines, expected) in [
        ("item.used", &[1, 2, 3, 4, 5][..]),
        ("missing-value in *.name", &[1, 6]),
        ("missing-value in label.name", &[6]),
        ("wrong-type in *.name", &[]),
        ("missing-value in *.name where SELF is not label", &[1]),
        ("item.used where SELF is tool or box", &[2, 3, 4, 5]),
        ("item.used where holds is tool", &[3]),
        ("item.used where holds has tool", &[3, 4]),
        ("item.used where holds is not box", &[3]),
        (r"item.used where holds has box and holds\box.holds is tool", &[4]),
        ("item.used where name is ?", &[1]),
        ("label.light where says is grams", &[6]),
        ("for OTHER, store\nlabel.light", &[6, 7]),
        ("for SHOP version 3 4\nlabel.light", &[6, 7]),
        ("for SHOP version 5\nlabel.light", &[]),
        ("for OTHER\nno.such_rule", &[]),
    ] {
        let report = validator(&model, lines).unwrap().validate(&model);
        let waived = report.findings().iter().filter(|finding| finding.waiver() == Some("why"));
        let numbers: Vec<u64> = waived.filter_map(|finding| finding.instance()).collect();
        assert_eq!(numbers, expected, "{lines}");
    }
}

#[test]
fn what_could_never_apply_is_refused() {
    let model = model();
    for (line, problem) in [
        ("stocked where SELF is item", "list:2: `stocked` is a global rule"),
        ("width in tool.holds", "list:2: no attribute has the name `tool.holds`"),
        ("item.used where hold is tool", "list:2: no attribute has the name `hold`"),
    ] {
        assert_has(validator(&model, line).err().unwrap(), problem);
    }
}

#[test]
fn a_value_of_a_select_is_shown_with_its_type() {
    assert_has(model().validate(), "says = litres(2");
}

#[test]
fn a_condition_sees_the_declared_type_of_a_value_outside_a_select() {
    let text = "SCHEMA kitchen;
        TYPE word = STRING; END_TYPE;
        TYPE title = word; END_TYPE;
        TYPE words = LIST OF word; END_TYPE;
        TYPE heat = ENUMERATION OF (low, high); END_TYPE;
        TYPE anything = SELECT (word, dish); END_TYPE;
        ENTITY dish; name : OPTIONAL title; tags : words; oven : heat; side : OPTIONAL dish;
        WHERE tasty : FALSE; END_ENTITY;
        END_SCHEMA;";
    let loaded = Config::new().interpret(schema(text).unwrap()).unwrap();
    let model = open(
        loaded,
        "#1=DISH('a',('b'),.LOW.,#2); #2=DISH($,(),.WARM.,$); #3=DISH(4,(5),.HIGH.,$);",
    );
    for (condition, expected) in [
        ("name is title", &[1][..]),
        ("name is word", &[1]),
        ("name is not word", &[2, 3]),
        ("name is words", &[]),
        ("name is anything", &[1]),
        ("tags is not words", &[]),
        ("tags has word", &[1]),
        ("tags has title", &[]),
        ("oven is heat", &[1, 3]),
        ("side is anything", &[1]),
        ("side is not anything", &[2, 3]),
    ] {
        let line = format!("dish.tasty where {condition}");
        let report = validator(&model, &line).unwrap().validate(&model);
        let waived = report.findings().iter().filter(|finding| finding.waiver().is_some());
        let numbers: Vec<u64> = waived.filter_map(|finding| finding.instance()).collect();
        assert_eq!(numbers, expected, "{condition}");
    }
}

#[test]
fn a_file_may_be_in_any_encoding_that_a_schema_may() {
    let text = "version 2\r\nlabel.light: später\r\n";
    let marked = format!("\u{feff}{text}");
    let files: [Vec<u8>; 6] = [
        marked.clone().into(),
        text.replace('\n', "").into(),
        text.chars().map(|letter| letter as u8).collect(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
    ];
    let (model, folder) = (model(), tempfile::tempdir().unwrap());
    for bytes in files {
        let path = folder.path().join("list");
        std::fs::write(&path, &bytes).unwrap();
        let validator = Validator::new(model.schema()).waive_all(&Waivers::open(path).unwrap());
        let report = validator.unwrap().validate(&model);
        assert!(
            report.findings().iter().any(|found| found.waiver() == Some("später")),
            "{bytes:?}"
        );
    }
}
