//! What STEP's schemas leave unchecked.

use crate::protocols::{NAMES, OnlyStyled, of_schema};
use express_runtime::Validator;
use express_runtime::schema::Schema;

/// Adds the checks that STEP's schemas lack, if `schema` is one of those. The manual lists them.
pub fn with_protocol_checks(validator: Validator, schema: &Schema) -> Validator {
    if of_schema(schema.name()).is_none() {
        return validator;
    }
    let OnlyStyled { rule, entity, style, holders } = &NAMES.only_styled;
    validator.check(entity, &[rule.as_str()], move |instance, findings| {
        let users = instance.referrers();
        let mut others = users.iter().filter(|user| !user.is_a(style));
        if let Some(styled) = users.iter().find(|user| user.is_a(style))
            && !others.any(|user| holders.iter().any(|holder| user.is_a(holder)))
        {
            findings.error(
                rule,
                instance,
                &format!("it is part of no shape: {styled:?} only gives it a style"),
            );
        }
    })
}
