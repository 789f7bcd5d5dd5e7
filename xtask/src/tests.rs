//! `regen`, `fetch` and `data`, on small checkouts.

use crate::data::PublicData;
use crate::fetch::fetch;
use crate::manifest::Project;
use crate::regen::regen;
use sha2::{Digest, Sha256};
use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use tempfile::TempDir;

const OFFICIAL: &str =
    "SCHEMA theirs;\n(* Not ours to quote. *)\nENTITY thing; END_ENTITY;\nEND_SCHEMA;\n";

fn checkout(urls: &[String]) -> (TempDir, Project) {
    let folder = tempfile::tempdir().unwrap();
    let hash: String = Sha256::digest(OFFICIAL).iter().map(|byte| format!("{byte:02x}")).collect();
    let manifest = format!(
        "version = 1\n[[crate]]\nname = 'ours'\nfiles = ['ours.exp']\n\
         [[crate]]\nname = 'theirs'\nofficial = {{ file = 'theirs.exp', sha256 = '{hash}', urls = {urls:?} }}"
    );
    fs::create_dir_all(folder.path().join("schemas/official")).unwrap();
    fs::write(folder.path().join("schemas/manifest.toml"), manifest).unwrap();
    fs::write(
        folder.path().join("schemas/ours.exp"),
        "SCHEMA ours; ENTITY a; END_ENTITY; END_SCHEMA;",
    )
    .unwrap();
    let project = Project::open(folder.path(), None).unwrap();
    (folder, project)
}

/// Whether all was up to date, and what was printed; or the error.
fn regenerate(
    project: &Project,
    name: Option<&str>,
    check: bool,
) -> Result<(bool, String), String> {
    let mut out = Vec::new();
    let is_current = regen(project, name, check, &mut out).map_err(|error| format!("{error:#}"))?;
    Ok((is_current, String::from_utf8(out).unwrap()))
}

/// Answers one request on the loopback address.
fn serve(status: &'static str, body: String) -> String {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("http://{}/theirs.exp", listener.local_addr().unwrap());
    std::thread::spawn(move || {
        let (mut stream, _) = listener.accept().unwrap();
        BufReader::new(&stream)
            .lines()
            .map_while(Result::ok)
            .take_while(|line| !line.is_empty())
            .for_each(drop);
        write!(stream, "HTTP/1.1 {status}\r\nContent-Length: {}\r\n\r\n{body}", body.len())
            .unwrap();
    });
    url
}

#[test]
fn an_absent_schema_is_an_error_only_when_it_is_asked_for() {
    let (_folder, project) = checkout(&[]);
    let (_, said) = regenerate(&project, None, false).unwrap();
    assert!(project.root.join("generated/ours/src/lib.rs").exists());
    assert!(said.contains("theirs (theirs.exp)") && said.contains("cargo xtask fetch"), "{said}");
    assert!(regenerate(&project, None, true).unwrap_err().contains("cargo xtask fetch"));
    assert!(regenerate(&project, Some("theirs"), false).unwrap_err().contains("absent"));
    assert!(regenerate(&project, Some("ours"), true).unwrap().0);
}

#[test]
fn a_change_is_shown_by_check_and_a_bad_schema_writes_nothing() {
    let (_folder, project) = checkout(&[]);
    let entity = |name: &str| project.root.join(format!("generated/ours/src/entities/{name}.rs"));
    regenerate(&project, None, false).unwrap();
    fs::write(
        project.root.join("schemas/ours.exp"),
        "SCHEMA ours; ENTITY b; END_ENTITY; END_SCHEMA;",
    )
    .unwrap();
    let (is_current, said) = regenerate(&project, Some("ours"), true).unwrap();
    assert!(
        !is_current
            && said.contains("+pub struct B {}")
            && said.contains("run `cargo xtask regen ours`"),
        "{said}"
    );

    fs::write(project.official.join("theirs.exp"), "changed").unwrap();
    assert!(
        regenerate(&project, None, false)
            .unwrap_err()
            .contains("re-pin it: set `sha256 = \"d67e2e94")
    );
    assert!(entity("a").exists() && !entity("b").exists());

    fs::write(project.official.join("theirs.exp"), OFFICIAL).unwrap();
    regenerate(&project, None, false).unwrap();
    assert!(!entity("a").exists() && entity("b").exists());
    assert!(
        !fs::read_to_string(project.root.join("generated/theirs/src/entities/thing.rs"))
            .unwrap()
            .contains("quote")
    );
}

