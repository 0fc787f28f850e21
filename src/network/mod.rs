//! Logical networks: variables, their levels and their rules. Knows no format and no BDD.
//!
//! A Boolean variable is one whose highest level is 1.

mod components;
pub(crate) mod experiments;
mod formula;
mod logic;
mod normal_form;
mod rule;
mod steady;
mod variable;
mod wiring;

use std::sync::Arc;

use rustc_hash::FxHashSet;

pub(crate) use self::components::strong_components;
use self::experiments::Experiments;
pub(crate) use self::formula::{Builder, Count, Formula, FunctionId, Node, Operator, Visit};
pub(crate) use self::logic::{Logic, level_by};
pub(crate) use self::rule::{Rule, Unknown, Wording};
pub(crate) use self::steady::steady_nodes;
pub(crate) use self::variable::{Details, Rdf, Variable};
pub(crate) use self::wiring::{Effect, Regulation, Sign, Wiring};
use crate::containers::id::VariableId;
use crate::diagnostics::diagnostic::Result;
use crate::diagnostics::source::Source;

/// A value of a variable, from 0 up to its maximum.
pub(crate) type Level = u8;

/// A Boolean or multi-valued network.
///
/// The names of its variables are distinct, a known rule has one formula for each level, and no
/// formula asks for a level above a variable's maximum. Debug builds check this of every network.
#[derive(Clone, Debug, Default)]
pub(crate) struct Network {
    heading: Heading,
    variables: Vec<Variable>,
    functions: Vec<String>,
    experiments: Arc<Experiments>,
    source: Arc<Source>,
}

/// What a file says about a model as a whole.
#[derive(Clone, Debug, Default)]
pub(crate) struct Heading {
    pub(crate) name: Option<String>,
    pub(crate) description: Option<String>,
    pub(crate) rdf: Option<Arc<Rdf>>,
}

impl Network {
    /// `functions` are the names of the unknown functions that the rules call.
    pub(crate) fn new(heading: Heading, variables: Vec<Variable>, functions: Vec<String>) -> Self {
        let network = Self { heading, variables, functions, ..Self::default() };
        debug_assert!(network.has_distinct_names(), "two variables have one name");
        debug_assert_eq!(network.iter().find(|(_, it)| !network.admits(it)).map(|it| it.0), None);
        network
    }

    /// A network of the same heading and origin, with other variables. It has no experiments,
    /// since only the caller knows which of them still hold.
    pub(crate) fn with_variables(&self, variables: Vec<Variable>) -> Self {
        self.with_functions(variables, self.functions.clone())
    }

    /// A network of the same heading and origin, with other variables and unknown functions.
    pub(crate) fn with_functions(&self, variables: Vec<Variable>, functions: Vec<String>) -> Self {
        let network = Self::new(self.heading.clone(), variables, functions);
        Self { source: Arc::clone(&self.source), ..network }
    }

    /// Attaches the text that the network was read from.
    pub(crate) fn set_source(&mut self, source: Source) {
        self.source = Arc::new(source);
    }

    /// This network with these stored mutants and start states, in place of its own.
    pub(crate) fn with_experiments(self, experiments: Experiments) -> Self {
        Self { experiments: Arc::new(experiments), ..self }
    }

    /// The one way to change a rule.
    pub(crate) fn set_rule(&mut self, id: VariableId, rule: Rule) {
        self.variables[id.index()].rule = rule;
        debug_assert!(self.admits(&self[id]), "the rule does not fit the network");
    }

    fn has_distinct_names(&self) -> bool {
        let mut names = FxHashSet::default();
        self.variables.iter().all(|variable| names.insert(&variable.name))
    }

    fn admits(&self, Variable { max, rule, .. }: &Variable) -> bool {
        let has_each_level =
            !matches!(rule, Rule::Known(_)) || rule.formulas().len() == usize::from(*max);
        let mut atoms = rule.formulas().iter().flat_map(Formula::atoms);
        has_each_level && atoms.all(|(id, level)| (1..=self[id].max).contains(&level))
    }

    pub(crate) fn heading(&self) -> &Heading {
        &self.heading
    }

    pub(crate) fn variables(&self) -> &[Variable] {
        &self.variables
    }

    /// The stored mutants and start states.
    pub(crate) fn experiments(&self) -> &Experiments {
        &self.experiments
    }

    /// The network with the rules of its stored mutant of this name.
    pub(crate) fn mutated(&self, name: &str) -> Result<Self> {
        Ok(self.experiments.mutant(name)?.applied_to(self))
    }

    pub(crate) fn has_unknown_rules(&self) -> bool {
        self.variables.iter().any(|it| matches!(it.rule, Rule::Unknown(_)))
    }

    /// The names of the unknown functions that rules call.
    pub(crate) fn functions(&self) -> &[String] {
        &self.functions
    }

    /// The names of the variables, and then those of the unknown functions.
    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.variables
            .iter()
            .map(|it| it.name.as_str())
            .chain(self.functions.iter().map(String::as_str))
    }

    /// The text that all spans point into.
    pub(crate) fn source(&self) -> &Source {
        &self.source
    }

    pub(crate) fn len(&self) -> usize {
        self.variables.len()
    }

    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = (VariableId, &Variable)> + Clone {
        self.variables.iter().enumerate().map(|(index, it)| (VariableId::new(index), it))
    }

    /// The highest level of any variable.
    pub(crate) fn max_level(&self) -> Level {
        self.variables.iter().map(|variable| variable.max).max().unwrap_or(1)
    }

    /// The condition under which the next level of `id` is at least `level` (from 1), or `None` if
    /// its rule is unknown.
    pub(crate) fn next_at_least(&self, id: VariableId, level: Level) -> Option<Formula> {
        match &self[id].rule {
            Rule::Unknown(_) => None,
            _ if level > self[id].max => Some(Formula::constant(false)),
            Rule::Input | Rule::FreeInput => Some(Formula::at_least(id, level)),
            Rule::Known(conditions) => Some(conditions.at_least(level)),
        }
    }
}

impl std::ops::Index<VariableId> for Network {
    type Output = Variable;

    fn index(&self, id: VariableId) -> &Variable {
        &self.variables[id.index()]
    }
}
