use std::ops::Deref;

/// The text of a file.
pub(crate) enum Bytes {
    Owned(Vec<u8>),
    /// Anonymous memory, not the file, which another program could change.
    #[cfg(target_os = "linux")]
    HugePages(memmap2::MmapMut),
}

impl Bytes {
    /// `size` bytes that `fill` has written, unless it fails.
    ///
    /// Taking a fault for each small page costs more than reading the file, so this asks for huge ones.
    #[cfg(target_os = "linux")]
    pub fn filled(size: usize, fill: impl FnOnce(&mut [u8]) -> bool) -> Option<Self> {
        let mut memory = memmap2::MmapMut::map_anon(size).ok()?;
        drop(memory.advise(memmap2::Advice::HugePage));
        fill(&mut memory).then_some(Self::HugePages(memory))
    }
}

impl Default for Bytes {
    fn default() -> Self {
        Vec::new().into()
    }
}

impl From<Vec<u8>> for Bytes {
    fn from(bytes: Vec<u8>) -> Self {
        Self::Owned(bytes)
    }
}

impl Deref for Bytes {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        match self {
            Self::Owned(bytes) => bytes,
            #[cfg(target_os = "linux")]
            Self::HugePages(memory) => memory,
        }
    }
}
