//! States in words.

use std::collections::BTreeMap;

use crate::id::VariableId;
use crate::network::{Level, Network};
use crate::prose::one_line;

/// `a = 1, b = 2, all others 0`, for a state in which the variables not in `levels` are at 0.
pub(super) fn state(network: &Network, levels: &BTreeMap<VariableId, Level>) -> String {
    let setting = |(&id, level)| format!("{} = {level}", one_line(&network[id].name));
    let mut settings: Vec<_> = levels.iter().map(setting).collect();
    match levels.len() {
        0 => settings.push("all variables 0".to_owned()),
        listed if listed < network.len() => settings.push("all others 0".to_owned()),
        _ => {}
    }
    settings.join(", ")
}
