//! `gfbc MODEL`: the main job.

use std::path::PathBuf;

use clap::Args;

use super::arguments::{Reading, Reducing};
use super::console::Console;
use super::destination::Destination;
use super::files::Inputs;
use super::progress::Progress;
use super::{Status, summary};
use crate::diagnostic::Result;

pub(super) const EXAMPLES: &str = "\
Examples:
  gfbc net.aeon -o reduced.aeon
  gfbc model.zginml --keep Apoptosis,Survival -o small.sbml --report small.json
  gfbc net.bnet -m or -p each-output --draw net.svg > reduced.bnet

Exit status: 0 done; 1 a check or a model of a batch failed, or time ran out; 2 bad usage or input.";

#[derive(Args)]
pub(super) struct Arguments {
    /// The model to reduce, or - for stdin
    #[arg(required = true)]
    model: Option<PathBuf>,
    #[command(flatten)]
    destination: Destination,
    #[command(flatten)]
    reducing: Reducing,
    #[command(flatten)]
    reading: Reading,
}

pub(super) fn run(arguments: &Arguments, console: Console) -> Result<Status> {
    let path = arguments.model.as_deref().expect("clap requires a model without a command");
    let mut inputs = Inputs::default();
    let options = arguments.reducing.options(&mut inputs)?;
    let progress = Progress::start(console, "reading");
    let model = arguments.reading.load(path, &mut inputs)?;
    let reduction = model.reduce(&progress.watch(options.clone()))?;

    progress.begin("writing");
    let output = reduction.write(arguments.destination.format(reduction.format()))?;
    drop(progress);
    arguments.destination.write(&output, None, &inputs)?;

    console.warn(output.warnings());
    summary::print(&model, &reduction, &output, &options, console);
    // Freeing a large model piece by piece takes far longer than ending the process.
    std::mem::forget((model, reduction, output));
    Ok(Status::Done)
}
