//! Tests on the published models in `../shared`, against the answers that come with them.

#![allow(clippy::unwrap_used, reason = "a test's helpers fail by panicking")]

#[path = "../support/mod.rs"]
mod support;

mod attractors;
mod conversions;
mod partitions;
mod real;
mod verify;

use std::path::{Path, PathBuf};

fn shared(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared").join(path)
}

/// The logical models in one folder of `models/`.
fn models(folder: &str) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(shared("models").join(folder)).unwrap();
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|it| it != "jsonl"));
    paths.sort();
    paths
}

fn json_lines<T: serde::de::DeserializeOwned>(path: &str) -> Vec<T> {
    let text = std::fs::read_to_string(shared(path)).unwrap();
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}
