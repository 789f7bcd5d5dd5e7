use std::ops::{Deref, DerefMut};

/// The text of a file.
#[derive(Default)]
pub(crate) struct Bytes(Vec<u8>);

impl Bytes {
    #[cfg(unix)]
    pub fn zeroed(size: usize) -> Option<Self> {
        Some(Self(vec![0; size]))
    }
}

impl From<Vec<u8>> for Bytes {
    fn from(bytes: Vec<u8>) -> Self {
        Self(bytes)
    }
}

impl Deref for Bytes {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        &self.0
    }
}

impl DerefMut for Bytes {
    fn deref_mut(&mut self) -> &mut [u8] {
        &mut self.0
    }
}
