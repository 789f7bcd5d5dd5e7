//! What the command does to the files that it is given: standard input, `--out`, and protection.

use crate::{MODEL, SCHEMA, check, command, folder, ran};
use std::fs;
use tempfile::TempDir;

const HOUSE: &str = include_str!("../../../docs/sheets/house.ifc");

fn with_inputs() -> TempDir {
    let folder = folder(&[
        ("house.ifc", HOUSE),
        ("doors.ifc", include_str!("../../../ifc/tests/main/doors.ifc")),
        ("edits.csv", include_str!("../../../docs/sheets/edits.csv")),
        ("doors.ids", include_str!("../../../docs/ids/doors.ids")),
        ("v1.exp", include_str!("../../../examples/updating/v1.exp")),
        ("v2.exp", include_str!("../../../examples/updating/v2.exp")),
        ("x.map", include_str!("../../../examples/updating/v1-to-v2.map")),
        ("old.stp", include_str!("../../../examples/updating/old.stp")),
        ("w.txt", "version 2\n"),
        ("c.xml", include_str!("../../../schemas/ifc2x3.configuration.xml")),
    ]);
    fs::create_dir(folder.path().join("all")).unwrap();
    fs::write(folder.path().join("all/s.exp"), SCHEMA).unwrap();
    fs::hard_link(folder.path().join("edits.csv"), folder.path().join("link.csv")).unwrap();
    folder
}

const MIGRATING: &str = "--exp v1.exp --to v2.exp --map x.map --accept-loss";

#[test]
fn no_output_replaces_an_input() {
    let folder = with_inputs();
    for (arguments, out, role) in [
        ("properties house.ifc --apply edits.csv --out OUT", "edits.csv", "sheet"),
        ("properties house.ifc --apply edits.csv --out OUT", "all/../edits.csv", "sheet"),
        ("properties house.ifc --apply edits.csv --out OUT", "link.csv", "sheet"),
        (
            "properties house.ifc --apply edits.csv --library doors.ifc --out OUT",
            "doors.ifc",
            "library",
        ),
        ("properties house.ifc --out OUT", "house.ifc", "model"),
        (&format!("migrate old.stp OUT {MIGRATING}"), "x.map", "mapping"),
        (&format!("migrate old.stp OUT {MIGRATING}"), "v1.exp", "schema"),
        (&format!("migrate old.stp OUT {MIGRATING}"), "v2.exp", "schema"),
        ("rewrite m.stp OUT --exp all", "all/s.exp", "schema"),
        ("extract m.stp OUT 1 --exp s.exp", "s.exp", "schema"),
        ("library import doors.ifc house.ifc OUT --all", "doors.ifc", "library"),
        ("library check doors.ifc house.ifc --out OUT", "house.ifc", "model"),
        ("validate m.stp --out OUT", "m.stp", "model"),
        ("validate m.stp --waive w.txt --out OUT", "w.txt", "file of waivers"),
        ("ids doors.ids house.ifc --out OUT", "doors.ids", "IDS"),
        ("diff v1.exp v2.exp --map x.map --format mapping --out OUT", "x.map", "mapping"),
        ("graph s.exp sheet --out OUT", "s.exp", "schema"),
        ("xsd s.exp --config c.xml --out OUT", "c.xml", "configuration"),
    ] {
        let before = fs::read(folder.path().join(out)).unwrap();
        let expected = format!("err: the output would replace the {role} that");
        check(&folder, &arguments.replace("OUT", out), 2, &expected);
        assert_eq!(fs::read(folder.path().join(out)).unwrap(), before, "{arguments}");
    }
}

#[test]
fn no_output_replaces_a_file_of_another_kind() {
    let folder = with_inputs();
    for (arguments, out, found) in [
        ("validate --out OUT m.stp", "house.ifc", "a model"),
        ("properties house.ifc --wide --out OUT", "doors.ifc", "a model"),
        ("rewrite m.stp OUT", "edits.csv", "a sheet"),
        ("extract m.stp OUT 1", "doors.ids", "an IDS"),
        ("diff v1.exp v2.exp --out OUT", "x.map", "a mapping"),
        ("migrate house.ifc new.ifc --to ifc4x3 --report OUT", "doors.ifc", "a model"),
    ] {
        let before = fs::read(folder.path().join(out)).unwrap();
        check(&folder, &arguments.replace("OUT", out), 2, &format!("err: would replace {found};"));
        assert_eq!(fs::read(folder.path().join(out)).unwrap(), before, "{arguments}");
    }
}

