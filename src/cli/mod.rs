//! The command line: the only code that prints or touches paths. One file a command.

mod answer;
mod arguments;
mod attractors;
mod batch;
mod caveats;
mod console;
mod convert;
mod destination;
mod explain;
mod flags;
mod interrupt;
mod lift;
mod manual;
mod progress;
mod questions;
mod reduce;
mod shell;
mod verify;

use std::env;
use std::ffi::OsString;
use std::process::ExitCode;

use clap::error::{ContextKind, ContextValue};
use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use self::console::Console;
use crate::api::front::Result;

/// Makes Boolean networks, multi-valued networks, ODEs and Markov chains smaller without changing
/// what they do, and answers questions about their fates, mutants and controls.
///
/// With --preserve, removes variables so that attractors stay one to one; async-attractors is the
/// choice for AEON. Without it, merges variables into their AND, OR, XOR, min, max, sum or product,
/// which keeps synchronous trajectories.
#[derive(Parser)]
#[command(
    name = "gfbc",
    version,
    after_help = reduce::EXAMPLES,
    args_conflicts_with_subcommands = true,
    subcommand_negates_reqs = true,
    arg_required_else_help = true,
    max_term_width = 100
)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    reduce: reduce::Arguments,
    /// Print nothing on stderr but errors
    #[arg(short, long, global = true, display_order = 100)]
    quiet: bool,
}

#[derive(Subcommand)]
enum Command {
    #[command(flatten)]
    Question(questions::Question),
    Convert(convert::Arguments),
    Attractors(attractors::Arguments),
    Batch(batch::Arguments),
    Explain(explain::Arguments),
    Verify(verify::Arguments),
    Lift(lift::Arguments),
    Completions(manual::Completions),
    Man(manual::Man),
}

/// How a command ended, if its usage and input were sound.
enum Status {
    Done,
    /// A check, or some model of a batch, failed.
    Failed,
}

/// Runs the `gfbc` command on the arguments of this process.
pub fn run_command_line() -> ExitCode {
    run_words(env::args_os().collect()).into()
}

/// Runs the command line of these `words`, the program's name first, and gives the exit status.
pub(crate) fn run_words(words: Vec<OsString>) -> u8 {
    console::explain_panics();
    let mut matches = manual::with_grouped_help(Cli::command())
        .try_get_matches_from(with_command_first(words))
        .unwrap_or_else(|error| without_guess(error).exit());
    let cli = Cli::from_arg_matches_mut(&mut matches).unwrap_or_else(|error| error.exit());
    let console = Console::new(cli.quiet);
    interrupt::watch();
    match run(cli, console) {
        _ if interrupt::CANCEL.is_cancelled() => interrupt::EXIT_STATUS,
        Ok(Status::Done) => 0,
        Ok(Status::Failed) => 1,
        Err(error) => {
            console.fail(&error);
            if error.is_timeout() { 1 } else { 2 }
        }
    }
}

/// Turns `gfbc -q batch` into `gfbc batch -q`. After any option, clap takes a word for the model.
fn with_command_first(mut words: Vec<OsString>) -> Vec<OsString> {
    if let [_, flag, command, ..] = &words[..]
        && (flag == "-q" || flag == "--quiet")
        && command.to_str().is_some_and(Command::has_subcommand)
    {
        words.swap(1, 2);
    }
    words
}

/// Takes back clap's tip where a word is part of several values. `--preserve attractors` may mean either update.
fn without_guess(mut error: clap::Error) -> clap::Error {
    if let Some(ContextValue::String(word)) = error.get(ContextKind::InvalidValue)
        && let Some(ContextValue::Strings(values)) = error.get(ContextKind::ValidValue)
        && values.iter().filter(|value| value.contains(word)).count() > 1
    {
        error.remove(ContextKind::SuggestedValue);
    }
    error
}

fn command_names() -> Vec<String> {
    Cli::command().get_subcommands().map(|command| command.get_name().to_owned()).collect()
}

fn run(cli: Cli, console: Console) -> Result<Status> {
    match cli.command {
        None => reduce::run(&cli.reduce, command_names, console),
        Some(Command::Question(question)) => question.run(console),
        Some(Command::Convert(arguments)) => convert::run(&arguments, console),
        Some(Command::Attractors(arguments)) => attractors::run(&arguments, console),
        Some(Command::Batch(arguments)) => batch::run(&arguments, console),
        Some(Command::Explain(arguments)) => explain::run(&arguments, console),
        Some(Command::Verify(arguments)) => verify::run(&arguments, console),
        Some(Command::Lift(arguments)) => lift::run(&arguments, console),
        Some(Command::Completions(arguments)) => arguments.run::<Cli>(),
        Some(Command::Man(arguments)) => arguments.run::<Cli>(),
    }
}
