//! The commands that put one question to a model. Each takes its flags from the table of options.

use clap::{Args, Subcommand};

use super::Status;
use super::answer::Asking;
use super::console::Console;
use super::flags::{Calls, Flags};
use crate::api::front::{Call, Result};

/// Makes a command of each [`Call`], with its help and its examples.
macro_rules! questions {
    ($($(#[$help:meta])* $call:ident: $examples:literal,)*) => {
        // To set up the flags of every command would take longer than most searches.
        #[derive(Subcommand)]
        #[command(defer = true)]
        pub(super) enum Question {
            $(
                $(#[$help])*
                #[command(after_help = concat!("Examples:\n", $examples))]
                $call($call),
            )*
        }

        $(
            $(#[$help])*
            #[derive(Args)]
            #[command(mut_arg("plot", |plot| plot.hide(!Call::$call.has_plot())))]
            pub(super) struct $call {
                #[command(flatten)]
                asking: Asking,
                #[command(flatten)]
                flags: Flags<Self>,
            }

            impl Calls for $call {
                const CALLS: &[Call] = &[Call::$call];
            }
        )*

        impl Question {
            pub(super) fn run(&self, console: Console) -> Result<Status> {
                match self {
                    $(Self::$call(it) => it.asking.run(Call::$call, it.flags.request()?, console),)*
                }
            }
        }
    };
}

questions! {
    /// List the inputs, outputs, levels, stored mutants and start states of a model
    Info: "  gfbc info net.aeon
  gfbc info model.zginml --observe Apoptosis --json",

    /// Compare the sizes that every monoid, built-in partition and --preserve leave
    ///
    /// Marks the results that collapse to constants, and prints the command for the smallest of the
    /// others.
    Survey: "  gfbc survey net.aeon
  gfbc survey model.zginml --keep Apoptosis,Survival
  gfbc survey net.bnet --json --timeout 10 > survey.json

--timeout holds for each reduction by itself. Exit status 1 means that one of them ran out of time.",

    /// Count and show the states that a Boolean or multi-valued network never leaves
    ///
    /// They are the same under either update, which matters only with a start.
    FixedPoints: "  gfbc fixed-points net.aeon --fix EGF=1 --show 100 --csv states.csv
  gfbc fixed-points model.zginml --observe Apoptosis,Survival

Exit status: 0 done; 1 the budget or the time ran out; 2 bad usage or input.",

    /// Count and show the minimal trap spaces
    ///
    /// They are the attractors of the most permissive update, and what PyBoolNet and mpbn find.
    TrapSpaces: "  gfbc trap-spaces net.aeon --fix-inputs 0 --show 20

Exit status: 0 done; 1 the budget or the time ran out; 2 bad usage or input.",

    /// Tell which fates the cell can take, under which inputs, and how often
    ///
    /// A phenotype is the range of each observed variable in some attractor. Without --observe, the
    /// outputs are observed. All is exact, except for what --walks estimates.
    Phenotypes: "  gfbc phenotypes model.zginml --observe Apoptosis,Survival
  gfbc phenotypes net.bnet --observe Death --start-others 0 --walks 10000 --plot fates.svg

Exit status: 0 done; 1 the budget or the time ran out; 2 bad usage or input.",

    /// Tell what each knock-out, over-expression or stored mutant does to the fates
    ///
    /// Without --observe, the outputs are observed.
    Screen: "  gfbc screen net.bnet --observe Apoptosis --knock-out all --over-express all --plot mutants.svg
  gfbc screen model.zginml --observe Growth --knock-out AKT,MEK,PI3K --up-to 2 --csv pairs.csv
  gfbc screen model.zginml --observe Growth --mutants

Exit status: 0 done; 1 the search for some condition ran out; 2 bad usage or input.",

    /// List all minimal sets of fixings after which every attractor meets a target
    Control: "  gfbc control net.bnet --target Apoptosis=1,Growth=0 --up-to 2 --exclude Caspase

Exit status: 0 done; 1 the search for some candidate ran out; 2 bad usage or input.",
}
