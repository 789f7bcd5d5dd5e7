//! IDS, in what buildingSMART's cases leave out.

mod facets;
mod patterns;
mod reading;

use express_ifc::Requirements;
use express_runtime::{AnyModel, Report};

/// In `xml`, `[text]` is a simple value, and `{...}` the inside of a restriction.
fn document(xml: &str) -> String {
    let xml = xml.replace('[', "<simpleValue>").replace(']', "</simpleValue>");
    let xml =
        xml.replace('{', "<xs:restriction base='xs:string'>").replace('}', "</xs:restriction>");
    format!(
        "<ids xmlns='http://standards.buildingsmart.org/IDS'><specifications>\n{xml}</specifications></ids>"
    )
}

fn specification(entity: &str, requirements: &str) -> String {
    format!(
        "<specification name='S' ifcVersion='IFC4'><applicability><entity><name>[{entity}]</name></entity></applicability>
        <requirements>{requirements}</requirements></specification>"
    )
}

fn check(model: &AnyModel, document: &str) -> Report {
    Requirements::from_bytes("a.ids", document.as_bytes())
        .unwrap()
        .validator(model.schema())
        .validate(model)
}

/// Each specification as `verdict applicable [failed]`.
fn verdicts(model: &AnyModel, xml: &str) -> Vec<String> {
    let report = check(model, &document(xml));
    let each = report.specifications().iter();
    assert_eq!(
        report.is_valid(),
        each.clone().all(|found| found.verdict == express_runtime::Verdict::Pass)
    );
    each.map(|found| format!("{} {} {:?}", found.verdict, found.applicable, found.failed)).collect()
}

fn verdict(model: &AnyModel, entity: &str, requirements: &str) -> String {
    verdicts(model, &specification(entity, requirements)).remove(0)
}