#[test]
fn fetch_takes_the_first_address_with_the_pinned_bytes() {
    let with_carriage_returns = OFFICIAL.replace('\n', "\r\n");
    let urls = [
        serve("403 Forbidden", String::new()),
        serve("200 OK", "other".into()),
        serve("200 OK", with_carriage_returns.clone()),
    ];
    let (_folder, project) = checkout(&urls);
    fetch(&project, None, &mut Vec::new()).unwrap();
    assert_eq!(
        fs::read_to_string(project.official.join("theirs.exp")).unwrap(),
        with_carriage_returns
    );
    let mut said = Vec::new();
    fetch(&project, None, &mut said).unwrap();
    assert!(String::from_utf8(said).unwrap().contains("is here already"));
}

#[test]
fn fetch_refuses_a_file_with_the_wrong_hash() {
    let (_folder, project) = checkout(&[serve("200 OK", "other".into())]);
    assert!(fetch(&project, None, &mut Vec::new()).unwrap_err().to_string().contains("re-pin"));
    assert_eq!(fs::read_dir(&project.official).unwrap().count(), 0);
}

#[test]
fn a_manifest_of_another_version_is_refused() {
    let (folder, _) = checkout(&[]);
    fs::write(folder.path().join("schemas/manifest.toml"), "version = 2\nnew_key = 1").unwrap();
    assert!(
        format!("{:#}", Project::open(folder.path(), None).err().unwrap()).contains("version = 1")
    );
}

#[test]
fn the_manifest_has_hooks() {
    let (folder, _) = checkout(&[]);
    let manifest = r##"version = 1
        [[crate]]
        name = "ours"
        files = ["ours.exp"]
        derives = { "record:*" = "Eq" }
        type_attributes = { a = "#[must_use]" }
        renames = { a = "First" }
        dependencies = ['strum = "0.27"']"##;
    fs::write(folder.path().join("schemas/manifest.toml"), manifest).unwrap();
    regenerate(&Project::open(folder.path(), None).unwrap(), None, false).unwrap();
    let read = |path| fs::read_to_string(folder.path().join("generated/ours").join(path)).unwrap();
    assert!(read("src/entities/a.rs").contains("PartialEq, Eq)]\n#[must_use]\npub struct First"));
    assert!(read("Cargo.toml").contains("\nstrum = \"0.27\"\n\n[dev-dependencies]"));
}

#[test]
fn data_names_what_a_stage_lacks_and_fetches_what_has_an_address() {
    let urls =
        [serve("200 OK", "tampered".to_owned()), serve("200 OK", OFFICIAL.replace('\n', "\r\n"))];
    let hash = crate::files::sha256(OFFICIAL.as_bytes());
    let manifest: PublicData = toml::from_str(&format!(
        "[[data]]\npath = 'a/theirs.exp'\nholds = 'A schema'\nfrom = 'them'\nstages = ['peers']\n\
         sha256 = '{hash}'\nurls = {urls:?}\n\
         [[data]]\npath = 'models'\nholds = 'Models'\nfrom = 'others'\nstages = ['web']"
    ))
    .unwrap();
    let folder = tempfile::tempdir().unwrap();
    let check = |stage: &str| {
        let mut out = Vec::new();
        let has_all = manifest.check(folder.path(), &[stage.to_owned()], &mut out).unwrap();
        (has_all, String::from_utf8(out).unwrap())
    };

    let (has_all, text) = check("peers");
    assert!(
        !has_all && text.starts_with("a/theirs.exp: it is missing") && !text.contains("Models")
    );
    manifest.fetch(folder.path(), &[], &mut Vec::new()).unwrap();
    assert!(check("peers").0 && check("macos").0);
    assert!(check("web").1.starts_with("models: it is missing"));
    fs::create_dir(folder.path().join("models")).unwrap();
    assert!(check("web").1.starts_with("models: the folder is empty"));
    fs::write(folder.path().join("a/theirs.exp"), "changed").unwrap();
    assert!(check("peers").1.starts_with("a/theirs.exp: expected the SHA-256"));
}

#[test]
fn the_manifest_of_public_data_agrees_with_the_schemas_and_the_stages() {
    let root = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let manifest = PublicData::open(&root).unwrap();
    let project = Project::open(&root, None).unwrap();
    for official in project.crates(None).unwrap().iter().filter_map(|entry| entry.official.as_ref())
    {
        let path = format!("schemas/ifc/{}", official.file);
        let entry = manifest.data.iter().find(|entry| entry.path == path).unwrap();
        assert_eq!((entry.sha256.as_ref(), &entry.urls), (Some(&official.sha256), &official.urls));
    }

    let scripts = fs::read_dir(root.join(".ci/stages")).unwrap().map(|file| file.unwrap().path());
    let mut stages: Vec<_> = scripts.map(|path| path.file_stem().unwrap().to_owned()).collect();
    stages.push("bench".into());
    stages.sort();
    assert_eq!(stages, crate::STAGES);
    let mut named = manifest.data.iter().flat_map(|entry| &entry.stages);
    assert_eq!(named.find(|stage| !crate::STAGES.contains(&stage.as_str())), None);
}
