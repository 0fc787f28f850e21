//! What the front ends share with the library, and its users do not see.
#![cfg_attr(not(feature = "cli"), expect(unused_imports, reason = "only front ends use these"))]

pub(crate) use super::answer::{Answer, Voice};
pub(crate) use crate::analysis::collapse::Collapse;
pub(crate) use crate::analysis::ratios::{Ratios, Series, Shrinkage};
pub(crate) use crate::diagnostics::diagnostic::{Aside, Result};
pub(crate) use crate::diagnostics::remedy::Remedy;
pub(crate) use crate::diagnostics::source::Source;
pub(crate) use crate::diagnostics::{limits, prose};
pub(crate) use crate::draw::ratios as plot_ratios;
pub(crate) use crate::load::detect::companion_names;
pub(crate) use crate::load::detect::{begins_like_model, is_model_by_name};
pub(crate) use crate::options::setting::{Call, Setting, Tabled, Topic};
pub(crate) use crate::options::value::{Kind, Value};
pub(crate) use crate::run::threads::{STACK_BYTES, locked};
pub(crate) use crate::write::table;
#[cfg(feature = "python")]
pub(crate) use crate::{
    diagnostics::diagnostic::Warnings, options::value::one_of, write::valid_names,
};
