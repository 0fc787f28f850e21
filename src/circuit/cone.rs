//! The part of a circuit on which some signals depend.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Circuit, Gate, Signal};

pub(crate) struct Cone {
    /// Each gate with its output. Operands come first.
    gates: Vec<(Signal, Gate)>,
    roots: Vec<Signal>,
}

impl Cone {
    pub(crate) fn of(circuit: &Circuit, roots: &[Signal]) -> Self {
        Self::down_to(circuit, roots, |_| false)
    }

    /// The cone in which the outputs that `is_leaf` picks count as free bits.
    pub(crate) fn down_to(
        circuit: &Circuit,
        roots: &[Signal],
        is_leaf: impl Fn(Signal) -> bool,
    ) -> Self {
        let (mut gates, mut seen, mut pending) = (Vec::new(), FxHashSet::default(), roots.to_vec());
        while let Some(signal) = pending.pop() {
            if seen.insert(signal.gate()) {
                let gate = if is_leaf(signal.plain()) {
                    Gate::Free
                } else {
                    circuit.gates()[signal.gate()]
                };
                gates.push((signal.plain(), gate));
                pending.extend(gate.operands());
            }
        }
        gates.sort_unstable_by_key(|&(output, _)| output);
        Self { gates, roots: roots.to_vec() }
    }

    pub(crate) fn into_free_bits(self) -> impl Iterator<Item = Signal> {
        self.gates.into_iter().filter(|it| it.1 == Gate::Free).map(|it| it.0)
    }

    /// Builds the roots in `target`, where `replace` gives what stands for each free bit.
    pub(crate) fn copy(
        &self,
        target: &mut Circuit,
        mut replace: impl FnMut(&mut Circuit, Signal) -> Signal,
    ) -> Vec<Signal> {
        self.rebuild(target, |target, output, gate, _| {
            (gate == Gate::Free).then(|| replace(target, output))
        })
    }

    /// Builds the roots in `target`. `replace` is shown each gate, with its output and the images
    /// of the gates before it, and may give its image. Otherwise the gate is built as it is.
    pub(crate) fn rebuild(
        &self,
        target: &mut Circuit,
        mut replace: impl FnMut(&mut Circuit, Signal, Gate, &Images) -> Option<Signal>,
    ) -> Vec<Signal> {
        let mut images = Images(FxHashMap::default());
        images.0.reserve(self.gates.len());
        for &(output, gate) in &self.gates {
            let image = replace(target, output, gate, &images)
                .or_else(|| gate.value(target, |it| images.of(it)));
            images.0.insert(output, image.unwrap_or(output));
        }
        self.roots.iter().map(|&root| images.of(root)).collect()
    }
}

/// For each free bit, the positions of those of `signals` that read it.
pub(crate) fn readers(circuit: &Circuit, signals: &[Signal]) -> FxHashMap<Signal, Vec<usize>> {
    let mut readers = FxHashMap::<_, Vec<_>>::default();
    for (position, &signal) in signals.iter().enumerate() {
        for bit in Cone::of(circuit, &[signal]).into_free_bits() {
            readers.entry(bit).or_default().push(position);
        }
    }
    readers
}

/// What has become of the signals of a cone.
pub(crate) struct Images(FxHashMap<Signal, Signal>);

impl Images {
    pub(crate) fn of(&self, signal: Signal) -> Signal {
        self.0[&signal.plain()].negated_if(signal.is_negated())
    }
}
