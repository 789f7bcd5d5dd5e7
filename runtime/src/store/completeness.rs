//! Whether the model has all that its file held. Whatever needs it whole asks here.

use super::{AnyModel, Instance};
use crate::diagnostic::{Error, ErrorKind, Finding, Result};

impl AnyModel {
    /// False if the file was cut short, lenient opening had to pass over some of it, or it is XML
    /// with something that has no place in the model.
    pub fn is_complete(&self) -> bool {
        self.origin.first_damage.is_none() && self.first_left_out().is_none()
    }

    /// The first text that could not be read at all. Strict opening refuses a file for it.
    pub(crate) fn damage(&self) -> Option<Error> {
        let finding = self.origin.first_damage.as_ref()?;
        let kind = if finding.code == "limit" { ErrorKind::Limit } else { ErrorKind::Syntax };
        Some(self.error_for(kind, finding))
    }

    /// The first thing that the reader of XML understood, and found no place for.
    pub(crate) fn first_left_out(&self) -> Option<&Finding> {
        self.origin.xml.as_ref()?.first_loss.as_ref()
    }

    /// For work that must see every reference.
    pub(crate) fn require_complete(&self) -> Result<()> {
        let left_out = || Some(self.error_for(ErrorKind::Loss, self.first_left_out()?));
        let Some(gap) = self.damage().or_else(left_out) else { return Ok(()) };
        let message =
            format!("this needs the whole model, and there is text that was not read, from {gap}");
        Err(Error::new(gap.kind(), message))
    }

    /// For work that needs only some rows, and all that they refer to. A record of Part 21 that
    /// was not read leaves a dangling reference, while what XML left out may leave no trace.
    pub(crate) fn require_complete_closure(&self, rows: &[u32]) -> Result<()> {
        let may_lack_a_part = || rows.iter().any(|&row| self.at(row).has_dangling_reference());
        match self.is_complete() || self.origin.xml.is_none() && !may_lack_a_part() {
            true => Ok(()),
            false => self.require_complete(),
        }
    }

    pub(crate) fn error_for(&self, kind: ErrorKind, finding: &Finding) -> Error {
        let position = finding.offset.map(|offset| self.origin.position(offset));
        Error::new(kind, finding.message()).at(position, finding.instance)
    }
}

impl Instance<'_> {
    fn has_dangling_reference(self) -> bool {
        let record = self.model.record(self.row);
        let mut dangles = false;
        for &value in record.values {
            record
                .segment
                .each_reference(value, &mut |number| dangles |= self.model.find(number).is_none());
        }
        dangles
    }
}
