//! What to say of a model that has just been opened.

use express_runtime::__command::NO_SCHEMA;
use express_runtime::{AnyModel, Finding};
use std::path::Path;

const MOST_DIAGNOSTICS: usize = 10;

/// Refuses a model of any other schema.
pub fn require_ifc(file: &Path, model: &AnyModel) -> Result<(), String> {
    let refusal = || format!("{}: it is of {:?}, which is not IFC", file.display(), model.schema());
    model.schema().entity("IfcRoot").map(drop).ok_or_else(refusal)
}

/// Whether its attributes have names.
pub fn has_schema(model: &AnyModel) -> bool {
    !std::ptr::eq(model.schema(), &NO_SCHEMA)
}

/// What the reader found, a line for each and errors first.
pub fn reading_remarks(file: &Path, model: &AnyModel) -> Vec<String> {
    let mut remarks = Vec::new();
    if !has_schema(model) {
        let advice = "`--exp SCHEMA` gives its attributes their names";
        remarks.push(format!("warning: {}: it was read with no schema; {advice}", file.display()));
    }
    let mut findings: Vec<_> = model.diagnostics().iter().collect();
    findings.sort_by_key(|finding| finding.severity());
    remarks.extend(findings.iter().take(MOST_DIAGNOSTICS).map(|finding| remark(file, finding)));
    if let Some(more @ 1..) = findings.len().checked_sub(MOST_DIAGNOSTICS) {
        remarks.push(format!("and {more} more, which `express validate` lists"));
    }
    remarks
}

fn remark(file: &Path, finding: &Finding) -> String {
    let line = finding.line().unwrap_or(1);
    let column = finding.column().unwrap_or(1);
    let instance = finding.instance().map(|number| format!("#{number}: ")).unwrap_or_default();
    let severity = finding.severity();
    format!("{severity}: {}:{line}:{column}: {instance}{}", file.display(), finding.message())
}
