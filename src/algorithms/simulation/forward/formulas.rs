//! Random modal formulas that tell states apart where their paths do not.
//!
//! If each state has several steps for each letter, then nearly all states have the same short paths,
//! and their [outlines](crate::algorithms::simulation::outline) are alike. They still differ in how
//! they branch. A formula here says: "there is a step with this label to a state that satisfies all
//! these earlier formulas". Simulation preserves such formulas (Hennessy and Milner), so q can simulate
//! p only if it satisfies every formula that p does.
//!
//! That holds for any choice of formulas. A formula rules out most pairs if many left states satisfy it
//! and many right states do not, so samples of the states choose among random conjuncts. The formulas come in *layers*
//! of 64, one for each bit of a machine word, and a layer costs one pass over the rules.

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rustc_hash::FxHashMap;
use simatrix_backends::{Budget, Stop};

use crate::algorithms::simulation::encoding::Pair;
use crate::algorithms::simulation::outline::{Step, downward_steps};
use crate::automaton::{Automaton, State, Symbol};

/// The layers that are kept. With 64 bits for each, a state fills one line of the processor's cache.
const KEPT_LAYERS: usize = 8;
/// The layers before those. Their formulas are too few and too alike to be worth keeping.
const FIRST_LAYERS: usize = 2;
/// So many states of each automaton show how often a formula holds.
const SAMPLE_SIZE: u32 = u128::BITS;
/// A sampled state with more steps shows only its first ones.
const MOST_SAMPLED_STEPS: usize = 64;
/// So many conjuncts are tried for each formula.
const TRIES: usize = 12;

/// Some formulas of one layer, with a bit for each.
type FormulaSet = u64;
/// A symbol, and the position of one of its children.
type Label = (Symbol, usize);

/// For each state of both automata, the formulas that it satisfies.
pub(super) struct Formulas {
    left: Vec<[FormulaSet; KEPT_LAYERS]>,
    right: Vec<[FormulaSet; KEPT_LAYERS]>,
}

impl Formulas {
    /// Formulas that rule out many pairs like these `pairs`. Only their later half is sampled, since
    /// that has passed the tests that were added last.
    pub(super) fn against(
        pairs: &[Pair],
        left: &Automaton,
        right: &Automaton,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let mut random = ChaCha8Rng::seed_from_u64(pairs.len() as u64);
        let sample: Vec<Pair> =
            pairs[pairs.len() / 2..].sample(&mut random, SAMPLE_SIZE as usize).copied().collect();
        let mut left = Side::new(left, sample.iter().map(|(p, _)| *p));
        let mut right = Side::new(right, sample.iter().map(|(_, q)| *q));
        for depth in 0..FIRST_LAYERS + KEPT_LAYERS {
            let layer = Layer::draw(&left, &right, &mut random);
            left.evaluate(&layer, budget)?;
            right.evaluate(&layer, budget)?;
            if let Some(index) = depth.checked_sub(FIRST_LAYERS) {
                left.keep_latest_as(index);
                right.keep_latest_as(index);
            }
        }
        Ok(Self { left: left.kept, right: right.kept })
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.left[..]) + size_of_val(&self.right[..])
    }

    /// Whether the right state `q` satisfies every formula that the left state `p` does.
    #[inline]
    pub(super) fn allow(&self, p: State, q: State) -> bool {
        let layers = self.left[p.index()].iter().zip(&self.right[q.index()]);
        layers.fold(0, |missing, (needed, present)| missing | (needed & !present)) == 0
    }
}

fn label_of(step: &Step) -> Label {
    (step.symbol, step.position)
}

/// What holds where a `step` leads, given what each state satisfies. Below a leaf everything holds.
fn after(step: &Step, satisfied: &[FormulaSet]) -> FormulaSet {
    step.to.map_or(FormulaSet::MAX, |state| satisfied[state.index()])
}

/// One automaton, with what its states satisfy so far.
struct Side<'a> {
    automaton: &'a Automaton,
    /// The steps of the sampled states, each with the number of its state in the sample.
    sample: Vec<(u32, Step)>,
    /// For each state, the formulas of the latest layer that it satisfies.
    latest: Vec<FormulaSet>,
    kept: Vec<[FormulaSet; KEPT_LAYERS]>,
}

impl<'a> Side<'a> {
    fn new(automaton: &'a Automaton, sampled_states: impl Iterator<Item = State>) -> Self {
        let mut sample = Vec::new();
        for (number, state) in (0..SAMPLE_SIZE).zip(sampled_states) {
            let steps = downward_steps(automaton.rules_of(state)).take(MOST_SAMPLED_STEPS);
            sample.extend(steps.map(|step| (number, step)));
        }
        // Before the first layer there is only the formula that always holds.
        let latest = vec![FormulaSet::MAX; automaton.state_count()];
        Self { automaton, sample, latest, kept: vec![[0; KEPT_LAYERS]; automaton.state_count()] }
    }