#[test]
fn a_folder_or_a_missing_one_is_named_as_such() {
    let folder = with_inputs();
    check(&folder, "validate all", 2, "err: all: expected a model, found a folder");
    check(&folder, "validate m.stp --out all", 2, "err: found a folder");
    check(&folder, "rewrite m.stp nowhere/m.stp", 2, "err: its folder does not exist");
    check(&folder, "generate s.exp --out -", 2, "err: expected a folder");
}

#[test]
fn the_extension_of_out_chooses_the_format() {
    let folder = with_inputs();
    for (arguments, out, start) in [
        ("validate m.stp --out", "a.HTML", "<!"),
        ("validate m.stp --out", "a.json", "{"),
        ("validate m.stp --format text --out", "b.json", "m.stp: "),
        ("diff v1.exp v2.exp --out", "a.map", "MAPPING"),
        ("graph s.exp sheet --out", "a.dot", "digraph"),
        ("migrate house.ifc new.ifc --to ifc4x3 --report", "b.html", "<!"),
    ] {
        ran(&mut command(&folder, &format!("{arguments} {out}")));
        let text = fs::read_to_string(folder.path().join(out)).unwrap();
        assert!(text.starts_with(start), "{arguments} {out}: {text:.40}");
    }
}

#[test]
fn a_report_names_a_file_that_could_not_be_read_and_is_not_emptied() {
    let folder = with_inputs();
    let report = || fs::read_to_string(folder.path().join("report.txt")).unwrap();
    check(&folder, "validate absent.stp m.stp --out report.txt", 2, "err: could not be checked");
    let before = report();
    assert!(before.starts_with("error: absent.stp") && before.contains("m.stp: "));
    check(&folder, "validate absent.stp --out report.txt", 2, "err: report.txt was not written");
    assert_eq!(report(), before);
}

#[test]
fn a_misspelt_condition_is_blamed_and_not_its_rule() {
    let line = "version 2\nIfcTypeObject.NameRequired where SELF is IfcBeemType: why";
    let folder = folder(&[("w.txt", line)]);
    check(&folder, "validate m.stp --waive w.txt", 2, "err: has the name `IfcBeemType`");
}

#[test]
fn a_model_may_be_saved_over_itself() {
    let folder = with_inputs();
    check(&folder, "properties house.ifc --apply edits.csv --out house.ifc", 0, "out: changed");
    assert_ne!(fs::read_to_string(folder.path().join("house.ifc")).unwrap(), HOUSE);
    check(&folder, "rewrite m.stp m.stp", 0, "out: ");
    assert_eq!(fs::read_to_string(folder.path().join("m.stp")).unwrap(), MODEL);
    check(&folder, &format!("migrate old.stp old.stp {MIGRATING}"), 0, "out: 0 errors");
}

#[test]
fn a_read_only_output_is_refused() {
    let folder = with_inputs();
    check(&folder, "generate s.exp --out made", 0, "out: files written");
    for (arguments, out) in [
        ("rewrite m.stp old.stp", "old.stp"),
        ("properties house.ifc --out edits.csv", "edits.csv"),
        ("validate m.stp --out w.txt", "w.txt"),
        ("generate s.exp --out made --name other", "made/Cargo.toml"),
    ] {
        let path = folder.path().join(out);
        let before = fs::read(&path).unwrap();
        let mut permissions = fs::metadata(&path).unwrap().permissions();
        permissions.set_readonly(true);
        fs::set_permissions(&path, permissions).unwrap();
        check(&folder, arguments, 2, "err: it is read-only");
        assert_eq!(fs::read(&path).unwrap(), before, "{arguments}");
    }
}

#[test]
fn out_holds_what_would_have_been_printed() {
    let folder = with_inputs();
    for arguments in [
        "validate m.stp house.ifc",
        "validate m.stp house.ifc --format html",
        "ids doors.ids house.ifc --format json",
        "library check doors.ifc --format sarif",
        "diff v1.exp v2.exp --format mapping",
        "graph s.exp sheet",
        "xsd s.exp",
    ] {
        let printed = ran(&mut command(&folder, arguments));
        let saved = ran(&mut command(&folder, &format!("{arguments} --out result")));
        assert_eq!((saved.status, &*saved.stdout), (printed.status, ""), "{arguments}");
        assert!(!printed.stdout.is_empty(), "{arguments}");
        assert_eq!(fs::read_to_string(folder.path().join("result")).unwrap(), printed.stdout);
    }
}

