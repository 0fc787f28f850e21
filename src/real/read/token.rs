//! The tokens of .ode and .deq files, and how they fall into statements.

use logos::{Filter, Lexer, Logos};

use crate::diagnostics::source::Span;
use crate::real::algebra::Watch;
use crate::run::monitor::Monitor;

/// What a statement is parsed as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Form {
    Declaration,
    Value,
    Derivative,
    Reaction,
    Blocks,
    Difference,
}

/// A token. Its text is found through its span.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Logos)]
#[logos(skip r"[ \t\x0b\x0c\u{a0}\u{2000}-\u{200b}\u{202f}\u{3000}\u{feff}]+")]
#[logos(skip(r"(//|#)[^\n]*", allow_greedy = true))]
#[logos(subpattern letter = r"[A-Za-z_\u{b5}\u{c0}-\u{d6}\u{d8}-\u{f6}\u{f8}-\u{1fff}\u{3041}-\u{d7ff}]")]
pub(super) enum Token {
    #[regex(r"(?&letter)((?&letter)|[0-9])*")]
    Name,
    #[regex(r"([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")]
    Number,
    /// A display name, as in `( "free ligand" )`.
    #[regex(r#"\([ \t]*"[^"\n]*"[ \t]*\)"#)]
    Caption,
    /// The name of a reaction, as in `[binding]`.
    #[regex(r"\[[^\]\n]*\]")]
    Label,
    /// A string in a command, within which nothing starts a comment.
    #[regex(r#""[^"\n]*""#)]
    Text,
    /// Stands before the tokens of a statement, and is in no text.
    Begin(Form),
    /// A keyword only at the start of a reaction's rate.
    Arbitrary,
    /// The name of a function, before `(`.
    Function,
    #[token("+")]
    Plus,
    #[regex("[-\u{2212}]")]
    Minus,
    #[token("*")]
    Star,
    #[token("/")]
    Slash,
    #[regex(r"\^|\*\*")]
    Caret,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
    #[token(",")]
    Comma,
    #[token("=")]
    Equals,
    #[token("->")]
    Arrow,
    #[token("\n")]
    Newline,
    #[token("/*", skip_comment)]
    EndlessComment,
    Other,
}

fn skip_comment(lexer: &mut Lexer<Token>) -> Filter<()> {
    let end = lexer.remainder().find("*/");
    lexer.bump(end.map_or(lexer.remainder().len(), |end| end + 2));
    if end.is_some() { Filter::Skip } else { Filter::Emit(()) }
}

/// The tokens of a line and of the lines that continue it. Never empty.
#[derive(Clone)]
pub(super) struct Statement {
    pub(super) tokens: Vec<(Token, Span)>,
}

impl Statement {
    pub(super) fn span(&self) -> Span {
        span(&self.tokens)
    }

    pub(super) fn starts_with(&self, kinds: &[Token]) -> bool {
        starts_with(&self.tokens, kinds)
    }

    /// Whether `line` goes on with this statement: a sign joins them, and `line` is not one itself.
    fn is_continued_by(&self, line: &Self) -> bool {
        use Token::{Arrow, Caption, Caret, Close, CloseBrace, Comma, Equals, Label, Minus, Name};
        use Token::{Open, OpenBrace, Plus, Slash, Star};
        let joins = |token| matches!(token, Plus | Minus | Star | Slash | Caret | Comma);
        let (last, first) = (self.tokens[self.tokens.len() - 1].0, line.tokens[0].0);
        let is_joined = joins(last)
            || joins(first)
            || matches!(last, Open | OpenBrace | Equals | Arrow)
            || matches!(first, Close | CloseBrace | Caption | Label);
        first == Equals
            || is_joined
                && !line.starts_with(&[Name, Name])
                && !line.tokens.iter().any(|(token, _)| matches!(token, Equals | Arrow))
    }
}

pub(super) type Tokens = [(Token, Span)];

/// From the first of `tokens` to the last.
pub(super) fn span(tokens: &Tokens) -> Span {
    Span::new(tokens[0].1.start(), tokens[tokens.len() - 1].1.end())
}

pub(super) fn starts_with(tokens: &Tokens, kinds: &[Token]) -> bool {
    tokens.iter().map(|(token, _)| token).take(kinds.len()).eq(kinds)
}

/// The statements of `text`, without its comments. They end early if the call must stop.
pub(super) fn statements(text: &str, monitor: &Monitor) -> impl Iterator<Item = Statement> {
    let mut watch = Watch::new(monitor);
    statements_while(text, move |_| watch.note(1).is_ok())
}

/// Enough statements to tell a format by. The last may be cut short.
pub(super) fn first_statements(text: &str) -> impl Iterator<Item = Statement> {
    const STATEMENTS: usize = 1000;
    const TOKENS: usize = 1 << 20;
    let mut count = 0;
    let goes_on = move |token| {
        count += usize::from(token != Token::Newline);
        count <= TOKENS
    };
    statements_while(text, goes_on).take(STATEMENTS)
}

fn statements_while(
    text: &str,
    mut goes_on: impl FnMut(Token) -> bool,
) -> impl Iterator<Item = Statement> {
    let mut tokens = Token::lexer(text)
        .spanned()
        .map(|(token, range)| (token.unwrap_or(Token::Other), Span::new(range.start, range.end)))
        .take_while(move |&(token, _)| goes_on(token));
    let mut lines = std::iter::from_fn(move || {
        let rest = tokens.by_ref().skip_while(|&(token, _)| token == Token::Newline);
        let tokens: Vec<_> = rest.take_while(|&(token, _)| token != Token::Newline).collect();
        (!tokens.is_empty()).then_some(Statement { tokens })
    })
    .peekable();
    std::iter::from_fn(move || {
        let mut statement = lines.next()?;
        while let Some(line) = lines.next_if(|line| statement.is_continued_by(line)) {
            statement.tokens.extend(line.tokens);
        }
        Some(statement)
    })
}
