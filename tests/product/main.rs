//! Tests of the library and the command that need nothing outside the repository.

#![allow(clippy::unwrap_used, reason = "a test's helpers fail by panicking")]

#[path = "../support/mod.rs"]
mod support;

mod attractors;
mod attractors_brute_force;
mod batch;
mod brute_force;
mod command_line;
mod diagnostics;
mod draw;
mod encodings;
mod engines;
mod explain;
#[cfg(unix)]
mod interrupt;
mod layers;
mod limits;
mod lossless;
#[cfg(unix)]
mod manual;
mod paper;
mod questions;
mod real;
mod real_command;
mod real_faults;
mod real_files;
mod real_functions;
mod real_observed;
mod real_properties;
mod real_rewards;
mod released;
mod search;
mod size;
mod stored;
mod survey;
mod text_formats;
mod verify;
mod xml;
