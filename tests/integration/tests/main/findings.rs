//! A finding says which thing is wrong, and why.

use crate::{assert_has, open};
use express_runtime::{Finding, Identity, Result, Severity, Validator};
use integration_tests::{defects, reasons, shapes, unquoted};

#[track_caller]
fn only_finding(data: &str) -> Finding {
    match open(&reasons::SCHEMA, data).validate().findings() {
        [only] => only.clone(),
        other => panic!("{other:?}"),
    }
}

/// Twelve spots, of which #11 is high, and #20 of this entity, which lists them.
fn reason_of(entity: &str) -> String {
    let height = |number| if number == 11 { 10 } else { 1 };
    let spots: String =
        (1..=12).map(|number| format!("#{number}=SPOT({}.);", height(number))).collect();
    let list: Vec<String> = (1..=12).map(|number| format!("#{number}")).collect();
    only_finding(&format!("{spots}#20={entity}(({}));", list.join(","))).message().to_owned()
}

fn numbers(related: &[Identity]) -> Vec<u64> {
    related.iter().map(Identity::instance).collect()
}

#[test]
fn an_instance_is_known_by_its_key_and_its_name() {
    let finding = only_finding("#1=LISTED_GARDEN('G1','North',());");
    let identity = finding.identity().unwrap();
    assert_eq!(identity.values().collect::<Vec<_>>(), [("code", "G1"), ("name", "North")]);
    assert_eq!(identity.to_string(), "#1 listed_garden code 'G1', name 'North'");
}

#[test]
fn what_has_no_identity_is_known_by_its_nearest_user() {
    let finding = only_finding("#1=SPOT(-1.);\n#2=PATH((#1));\n#3=GARDEN('G1','',(#2));");
    let identity = finding.identity().unwrap();
    assert_eq!((identity.to_string(), identity.line()), ("#3 garden code 'G1'".into(), Some(10)));
    assert_eq!(only_finding("#1=SPOT(-1.);#2=PATH((#1));").identity(), None);
}

#[test]
fn what_identifies_is_a_setting() {
    let model = open(&unquoted::SCHEMA, "#1=SIGN('Exit');#2=GARDEN('G1','North',());");
    assert_eq!(model.find(1).unwrap().identity().to_string(), "#1 sign words 'Exit'");
    assert_eq!(model.find(2).unwrap().identity().to_string(), "#2 garden");

    let schema = crate::schema(include_str!("../../schemas/reasons.exp")).unwrap();
    let runtime = express_codegen::Runtime::Path(String::new());
    let refused =
        express_codegen::Config::new().identity(["sign.word"]).generate(&schema, &runtime);
    assert_has(refused.unwrap_err(), "did you mean `sign.words`?");
}

#[test]
fn a_repeated_name_is_named() {
    let finding =
        only_finding("#1=SIGN('a');#2=SIGN('b');#3=SIGN('c');#4=SIGN('b');#5=POST((#1,#2,#3,#4));");
    assert_eq!(
        finding.message(),
        "the rule is FALSE with 'b' more than once, as #2.words and #4.words"
    );
    assert_eq!(numbers(finding.related()), [2, 4]);
}

#[test]
fn the_element_that_failed_is_shown_however_the_rule_walks_the_list() {
    for (entity, expected) in [
        ("LAWN", "QUERY selected (#11 spot) [#11.height = 10.0]"),
        ("BED", "passed over (#11 spot) [#11.height = 10.0]"),
        ("POND", "element 11 = #11 spot; #11.height = 10.0"),
        ("MOAT", "element 11 = #11 spot; #11.height = 10.0"),
    ] {
        let reason = reason_of(entity);
        assert_has(&reason, expected);
        assert_eq!(reason.matches(".height").count(), 1, "{reason}");
    }
}

#[test]
fn what_an_instance_lacks_is_named() {
    let finding = only_finding("#1=LISTED_GARDEN('G1',$,());");
    assert_has(finding.message(), "no permit that has it in holder");
    assert_has(finding.message(), "looking for building_permit");
}

#[test]
fn a_global_rule_has_instances_and_a_line() {
    let gardens = only_finding("#1=GARDEN('G1',$,());\n#2=GARDEN('G2',$,());");
    assert_eq!(gardens.message(), "the rule is FALSE with 2 garden (#1, #2)");
    assert_eq!((gardens.line(), numbers(gardens.related())), (Some(8), vec![1, 2]));

    let data = only_finding("#1=DATUM(0.);#2=DATUM(0.);#3=DATUM(5.);#4=DATUM(0.);");
    assert_has(data.message(), "#3.offset = 5.0");
    assert_eq!(numbers(data.related()), [1, 3]);
}

#[test]
fn a_rule_is_quoted_unless_quotes_are_off() {
    assert_eq!(only_finding("#1=SPOT(-1.);").rule_text(), Some("above_ground : height >= 0;"));
    let report = open(&unquoted::SCHEMA, "#1=SPOT(-1.);").validate();
    assert_eq!(report.findings()[0].rule_text(), None);
}

#[test]
fn a_finding_is_suspect_only_if_the_misspelt_name_could_bear_on_it() {
    let model = open(&defects::SCHEMA, "#1=SCREW();#2=BOLT();#3=JOINT(#1);#4=JOINT(#2);");
    let report = model.validate();
    let is_suspect = |finding: &Finding| finding.message().contains("suspect");
    assert_eq!(report.findings().iter().map(is_suspect).collect::<Vec<_>>(), [true, false]);
}

#[test]
fn a_waived_finding_is_a_warning_with_its_reason() -> Result<()> {
    let validator =
        Validator::new(&shapes::SCHEMA).waive("SQUARE", "agreed")?.waive("lid.jar", "spare")?;
    let report = validator.validate(&open(&shapes::SCHEMA, "#1=SQUARE('a',1.);#2=LID();"));
    let found: Vec<_> =
        report.findings().iter().map(|finding| (finding.severity(), finding.waiver())).collect();
    assert_eq!(found, [(Severity::Warning, Some("agreed")), (Severity::Warning, Some("spare"))]);
    assert!(report.is_valid());
    assert!(validator.waive("square.no_such", "why").is_err());
    Ok(())
}
