//! Published STEP models, through crates generated from their published schemas.
#![cfg(test)]

#[cfg(feature = "ap214")]
mod assembly;

#[cfg(any(feature = "ap214", feature = "ap242"))]
mod back_ends;

#[cfg(any(feature = "ap203", feature = "ap209", feature = "ap214"))]
mod models {
    use express_runtime::schema::Schema;
    use express_runtime::{AnyModel, FindingKind, ReadOptions};
    use std::{collections::BTreeMap, fs, path::PathBuf, time::Instant};

    pub fn folder(name: &str) -> PathBuf {
        PathBuf::from(std::env::var_os("EXPRESS_DATA_DIR").unwrap()).join("models/step").join(name)
    }

    /// Each file opens, saves byte for byte, and has every sound rule evaluated.
    fn check(schema: &'static Schema, name: &str, files: usize) {
        let paths: Vec<_> =
            fs::read_dir(folder(name)).unwrap().map(|entry| entry.unwrap().path()).collect();
        assert_eq!(paths.len(), files);
        for path in paths {
            let start = Instant::now();
            let model = AnyModel::open(&path, &[schema], &ReadOptions::new()).unwrap();
            let report = model.validate();
            let mut counts = BTreeMap::new();
            for error in report.errors() {
                *counts.entry(error.rule().unwrap_or(error.code())).or_insert(0) += 1;
            }
            println!(
                "{}: {:.2} s, {counts:?}",
                path.file_name().unwrap().display(),
                start.elapsed().as_secs_f64()
            );
            let mut unanswered = report
                .findings()
                .iter()
                .filter(|finding| finding.kind() == FindingKind::NotEvaluated);
            assert!(
                unanswered.all(|finding| finding.message().contains("the schema has a defect")),
                "{report}"
            );
            let mut saved = Vec::new();
            model.write_to(&mut saved).unwrap();
            assert!(saved == fs::read(&path).unwrap());
        }
    }

    #[test]
    #[cfg(feature = "ap203")]
    fn ap203() {
        check(&ap203::SCHEMA, "ap203", 1);
    }

    #[test]
    #[cfg(feature = "ap209")]
    fn ap209() {
        check(&ap209::SCHEMA, "ap209", 4);
    }

    #[test]
    #[cfg(feature = "ap214")]
    fn ap214() {
        check(&ap214::SCHEMA, "ap214", 4);
    }
}

#[test]
#[cfg(feature = "ap242")]
fn ap242_is_whole() {
    assert_eq!(ap242::SCHEMA.entities().len(), 1726);
    assert_eq!(ap242::SCHEMA.missing_rules().len(), 0);
}

/// The long form differs only in dropping RENAMED names, which its edition lacks.
#[test]
#[cfg(all(feature = "ap239", feature = "ap239_arm"))]
fn the_short_form_has_the_entities_of_its_long_form() {
    let outline = |schema: &express_runtime::schema::Schema| -> Vec<_> {
        let slots = |entity| {
            schema
                .attributes_of(entity)
                .into_iter()
                .filter(|attribute| attribute.is_in_file())
                .map(|attribute| attribute.original().name().to_lowercase())
        };
        schema
            .entities()
            .iter()
            .map(|entity| {
                (
                    entity.name().to_lowercase(),
                    entity.is_abstract(),
                    slots(entity).collect::<Vec<_>>(),
                )
            })
            .collect()
    };
    assert_eq!(outline(&ap239_arm::SCHEMA), outline(&ap239::SCHEMA));
}
