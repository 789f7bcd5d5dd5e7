//! Tables of properties, and sheets that are written back.

mod at_random;
mod editing;
mod spellings;
mod tables;

use crate::open;
use express_ifc::{Sheet, Table, TableFormat};
use express_runtime::AnyModel;

/// A project in millimetres, and a wall, #10, whose set `S` has the properties #101 to #100 + `count`.
fn wall(count: u64, properties: &str) -> AnyModel {
    let parts: Vec<_> = (101..=100 + count).map(|number| format!("#{number}")).collect();
    open(
        "IFC4",
        &format!(
            "#1=IFCPROJECT(@1,$,'P',$,$,$,$,$,#2); #2=IFCUNITASSIGNMENT((#3));
            #3=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.); #4=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);
            #10=IFCWALL('0Wall00000000000000000',$,'W',$,$,$,$,$,$); #11=IFCPROPERTYSET(@11,$,'S',$,({}));
            #12=IFCRELDEFINESBYPROPERTIES(@12,$,$,$,(#10),#11); {properties}",
            parts.join(",")
        ),
    )
}

const WALL: &str = "0Wall00000000000000000";

fn table(model: &AnyModel, format: TableFormat) -> Vec<u8> {
    let mut bytes = Vec::new();
    let left_out = Table::new(model).unwrap().wide(true).write(format, &mut bytes).unwrap();
    assert!(left_out.is_empty(), "{left_out:?}");
    bytes
}

/// The number of changes, or the faults.
fn apply(model: &mut AnyModel, sheet: impl AsRef<[u8]>) -> Result<usize, String> {
    let sheet = Sheet::from_bytes(sheet.as_ref()).map_err(|error| error.to_string())?;
    let before = crate::text(model);
    let applied = sheet.apply(model, None).map(|applied| applied.changes.len());
    assert_eq!(crate::text(model) == before, !matches!(applied, Ok(1..)), "{applied:?}");
    applied.map_err(|error| error.to_string())
}

#[track_caller]
fn assert_refused(outcome: Result<usize, String>, part: &str) {
    assert!(
        outcome.as_ref().is_err_and(|why| why.contains(part)),
        "`{part}` is not in {outcome:?}"
    );
}
