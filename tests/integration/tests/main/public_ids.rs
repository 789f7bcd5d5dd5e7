//! buildingSMART's cases for IDS, and real requirements on real models.

use crate::public;
use express_ifc::Requirements;
use express_runtime::{AnyModel, ReadOptions, Report, Verdict};
use std::collections::HashMap;
use std::path::Path;

fn open(path: &Path) -> AnyModel {
    let schemas = [&ifc4x3::SCHEMA, &ifc4::SCHEMA, &ifc2x3::SCHEMA];
    AnyModel::open(path, &schemas, &ReadOptions::new().lenient(true)).unwrap()
}

fn check(requirements: &Path, model: &AnyModel) -> Report {
    Requirements::open(requirements).unwrap().validator(model.schema()).validate(model)
}

#[test]
#[cfg_attr(not(public_data), ignore = "needs EXPRESS_DATA_DIR")]
fn each_official_case_gets_its_verdict() {
    let paths = walkdir::WalkDir::new(public("ids/cases"))
        .into_iter()
        .map(|entry| entry.unwrap().into_path());
    let cases: Vec<_> =
        paths.filter(|path| path.extension().is_some_and(|end| end == "ids")).collect();
    assert_eq!(cases.len(), 212);
    let fault = |path: &std::path::PathBuf| {
        let report = check(path, &open(&path.with_extension("ifc")));
        let should_pass = path.file_name().unwrap().to_str().unwrap().starts_with("pass-");
        let has = |verdict| {
            report.specifications().iter().any(|specification| specification.verdict == verdict)
        };
        let is_right = report.is_valid() == should_pass && has(Verdict::Fail) != should_pass;
        (!is_right).then(|| format!("{}\n{report}", path.display()))
    };
    let faults: Vec<_> = cases.iter().filter_map(fault).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
#[cfg_attr(not(public_data), ignore = "needs EXPRESS_DATA_DIR")]
fn real_requirements_give_what_other_checkers_agree_on() {
    let table = std::fs::read_to_string(public("ids/expected.tsv")).unwrap();
    let rows = table.lines().map(|line| line.split('\t').collect::<Vec<_>>());
    let mut models = HashMap::new();
    let mut reports = HashMap::new();
    let mut faults = Vec::new();
    for row in rows.filter(|row| row[9] == "must") {
        let [ids, model, _, number, _, status, applicable, failed, _, _, failed_ids] = row[..]
        else {
            panic!("{row:?}")
        };
        let folder = if model.starts_with("real/") { "ids" } else { "models/ifc" };
        let opened =
            models.entry(model).or_insert_with(|| open(&public(&format!("{folder}/{model}"))));
        let report = reports
            .entry((ids, model))
            .or_insert_with(|| check(&public(&format!("ids/{ids}")), opened));
        let found = &report.specifications()[number.parse::<usize>().unwrap() - 1];
        let numbers: Vec<_> = found.failed.iter().map(u64::to_string).collect();
        let ours = [
            found.verdict.to_string(),
            found.applicable.to_string(),
            numbers.len().to_string(),
            numbers.join(" "),
        ];
        if ours != [status, applicable, failed, failed_ids] {
            faults.push(format!(
                "{ids} {model} {number}: {status} {applicable} {failed}, and not {:?} {:?}",
                &ours[..3],
                found.not_evaluated
            ));
        }
    }
    assert!(reports.len() > 400 && faults.is_empty(), "{} {}", reports.len(), faults.join("\n"));
}
