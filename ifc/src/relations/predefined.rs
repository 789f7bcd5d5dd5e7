//! An object's predefined type.

use super::objects::type_of;
use crate::read::Read;
use express_runtime::{Instance, Result};

#[derive(Clone, Copy, Default)]
pub struct Predefined<'m> {
    pub item: Option<&'m str>,
    /// What stands for `USERDEFINED`, or for no item.
    pub text: Option<&'m str>,
}

/// Its type's, unless that says nothing.
pub fn predefined_type(object: Instance<'_>) -> Result<Predefined<'_>> {
    let inherited = type_of(object)?.map(stated_by).transpose()?.unwrap_or_default();
    let direct = stated_by(object)?;
    Ok(match inherited.item {
        None | Some("NOTDEFINED") if direct.item.or(direct.text).is_some() => direct,
        Some("USERDEFINED") => Predefined { text: inherited.text.or(direct.text), ..inherited },
        _ => inherited,
    })
}

fn stated_by(object: Instance<'_>) -> Result<Predefined<'_>> {
    let item = object.item("PredefinedType")?;
    let mut text = None;
    for attribute in ["ObjectType", "ElementType", "ProcessType", "ResourceType"] {
        text = text.or(object.text(attribute)?.filter(|written| !written.is_empty()));
    }
    Ok(Predefined { item, text: text.filter(|_| matches!(item, None | Some("USERDEFINED"))) })
}
