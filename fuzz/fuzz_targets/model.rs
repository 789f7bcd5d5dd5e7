//! Any bytes give an error, or a model that validates, saves as it was, normalises and can be edited.
#![no_main]

use express_runtime::{ReadOptions, View};
use template_library::{CatalogueItem, Library, Model};

fn open(bytes: &[u8]) -> Option<Model> {
    Model::from_bytes_with(
        bytes,
        &ReadOptions::new().lenient(true).ignore_schema_name(true).threads(1),
    )
    .ok()
}

fn saved(model: &Model) -> Vec<u8> {
    let mut bytes = Vec::new();
    model.write_to(&mut bytes).unwrap();
    bytes
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some(mut model) = open(bytes) else { return };
    assert!(saved(&model) == bytes);
    drop(model.validate().to_string());
    let mut canonical = Vec::new();
    if model.write_normalized_to(&mut canonical).is_ok() {
        let again = open(&canonical).unwrap();
        assert!(again.is_complete() && again.counts() == model.counts());
    }
    let items: Vec<_> = model.all::<CatalogueItem>().map(|item| item.instance_id()).collect();
    items
        .iter()
        .for_each(|&item| drop(model.update(item, |item| item.description = Some("it's".into()))));
    items.iter().take(1).for_each(|&item| drop(model.detach_and_remove(item)));
    drop(model.insert(Library::new(
        "LIB-9999",
        "new",
        Vec::<express_runtime::Id<template_library::SetTemplate>>::new(),
    )));
    model.header_mut().authorization = "me".into();
    let edited = saved(&model);
    if model.is_complete() {
        let again = open(&edited).unwrap();
        assert!(again.is_complete() && again.counts() == model.counts());
    }
});
