//! What keys and the mouse can ask for, and what they point at.

pub mod finder;
pub mod keys;
pub mod layout;
