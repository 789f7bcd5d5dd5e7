//! Drafts, faulty requirements, and what is said of them.

use super::{check, document, specification, verdict, verdicts};
use crate::open;
use express_ifc::Requirements;
use express_runtime::{AnyModel, ReadOptions, Verdict};

fn wall() -> AnyModel {
    open("IFC4", "#1=IFCWALL(@1,$,'W',$,$,$,$,$,$);")
}

#[test]
fn a_draft_is_read_with_warnings() {
    let draft = document(
        "<specification name='S' ifcVersion='IFC4X3' minOccurs='0'><applicability><entity><name>[IFCDOOR]</name></entity></applicability></specification>
        <specification name='S' ifcVersion='IFC4'><requirements>
        <property minOccurs='0' maxOccurs='0' measure='IfcLabel'><name>[P]</name><propertySet>[S]</propertySet></property>
        </requirements><applicability><entity><name>[IFCWALL]</name></entity></applicability></specification>",
    );
    let report = check(&wall(), &draft.replace(" xmlns=", " other="));
    assert!(report.is_valid(), "{report}");
    assert_eq!(report.findings().len(), 8, "{report}");
}

#[test]
fn a_faulty_specification_is_located_and_does_not_stop_the_others() {
    let optional = |entity, requirements| {
        specification(entity, requirements)
            .replace("<applicability", "<applicability minOccurs='0'")
    };
    let cases = [
        (optional("IFCWALLL", ""), "`IFCWALL`"),
        (
            optional(
                "IFCDOOR",
                "<attribute cardinality='optional'><name>[Nane]</name></attribute>",
            ),
            "`Name`",
        ),
        (
            optional(
                "IFCDOOR",
                "<attribute cardinalty='prohibited'><name>[Name]</name></attribute>",
            ),
            "`cardinality`",
        ),
        (optional("IFCDOOR", "<propperty/>"), "`property`"),
        (
            optional(
                "IFCDOOR",
                "<property dataType='IFCLABLE'><propertySet>[S]</propertySet><baseName>[P]</baseName></property>",
            ),
            "`IFCLABEL`",
        ),
        (
            optional(
                "IFCDOOR",
                "<material><value>{<xs:minLength value='5'/><xs:maxLength value='2'/>}</value></material>",
            ),
            "nothing is both",
        ),
        (
            optional(
                "IFCDOOR",
                "<material cardinality='prohibited'><value>{<xs:pattern value='^a$'/>}</value></material>",
            ),
            "ordinary",
        ),
    ];
    for (faulty, part) in cases {
        let report = check(&wall(), &document(&(faulty + &specification("IFCWALL", ""))));
        let passes: Vec<_> =
            report.specifications().iter().map(|found| found.verdict == Verdict::Pass).collect();
        assert_eq!(passes, [false, true], "{report}");
        let finding = &report.findings()[0];
        assert!(
            finding.message().contains(part)
                && finding.file() == Some("a.ids")
                && finding.line() >= Some(2),
            "{report}"
        );
    }
    assert_eq!(verdicts(&wall(), &optional("IFCROAD", "")), ["pass 0 []"]);
}

#[test]
fn what_is_no_ids_is_refused() {
    let deep = "<a>".repeat(100_000);
    for (text, part) in [
        ("", "root"),
        ("<a/>", "no IDS"),
        ("<ids/>", "no <specification>"),
        ("<ids>\n<a></ids>", "a.ids:2"),
        (&deep, "limit"),
    ] {
        let error = Requirements::from_bytes("a.ids", text.as_bytes()).err().unwrap().to_string();
        assert!(error.contains(part), "{error}");
    }
}

#[test]
fn a_model_that_is_cut_short_passes_nothing() {
    let text = crate::text(&wall());
    let cut = AnyModel::from_bytes(
        &text[..text.rfind("ENDSEC").unwrap()],
        &[&ifc4::SCHEMA],
        &ReadOptions::new().lenient(true),
    );
    assert_eq!(verdict(&cut.unwrap(), "IFCWALL", ""), "not-evaluated 1 []");
}

#[test]
fn a_finding_is_brief_and_can_be_waived_or_skipped() {
    let values: String =
        (0..800).map(|number| format!("<xs:enumeration value='v{number}'/>")).collect();
    let wanted = format!(
        "<attribute instructions='Ask Ann.'><name>[Name]</name><value>{{{values}}}</value></attribute>"
    );
    let model = wall();
    let requirements =
        Requirements::from_bytes("a.ids", document(&specification("IFCWALL", &wanted)).as_bytes())
            .unwrap();
    let validator = requirements.validator(model.schema());
    let text = validator.validate(&model).to_string();
    assert!(
        text.contains("'v4' and 795 more; found Name = 'W'") && text.contains("Ask Ann."),
        "{text}"
    );

    let verdict =
        |changed: express_runtime::Validator| changed.validate(&model).specifications()[0].verdict;
    assert_eq!(verdict(validator.clone().waive("S.Name", "agreed").unwrap()), Verdict::Pass);
    assert_eq!(verdict(validator.skip("S").unwrap()), Verdict::Skipped);
}
