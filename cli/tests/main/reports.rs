//! The forms of a report, and what decides its status.

use crate::{MODEL, check, folder, with_models, with_schemas};
use serde_json::Value;

fn sarif_run(text: &str) -> Value {
    serde_json::from_str::<Value>(text).unwrap()["runs"][0].take()
}

#[test]
fn all_lists_what_a_group_leaves_out() {
    let extra: String = (10..15).map(|number| format!("#{number}=NOTHING();\n")).collect();
    let folder = folder(&[("odd.stp", &MODEL.replace("#7=", &format!("{extra}#7=")))]);
    check(&folder, "validate odd.stp", 1, "out: and 2 more; --all lists them");
    check(&folder, "validate odd.stp --all", 1, "out: #14 NOTHING");
}

#[test]
fn warnings_can_be_denied() {
    let folder = folder(&[("loose.stp", &MODEL.replace("0.9", ".9"))]);
    check(&folder, "validate loose.stp", 0, "out: real-syntax");
    check(&folder, "validate loose.stp --deny-warnings", 1, "out: real-syntax");
    check(&folder, "validate m.stp --deny-warnings", 0, "out: 0 warnings");
}

#[test]
fn a_waiver_makes_a_warning_that_carries_its_reason() {
    let waivers = "# Ours\nversion 1\n\nsize_template.default_fits: agreed: see the minutes\n";
    let folder = folder(&[("wrong.stp", &MODEL.replace("900.", "9000.")), ("waivers", waivers)]);
    check(&folder, "validate wrong.stp --waive waivers", 0, "out: waived: agreed: see the minutes");
}

#[test]
fn a_faulty_waiver_is_refused_with_its_line() {
    for (waivers, problem) in [
        ("version 3\n", "w:1: waivers begin with `version 1` or `version 2`"),
        ("version 1\nfor TEMPLATE_LIBRARY\n", "w:2: a waiver is a rule, a colon and a reason"),
        ("version 2\nfor A version x\n", "w:2: `A version x` is no schema's name"),
        ("version 2\nmissing in *.name: why\n", "w:2: `missing` is none of the codes"),
        ("version 2\nwidth in *.nmae: why\n", "w:2: no attribute has the name `nmae`"),
        ("version 2\nsize_template where SELF is: why\n", "w:2: a condition is a path"),
        (
            "version 2\nsize_template where SELF is x: why\n",
            "w:2: no entity or type has the name `x`",
        ),
        ("version 1\nsize_template\n", "w:2: a waiver is a rule, a colon and a reason"),
        ("version 1\nsize_templet: why\n", "w:2: no rule has the name `size_templet`"),
    ] {
        let folder = folder(&[("w", waivers)]);
        check(&folder, "validate m.stp --waive w", 2, &format!("err: {problem}"));
    }
}

#[test]
fn sarif_is_one_log_for_all_files() {
    let ran = check(&with_models(), "validate wrong.stp absent.stp --format sarif", 2, "out: {");
    let run = sarif_run(&ran.stdout);
    assert_eq!(run["results"][0]["ruleId"], "size_template.default_fits");
    let place = &run["results"][0]["locations"][0]["physicalLocation"];
    assert_eq!(place["artifactLocation"]["uri"], "wrong.stp");
    assert_eq!(place["region"]["startLine"], 12);
    assert_eq!(run["invocations"][0]["executionSuccessful"], false);
}

#[test]
fn check_writes_sarif_and_json() {
    let folder = with_schemas();
    let run = sarif_run(&check(&folder, "check bad.exp --format sarif", 1, "out: lable").stdout);
    assert_eq!(run["results"][0]["level"], "error");
    check(&folder, "check bad.exp --format json", 1, r#"out: "file":"bad.exp""#);
}

#[test]
fn a_page_holds_no_markup_of_the_model() {
    let hostile = MODEL.replace("900.", "9000.").replace("'Width'", "'</script><b>'");
    let folder = folder(&[("wrong.stp", &hostile)]);
    let page = check(&folder, "validate wrong.stp --format html", 1, "out: PRP-0001").stdout;
    assert!(page.contains(r"\u003c/script>\u003cb>") && !page.contains("<b>"));
}
