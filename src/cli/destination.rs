//! Where a command's model and report go, and in which format.

use std::path::{Path, PathBuf};

use clap::Args;

use super::arguments;
use super::files::{self, Inputs, Outputs};
use crate::api::Output;
use crate::diagnostic::Result;
use crate::format::Format;

#[derive(Args)]
pub(super) struct Destination {
    /// Where to write the model [default: stdout]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The format to write [default: by the extension, or else that of the input]
    #[arg(long, value_name = "FORMAT", value_parser = arguments::format_parser(), ignore_case = true)]
    to: Option<Format>,
    /// Where to write, as JSON, what each variable of the written model stands for
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
}

impl Destination {
    /// The format that is asked for, or that the extension says, or else `usual`.
    pub(super) fn format(&self, usual: Format) -> Format {
        let name = self.output.as_deref().map(files::name).unwrap_or_default().to_ascii_lowercase();
        let is_xml = matches!(usual, Format::Sbml | Format::Ginml | Format::Zginml);
        self.to.or_else(|| Format::of_file(&name)).unwrap_or(match name.rsplit_once('.') {
            Some((_, "xml")) if usual != Format::Ginml => Format::Sbml,
            Some((_, "txt")) if is_xml => Format::BooleanNet,
            _ => usual,
        })
    }

    /// Writes `output`, its report and any `other` file: all of them, or none.
    pub(super) fn write(
        &self,
        output: &Output,
        other: Option<(&Path, &[u8])>,
        inputs: &Inputs,
    ) -> Result<()> {
        let report = self.report.as_deref().map(|path| (path, output.report()));
        let report = report.as_ref().map(|(path, report)| (*path, report.as_bytes()));
        let mut outputs = Outputs::new(inputs);
        outputs.add_model(self.output.as_deref().unwrap_or(Path::new("-")), output)?;
        for (path, bytes) in report.into_iter().chain(other) {
            outputs.add(path, bytes)?;
        }
        outputs.commit()
    }
}