#[test]
fn every_input_may_be_standard_input() {
    let folder = with_inputs();
    for (arguments, input) in [
        ("check IN", "s.exp"),
        ("explain IN sheet", "s.exp"),
        ("diff IN v2.exp", "v1.exp"),
        ("diff v1.exp v2.exp --map IN --format json", "x.map"),
        ("generate IN --xml-config c.xml --out made --check", "s.exp"),
        ("xsd s.exp --config IN", "c.xml"),
        ("validate old.stp --exp IN", "v1.exp"),
        ("validate m.stp --waive IN", "w.txt"),
        ("migrate old.stp - --exp v1.exp --to IN --map x.map --accept-loss", "v2.exp"),
        ("migrate old.stp - --exp v1.exp --to v2.exp --map IN --accept-loss", "x.map"),
        ("ids IN house.ifc", "doors.ids"),
        ("properties house.ifc --apply IN --out -", "edits.csv"),
    ] {
        let named = ran(&mut command(&folder, &arguments.replace("IN", input)));
        let stdin = fs::File::open(folder.path().join(input)).unwrap();
        let piped = ran(command(&folder, &arguments.replace("IN", "-")).stdin(stdin));
        assert!(named.status < 2 && !named.stdout.is_empty(), "{arguments}: {}", named.stderr);
        assert_eq!(piped.status, named.status, "{arguments}: {}", piped.stderr);
        assert_eq!(piped.stdout, named.stdout.replace(input, "-"), "{arguments}");
    }
}

#[test]
fn standard_input_serves_only_one_input() {
    let folder = with_inputs();
    check(&folder, "ids - -", 2, "err: `-` is given for both the IDS and the model");
    check(&folder, "diff - -", 2, "err: `-` is given for more than one schema");
}

#[test]
fn the_null_device_takes_any_output() {
    let null = if cfg!(windows) { "NUL" } else { "/dev/null" };
    let folder = with_inputs();
    check(&folder, &format!("rewrite m.stp {null}"), 0, "out: ");
    check(&folder, &format!("validate m.stp --out {null}"), 0, "err: the check passed");
}

#[cfg(windows)]
#[test]
fn wildcards_are_expanded_but_brackets_are_not() {
    let folder = folder(&[("ü[1].stp", MODEL), ("ü1.stp", ""), ("Ü[1]b.STP", MODEL)]);
    let ran = check(&folder, "validate ü[1]*.stp", 0, "out: ü[1].stp: ");
    assert_eq!(ran.stdout.lines().count(), 2);
    check(&folder, "check *.exp", 0, "out: checked 1 file");
    check(&folder, "info m.*", 0, "out: instances");
    check(&folder, "info *.stp", 2, "err: expected one file, but the pattern matches 4");
    check(&folder, "validate *.ifc", 2, "err: *.ifc: no file matches this pattern");
}

/// Runs `rewrite` with one function of the C library replaced, as a file system might behave.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod with_another_fsync {
    use super::*;
    use std::os::unix::process::ExitStatusExt;
    use std::process::{Command, ExitStatus};

    /// Returns how the command ended, and what the output then holds.
    fn rewrite(fsync_body: &str) -> (ExitStatus, String) {
        let includes = "#include <errno.h>\n#include <signal.h>\n#include <unistd.h>";
        let source = format!("{includes}\nint fsync(int fd) {{ {fsync_body} }}");
        let folder = folder(&[("fsync.c", &source), ("out.stp", "old")]);
        let mut compile = Command::new("cc");
        compile.current_dir(&folder).args(["-shared", "-fPIC", "fsync.c", "-o", "fsync.so"]);
        assert!(compile.status().unwrap().success());

        let files = || fs::read_dir(&folder).unwrap().count();
        let before = files();
        let mut rewrite = command(&folder, "rewrite m.stp out.stp");
        let status = rewrite.env("LD_PRELOAD", "./fsync.so").output().unwrap().status;
        assert_eq!(files(), before, "a temporary file is left");
        (status, fs::read_to_string(folder.path().join("out.stp")).unwrap())
    }

    #[test]
    fn saving_works_where_it_is_not_supported() {
        for code in ["ENOTSUP", "EINVAL", "ENOSYS", "ENOTTY"] {
            let (status, saved) = rewrite(&format!("errno = {code}; return -1;"));
            assert_eq!((status.code(), &*saved), (Some(0), MODEL), "{code}");
        }
    }

    #[test]
    fn any_other_failure_keeps_the_old_file() {
        for code in ["EIO", "ENOSPC"] {
            let (status, saved) = rewrite(&format!("errno = {code}; return -1;"));
            assert_eq!((status.code(), &*saved), (Some(2), "old"), "{code}");
        }
    }

    #[test]
    fn an_interrupt_removes_the_temporary_file() {
        for (name, number) in [("SIGINT", 2), ("SIGTERM", 15)] {
            let body = format!("kill(getpid(), {name}); sleep(20); sleep(20); return 0;");
            let (status, saved) = rewrite(&body);
            assert_eq!((status.signal(), &*saved), (Some(number), "old"), "{name}");
        }
    }
}
