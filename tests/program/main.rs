//! Tests of the real program. They are one test program, so that they are linked once and no core waits for the
//! last test of a file.

#[path = "../common/mod.rs"]
mod common;

mod batch;
mod canonical;
mod cluster;
mod command_line;
mod data;
mod diagram;
mod dimensions;
mod errors;
mod estimate;
mod exact;
mod flavours;
mod handout;
mod hard_cases;
mod high_orders;
mod infinite;
mod lattices;
mod manuscript;
mod observables;
mod omitted;
mod pages;
mod parts;
mod plane;
mod plans;
mod released;
mod revision;
mod samples;
mod space;
mod symmetries;
mod terminal;
mod thermal;
mod transition;
mod typing;
mod unitary;
