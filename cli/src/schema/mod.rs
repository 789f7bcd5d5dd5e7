//! Schemas, as the command line names them.

pub mod built_in;
pub mod load;
pub mod xsd;
