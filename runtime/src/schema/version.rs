//! How a file says which version of its schema it is: `FILE_SCHEMA(('NAME { mark }'))`.
//!
//! The mark is the version identifier that the schema declares, or else its fingerprint.

use super::Schema;

/// When the files of a schema get a mark.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum VersionMarks {
    /// If another version with the same name is known.
    #[default]
    WhereShared,
    /// For a schema that is known to have other versions.
    Always,
    /// For a published schema, whose readers expect its bare name.
    Never,
}

/// What stands between the braces, in a form that can be compared.
#[derive(PartialEq)]
pub(crate) struct Mark(String);

impl Mark {
    /// The mark in a file's `FILE_SCHEMA`. The object identifiers of STEP's editions are no marks.
    pub fn of_file(identifiers: &[String]) -> Option<Self> {
        let [identifier] = identifiers else { return None };
        Self::parse(identifier.split_once('{')?.1)
    }

    /// `version(2)` and `2` are the same, as in any object identifier.
    fn parse(text: &str) -> Option<Self> {
        let text =
            text.replace(['{', '}'], " ").replace('(', " ( ").replace(')', " ").to_lowercase();
        let mut words: Vec<&str> = Vec::new();
        for word in text.split_whitespace() {
            if word == "(" { _ = words.pop() } else { words.push(word) }
        }
        (!words.is_empty() && !words.contains(&"10303")).then(|| Self(words.join(" ")))
    }
}

#[doc(hidden)]
impl Schema {
    pub const fn with_declared_version(mut self, identifier: &'static str) -> Self {
        self.declared_version = identifier;
        self
    }

    pub const fn with_version_marks(mut self, marks: VersionMarks) -> Self {
        self.version_marks = marks;
        self
    }

    /// Whether a file with this `FILE_SCHEMA` is of this version. `None` if it has no mark.
    pub fn is_version_of(&self, identifiers: &[String]) -> Option<bool> {
        Some(self.has_mark(&Mark::of_file(identifiers)?))
    }

    /// Whether the two read the same files. One schema may be compiled into several crates, and
    /// loaded too.
    pub fn is_same_version(&self, other: &Self) -> bool {
        let declare_alike = match (self.declared_mark(), other.declared_mark()) {
            (Some(own), Some(others)) => own == others,
            _ => true,
        };
        std::ptr::eq(self, other)
            || self.name.eq_ignore_ascii_case(other.name)
                && declare_alike
                && self.fingerprint() == other.fingerprint()
    }
}

impl Schema {
    fn declared_mark(&self) -> Option<Mark> {
        Mark::parse(self.declared_version)
    }

    pub(crate) fn has_mark(&self, mark: &Mark) -> bool {
        self.declared_mark().as_ref() == Some(mark) || mark.0 == self.fingerprint().to_string()
    }

    /// Whether a file's mark is of a kind that this schema's could be. Other writers put other
    /// identifiers between the braces.
    pub(crate) fn can_compare_mark(&self, identifier: &str) -> bool {
        self.declared_mark().is_some() || identifier.contains("fingerprint(")
    }

    pub(crate) fn takes_marks(&self) -> bool {
        let is_of_step = !self.declared_version.trim().is_empty() && self.declared_mark().is_none();
        self.version_marks != VersionMarks::Never && !is_of_step
    }

    /// The other versions of this schema that it was generated with.
    pub(crate) fn earlier_versions(&self) -> impl Iterator<Item = (&'static str, &'static Self)> {
        let earlier = self.mappings.iter().map(|mapping| (mapping.version, mapping.from));
        earlier.filter(|(_, old)| old.name.eq_ignore_ascii_case(self.name))
    }

    /// The entry of `FILE_SCHEMA` with this version's mark, if its files need one. `others` are the
    /// schemas that are known besides its earlier versions.
    pub(crate) fn marked_identifier(&self, others: &[&Self]) -> Option<String> {
        let known = self.earlier_versions().map(|(_, old)| old).chain(others.iter().copied());
        let is_a_rival = |other: &&Self| {
            other.name.eq_ignore_ascii_case(self.name) && !other.is_same_version(self)
        };
        let rivals: Vec<&Self> = known.filter(is_a_rival).collect();
        let is_needed = self.version_marks == VersionMarks::Always || !rivals.is_empty();
        if !is_needed || !self.takes_marks() || !rivals.iter().all(|rival| rival.takes_marks()) {
            return None;
        }
        // Two versions declare one identifier if their author forgot to change it.
        let is_its_own = |mark: &Mark| !rivals.iter().any(|rival| rival.has_mark(mark));
        let mark = match self.declared_mark().filter(is_its_own) {
            Some(_) => {
                let words = self.declared_version.replace(['{', '}'], " ");
                words.split_whitespace().collect::<Vec<_>>().join(" ")
            }
            None => format!("fingerprint({})", self.fingerprint()),
        };
        Some(format!("{} {{ {mark} }}", self.name.to_ascii_uppercase()))
    }
}
