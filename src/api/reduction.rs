//! A reduced model and its blocks.

use std::cell::LazyCell;
use std::fmt;
use std::sync::Arc;

use super::lift::Lifter;
use super::model::{Content, Model};
use super::output::Output;
use super::verification::Verdict;
use crate::analysis::collapse::{self, Collapse, Interest};
use crate::analysis::lift::{self, Lift};
use crate::analysis::{aside, certify, verify};
use crate::describe::summary::Summary;
use crate::draw::{self, Drawing, Language, Original};

use crate::containers::id::VariableId;
use crate::diagnostics::diagnostic::{Diagnostic, Result, Warnings};
use crate::diagnostics::remedy::{self, Remedy, Spelling};
use crate::network::{Network, Wiring};
use crate::options::Options;
use crate::options::format::Format;
use crate::partition::{Directory, Role};
use crate::passes::lossless::Plan;
use crate::passes::scope::Constants;
use crate::passes::{self, Reduced};
use crate::real;
use crate::report::{Entry, Report};
use crate::run::monitor::Monitor;

/// An exact reduction of a [`Model`]. [`Display`](fmt::Display) says in a few lines what was done
/// and what is preserved.
pub struct Reduction {
    pub(super) model: Model,
    /// What was fixed and observed first.
    pub(super) conditions: Options,
    smaller: Smaller,
    /// What is written of a logical network, if inputs are set aside.
    written: Option<(Network, Wiring)>,
    /// Its blocks are in the order of the reduced model's variables.
    report: Arc<Report>,
    interest: Interest,
    warnings: Vec<Diagnostic>,
}

enum Smaller {
    Logical(Box<Reduced>),
    Real(real::System),
}

/// One variable of a reduced model, and the variables of the original that it stands for.
#[derive(Clone, Copy, Debug)]
pub struct Block<'a>(&'a Entry);

impl Model {
    /// Merges or removes as many variables as `options` allow.
    ///
    /// # Errors
    ///
    /// If an option does not fit the model, or its time runs out. Passing the node limit is no
    /// error: see [`Reduction::is_coarsest`].
    pub fn reduce(&self, options: &Options) -> Result<Reduction, Diagnostic> {
        self.check(options.reducing(), options)?;
        let (conditions, monitor) = (Options::new().after(options)?, options.monitor());
        let (model, options) = self.scoped(options, Constants::Needed, &monitor)?;
        Ok(Reduction { conditions, ..model.reduce_scoped(&options, &monitor)? })
    }

    /// Reduces a model that has been cut down as its options say.
    pub(super) fn reduce_scoped(&self, options: &Options, monitor: &Monitor) -> Result<Reduction> {
        let (mut of_passes, mut written) = (Warnings::default(), None);
        let in_file = |error: Diagnostic| error.in_file(self.name());
        let (report, mut warnings, smaller) = match &self.content {
            Content::Logical(parsed) => {
                let network = &parsed.network;
                // Holding a variable that is alone in its block changes no other block's step.
                let options = &options.clone().keep(&options.perturbable);
                let plan = Plan::of(network, options).map_err(in_file)?;
                let reduced = match &plan {
                    Some(plan) if options.certify => {
                        certify::run(network, plan, monitor, &mut of_passes)
                    }
                    _ => passes::run(network, options, monitor, &mut of_passes),
                };
                let reduced = reduced.map_err(in_file)?;
                let mut report =
                    self.completed(Report::of_reduction(network, &reduced), options.preserve);
                if self.cut.is_some() || options.preserve.is_some() {
                    report.add_steps(network, &reduced);
                }
                let names =
                    |ids: &[VariableId]| ids.iter().map(|&id| network[id].name.clone()).collect();
                report.kept =
                    names(plan.as_ref().filter(|_| options.certify).map_or(&[], |plan| &plan.kept));
                if !options.perturbable.is_empty() {
                    report.perturbable =
                        names(&Directory::new(network).find_all(&options.perturbable)?);
                }
                reduced.network.experiments().warn_of_losses(self.name(), &mut of_passes);
                let kept = plan.as_ref().map_or(&[][..], |plan| &plan.kept);
                written = options
                    .sets_inputs_aside
                    .then(|| aside::without_unread_inputs(&reduced, kept, &mut report));
                (
                    report,
                    self.warnings_given(&reduced.original_wiring),
                    Smaller::Logical(reduced.into()),
                )
            }
            Content::Real(system) => {
                let lumping =
                    real::reduce(system, options, monitor, &mut of_passes).map_err(in_file)?;
                let report = self.completed(Report::of_lumping(system, &lumping), options.preserve);
                (report, self.warnings.clone(), Smaller::Real(lumping.system))
            }
        };
        warnings.extend(of_passes.finish());
        let (model, interest) = (self.clone(), Interest::of(options));
        Ok(Reduction {
            model,
            conditions: Options::new(),
            smaller,
            written,
            report: report.into(),
            interest,
            warnings,
        })
    }
}

