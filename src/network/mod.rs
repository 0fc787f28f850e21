//! Logical networks: variables, their levels and their rules. Knows no format and no BDD.
//!
//! A Boolean variable is one whose highest level is 1.

mod formula;
mod logic;
mod normal_form;
mod wiring;

use std::sync::Arc;

use smallvec::{SmallVec, smallvec};

pub(crate) use self::formula::{Builder, Count, Formula, FunctionId, Node, Operator, Visit};
pub(crate) use self::logic::Logic;
pub(crate) use self::wiring::{Effect, Regulation, Sign, Wiring};
use crate::id::VariableId;
use crate::source::{Source, Span};

/// A value of a variable, from 0 up to its maximum.
pub(crate) type Level = u8;

/// A Boolean or multi-valued network.
#[derive(Clone, Debug, Default)]
pub(crate) struct Network {
    pub(crate) name: Option<String>,
    pub(crate) description: Option<String>,
    /// Their names are distinct, and no formula asks for a level above a variable's maximum.
    pub(crate) variables: Vec<Variable>,
    /// The names of the unknown functions that rules call.
    pub(crate) functions: Vec<String>,
    /// The text that all spans point into.
    pub(crate) source: Arc<Source>,
}

#[derive(Clone, Debug)]
pub(crate) struct Variable {
    /// The identifier in the file, unaltered.
    pub(crate) name: String,
    /// The highest level, at least 1.
    pub(crate) max: Level,
    pub(crate) rule: Rule,
    /// Where the variable is defined.
    pub(crate) origin: Span,
    /// Boxed because the variables of large networks have none.
    pub(crate) details: Option<Box<Details>>,
}

/// What a file says about a variable beyond its behaviour.
#[derive(Clone, Debug, Default)]
pub(crate) struct Details {
    pub(crate) display_name: Option<String>,
    /// Whether the identifier is a serial number, so that the display name is the real name.
    pub(crate) opaque_name: bool,
    /// Plain text, perhaps of several lines.
    pub(crate) note: Option<String>,
    pub(crate) position: Option<(f64, f64)>,
    /// What a merged variable stands for, on one line, such as `and(SCR, SHR)`.
    pub(crate) merged: Option<String>,
}

/// How a variable's next level is found.
#[derive(Clone, Debug)]
pub(crate) enum Rule {
    /// The variable keeps its level.
    Input,
    /// An input that AEON's files give as an unknown constant, and that is written back as one.
    FreeInput,
    Known(Conditions),
    Unknown(Box<Unknown>),
}

/// One formula for each level from 1 to the maximum. The highest level whose formula holds is the
/// next level, or else 0. No formula calls an unknown function.
#[derive(Clone, Debug)]
pub(crate) struct Conditions {
    pub(crate) formulas: SmallVec<[Formula; 1]>,
    /// Whether it is known that no two of the formulas hold together.
    pub(crate) disjoint: bool,
    pub(crate) wording: Option<Wording>,
}

/// A Boolean rule that is not given, or that calls unknown functions. Its regulations restrict
/// what it may be, so they are part of its meaning.
#[derive(Clone, Debug)]
pub(crate) struct Unknown {
    pub(crate) formula: Option<Formula>,
    pub(crate) wording: Option<Wording>,
    /// These include every variable in the formula.
    pub(crate) regulations: Vec<Regulation>,
}

/// A Boolean rule as its author wrote it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Wording {
    pub(crate) span: Span,
    /// Whether it has only names, `0`, `1`, `!`, `&`, `|` and parentheses. If not, it also has
    /// `^`, `=>`, `<=>`, `true`, `false` or calls.
    pub(crate) plain: bool,
}

impl Network {
    pub(crate) fn len(&self) -> usize {
        self.variables.len()
    }

    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = (VariableId, &Variable)> + Clone {
        self.variables.iter().enumerate().map(|(index, it)| (VariableId::new(index), it))
    }

    /// A network of the same name and origin, with other variables.
    pub(crate) fn with_variables(&self, variables: Vec<Variable>) -> Self {
        Self {
            name: self.name.clone(),
            description: self.description.clone(),
            variables,
            functions: self.functions.clone(),
            source: Arc::clone(&self.source),
        }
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

impl Variable {
    /// A Boolean input.
    pub(crate) fn new(name: impl Into<String>, origin: Span) -> Self {
        Self { name: name.into(), max: 1, rule: Rule::Input, origin, details: None }
    }

    pub(crate) fn details(&self) -> &Details {
        static NONE: Details = Details {
            display_name: None,
            opaque_name: false,
            note: None,
            position: None,
            merged: None,
        };
        self.details.as_deref().unwrap_or(&NONE)
    }

    pub(crate) fn details_mut(&mut self) -> &mut Details {
        self.details.get_or_insert_default()
    }

    /// What a person would call the variable. Not always unique.
    pub(crate) fn label(&self) -> &str {
        let details = self.details();
        details.display_name.as_deref().filter(|_| details.opaque_name).unwrap_or(&self.name)
    }
}

impl Rule {
    pub(crate) fn boolean(formula: Formula, wording: Option<Wording>) -> Self {
        Self::Known(Conditions { formulas: smallvec![formula], disjoint: true, wording })
    }

    /// A rule from one formula for each level from 1 up.
    pub(crate) fn levels(formulas: impl IntoIterator<Item = Formula>, disjoint: bool) -> Self {
        Self::Known(Conditions {
            formulas: formulas.into_iter().collect(),
            disjoint,
            wording: None,
        })
    }
}

impl Conditions {
    /// The condition under which the next level is at least `level` (from 1).
    pub(crate) fn at_least(&self, level: Level) -> Formula {
        Formula::any(self.formulas[usize::from(level) - 1..].iter().cloned())
    }

    /// The condition under which the next level is exactly `level` (from 1).
    pub(crate) fn exactly(&self, level: Level) -> Formula {
        let own = self.formulas[usize::from(level) - 1].clone();
        if self.disjoint { own } else { Formula::all([own, !self.at_least(level + 1)]) }
    }
}
