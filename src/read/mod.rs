//! Readers of logical networks, one file a format. Each format's quirks end here.

mod aeon;
mod annotations;
pub(crate) mod archive;
pub(crate) mod bnd;
mod bnet;
mod booleannet;
mod cellcollective;
mod cnet;
mod ginml;
mod headings;
mod lines;
mod mnet;
pub(crate) mod name_map;
mod names;
mod quota;
mod rule_table;
mod sbml;
mod slips;
mod sniff;
pub(crate) mod syntax;
pub(crate) mod syntax_error;
pub(crate) mod table;
pub(crate) mod token;
mod xml;

use std::collections::BTreeMap;

pub(crate) use self::cellcollective::{EXPRESSIONS, EXTERNALS};
pub(crate) use self::sniff::{RightSides, Shape, TableSigns, sniff};
use crate::containers::id::VariableId;
use crate::diagnostics::diagnostic::{Result, Warnings};
use crate::diagnostics::source::{Source, Span};
use crate::network::experiments::{Experiments, StartState};
use crate::network::{Formula, Heading, Network, Regulation, Rule, Variable};
use crate::options::format::Format;
use crate::run::monitor::Monitor;

/// A network, and what its file says that only the values of its rules can bear out.
#[derive(Debug, Default)]
pub(crate) struct Parsed {
    pub(crate) network: Network,
    /// Sorted by target, then source; `None` in a format whose arrows demand nothing.
    pub(crate) arrows: Option<Vec<Arrow>>,
    pub(crate) claims: Vec<Claim>,
    /// The values that a .cfg has given to parameters, spelled as it could have them.
    pub(crate) parameters: BTreeMap<String, String>,
}

/// The files that belong to a model, each by name and content.
#[derive(Default)]
pub(crate) struct Attachments {
    /// MaBoSS's .cfg, or Cell Collective's list of inputs.
    pub(crate) companion: Option<(String, Vec<u8>)>,
    /// The entries of GINsim's archive.
    pub(crate) mutants: Option<(String, Vec<u8>)>,
    pub(crate) starts: Option<(String, Vec<u8>)>,
}

/// A regulation as a file declares it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Arrow {
    pub(crate) regulation: Regulation,
    pub(crate) target: VariableId,
    pub(crate) span: Span,
}

/// A reader's assumption that `never` holds in no state, such as that two terms do not overlap.
#[derive(Debug)]
pub(crate) struct Claim {
    pub(crate) never: Formula,
    pub(crate) span: Span,
    /// What to say if the assumption is false.
    pub(crate) message: String,
    /// The rule that a variable then has instead, with a warning. Without one the file is refused.
    pub(crate) remedy: Option<(VariableId, Rule)>,
}

impl Parsed {
    /// The same with the one start state that its file has, if it has one.
    fn starting(self, start: Option<StartState>) -> Self {
        Self { network: self.network.with_experiments(Experiments::of_start(start)), ..self }
    }

    /// A network about which no file claims anything.
    pub(crate) fn of(network: Network) -> Self {
        Self { network, ..Self::default() }
    }
}

impl From<Vec<Variable>> for Parsed {
    fn from(variables: Vec<Variable>) -> Self {
        Self { network: Network::new(Heading::default(), variables, Vec::new()), ..Self::default() }
    }
}

/// Reads `source`, which for an archive is the unpacked model.
pub(crate) fn read(
    source: Source,
    format: Format,
    attachments: &Attachments,
    monitor: &Monitor,
    warnings: &mut Warnings,
) -> Result<Parsed> {
    let companion = || {
        attachments.companion.as_ref().map(|(name, bytes)| Source::decode(name, bytes)).transpose()
    };
    let parsed = match format {
        Format::Bnet => bnet::read(&source, monitor, warnings).map(Parsed::from),
        Format::Aeon => aeon::read(&source, monitor, warnings),
        Format::Mnet => mnet::read(&source, monitor, warnings).map(Parsed::from),
        Format::BooleanNet => booleannet::read(&source, monitor, warnings),
        Format::CellCollective => {
            cellcollective::read(&source, companion()?.as_ref(), monitor, warnings)
                .map(Parsed::from)
        }
        Format::Bnd => bnd::read(&source, companion()?.as_ref(), monitor, warnings),
        Format::Cnet => cnet::read(&source, monitor, warnings),
        Format::Sbml => sbml::read(&source, monitor, warnings),
        Format::Ginml | Format::Zginml => ginml::read(&source, attachments, monitor, warnings),
        _ => unreachable!("{format} does not hold a logical network"),
    };
    // A reader that was stopped reports a fault, in place of which this gives the true cause.
    monitor.check()?;
    let mut parsed = parsed?;
    if parsed.network.variables().is_empty() {
        return Err(source.about("the model has no variables"));
    }
    parsed.network.set_source(source);
    Ok(parsed)
}
