//! UTF-16 files, which are held as UTF-8. Half of a surrogate pair is held as if it were a
//! character, as in WTF-8, so that any part of the text can be written back as it was.

use crate::diagnostic::Result;
use crate::store::Utf16;
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};
use std::io::{self, Write};

impl Utf16 {
    /// By a byte order mark, or by the zeros in ASCII text.
    pub fn detect(bytes: &[u8]) -> Option<Self> {
        let big_endian = match bytes {
            _ if super::sniff::is_utf32(bytes) => return None,
            [0xFF, 0xFE, ..] | [1..=255, 0, 1..=255, 0, ..] => false,
            [0xFE, 0xFF, ..] | [0, 1..=255, 0, 1..=255, ..] => true,
            _ => return None,
        };
        Some(Self { big_endian, odd_byte: bytes.as_chunks::<2>().1.first().copied() })
    }

    pub fn encoding(self) -> &'static Encoding {
        if self.big_endian { UTF_16BE } else { UTF_16LE }
    }

    pub fn decode(self, bytes: &[u8]) -> Vec<u8> {
        let unit = if self.big_endian { u16::from_be_bytes } else { u16::from_le_bytes };
        let mut text = Vec::with_capacity(bytes.len() / 2);
        for decoded in char::decode_utf16(bytes.as_chunks().0.iter().copied().map(unit)) {
            match decoded.map_err(|error| error.unpaired_surrogate()) {
                Ok(character) => text.extend(character.encode_utf8(&mut [0; 4]).as_bytes()),
                Err(half) => {
                    text.extend([0xED, 0x80 | (half >> 6) as u8 & 0x3F, 0x80 | half as u8 & 0x3F]);
                }
            }
        }
        text
    }

    /// Runs `write`, and passes on as UTF-16 what it writes, each time a whole number of characters.
    pub fn encode_writes(
        self,
        writer: &mut dyn Write,
        write: impl FnOnce(&mut dyn Write) -> Result<()>,
    ) -> Result<()> {
        write(&mut Encoder { utf16: self, writer })?;
        writer.write_all(self.odd_byte.as_slice())?;
        Ok(writer.flush()?)
    }

    fn encode(self, text: &[u8]) -> Vec<u8> {
        let bytes = if self.big_endian { u16::to_be_bytes } else { u16::to_le_bytes };
        units(text).into_iter().flat_map(bytes).collect()
    }

    /// Where the text first is not UTF-16.
    pub fn first_fault(self, text: &[u8]) -> Option<usize> {
        let half = str::from_utf8(text).err().map(|error| error.valid_up_to());
        half.or(self.odd_byte.map(|_| text.len()))
    }
}

struct Encoder<'a> {
    utf16: Utf16,
    writer: &'a mut dyn Write,
}

impl Write for Encoder<'_> {
    fn write(&mut self, text: &[u8]) -> io::Result<usize> {
        self.writer.write_all(&self.utf16.encode(text)).map(|()| text.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

fn units(mut text: &[u8]) -> Vec<u16> {
    let mut units = Vec::with_capacity(text.len());
    while let Some(chunk) = text.utf8_chunks().next() {
        units.extend(chunk.valid().encode_utf16());
        text = match text[chunk.valid().len()..] {
            [] => break,
            [0xED, high, low, ref rest @ ..] => {
                units.push(0xD000 | u16::from(high & 0x3F) << 6 | u16::from(low & 0x3F));
                rest
            }
            [_, ref rest @ ..] => {
                units.push(0xFFFD);
                rest
            }
        };
    }
    units
}
