//! `HEADER`: what a mapping changes in a file's header.

use crate::check::body::Resolver;
use crate::check::body::mismatch::Need;
use crate::ir::Type;
use express_parser::ast::mapping::Header;

impl Resolver<'_, '_> {
    /// SELF is one string of the description.
    pub(super) fn header(&mut self, Header { field, value, reason, .. }: &Header) {
        let value = self.fitted(value, &Type::String(None), Need::Of("a description"));
        let description = &mut self.checker.schema.mapping.description;
        let message = match field.key().as_str() {
            "description" if description.is_none() => {
                return *description = Some((value, reason.clone()));
            }
            "description" => "the mapping already says what becomes of the description",
            _ => "only the header's `description` can be changed",
        };
        self.refuse::<()>(field.span, message.to_owned(), None);
    }
}
