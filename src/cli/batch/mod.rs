//! `gfbc batch`: every model of a collection, on all cores.

mod discovery;
mod job;
mod ledger;
mod naming;
mod row;
mod totals;

use std::cmp::Reverse;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{self, Sender};
use std::time::Instant;
use std::{fs, thread};

use clap::builder::RangedU64ValueParser;
use clap::{Arg, ArgAction, Args};
use rayon::iter::{ParallelBridge, ParallelIterator};
use rustc_hash::FxHashSet;

use self::discovery::Collection;
use self::job::{Done, Job, Worker};
use self::ledger::{Earlier, Journal};
use self::totals::Plan;
use super::arguments;
use super::console::Console;
use super::flags::{Calls, Flags};
use super::progress::Progress;
use super::{Status, interrupt};
use crate::api::front::{Call, Result, STACK_BYTES, prose, prose::one_line};
use crate::api::{Diagnostic, Format, Monoid, Preserve};
use crate::files::{self, Inputs, Outputs};

const EXAMPLES: &str = "\
Examples:
  gfbc batch models --out-dir reduced
  gfbc batch models -m and,or --attractors --out-dir reduced --plot ratios.svg
  gfbc batch models --out-dir reduced --timeout 600 --resume
  find . -name '*.zginml' | gfbc batch - --to sbml --out-dir reduced";

const SUMMARY: &str = "summary.csv";

/// Reduce many models, and list the results in summary.csv
///
/// Each reduced model is written under its path relative to the folder that it was found in, with
/// its report beside it. A model that fails costs only its own row.
#[derive(Args)]
#[command(after_help = EXAMPLES, mut_arg("monoid", several))]
pub(super) struct Arguments {
    /// Models, folders to search for them, or - for a list of paths on stdin
    #[arg(value_name = "PATH", default_value = "-", hide_default_value = true)]
    paths: Vec<PathBuf>,
    /// The folder for the reduced models, their reports and summary.csv
    #[arg(short, long, value_name = "DIR")]
    out_dir: PathBuf,
    /// The format to write [default: that of each input]
    #[arg(long, value_name = "FORMAT", value_parser = arguments::format_parser(), ignore_case = true)]
    to: Option<Format>,
    /// How many models to reduce at once [default: one for each core]
    #[arg(short, long, value_name = "N", value_parser = RangedU64ValueParser::<usize>::new().range(1..))]
    jobs: Option<usize>,
    /// Where to draw the sorted reduction ratios, as SVG
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    /// Count the attractors of each model and of its result, and time both searches
    #[arg(long)]
    attractors: bool,
    /// Keep the rows and results in DIR whose input and options are unchanged, and do the rest
    #[arg(long)]
    resume: bool,
    #[command(flatten)]
    flags: Flags<Self>,
}

fn several(monoid: Arg) -> Arg {
    monoid.value_delimiter(',').action(ArgAction::Append).help(
        "What a block is merged into; several, as in and,or, get a folder each [default: and, min \
         or plus, as fits the model]",
    )
}

impl Arguments {
    fn monoids(&self) -> Vec<Monoid> {
        let is_given = |it: &Monoid| {
            self.flags.words("monoid").any(|word| word.eq_ignore_ascii_case(it.name()))
        };
        Monoid::ALL.into_iter().filter(is_given).collect()
    }
}

impl Calls for Arguments {
    const CALLS: &[Call] = &[Call::Merge, Call::Remove];
}

enum Event {
    Finished(Box<Done>),
    Interrupted,
}

pub(super) fn run(arguments: &Arguments, console: Console) -> Result<Status> {
    let (started, folder) = (Instant::now(), &arguments.out_dir);
    let mut request = arguments.flags.request_through(Inputs::default().hashing())?;
    let (call, named_files) = (request.options.reducing(), request.inputs.hash());
    request.options.check_for_any_model(call)?;
    if arguments.attractors && request.options.preserve == Some(Preserve::FixedPoints) {
        return Err(Diagnostic::usage("--preserve fixed-points keeps the attractors of no update")
            .with_hint("leave out --attractors, or preserve async-attractors or sync-attractors"));
    }
    console.note_misnamed(arguments.plot.as_deref());
    let is_format_given = request.reading.format.is_some();
    let Collection { models, skipped } =
        Collection::find(&arguments.paths, folder, is_format_given, &mut request.inputs)?;
    request.inputs.protect(models.iter().map(|model| &*model.path));
    let inputs = request.inputs.clone();

    fs::create_dir_all(folder).map_err(|error| files::failure("create", folder, &error))?;
    let (mut journal, earlier) = Journal::open(folder)?;
    // Finds out before the work, not after it, whether its results have somewhere to go.
    stage(arguments, "", "", &inputs)?;
    let jobs = naming::jobs(&models, &arguments.monoids(), arguments, &earlier);
    let plan = Plan {
        models: models.len(),
        jobs: jobs.len(),
        is_lossless: call == Call::Remove,
        searches: arguments.attractors,
        skipped: &skipped,
    };
    let worker = Arc::new(Worker::new(arguments, request, named_files, earlier));
    let done = run_all(jobs, &worker, arguments.jobs, &mut journal, console)?;

    totals::print(&done, &plan, started.elapsed(), console);
    conclude(arguments, &done, &worker.earlier, &mut journal, &inputs, console)?;
    Ok(if done.iter().all(|it| it.row.is_ok()) { Status::Done } else { Status::Failed })
}