    /// Evaluates the next `layer` in each state.
    fn evaluate(&mut self, layer: &Layer, budget: &Budget) -> Result<(), Stop> {
        // For each state, the formulas that a step to it satisfies, if it has their label.
        let after_a_step_to =
            budget.gather(self.latest.iter().map(|holding| layer.met_by(*holding)))?;
        self.latest.fill(0);
        budget.each(downward_steps(self.automaton.rules()), |step| {
            if let Some(asking) = layer.asking_for.get(&label_of(&step)) {
                self.latest[step.from.index()] |= asking & after(&step, &after_a_step_to);
            }
        })
    }

    fn keep_latest_as(&mut self, index: usize) {
        for (layers, satisfied) in self.kept.iter_mut().zip(&self.latest) {
            layers[index] = *satisfied;
        }
    }

    fn sampled_steps_with(&self, label: Label) -> SampledSteps {
        let steps = self.sample.iter().filter(|(_, step)| label_of(step) == label);
        SampledSteps(steps.map(|(number, step)| (*number, after(step, &self.latest))).collect())
    }
}

/// For each sampled step with one label: the number of its state in the sample, and what holds after it.
struct SampledSteps(Vec<(u32, FormulaSet)>);

impl SampledSteps {
    /// The number of sampled states with a step after which all these `conjuncts` hold.
    fn states_that_meet(&self, conjuncts: FormulaSet) -> u32 {
        let mut states = 0;
        for (number, holding) in &self.0 {
            states |= u128::from(conjuncts & !holding == 0) << number;
        }
        states.count_ones()
    }
}

/// One layer of formulas.
#[derive(Default)]
struct Layer {
    /// For each label, the formulas that ask for a step with it.
    asking_for: FxHashMap<Label, FormulaSet>,
    /// For each formula, those of the layer before that must hold after its step.
    conjuncts: Vec<FormulaSet>,
}

impl Layer {
    /// Draws formulas over those of the latest layer.
    fn draw(left: &Side<'_>, right: &Side<'_>, random: &mut ChaCha8Rng) -> Self {
        let mut layer = Self::default();
        if left.sample.is_empty() {
            return layer;
        }
        for formula in 0..FormulaSet::BITS {
            let (_, step) = &left.sample[random.random_range(0..left.sample.len())];
            let label = label_of(step);
            *layer.asking_for.entry(label).or_default() |= 1 << formula;
            let on_the_left = left.sampled_steps_with(label);
            let on_the_right = right.sampled_steps_with(label);
            layer.conjuncts.push(draw_conjuncts(&on_the_left, &on_the_right, random));
        }
        layer
    }

    /// The formulas whose conjuncts are all among those that are `holding`.
    fn met_by(&self, holding: FormulaSet) -> FormulaSet {
        let mut met = 0;
        for (formula, conjuncts) in self.conjuncts.iter().enumerate() {
            met |= FormulaSet::from(conjuncts & !holding == 0) << formula;
        }
        met
    }
}

/// Adds one random conjunct after another, and keeps those that rule out more combinations of a
/// sampled left state with a sampled right one.
fn draw_conjuncts(
    left: &SampledSteps,
    right: &SampledSteps,
    random: &mut ChaCha8Rng,
) -> FormulaSet {
    let pairs_ruled_out = |conjuncts| {
        left.states_that_meet(conjuncts) * (SAMPLE_SIZE - right.states_that_meet(conjuncts))
    };
    let mut draw_one = || 1 << random.random_range(0..FormulaSet::BITS);
    // The first is always kept, or a rare label would give the same formula each time.
    let mut conjuncts = draw_one();
    let mut best = pairs_ruled_out(conjuncts);
    for _ in 0..TRIES {
        let more = conjuncts | draw_one();
        let ruled_out = pairs_ruled_out(more);
        if ruled_out > best {
            conjuncts = more;
            best = ruled_out;
        }
    }
    conjuncts
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algorithms::simulation::forward::candidates::tests::greatest_simulation;
    use crate::models::{Pairing, Random};
    use crate::semiring::Semiring;

    #[test]
    fn the_formulas_allow_the_greatest_simulation_and_little_else() {
        for seed in 0..10 {
            let family = Random::new(Semiring::Boolean, 80);
            let (left, right) = family.pair(Pairing::Forward, seed).unwrap();
            let (left, right) = left.inner().over_common_alphabet(right.inner());
            let all: Vec<Pair> =
                left.states().flat_map(|p| right.states().map(move |q| (p, q))).collect();
            let formulas = Formulas::against(&all, &left, &right, Budget::unlimited()).unwrap();

            let simulation = greatest_simulation(&left, &right);
            assert!(simulation.iter().all(|(p, q)| formulas.allow(*p, *q)), "seed {seed}");
            let allowed = all.iter().filter(|(p, q)| formulas.allow(*p, *q)).count();
            assert!(allowed - simulation.len() < all.len() / 10, "seed {seed}: {allowed}");
        }
    }
}
