//! The parser for the formulas of the logical text formats, and what it asks of each format.

use lalrpop_util::lalrpop_mod;

use super::token::{Dialect, Spelling, Tokens};
use crate::diagnostics::source::Span;
use crate::network::{Builder, Formula};
use crate::read::syntax_error::Fault;
use crate::run::monitor::Monitor;

lalrpop_mod!(
    #[allow(clippy::all, clippy::unwrap_used)]
    rules
);

/// Gives meaning to the atoms of a format. Each method adds exactly one operand to `formula`.
pub(crate) trait Vocabulary {
    /// `A`, or a number.
    fn name(&mut self, formula: &mut Builder, name: Span) -> Result<(), Fault>;

    /// `A:2`.
    fn level(&mut self, _: &mut Builder, name: Span, level: Span) -> Result<(), Fault> {
        Err(Fault::new(Span::new(name.start(), level.end()), "this format has no levels")
            .advising("levels belong in .mnet, SBML-qual or GINML"))
    }

    /// `A#2`.
    fn interaction(&mut self, _: &mut Builder, name: Span, index: Span) -> Result<(), Fault> {
        Err(Fault::new(Span::new(name.end(), index.start()), "`#` has no meaning here"))
    }

    /// `f(a, b)`, which uses up its arguments.
    fn call(&mut self, _: &mut Builder, call: Call) -> Result<(), Fault> {
        Err(Fault::new(call.name, "this format has no functions")
            .advising("is an operator missing before `(`?"))
    }
}

/// A function with its arguments, which are the last operands of the formula being built.
pub(crate) struct Call {
    pub(crate) name: Span,
    pub(crate) last_argument: Span,
    /// The position in the formula at which each argument begins, and then where the last ends.
    pub(crate) bounds: Vec<usize>,
}

impl Call {
    fn begin(name: Span, formula: &Builder) -> Box<Self> {
        Box::new(Self { name, last_argument: name, bounds: vec![formula.len()] })
    }

    fn with_argument(
        mut self: Box<Self>,
        span: Span,
        formula: &Builder,
    ) -> Result<Box<Self>, Fault> {
        if self.arguments() == u16::MAX {
            return Err(Fault::new(self.name, "a function takes at most 65,535 arguments"));
        }
        self.last_argument = span;
        self.bounds.push(formula.len());
        Ok(self)
    }

    pub(crate) fn arguments(&self) -> u16 {
        u16::try_from(self.bounds.len() - 1).expect("more are refused")
    }
}

/// Parses the formulas of one text.
pub(crate) struct Parser<'a> {
    text: &'a str,
    dialect: Dialect,
    builder: Builder,
    monitor: &'a Monitor,
}

impl<'a> Parser<'a> {
    pub(crate) fn new(text: &'a str, dialect: Dialect, monitor: &'a Monitor) -> Self {
        Self { text, dialect, builder: Builder::default(), monitor }
    }

    /// The formula at `span`, and how it is spelled.
    pub(crate) fn parse(
        &mut self,
        span: Span,
        words: &mut dyn Vocabulary,
    ) -> Result<(Formula, Spelling), Fault> {
        let mut tokens = Tokens::new(self.text, span, &self.dialect, self.monitor);
        rules::ConditionParser::new()
            .parse(&mut self.builder, words, &mut tokens)
            .map_err(|error| Fault::from_parser(error, self.text, span))?;
        Ok((self.builder.finish(), tokens.spelling))
    }
}
