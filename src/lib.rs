pub mod analysis;
pub mod blocking;
mod error;
mod group;
mod linalg;
pub mod memory;
pub mod progress;
mod series;
mod tensor;
#[cfg(test)]
mod testing;
pub mod theory;
