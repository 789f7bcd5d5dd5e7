//! Runs `express` as a user would.

mod files;
mod ifc;
mod loading;
mod looking;
mod manual;
mod migrating;
mod reports;

use serde_json::Value;
use std::fs;
use std::process::{Command, Stdio};
use tempfile::TempDir;

const SCHEMA: &str = include_str!("../../../schemas/template_library.exp");
const MODEL: &str = include_str!("../../../schemas/template_library.stp");

struct Ran {
    status: i32,
    stdout: String,
    stderr: String,
}

fn folder(files: &[(&str, &str)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in [("s.exp", SCHEMA), ("m.stp", MODEL)].iter().chain(files) {
        fs::write(folder.path().join(name), text).unwrap();
    }
    folder
}

fn with_schemas() -> TempDir {
    folder(&[
        ("bad.exp", &SCHEMA.replace("name : label", "name : lable")),
        ("new.exp", &SCHEMA.replace("locked", "frozen")),
    ])
}

fn with_models() -> TempDir {
    folder(&[
        ("wrong.stp", &MODEL.replace("900.", "9000.")),
        ("other.stp", &MODEL.replace("'TEMPLATE_LIBRARY'", "'DRAFT'")),
        ("cut.stp", &MODEL[..400]),
    ])
}

fn command(folder: &TempDir, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_express"));
    command.current_dir(folder).env_remove("EXPRESS_SCHEMA_DIR").args(arguments.split(' '));
    command
}

fn ran(command: &mut Command) -> Ran {
    let output = command.output().unwrap();
    let [stdout, stderr] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Ran { status: output.status.code().unwrap(), stdout, stderr }
}

/// Checks the status, and that `part` is in the stream that is named before its first colon.
#[track_caller]
fn check(folder: &TempDir, arguments: &str, status: i32, part: &str) -> Ran {
    let ran = ran(&mut command(folder, arguments));
    let (stream, part) = part.split_once(": ").unwrap();
    let text = if stream == "out" { &ran.stdout } else { &ran.stderr };
    assert!(
        ran.status == status && text.contains(part),
        "{arguments}: {}\n{}\n{}",
        ran.status,
        ran.stdout,
        ran.stderr
    );
    ran
}

#[test]
fn check_passes_a_sound_schema() {
    let folder = with_schemas();
    check(&folder, "check s.exp", 0, "out: no errors");
}

#[test]
fn check_fails_on_an_unknown_name() {
    let folder = with_schemas();
    check(&folder, "check bad.exp", 1, "err: did you mean `label`?");
}

#[test]
fn syntax_only_resolves_no_names() {
    let folder = with_schemas();
    check(&folder, "check bad.exp --syntax-only", 0, "out: no errors");
}

#[test]
fn check_cannot_do_without_its_file() {
    let folder = with_schemas();
    check(&folder, "check absent.exp", 2, "err: cannot read absent.exp");
}

#[test]
fn explain_prints_json() {
    let folder = with_schemas();
    check(
        &folder,
        "explain s.exp sheet --format json",
        0,
        r#"out: "entities":[{"name":"sheet","abstract":false"#,
    );
}

#[test]
fn explain_suggests_a_name() {
    let folder = with_schemas();
    check(&folder, "explain s.exp shet", 2, "err: the nearest names are sheet");
}

#[test]
fn diff_passes_equal_schemas() {
    let folder = with_schemas();
    check(&folder, "diff s.exp s.exp --format json", 0, r#"out: "changes":[]"#);
}

#[test]
fn diff_prints_markdown() {
    let folder = with_schemas();
    check(
        &folder,
        "diff s.exp new.exp --format markdown",
        1,
        "out: | `access.locked` | enumeration-item |  | yes | yes |",
    );
}

#[test]
fn diff_cannot_do_with_a_faulty_schema() {
    let folder = with_schemas();
    check(&folder, "diff s.exp bad.exp", 2, "err: cannot find type");
}

#[test]
fn graph_prints_svg() {
    let folder = with_schemas();
    check(&folder, "graph s.exp sheet", 0, "out: <svg");
}

#[test]
fn completions_know_the_flags() {
    let folder = with_schemas();
    check(&folder, "completions bash", 0, "out: --syntax-only");
}

#[test]
fn generate_check_writes_nothing() {
    let folder = folder(&[]);
    check(&folder, "generate s.exp --out made --check", 1, "out: missing: Cargo.toml");
    assert!(!folder.path().join("made").exists());
}

#[test]
fn a_generated_crate_states_a_licence_only_if_it_is_given_one() {
    let folder = folder(&[]);
    let manifest = |flags: &str| {
        check(&folder, &format!("generate s.exp --out made{flags}"), 0, "out: files written");
        fs::read_to_string(folder.path().join("made/Cargo.toml")).unwrap()
    };
    assert!(!manifest("").contains("license"));
    assert!(manifest(" --license MIT").contains("\nlicense = \"MIT\"\nreadme = \"README.md\"\n"));
}

#[test]
fn generate_takes_hooks() {
    let folder = with_schemas();
    let hooks =
        "--derive access=Default --field-attribute access.locked=#[default] --rename access=Right";
    check(&folder, &format!("generate s.exp --out made {hooks}"), 0, "out: files written");
    let code = fs::read_to_string(folder.path().join("made/src/types/a.rs")).unwrap();
    assert!(
        code.contains("Default)]\npub enum Right {") && code.contains("#[default]\n    Locked")
    );
    let misspelt = "generate s.exp --out made --derive acess=Default";
    check(&folder, misspelt, 2, "err: the nearest name is `access`");
}

#[test]
fn generate_check_compares_with_what_was_written() {
    let folder = folder(&[]);
    check(&folder, "generate s.exp --out made", 0, "out: files written");
    check(&folder, "generate s.exp --out made --check", 0, "out: up to date");
    check(
        &folder,
        "generate s.exp --out made --check --rules off",
        1,
        "out: orphaned: src/functions/",
    );
}

#[test]
fn generate_writes_the_path_of_the_runtime_from_the_crate() {
    let folder = folder(&[]);
    check(&folder, "generate s.exp --out made", 0, "out: files written");
    check(
        &folder,
        "generate s.exp --out deep/other --runtime made/express-runtime",
        0,
        "out: files written",
    );
    assert!(
        fs::read_to_string(folder.path().join("deep/other/Cargo.toml"))
            .unwrap()
            .contains(r#"path = "../../made/express-runtime""#)
    );
}

#[test]
fn generate_refuses_a_runtime_that_is_not_there() {
    let folder = folder(&[]);
    check(&folder, "generate s.exp --out other --runtime nowhere", 2, "err: neither a git URL");
}

#[test]
fn the_copy_of_the_runtime_has_every_file() {
    let runtime = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../runtime");
    let mut found = Vec::new();
    let mut pending = vec![runtime.join("Cargo.toml"), runtime.join("src")];
    while let Some(path) = pending.pop() {
        match fs::read_dir(&path) {
            Ok(entries) => pending.extend(entries.map(|entry| entry.unwrap().path())),
            Err(_) => found.push(path),
        }
    }
    found.retain(|path| {
        !express_runtime::__private::SOURCES.iter().any(|(listed, _)| runtime.join(listed) == *path)
    });
    assert!(found.is_empty(), "these are not copied: {found:?}");
}

#[test]
fn info_counts_instances() {
    let folder = with_models();
    let info: Value =
        serde_json::from_str(&check(&folder, "info m.stp --format json", 0, "out: {").stdout)
            .unwrap();
    assert_eq!(info["instances"], 7);
    assert_eq!(info["complete"], true);
    assert_eq!(info["counts"]["library"], 2);
}

#[test]
fn info_fails_on_a_file_that_is_cut_short() {
    let folder = with_models();
    check(&folder, "info cut.stp --format json", 1, r#"out: "complete":false"#);
}

#[test]
fn another_schema_is_refused_with_the_override() {
    let folder = with_models();
    check(&folder, "validate other.stp", 2, "err: pass `--schema NAME`");
}

#[test]
fn the_override_opens_it_with_a_warning() {
    let folder = with_models();
    check(&folder, "info other.stp --schema template_library", 0, "err: warning: other.stp:5:1");
}

#[test]
fn a_schema_is_not_taken_for_a_model() {
    let folder = with_models();
    check(&folder, "info s.exp", 2, "err: this is an EXPRESS schema");
}

#[test]
fn validate_prints_one_line_of_json_for_each_file() {
    let folder = with_models();
    assert_eq!(
        check(
            &folder,
            "validate m.stp wrong.stp --format json",
            1,
            "out: size_template.default_fits"
        )
        .stdout
        .lines()
        .count(),
        2
    );
}

#[test]
fn validate_goes_on_past_an_absent_file() {
    let folder = with_models();
    check(&folder, "validate absent.stp wrong.stp", 2, "out: wrong.stp:12: #4");
}

#[test]
fn validate_skips_rules_by_name() {
    let folder = with_models();
    check(&folder, "validate wrong.stp --skip size_template", 0, "out: 0 errors");
}

#[test]
fn validate_refuses_to_skip_an_unknown_rule() {
    let folder = with_models();
    check(&folder, "validate wrong.stp --skip nothing", 2, "err: no rule has that name");
}

#[test]
fn rewrite_prints_the_same_bytes() {
    let folder = with_models();
    assert_eq!(check(&folder, "rewrite m.stp -", 0, "out: ISO").stdout, MODEL);
}

#[test]
fn normalizing_a_cut_file_writes_nothing() {
    let folder = with_models();
    check(&folder, "rewrite cut.stp m.stp --normalize", 1, "err: nothing was written");
    assert_eq!(fs::read_to_string(folder.path().join("m.stp")).unwrap(), MODEL);
}

#[test]
fn a_closed_pipe_is_no_error() {
    let folder = folder(&[]);
    for arguments in
        ["info m.stp", "validate m.stp", "rewrite m.stp -", "explain s.exp", "completions zsh"]
    {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let ran = ran(command(&folder, arguments).stdout(Stdio::from(writer)));
        assert_eq!(ran.status, 0, "{arguments}");
        assert_eq!(&*ran.stderr, "", "{arguments}");
    }
}

#[test]
fn no_color_wins() {
    let folder = folder(&[("bad.exp", "SCHEMA")]);
    let mut command = command(&folder, "check bad.exp");
    assert!(
        ran(command.env_remove("NO_COLOR").env("CLICOLOR_FORCE", "1")).stderr.contains('\u{1b}')
    );
    assert!(!ran(command.env("NO_COLOR", "1")).stderr.contains('\u{1b}'));
}

#[cfg(unix)]
#[test]
fn rewriting_to_the_path_of_stdout_appends_to_a_log() {
    let folder = folder(&[("log", "earlier\n")]);
    let path = folder.path().join("log");
    let log = fs::File::options().append(true).open(&path).unwrap();
    ran(command(&folder, "rewrite m.stp /dev/stdout").stdout(log));
    assert_eq!(fs::read_to_string(path).unwrap(), format!("earlier\n{MODEL}"));
}

#[test]
fn extract_writes_the_closure_of_instances_named_by_number_or_key() {
    let folder = folder(&[]);
    check(&folder, "extract m.stp part.stp SET-0001 #1", 0, "err: extracted 5 of 7 instances");
    check(&folder, "validate part.stp", 0, "out: 5 instances: 0 errors");
}

#[test]
fn extract_writes_nothing_for_an_unknown_instance() {
    let folder = folder(&[]);
    check(&folder, "extract m.stp part.stp 1 99", 2, "err: no instance #99");
    assert!(!folder.path().join("part.stp").exists());
}
