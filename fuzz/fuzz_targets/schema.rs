//! Any bytes give an error, or a schema that generates and is equal to itself.
#![no_main]

use express_codegen::{Config, Runtime, Schema, Source};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    match Schema::from_sources([Source::decode("fuzz.exp", bytes)], None) {
        Err(error) => assert!(!error.to_string().is_empty()),
        Ok(schema) => {
            schema.warnings().iter().for_each(|warning| drop(warning.to_string()));
            Config::new().generate(&schema, &Runtime::Path(String::new())).unwrap();
            assert!(schema.diff(&schema).changes().is_empty());
        }
    }
});
