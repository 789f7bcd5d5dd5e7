//! IFC's identifiers.

use crate::read::{Read, all};
use express_runtime::schema::Schema;
use express_runtime::{AnyModel, Error, ErrorKind, Instance, Result, Text, Validator, Value};
use std::fmt::{self, Write};
use std::str::FromStr;
use uuid::Uuid;

const DIGITS: &str = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_$";
/// Each ASCII character's place in `DIGITS`. Validation parses every GlobalId, so it does not search.
const PLACES: [Option<u8>; 128] = {
    let mut places = [None; 128];
    let mut place = 0;
    while place < DIGITS.len() {
        places[DIGITS.as_bytes()[place] as usize] = Some(place as u8);
        place += 1;
    }
    places
};
const LENGTH: usize = 22;
const RULE: &str = "IfcRoot.GlobalId";

/// A UUID, which displays and parses as IFC's 22 digits of base 64.
///
/// ```
/// use express_ifc::{GlobalId, Uuid};
///
/// let id: GlobalId = "0000000000000000000010".parse()?;
/// assert_eq!(Uuid::from(id), Uuid::from_u128(64));
/// # Ok::<(), express_runtime::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct GlobalId(u128);

impl GlobalId {
    /// A new one.
    pub fn random() -> Self {
        Uuid::new_v4().into()
    }

    /// The first instance that has it. This reads every `IfcRoot`.
    pub fn find(self, model: &AnyModel) -> Option<Instance<'_>> {
        let text = self.to_string();
        all(model, "IfcRoot").find(|rooted| written_id(*rooted) == Some(&text))
    }
}

/// `written`, and then what a copy may have where that is taken. They are the same every time, so
/// that a second import finds the copy that the first made.
pub(crate) fn successors(written: &str) -> impl Iterator<Item = String> + use<> {
    const MOST_REPEATABLE: usize = 16;
    let next = |id: &String| {
        Some(GlobalId::from(Uuid::new_v5(&Uuid::NAMESPACE_OID, id.as_bytes())).into())
    };
    let repeatable = std::iter::successors(Some(written.to_owned()), next).take(MOST_REPEATABLE);
    repeatable.chain(std::iter::repeat_with(|| GlobalId::random().into()))
}

pub(crate) fn written_id(instance: Instance<'_>) -> Option<&str> {
    instance.text("GlobalId").ok().flatten()
}

impl FromStr for GlobalId {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let refuse = |why: String| Error::new(ErrorKind::Value, format!("a GlobalId {why}"));
        let length = text.chars().count();
        if length != LENGTH {
            return Err(refuse(format!("has {LENGTH} characters, and this has {length}")));
        }
        let mut bits: u128 = 0;
        for character in text.chars() {
            let digit = PLACES.get(character as usize).copied().flatten().ok_or_else(|| {
                refuse(format!("has only letters, digits, _ and $, and {text:?} has {character:?}"))
            })?;
            let shifted = bits.checked_mul(64);
            bits = shifted
                .ok_or_else(|| refuse(format!("begins with 0 to 3, and {text:?} does not")))?;
            bits += u128::from(digit);
        }
        Ok(Self(bits))
    }
}

impl fmt::Display for GlobalId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for place in (0..LENGTH).rev() {
            f.write_char(DIGITS.as_bytes()[(self.0 >> (6 * place)) as usize % 64].into())?;
        }
        Ok(())
    }
}

impl fmt::Debug for GlobalId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl From<Uuid> for GlobalId {
    fn from(uuid: Uuid) -> Self {
        Self(uuid.as_u128())
    }
}

impl From<GlobalId> for Uuid {
    fn from(id: GlobalId) -> Self {
        Uuid::from_u128(id.0)
    }
}

impl From<GlobalId> for String {
    fn from(id: GlobalId) -> Self {
        id.to_string()
    }
}

impl Text for GlobalId {}

impl From<GlobalId> for Value {
    fn from(id: GlobalId) -> Self {
        id.to_string().into()
    }
}

/// The schema's checks and, if it is an IFC schema, one of the form of each GlobalId. That rule's
/// name is `IfcRoot.GlobalId`.
pub fn validator(schema: &'static Schema) -> Validator {
    Validator::new(schema).check("IfcRoot", &[RULE], |rooted, findings| {
        // The schema has its own finding for the length.
        let written = written_id(rooted).filter(|text| text.chars().count() == LENGTH);
        if let Some(Err(error)) = written.map(GlobalId::from_str) {
            findings.error(RULE, rooted, error.message());
        }
    })
}
