//! The parameters: how each is shown, stepped and typed, and how a change reaches the study.

pub mod editor;
pub mod parameter;
pub mod stepping;
pub mod suggestions;
