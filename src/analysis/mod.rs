mod run;
mod scheme;
pub use run::*;
