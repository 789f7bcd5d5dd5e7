//! One value in eight bytes.
//!
//! A real is its own bits. No stored real is infinite or NaN, which frees the patterns that begin
//! with twelve ones for everything else: a tag of 4 bits and a payload of 48.

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Cell(pub u64);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Tag {
    Unset,
    Derived,
    Integer,
    /// The payload is the place of a cell that holds all 64 bits.
    WideInteger,
    Reference,
    WideReference,
    /// A reference to an instance that a derived attribute constructed.
    Computed,
    /// Offset and length in the file.
    String,
    /// The payload is the place of a cell that holds offset and length in the segment's own text.
    OwnString,
    Item,
    OwnItem,
    Binary,
    Invalid,
    /// Place and length of the elements.
    List,
    /// The payload is the place of a cell that holds the length. The elements follow it.
    LongList,
    /// The place of the value, and the type's index. The name of an unknown type follows the value.
    Typed,
    Real,
}

pub(crate) const PAYLOAD: u64 = (1 << 48) - 1;
pub(crate) const UNKNOWN_TYPE: u16 = u16::MAX;
const TAGGED: u64 = 0xFFF << 52;

impl Cell {
    pub const UNSET: Self = Self::new(Tag::Unset, 0);
    pub const DERIVED: Self = Self::new(Tag::Derived, 0);

    #[inline]
    pub const fn new(tag: Tag, payload: u64) -> Self {
        Self(TAGGED | (tag as u64) << 48 | payload & PAYLOAD)
    }

    #[inline]
    pub fn pair(tag: Tag, place: usize, small: u16) -> Self {
        Self::new(tag, u64::from(place as u32) << 16 | u64::from(small))
    }

    /// `real` must be finite.
    #[inline]
    pub fn real(real: f64) -> Self {
        Self(real.to_bits())
    }

    #[inline]
    pub fn tag(self) -> Tag {
        use Tag::*;
        const TAGS: [Tag; 16] = [
            Unset,
            Derived,
            Integer,
            WideInteger,
            Reference,
            WideReference,
            Computed,
            String,
            OwnString,
            Item,
            OwnItem,
            Binary,
            Invalid,
            List,
            LongList,
            Typed,
        ];
        if self.0 < TAGGED { Real } else { TAGS[(self.0 >> 48 & 15) as usize] }
    }

    #[inline]
    pub fn payload(self) -> u64 {
        self.0 & PAYLOAD
    }

    #[inline]
    pub fn signed_payload(self) -> i64 {
        (self.0 << 16) as i64 >> 16
    }

    #[inline]
    pub fn unpair(self) -> (usize, u16) {
        ((self.payload() >> 16) as usize, self.0 as u16)
    }

    /// An untagged cell of two halves.
    #[inline]
    pub fn halves(high: usize, low: usize) -> Self {
        Self((high as u64) << 32 | u64::from(low as u32))
    }

    #[inline]
    pub fn unhalve(self) -> (usize, usize) {
        ((self.0 >> 32) as usize, self.0 as u32 as usize)
    }
}
