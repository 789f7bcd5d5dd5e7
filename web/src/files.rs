//! The user's files, which arrive in pieces so that the browser never holds a second copy.

use express_codegen::Source;
use wasm_bindgen::prelude::*;

pub struct File {
    pub name: String,
    pub bytes: Vec<u8>,
}

/// Each with the name of the field that it was given in.
#[wasm_bindgen]
#[derive(Default)]
pub struct Files(Vec<(String, File)>);

#[wasm_bindgen]
impl Files {
    /// With none.
    #[wasm_bindgen(constructor)]
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes room for one more, or says that there is none.
    pub fn begin(&mut self, field: String, name: String, size: f64) -> bool {
        let mut bytes = Vec::new();
        let fits = bytes.try_reserve_exact(size as usize).is_ok();
        self.0.push((field, File { name, bytes }));
        fits
    }

    /// The next piece of the one that was begun last.
    pub fn append(&mut self, piece: &[u8]) {
        if let Some((_, file)) = self.0.last_mut() {
            file.bytes.extend_from_slice(piece);
        }
    }
}

impl Files {
    pub fn take(&mut self, field: &str) -> Option<File> {
        let place = self.0.iter().position(|(given_in, _)| given_in == field)?;
        Some(self.0.remove(place).1)
    }

    pub fn take_schemas(&mut self) -> Vec<Source> {
        let files = std::iter::from_fn(|| self.take("schema"));
        files.map(|file| Source::decode(file.name, &file.bytes)).collect()
    }
}
