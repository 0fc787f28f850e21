//! Runs a question, and gives its answer as text, JSON, a table or a picture.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::Args;

use super::Status;
use super::console::{Console, flag};
use super::flags::Request;
use super::progress::Progress;
use super::shell::CommandLine;
use crate::api::front::{Answer, Call, Result, Voice, table};
use crate::api::{Diagnostic, Format, Options};
use crate::files::{self, Outputs};

/// The model that is asked about, and where the answer goes.
#[derive(Args)]
pub(super) struct Asking {
    /// The model, or - for stdin
    pub(super) model: PathBuf,
    /// Print JSON instead of text
    #[arg(long)]
    pub(super) json: bool,
    /// Also write the answer as a table; - prints that table alone
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    /// Also draw the answer, as SVG
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
}

impl Asking {
    pub(super) fn run(&self, call: Call, request: Request, console: Console) -> Result<Status> {
        // In a survey, the timeout holds for each reduction by itself.
        let mut request = if call == Call::Survey { request } else { request.start_clock() };
        let progress = Progress::start(console, "reading");
        let model = request.load(&self.model)?;
        self.check(call, &request)?;
        progress.begin("searching");
        let answer = model.ask(call, &progress.watch(request.options.clone()));
        drop(progress);
        console.warn_briefly(model.warnings());
        self.give(answer.as_deref().map_err(Clone::clone), "", &request, console)
    }

    /// Finds out before the work, not after it, whether its results have somewhere to go.
    pub(super) fn check(&self, call: Call, request: &Request) -> Result<()> {
        if self.plot.is_some() && !call.has_plot() {
            return Err(
                Diagnostic::usage("this answer has no picture").with_hint("leave out --plot")
            );
        } else if self.json && self.prints_files() {
            return Err(Diagnostic::usage("stdout is asked to hold both JSON and CSV")
                .with_hint("give --csv a file"));
        }
        let mut outputs = Outputs::new(&request.inputs);
        self.csv.iter().chain(&self.plot).try_for_each(|path| outputs.add(path, b""))
    }

    /// The text begins with `preface`.
    pub(super) fn give(
        &self,
        answer: Result<&dyn Answer>,
        preface: &str,
        request: &Request,
        console: Console,
    ) -> Result<Status> {
        let answer = answer.inspect_err(|error| self.print_open(error))?;
        let command =
            |options: &Options, format| Some(self.reduce_command(options, format, request));
        let picture = self.plot.as_ref().and_then(|path| Some((path, answer.plot()?)));
        let (voice, mut outputs) =
            (Voice { spell: flag, command: &command }, Outputs::new(&request.inputs));
        if let Some(path) = &self.csv {
            outputs.add_with(path, |out| table::write(out, answer.rows()))?;
        }
        picture.iter().try_for_each(|(path, svg)| outputs.add(path, svg.as_bytes()))?;
        outputs.commit()?;
        console.note_misnamed(picture.as_ref().map(|it| it.0.as_path()));
        match self.json {
            true => files::print_with(|out| answer.write_json(voice, out))?,
            false if self.prints_files() => {}
            false => files::print(format!("{preface}{}", answer.text(voice)))?,
        }
        answer
            .table_note(voice)
            .filter(|_| self.csv.is_some())
            .into_iter()
            .for_each(|it| console.note(it));
        answer.statistics().into_iter().for_each(|it| console.say(format!("\n{}", it.trim_end())));
        Ok(if answer.is_open() { Status::Failed } else { Status::Done })
    }

    fn prints_files(&self) -> bool {
        self.csv.iter().chain(&self.plot).any(|path| files::is_stream(path))
    }

    /// A script that reads JSON learns which limit has left the answer open.
    fn print_open(&self, error: &Diagnostic) {
        if let Some(limit) = error.limit().filter(|_| self.json) {
            _ = files::print(format!(
                "{:#}\n",
                serde_json::json!({ "schema": 1, "stopped": limit, "message": error.message() })
            ));
        }
    }

    /// The command line that writes a reduction of the model into the current folder.
    fn reduce_command(&self, options: &Options, format: Format, request: &Request) -> String {
        let mut line = CommandLine::new("gfbc", &self.model);
        line.asking(options.reducing(), options);
        line.reading(&request.reading);
        let stem = self.model.file_stem().filter(|_| !files::is_stream(&self.model));
        let mut output = OsString::from(stem.unwrap_or("model".as_ref()));
        output.push(format!("-reduced.{}", format.name()));
        line.path("-o", Path::new(&output));
        line.finish()
    }
}
