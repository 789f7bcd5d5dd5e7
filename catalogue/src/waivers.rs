//! The lists of waivers in `protocols/`.

use express_runtime::{Error, ErrorKind, Result, Waivers};

const DEFECTS: &str = "defects of the schema";

/// Each name that `--waive` takes in place of a file, with what it waives and its text.
pub const LISTS: [(&str, &str, &str); 4] = [
    ("ap203", DEFECTS, include_str!("../protocols/ap203.waivers")),
    ("ap214", DEFECTS, include_str!("../protocols/ap214.waivers")),
    ("ap242", DEFECTS, include_str!("../protocols/ap242.waivers")),
    ("practice", "what exporters commonly ignore", include_str!("../protocols/practice.waivers")),
];

/// The list `ap203`, `ap214`, `ap242` or `practice`. Each waiver in it is only for its own schemas.
///
/// # Errors
/// If no list has that name.
pub fn shipped_waivers(name: &str) -> Result<Waivers> {
    let Some((.., text)) = LISTS.iter().find(|(known, ..)| *known == name) else {
        let names = LISTS.map(|(known, ..)| known).join(", ");
        return Err(Error::new(
            ErrorKind::Name,
            format!("there is no list {name:?}, only {names}"),
        ));
    };
    Waivers::parse(name, text).map(Waivers::allow_unknown_names)
}
