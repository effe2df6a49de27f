//! What a task produces, as it is stored, and what can be read from that without another run.

pub mod canonical;
pub mod cold;
pub mod distribution;
pub mod fit;
pub mod omitted;
pub mod outcome;
pub mod peak;
pub mod plane;
pub mod ridge;
pub mod sample;
pub mod summed;
pub mod transition;
