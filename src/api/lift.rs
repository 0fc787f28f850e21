//! Taking states of a reduced model back to the original's variables.

use std::fmt;
use std::sync::Arc;

use super::model::Model;
use super::verification::Report;
use crate::analysis::lift::{self, Lift, Lifted};
use crate::diagnostics::diagnostic::Diagnostic;
use crate::diagnostics::source::Source;
use crate::options::Options;

/// The way back from a reduction that [preserves](Options::preserve) attractors or fixed points.
/// It is made once, lifts any number of states, and is cheap to clone.
///
/// A state of an attractor of the reduced model is taken to a state of the matching attractor of the
/// original, in which the variables that are left have the same levels.
///
/// ```
/// use gfbc::{Lifted, Model, Options, Preserve};
///
/// let model = Model::read("gate.bnet", b"a, a\nb, b\nboth, a & b\n")?;
/// let options = Options::new().preserve(Preserve::AsyncAttractors);
/// let lifter = model.reduce(&options)?.lifter()?;
///
/// let lifted = lifter.lift([("a", Some(0)), ("b", None)])?;
/// assert_eq!(lifted, [Lifted::Level(0), Lifted::Open, Lifted::Level(0)]);
/// assert_eq!(lifter.lift_table("states.csv", b"b,a\n1,1\n", &options)?, "a,b,both\n1,1,1\n");
/// # Ok::<(), gfbc::Diagnostic>(())
/// ```
#[derive(Clone)]
pub struct Lifter(pub(super) Arc<Lift>);

impl Model {
    /// The way back from the reduced model that was written with `report`. It takes the names, and
    /// the bits, that the written file has. Each step of the report is checked against this model
    /// first. Of `options`, only the limits on time matter.
    ///
    /// # Errors
    ///
    /// If the report is of a merge, which forgets the members, or of another model.
    pub fn lifter(&self, report: &Report, options: &Options) -> Result<Lifter, Diagnostic> {
        lift::promise(&report.0)?;
        self.check_reading(report)?;
        let network =
            self.network("the report is of a logical network, but the model is real-valued")?;
        Ok(Lifter(Lift::of_report(network, &report.0, &options.monitor())?.into()))
    }
}

impl Lifter {
    /// The names that a state must give levels to.
    pub fn reduced_variables(&self) -> impl ExactSizeIterator<Item = &str> {
        self.0.columns.names[..self.0.columns.written].iter().map(AsRef::as_ref)
    }

    /// The identifiers of the original, in the order of a lifted state.
    pub fn variables(&self) -> impl ExactSizeIterator<Item = &str> {
        self.0.names.iter().map(String::as_str)
    }

    /// Lifts a state that names each of the [reduced variables](Self::reduced_variables) once. A
    /// level of `None` stands for any; a variable of the original then has a level only if all
    /// choices agree on it.
    ///
    /// This takes one pass over the steps. For synchronous attractors it goes once round the cycle.
    ///
    /// # Errors
    ///
    /// If a name is unknown, missing or repeated, or a level is too high. For synchronous attractors
    /// also if a level is `None`, or the state lies on no cycle that can be followed within a budget.
    pub fn lift(
        &self,
        state: impl IntoIterator<Item = (impl AsRef<str>, Option<u8>)>,
    ) -> Result<Vec<Lifted>, Diagnostic> {
        self.lift_with(state, &Options::new())
    }

    /// Like [`lift`](Self::lift), within the time that `options` allow, and after they [fix](Options::fix)
    /// some [perturbable](Options::perturbable) variables.
    pub fn lift_with(
        &self,
        state: impl IntoIterator<Item = (impl AsRef<str>, Option<u8>)>,
        options: &Options,
    ) -> Result<Vec<Lifted>, Diagnostic> {
        let (state, held) = (Vec::from_iter(state), self.0.held(options)?);
        let positions =
            self.0.columns.arrange(state.iter().map(|(name, _)| name.as_ref()), &held)?;
        let mut cells = vec![None; self.0.columns.names.len()];
        positions.into_iter().zip(state).for_each(|(position, (_, cell))| cells[position] = cell);
        self.0.lift(&cells, &held, &options.monitor())
    }

    /// Lifts each row of a table whose header names the reduced variables, and gives the result as
    /// CSV. A cell is a level or `*`. `name` appears in messages.
    ///
    /// # Errors
    ///
    /// As [`lift`](Self::lift), with the line at fault.
    pub fn lift_table(
        &self,
        name: &str,
        bytes: &[u8],
        options: &Options,
    ) -> Result<String, Diagnostic> {
        lift::table::lift(
            &self.0,
            &Source::decode(name, bytes)?,
            &self.0.held(options)?,
            &options.monitor(),
        )
    }
}

impl fmt::Debug for Lifter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Lifter")
            .field("reduced_variables", &self.0.columns.names)
            .finish_non_exhaustive()
    }
}
