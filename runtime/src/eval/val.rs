//! The one type of every value in a rule.

use crate::schema::{AggregateKind, NamedType};
use crate::value::Logical;
use std::cell::Cell;

/// Any EXPRESS value. It is `Copy` and fits two registers, which keeps generated code free of
/// clones and drops, and so quick to compile. What does not fit lies in the context's heap.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Val {
    /// From the lowest byte: the sort of value, the kind of aggregate, and two for its TYPE.
    head: u32,
    bits: u64,
}

/// A [`Val`], unpacked.
#[derive(Clone, Copy)]
pub(crate) enum Data {
    Unset,
    Logical(Logical),
    Integer(i64),
    Real(f64),
    /// The index of the enumeration, and the item's place in it.
    Item(u16, u32),
    /// A row of the model.
    Instance(u32),
    // The rest are places in the heap.
    Text(u32),
    Binary(u32),
    Aggregate(u32),
    Constructed(u32),
}

/// `?`
pub const UNSET: Val = Val::new(Data::Unset);
pub const TRUE: Val = Val::new(Data::Logical(Logical::True));
pub const FALSE: Val = Val::new(Data::Logical(Logical::False));
pub const UNKNOWN: Val = Val::new(Data::Logical(Logical::Unknown));

#[inline]
pub fn int(integer: i64) -> Val {
    Val::new(Data::Integer(integer))
}

/// What has no finite value is `?`.
#[inline]
pub fn real(real: f64) -> Val {
    if real.is_finite() { Val::new(Data::Real(real)) } else { UNSET }
}

#[inline]
pub fn not(value: Val) -> Val {
    (!value.logical()).into()
}

const FIRST_IN_HEAP: u8 = 6;

impl Val {
    #[inline(always)]
    pub(crate) const fn new(data: Data) -> Self {
        let (head, bits) = match data {
            Data::Unset => (0, 0),
            Data::Logical(logical) => (1, logical as u64),
            Data::Integer(integer) => (2, integer as u64),
            Data::Real(real) => (3, real.to_bits()),
            Data::Item(enumeration, place) => (4, (enumeration as u64) << 32 | place as u64),
            Data::Instance(row) => (5, row as u64),
            Data::Text(place) => (6, place as u64),
            Data::Binary(place) => (7, place as u64),
            Data::Aggregate(place) => (8, place as u64),
            Data::Constructed(place) => (9, place as u64),
        };
        Self { head, bits }
    }

    #[inline(always)]
    pub(crate) fn data(self) -> Data {
        let low = self.bits as u32;
        match self.head as u8 {
            0 => Data::Unset,
            1 => Data::Logical(self.logical()),
            2 => Data::Integer(self.bits as i64),
            3 => Data::Real(f64::from_bits(self.bits)),
            4 => Data::Item((self.bits >> 32) as u16, low),
            5 => Data::Instance(low),
            6 => Data::Text(low),
            7 => Data::Binary(low),
            8 => Data::Aggregate(low),
            _ => Data::Constructed(low),
        }
    }

    #[inline]
    pub(super) fn is_in_heap(self) -> bool {
        self.head as u8 >= FIRST_IN_HEAP
    }

    #[inline]
    pub(super) fn is_unset(self) -> bool {
        self.head as u8 == 0
    }

    #[inline]
    pub(super) fn is_aggregate(self) -> bool {
        matches!(self.data(), Data::Aggregate(_))
    }

    /// With the same kind of aggregate and the same TYPE too.
    pub(super) fn is_of_the_sort_of(self, other: Self) -> bool {
        self.head == other.head
    }

    /// The index of the TYPE that it was declared as.
    #[inline]
    pub(crate) fn type_index(self) -> Option<usize> {
        ((self.head >> 16) as usize).checked_sub(1)
    }

    #[inline]
    pub(super) fn of_type(self, named: &NamedType) -> Self {
        Self { head: self.head & 0xFFFF | (u32::from(named.index) + 1) << 16, ..self }
    }

