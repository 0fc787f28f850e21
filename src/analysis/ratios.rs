//! How far the models of a collection are reduced.

/// The share of its variables that each model keeps, in ascending order.
pub(crate) struct Ratios(Vec<f64>);

impl Ratios {
    /// From each model's number of variables before and after. No model has none.
    pub(crate) fn new(sizes: &[(usize, usize)]) -> Self {
        let mut ratios: Vec<_> =
            sizes.iter().map(|&(before, after)| after as f64 / before as f64).collect();
        ratios.sort_by(f64::total_cmp);
        Self(ratios)
    }

    pub(crate) fn ascending(&self) -> &[f64] {
        &self.0
    }

    pub(crate) fn median(&self) -> Option<f64> {
        let upper = self.0.get(self.0.len() / 2)?;
        Some((self.0[(self.0.len() - 1) / 2] + upper) / 2.0)
    }
}
