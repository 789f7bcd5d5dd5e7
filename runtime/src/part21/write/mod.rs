//! The Part 21 writer.

mod encode;
mod header;
mod normalize;
mod preserve;

pub(crate) use encode::{encode, encode_record, keyword, reference};
pub(crate) use normalize::write as write_normalized;
pub(crate) use preserve::{splice, write as write_preserved, write_changed};

use crate::store::Header;

pub(crate) fn new_file(mut header: Header) -> Vec<u8> {
    let mut text = b"ISO-10303-21;\nHEADER;\n".to_vec();
    for record in header.records() {
        preserve::header_record(&record, b"\n", &mut text);
    }
    text.extend(b"ENDSEC;\nDATA;\nENDSEC;\nEND-ISO-10303-21;\n");
    text
}
