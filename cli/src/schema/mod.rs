//! Schemas, as the command line names them.

pub mod load;
pub mod xsd;
