//! The validator: its checks, and its reports.

mod added;
mod aggregate;
mod checker;
#[doc(hidden)]
mod command;
mod global;
mod header;
mod identify;
mod plan;
mod quick_pass;
mod report;
mod rule;
mod run;
mod specification;
mod structure;
mod unique;
mod validator;
mod waivers;
mod where_rule;

pub use added::Findings;
pub use command::{ReportFormat, Validation, open_argument, open_contents, validate_main};
pub use report::Report;
pub use report::sarif::{SarifPlace, SarifResult, sarif_log};
pub use rule::Subject;
pub use specification::{About, Assessment, Grade, Specification, Verdict};
pub use validator::Validator;
pub use waivers::Waivers;