/// Writes the summary and the plot, and leaves in the journal the results that the summary lacks.
fn conclude(
    arguments: &Arguments,
    done: &[Done],
    earlier: &Earlier,
    journal: &mut Journal,
    inputs: &Inputs,
    console: Console,
) -> Result<()> {
    let folder = &arguments.out_dir;
    let listed: FxHashSet<_> = done.iter().map(|it| &it.row.output).collect();
    let spared: FxHashSet<_> = done.iter().filter_map(|it| it.spared.as_ref()).collect();
    let left = earlier.values().filter(|row| !listed.contains(&row.output));
    let left = left.filter(|row| folder.join(&row.output).is_file()).cloned();
    let (mut unlisted, mut others): (Vec<_>, Vec<_>) =
        left.partition(|row| spared.contains(&row.output));
    let mut rows = Vec::from_iter(done.iter().map(|it| it.row.clone()));
    if arguments.resume {
        rows.splice(..0, others.drain(..));
    }
    let forgotten = others.len();
    unlisted.append(&mut others);

    let path = folder.join(SUMMARY);
    let name = one_line(&files::name(&path)).into_owned();
    let has_searches = arguments.attractors || rows.iter().any(|it| !it.attractors.is_empty());
    let summary = row::heading(has_searches) + &row::lines(&rows, has_searches);
    let plot = arguments.plot.as_ref().map(|_| totals::plot(&rows)).unwrap_or_default();
    let written = match journal.add(&unlisted) {
        true => stage(arguments, &summary, &plot, inputs).and_then(Outputs::commit),
        false => Err(Diagnostic::new(format!(
            "{name} is left as it was, since the rows of earlier results cannot be saved"
        ))),
    };
    written.map_err(|error| {
        let ok = done.iter().filter(|it| it.row.is_ok()).count();
        let (results, failed) = (prose::count(ok, "result"), prose::number(done.len() - ok));
        error.with_details(&format!("{results} written, {failed} failed; --resume does the rest"))
    })?;
    journal.shrink_to(&unlisted);
    console.say(format!("Each model has a row in {name}"));
    if forgotten > 0 {
        let results = prose::count(forgotten, "earlier result");
        let warning = Diagnostic::new(format!("{name} no longer lists {results} in that folder"));
        console.warn(&[warning.with_hint("run this again with --resume, which lists them too")]);
    }
    Ok(())
}

fn stage<'a>(
    arguments: &Arguments,
    summary: &'a str,
    plot: &'a str,
    inputs: &'a Inputs,
) -> Result<Outputs<'a>> {
    let mut outputs = Outputs::new(inputs);
    outputs.add(&arguments.out_dir.join(SUMMARY), summary.as_bytes())?;
    if let Some(path) = &arguments.plot {
        outputs.add(path, plot.as_bytes())?;
    }
    Ok(outputs)
}

/// The jobs that finish before an interrupt, in their order.
fn run_all(
    jobs: Vec<Job>,
    worker: &Arc<Worker>,
    threads: Option<usize>,
    journal: &mut Journal,
    console: Console,
) -> Result<Vec<Done>> {
    let (total, (sender, events)) = (jobs.len(), mpsc::channel());
    let interrupts = sender.clone();
    interrupt::hand_over(move || _ = interrupts.send(Event::Interrupted));
    start(jobs, Arc::clone(worker), threads, sender)?;

    let progress = Progress::start(console, "reducing");
    let mut all = Vec::with_capacity(total);
    while all.len() < total {
        progress.count("reducing", all.len(), total);
        let Ok(Event::Finished(done)) = events.recv() else {
            worker.stop_writing();
            all.extend(events.try_iter().filter_map(|event| match event {
                Event::Finished(done) => Some(*done),
                Event::Interrupted => None,
            }));
            break;
        };
        journal.add(Some(&done.row).filter(|row| row.is_ok() && !done.is_resumed));
        all.push(*done);
    }
    all.sort_by_key(|done| done.position);
    Ok(all)
}

/// The threads are left to themselves, so that an interrupt need not wait for their models.
fn start(
    mut jobs: Vec<Job>,
    worker: Arc<Worker>,
    threads: Option<usize>,
    sender: Sender<Event>,
) -> Result<()> {
    let threads = threads.unwrap_or_else(|| thread::available_parallelism().map_or(1, usize::from));
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(threads.min(jobs.len()))
        .stack_size(STACK_BYTES)
        .build()
        .map_err(|error| Diagnostic::new(format!("cannot start {threads} threads: {error}")))?;
    // The largest go first, so that no core is left alone with one at the end.
    jobs.sort_by_key(|job| Reverse(job.bytes));
    pool.spawn(move || {
        let report = |done: Done| _ = sender.send(Event::Finished(done.into()));
        jobs.into_iter().par_bridge().for_each(|job| worker.run(job, report));
    });
    Ok(())
}