impl Reduction {
    /// The variables of the reduced model.
    pub fn blocks(&self) -> impl ExactSizeIterator<Item = Block<'_>> {
        self.report.blocks.iter().map(Block)
    }

    /// The number of variables that were merged or removed from, once the model was cut down.
    pub(crate) fn variables_before(&self) -> usize {
        self.model.variables().len()
    }

    /// The monoid as it applies to the model, or `backward`, if variables were merged.
    pub(crate) fn monoid(&self) -> Option<&'static str> {
        let (equivalence, monoid) = self.report.method().equivalence()?.names();
        monoid.or(Some(equivalence))
    }

    /// How many outputs the original has, if it is a logical network.
    pub(crate) fn outputs(&self) -> Option<usize> {
        let Smaller::Logical(reduced) = &self.smaller else { return None };
        Some(reduced.roles.iter().filter(|&&role| role == Role::Output).count())
    }

    /// Whether it is proven that no exact reduction from the same initial partition merges more.
    /// That is never claimed of the lossless passes.
    pub fn is_coarsest(&self) -> bool {
        self.report.coarsest
    }

    /// Whether the result, though exact, tells nothing but constants.
    pub fn is_collapsed(&self) -> bool {
        match &self.smaller {
            Smaller::Logical(reduced) => collapse::is_collapsed(reduced, self.interest),
            Smaller::Real(system) => system.len() < self.report.variables && system.is_at_rest(),
        }
    }

    /// Why little is left of the model, if that is so.
    pub(crate) fn collapse(&self) -> Option<Collapse> {
        match &self.smaller {
            Smaller::Logical(reduced) => collapse::cause(reduced, self.interest),
            Smaller::Real(_) => self.is_collapsed().then_some(Collapse::AtRest),
        }
    }

    /// Those of the variables with these `names` for which asynchronous attractors may not carry over.
    pub(crate) fn asynchronously_inexact<'a>(
        &self,
        names: impl Iterator<Item = &'a String>,
    ) -> Vec<&'a str> {
        let Smaller::Logical(reduced) = &self.smaller else { return Vec::new() };
        let directory = LazyCell::new(|| Directory::new(&reduced.network));
        let is_inexact = |id: VariableId| !reduced.survivors[id.index()].is_asynchronous_exact;
        names
            .map(String::as_str)
            .filter(|name| directory.find(name).is_ok_and(is_inexact))
            .collect()
    }

    /// What was doubtful in reading and reducing the model.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// The format of the original if that can hold the reduced model, and otherwise one that can.
    pub fn format(&self) -> Format {
        match &self.smaller {
            Smaller::Logical(_) => self.model.format(),
            Smaller::Real(system) => system.fitting_format(self.model.format()),
        }
    }

    /// Writes the reduced model in `format`.
    ///
    /// # Errors
    ///
    /// If `format` cannot hold the model's behaviour, or the file would pass the size limit.
    pub fn write(&self, format: Format) -> Result<Output, Diagnostic> {
        self.write_with(format, &Options::new())
    }

    /// Like [`write`](Self::write), within the time that `options` allow. They may repeat what was
    /// fixed and observed, but not change it.
    pub fn write_with(&self, format: Format, options: &Options) -> Result<Output, Diagnostic> {
        options.check_made_with(&self.conditions)?;
        let (report, warnings, monitor) =
            (Arc::clone(&self.report), &self.warnings, &options.monitor());
        let output = match &self.smaller {
            Smaller::Logical(reduced) => {
                let (network, wiring) = self.written(reduced);
                Output::logical(network, wiring, format, report, warnings, monitor)
            }
            Smaller::Real(system) => Output::real(system, format, report, warnings, monitor),
        };
        output.map_err(|error| error.in_file(self.model.name()))
    }

    /// The way back to the variables of the original. It takes the names of the [`blocks`](Self::blocks);
    /// [`Model::lifter`] takes those of a written file.
    ///
    /// # Errors
    ///
    /// If variables were merged, which forgets the members.
    pub fn lifter(&self) -> Result<Lifter, Diagnostic> {
        lift::promise(&self.report)?;
        let (network, reduced) = self.logical("only a logical network can be lifted")?;
        let (whole, scope) =
            (self.model.whole(network), self.model.cut.as_ref().map(|cut| &cut.scope));
        Ok(Lifter(
            Lift::of_reduction(whole, scope, reduced, &self.report, &Monitor::default())?.into(),
        ))
    }

    /// Checks the reduction as [`Model::verify`] checks a written one, without the code that made it.
    /// Of `options`, only the limits on time matter.
    ///
    /// ```
    /// # use gfbc::{Model, Options, Preserve};
    /// let model = Model::read("fork.bnet", b"a, !a\nb, a\nc, a\n")?;
    /// let options = Options::new().preserve(Preserve::SyncAttractors);
    /// assert!(model.reduce(&options)?.verify(&options)?.is_exact());
    /// # Ok::<(), gfbc::Diagnostic>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the time runs out.
    pub fn verify(&self, options: &Options) -> Result<Verdict, Diagnostic> {
        let (report, monitor) = (&*self.report, &options.monitor());
        let verdict = match (&self.model.content, &self.smaller) {
            (Content::Logical(parsed), Smaller::Logical(reduced)) => verify::verify(
                self.model.whole(&parsed.network),
                self.written(reduced).0,
                report,
                monitor,
            ),
            (Content::Real(system), Smaller::Real(reduced)) => {
                verify::real::verify(system, reduced, report, monitor)
            }
            _ => unreachable!("a model reduces to one of its kind"),
        };
        verdict.map(Verdict)
    }

    /// Draws the influence graphs before and after, side by side under `title`. A removed
    /// variable is marked with the reason.
    ///
    /// ```
    /// # use gfbc::{Language, Model, Options};
    /// let model = Model::read("fork.bnet", b"a, !a\nb, a\nc, a\n")?;
    /// let drawing = model.reduce(&Options::new())?.draw("A fork", Language::Svg)?;
    /// assert!(drawing.text().contains("b_and_c"));
    /// # Ok::<(), gfbc::Diagnostic>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the model is real-valued.
    pub fn draw(&self, title: &str, language: Language) -> Result<Drawing, Diagnostic> {
        let logical = self.logical("only Boolean and multi-valued networks can be drawn");
        let (network, reduced) = logical.map_err(|error| error.with_remedy(Remedy::DoNotDraw))?;
        let original = match &self.model.cut {
            Some(cut) => Original {
                network: &cut.whole.network,
                wiring: &cut.wiring,
                roles: &cut.roles,
                scope: Some(&cut.scope),
            },
            None => Original {
                network,
                wiring: &reduced.original_wiring,
                roles: &reduced.roles,
                scope: None,
            },
        };
        Ok(draw::comparison(original, reduced, title, language))
    }

    /// The summary, with the names that the blocks have in `output` if that is given.
    pub(crate) fn summary(&self, output: Option<&Output>, spell: Spelling) -> String {
        let blocks = self.blocks().enumerate();
        let written = blocks.map(|(index, block)| output.map_or(block.name(), |it| it.name(index)));
        let summary = Summary {
            name: self.model.name(),
            format: self.model.format(),
            report: &self.report,
            labels: self.model.labels(),
            written: written.collect(),
            scope_options: self.model.cut.as_ref().map_or(&[], |cut| &cut.options),
            keeps_by_name: self.interest.names_variables,
            is_split_into_bits: output.is_some_and(Output::is_split_into_bits),
            lumped: match &self.smaller {
                Smaller::Logical(_) => None,
                Smaller::Real(system) => Some(system),
            },
        };
        summary.text(spell)
    }

    fn written<'a>(&'a self, reduced: &'a Reduced) -> (&'a Network, &'a Wiring) {
        self.written.as_ref().map_or((&reduced.network, &reduced.wiring), |it| (&it.0, &it.1))
    }

    /// The network before and after, unless the model is real-valued. Then the error is `refusal`.
    pub(super) fn logical(&self, refusal: &str) -> Result<(&Network, &Reduced)> {
        let original = self.model.network(refusal)?;
        let Smaller::Logical(reduced) = &self.smaller else {
            unreachable!("a logical network reduces to one")
        };
        Ok((original, reduced))
    }
}

impl fmt::Display for Reduction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.summary(None, remedy::as_method))
    }
}

impl fmt::Debug for Reduction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reduction").field("report", &self.report).finish_non_exhaustive()
    }
}

impl<'a> Block<'a> {
    /// The variable's name. A format that does not allow it writes another, which
    /// [`Output::report`] gives.
    pub fn name(self) -> &'a str {
        &self.0.name
    }

    /// The identifiers of the members, as the original file has them.
    pub fn members(self) -> impl ExactSizeIterator<Item = &'a str> {
        self.0.members.iter().map(AsRef::as_ref)
    }

    /// The level that the variable has from the first step on, if its rule is constant.
    pub fn constant(self) -> Option<u8> {
        self.0.constant
    }

    /// Whether what asynchronous attractors say about this variable holds for the original too.
    pub fn is_asynchronous_exact(self) -> bool {
        self.0.asynchronous_exact
    }
}
