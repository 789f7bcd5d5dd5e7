//! What saving writes, and what it leaves alone.

use crate::{assert_has, data, file, open, text};
use express_runtime::{AnyModel, ReadOptions, Result, View};
use integration_tests::shapes::{self, Link, Model};
use std::fs;
use std::io::{Cursor, Read, Write};

pub fn zipped(files: &[(&str, &str)]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in files {
        zip.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(content.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

#[test]
fn the_canonical_form_respells_and_keeps_what_is_wrong() -> Result<()> {
    let model = open(
        &shapes::SCHEMA,
        "#9 = table(+1, (4, 250000000000000000000., 0.10, -0.0, 1e-7), 1, 1); /* gone */
         #2=(ITEM('\\S\\d\\X4\\0001F600\\X0\\\\X\\0A')CIRCLE(1));#3=odd(*,$,#77,other(.x.),1.#IND);",
    );
    let mut bytes = Vec::new();
    model.write_normalized_to(&mut bytes)?;
    assert_eq!(
        data(str::from_utf8(&bytes).unwrap()),
        "#2=(CIRCLE(1.)ITEM('\\X2\\00E4\\X0\\\\X4\\0001F600\\X0\\\\X2\\000A\\X0\\'));\n#3=ODD(*,$,#77,OTHER(.X.),1.#IND);\n\
         #9=TABLE(1,(4.,2.5E20,0.1,-0.,1.E-7),1,1);"
    );
    Ok(())
}

#[test]
fn a_failed_save_leaves_the_old_file_and_nothing_else() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("a.stp");
    fs::write(&path, "old")?;
    let cut_short = AnyModel::from_bytes(
        &file("SHAPES", "#1=LINK($);")[..135],
        &[&shapes::SCHEMA],
        &ReadOptions::new().lenient(true),
    )?;
    assert_has(cut_short.save_normalized(&path).unwrap_err(), "a.stp: normalising would lose");
    assert_eq!(fs::read_to_string(&path)?, "old".to_owned());
    assert_eq!(fs::read_dir(&folder)?.count(), 1);
    Ok(())
}

#[test]
fn a_read_only_file_is_not_replaced() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("a.stp");
    fs::write(&path, "old")?;
    let mut permissions = fs::metadata(&path)?.permissions();
    permissions.set_readonly(true);
    fs::set_permissions(&path, permissions)?;
    let error = Model::new().save(&path).unwrap_err();
    assert_has(format!("{error:#}"), "a.stp: it cannot be written: it is read-only");
    assert_eq!(fs::read_to_string(&path)?, "old");
    assert_eq!(fs::read_dir(&folder)?.count(), 1);
    Ok(())
}

#[cfg(unix)]
#[test]
fn saving_keeps_links_and_permissions() -> Result<()> {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("a.stp");
    let link = folder.path().join("link.stp");
    let model = Model::new();
    fs::write(&path, "old")?;
    fs::set_permissions(&path, fs::Permissions::from_mode(0o600))?;
    symlink(&path, &link)?;
    model.save(&link)?;
    assert_eq!(fs::read_to_string(&path)?, text(&model));
    assert_eq!(fs::metadata(&path)?.permissions().mode() & 0o777, 0o600);
    Ok(())
}

#[test]
fn an_archive_is_saved_as_its_name_asks() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let whole = file("SHAPES", "#1=LINK($);");
    let path = |name| folder.path().join(name);
    let archive = zipped(&[("m.stp", &whole), ("texture.png", "pixels")]);
    fs::write(path("in.stpz"), &archive)?;
    let mut model = Model::open(path("in.stpz"))?;
    model.save(path("same.stpz"))?;
    model.save(path("plain.stp"))?;
    assert_eq!(fs::read(path("same.stpz"))?, archive);
    assert_eq!(fs::read_to_string(path("plain.stp"))?, whole);
    model.insert(Link::new())?;
    for name in ["edited.stpz", "edited.stp.gz"] {
        model.save(path(name))?;
        assert_eq!(text(&Model::open(path(name))?.into()), text(&model));
    }
    let mut texture = String::new();
    zip::ZipArchive::new(fs::File::open(path("edited.stpz"))?)
        .unwrap()
        .by_name("texture.png")
        .unwrap()
        .read_to_string(&mut texture)?;
    assert_eq!(texture, "pixels");
    Ok(())
}

#[cfg(unix)]
#[test]
fn saving_keeps_the_owner_where_it_can() -> Result<()> {
    use std::os::unix::fs::{MetadataExt, chown};
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("a.stp");
    fs::write(&path, "old")?;
    // Only root can give the file away. For others the owner that is kept is their own.
    drop(chown(&path, Some(4321), Some(4321)));
    let owner = |path| fs::metadata(path).map(|file| (file.uid(), file.gid()));
    let before = owner(&path)?;
    Model::new().save(&path)?;
    assert_eq!(owner(&path)?, before);
    Ok(())
}

#[cfg(unix)]
#[test]
fn saving_follows_a_link_to_a_file_that_is_not_there_yet() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let link = folder.path().join("link.stp");
    std::os::unix::fs::symlink("a.stp", &link)?;
    Model::new().save(&link)?;
    assert!(folder.path().join("a.stp").is_file());
    Ok(())
}

#[cfg(target_os = "linux")]
#[test]
fn saving_to_an_open_descriptor_appends() -> Result<()> {
    use std::os::fd::AsRawFd;
    let mut log = tempfile::NamedTempFile::new()?;
    log.write_all(b"earlier\n")?;
    let model = Model::new();
    model.save(format!("/dev/fd/{}", log.as_raw_fd()))?;
    assert_eq!(fs::read_to_string(&log)?, format!("earlier\n{}", text(&model)));
    Ok(())
}

#[test]
fn half_a_surrogate_pair_outlives_an_edit_of_its_own_record() -> Result<()> {
    let utf16 = |price: &str| {
        let whole = file("SHAPES", &format!("#1=PRICED('a@',{price});"));
        let units = whole.encode_utf16().map(|unit| if unit == 0x40 { 0xD83D } else { unit });
        units.flat_map(u16::to_le_bytes).chain([b'\n']).collect::<Vec<u8>>()
    };
    let mut model = Model::from_bytes(utf16("1"))?;
    let priced = model.all::<shapes::Priced>().next().unwrap();
    assert_eq!(priced.name()?, "a\u{fffd}");
    let id = priced.instance_id();
    model.update(id, |priced| priced.code = 2)?;
    assert_eq!(crate::bytes(&model), utf16("2"));
    Ok(())
}