    /// `None` for an initialiser, which takes the kind of what it meets.
    #[inline]
    pub(super) fn kind(self) -> Option<AggregateKind> {
        use AggregateKind::*;
        [None, Some(Array), Some(List), Some(Set), Some(Bag)][usize::from((self.head >> 8) as u8)]
    }

    #[inline]
    pub(super) fn of_kind(self, kind: Option<AggregateKind>) -> Self {
        Self { head: self.head & !0xFF00 | kind.map_or(0, |kind| kind as u32 + 1) << 8, ..self }
    }

    /// Where in the heap an aggregate's declared bounds are.
    #[inline]
    pub(super) fn bounds_place(self) -> Option<u32> {
        ((self.bits >> 32) as u32).checked_sub(1)
    }

    #[inline]
    pub(super) fn with_bounds(self, place: Option<u32>) -> Self {
        Self {
            bits: u64::from(place.map_or(0, |place| place + 1)) << 32 | self.bits & 0xFFFF_FFFF,
            ..self
        }
    }

    /// The same type, kind and bounds over other elements.
    #[inline]
    pub(super) fn with_elements(self, place: u32) -> Self {
        Self { bits: self.bits & !0xFFFF_FFFF | u64::from(place), ..self }
    }

    /// `?`, and anything else that is not a logical, counts as UNKNOWN.
    #[inline(always)]
    pub(crate) fn logical(self) -> Logical {
        match (self.head as u8, self.bits) {
            (1, 0) => Logical::False,
            (1, 2) => Logical::True,
            _ => Logical::Unknown,
        }
    }

    #[inline]
    pub(super) fn number(self) -> Option<f64> {
        match self.data() {
            Data::Integer(integer) => Some(integer as f64),
            Data::Real(real) => Some(real),
            _ => None,
        }
    }

    /// An integer, or a real that has no fraction.
    #[inline]
    pub(crate) fn integer(self) -> Option<i64> {
        match self.data() {
            Data::Integer(integer) => Some(integer),
            Data::Real(real) if (real as i64) as f64 == real => Some(real as i64),
            _ => None,
        }
    }

    #[inline]
    pub fn is_true(self) -> bool {
        self.logical() == Logical::True
    }

    #[inline]
    pub fn exists(self) -> Self {
        (!self.is_unset()).into()
    }

    #[inline]
    pub fn and(self, other: Self) -> Self {
        (self.logical() & other.logical()).into()
    }

    #[inline]
    pub fn or(self, other: Self) -> Self {
        (self.logical() | other.logical()).into()
    }

    pub fn xor(self, other: Self) -> Self {
        (self.logical() ^ other.logical()).into()
    }

    /// AND, for a right side that is costly.
    #[inline]
    pub fn and_then(self, other: impl FnOnce() -> Self) -> Self {
        if self.logical() == Logical::False { FALSE } else { self.and(other()) }
    }

    /// OR, for a right side that is costly.
    #[inline]
    pub fn or_else(self, other: impl FnOnce() -> Self) -> Self {
        if self.is_true() { TRUE } else { self.or(other()) }
    }

    /// NVL
    #[inline]
    pub fn nvl(self, substitute: impl FnOnce() -> Self) -> Self {
        if self.is_unset() { substitute() } else { self }
    }
}

impl From<Logical> for Val {
    #[inline]
    fn from(logical: Logical) -> Self {
        Self::new(Data::Logical(logical))
    }
}

impl From<bool> for Val {
    #[inline]
    fn from(boolean: bool) -> Self {
        Logical::from(boolean).into()
    }
}

/// A variable that is assigned to. Local algorithms and VAR parameters share one by reference.
pub struct Var(Cell<Val>);

impl Var {
    #[inline]
    pub fn new(value: Val) -> Self {
        Self(Cell::new(value))
    }

    #[inline]
    pub fn get(&self) -> Val {
        self.0.get()
    }

    #[inline]
    pub fn set(&self, value: Val) {
        self.0.set(value);
    }
}
