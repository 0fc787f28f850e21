//! The parser for one statement of an .ode or .deq file, and what it returns.

use lalrpop_util::lalrpop_mod;

use super::functions::Callee;
use super::scope::{Meaning, Operand, Scope};
use super::token::{Form, Statement, Token};
use crate::diagnostics::limits;
use crate::diagnostics::prose::quote;
use crate::diagnostics::source::Span;
use crate::options::Time;
use crate::read::syntax_error::Fault;

lalrpop_mod!(
    #[allow(unused_imports, clippy::all, clippy::unwrap_used)]
    equations
);

/// `x = 1 ( "caption" )`.
pub(super) struct Declaration {
    pub(super) name: Span,
    pub(super) value: Option<Operand>,
    pub(super) caption: Option<Span>,
}

/// `d(x) = -x`.
pub(super) struct Derivative {
    pub(super) letter: Span,
    pub(super) variable: Span,
    pub(super) rule: Operand,
}

/// `2*A + B -> C , rate`.
pub(super) struct Reaction {
    pub(super) reagents: Vec<Species>,
    pub(super) products: Vec<Species>,
    /// Whether the rate is the whole flux, as opposed to the constant of mass action.
    pub(super) is_arbitrary: bool,
    pub(super) rate: Operand,
}

/// `2*A`.
pub(super) struct Species {
    pub(super) count: Option<Span>,
    pub(super) name: Span,
}

pub(super) enum Difference {
    /// `x(t+1) = r*x`.
    Rule { variable: Span, time: Span, step: Span, rule: Operand },
    /// `x(0) = 1`.
    Initial { variable: Span, time: Span, value: Operand },
}

pub(super) enum Parsed {
    Declaration(Declaration),
    Value(Operand),
    Derivative(Derivative),
    Reaction(Reaction),
    Blocks(Vec<Vec<Span>>),
    Difference(Difference),
}

const SAME_FORM: &str = "the grammar gives the form that it is asked for";

impl Statement {
    pub(super) fn declaration(self, scope: &mut Scope) -> Result<Declaration, Fault> {
        let Parsed::Declaration(it) = self.run(Form::Declaration, scope)? else {
            unreachable!("{SAME_FORM}")
        };
        Ok(it)
    }

    /// A formula by itself.
    pub(super) fn value(self, scope: &mut Scope) -> Result<Operand, Fault> {
        let Parsed::Value(it) = self.run(Form::Value, scope)? else { unreachable!("{SAME_FORM}") };
        Ok(it)
    }

    pub(super) fn derivative(self, scope: &mut Scope) -> Result<Derivative, Fault> {
        let Parsed::Derivative(it) = self.run(Form::Derivative, scope)? else {
            unreachable!("{SAME_FORM}")
        };
        Ok(it)
    }

    pub(super) fn reaction(mut self, scope: &mut Scope) -> Result<Reaction, Fault> {
        let mut rate =
            self.tokens.iter_mut().skip_while(|(token, _)| *token != Token::Comma).skip(1);
        if let Some((first, _)) = rate.next().filter(|(_, span)| span.of(scope.text) == "arbitrary")
        {
            *first = Token::Arbitrary;
        }
        let Parsed::Reaction(it) = self.run(Form::Reaction, scope)? else {
            unreachable!("{SAME_FORM}")
        };
        Ok(it)
    }

    pub(super) fn blocks(self, scope: &mut Scope) -> Result<Vec<Vec<Span>>, Fault> {
        let Parsed::Blocks(it) = self.run(Form::Blocks, scope)? else {
            unreachable!("{SAME_FORM}")
        };
        Ok(it)
    }

    pub(super) fn difference(self, scope: &mut Scope) -> Result<Difference, Fault> {
        let Parsed::Difference(it) = self.run(Form::Difference, scope)? else {
            unreachable!("{SAME_FORM}")
        };
        Ok(it)
    }

    /// Marks the names that call a function. A difference equation may have a variable of such a
    /// name, as in `exp(t+1) = 2*exp(t)`.
    fn mark_functions(&mut self, scope: &Scope) {
        for index in 1..self.tokens.len() {
            let [(Token::Name, name), (Token::Open, _), rest @ ..] = &self.tokens[index - 1..]
            else {
                continue;
            };
            let word = name.of(scope.text);
            let is_variable = || {
                let reads_time = rest.first().is_some_and(|(_, first)| first.of(scope.text) == "t");
                scope.time == Time::Discrete
                    && (index == 1
                        || reads_time
                            && matches!(scope.names.get(word), Some(Meaning::Variable(_))))
            };
            if Callee::named(word).is_some() && !is_variable() {
                self.tokens[index - 1].0 = Token::Function;
            }
        }
    }

    fn run(mut self, form: Form, scope: &mut Scope) -> Result<Parsed, Fault> {
        self.mark_functions(scope);
        let text = scope.text;
        let mut depth = 0_usize;
        let tokens = self.tokens.iter().map(|&(token, span)| match token {
            Token::Open if depth == limits::FORMULA_DEPTH => {
                Err(Fault::new(span, limits::too_deep("the formula", depth)))
            }
            Token::EndlessComment => Err(Fault::new(span, "this comment is never closed")),
            Token::Other => {
                Err(Fault::new(span, format!("{} has no meaning here", quote(span.of(text)))))
            }
            _ => {
                depth = (depth + usize::from(token == Token::Open))
                    .saturating_sub((token == Token::Close).into());
                Ok((span.start(), token, span.end()))
            }
        });
        let start = self.span().start();
        let tokens = std::iter::once(Ok((start, Token::Begin(form), start))).chain(tokens);
        equations::StatementParser::new()
            .parse(scope, tokens)
            .map_err(|error| Fault::from_parser(error, text, self.span()))
    }
}
