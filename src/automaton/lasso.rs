//! A word or a tree with a part that can be repeated.

use simatrix_formats::Rational;

use super::{Forest, MAX_BITS, Node, Pumped, Sample, Shape, Symbol};

/// In a step, the child that the rest of the input goes into.
pub(crate) const HOLE: u32 = u32::MAX;
/// How a term spells it.
pub(crate) const HOLE_NAME: &str = "□";
/// The most nodes that the rounds of a loop may add to a tree.
const MOST_STEPS: usize = 1 << 17;

/// The inputs `prefix[cycle[…cycle[suffix]…]]`. The prefix and the cycle are steps from the root
/// down: nodes of which one child is the [`HOLE`]. All other children, and the suffix, are in `nodes`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Lasso {
    /// Children come before their parents.
    pub nodes: Vec<Node>,
    pub prefix: Vec<Node>,
    pub cycle: Vec<Node>,
    pub suffix: u32,
}

impl Node {
    /// The step that has the hole in place of the child at `position`.
    pub(crate) fn opened(&self, position: usize) -> Self {
        let mut step = self.clone();
        step.children[position] = HOLE;
        step
    }

    fn with_children(&self, image: impl FnMut(u32) -> u32) -> Self {
        Self { symbol: self.symbol, children: self.children.iter().copied().map(image).collect() }
    }

    /// The node that has `tree` in this step's hole.
    pub(crate) fn around(&self, tree: u32) -> Self {
        self.with_children(|child| if child == HOLE { tree } else { child })
    }
}

impl Lasso {
    /// The lasso whose subtrees are among the `nodes`, with a copy of just those that it needs.
    pub(crate) fn new<'a>(
        [prefix, cycle]: [&[Node]; 2],
        suffix: u32,
        nodes: impl Fn(u32) -> &'a Node + Copy,
    ) -> Self {
        let (mut forest, mut copies) = (Forest::default(), rustc_hash::FxHashMap::default());
        let mut copy = |tree| match tree {
            HOLE => HOLE,
            _ => *copies.entry(tree).or_insert_with(|| forest.copy(tree, nodes)),
        };
        let [prefix, cycle] = [prefix, cycle]
            .map(|steps| steps.iter().map(|step| step.with_children(&mut copy)).collect());
        let suffix = copy(suffix);
        Self { nodes: forest.into_nodes(), prefix, cycle, suffix }
    }

    pub(crate) fn of_word(word: &Pumped) -> Self {
        let step = |letter: &Symbol| Node { symbol: *letter, children: [HOLE][..].into() };
        let end = Node { symbol: Symbol::END, children: [][..].into() };
        let letters =
            word.suffix.iter().rev().zip(0..).map(|(letter, rest)| step(letter).around(rest));
        Self {
            nodes: [end].into_iter().chain(letters).collect(),
            prefix: word.prefix.iter().map(step).collect(),
            cycle: word.cycle.iter().map(step).collect(),
            suffix: word.suffix.len() as u32,
        }
    }

    /// The word with so many rounds. Every step must be a letter.
    pub(crate) fn word(&self, times: usize) -> Pumped {
        let spell = |steps: &[Node]| steps.iter().map(|step| step.symbol).collect();
        let node = |index: &u32| &self.nodes[*index as usize];
        let rest = std::iter::successors(Some(&self.suffix), |index| node(index).children.first());
        let letters = rest.map(node).filter(|node| !node.children.is_empty());
        Pumped {
            prefix: spell(&self.prefix),
            cycle: spell(&self.cycle),
            times: Rational::from(times as i64),
            suffix: letters.map(|node| node.symbol).collect(),
        }
    }

    /// The steps of its cycle, with their subtrees in `forest`.
    pub(crate) fn cycle_in(&self, forest: &mut Forest) -> Vec<Node> {
        let mut copy = |tree| {
            if tree == HOLE { HOLE } else { forest.copy(tree, |node| &self.nodes[node as usize]) }
        };
        self.cycle.iter().map(|step| step.with_children(&mut copy)).collect()
    }

    /// A lasso of words, read from its end.
    pub(crate) fn reversed(&self) -> Self {
        Self::of_word(&self.word(0).reversed())
    }

    /// The lasso whose n-th input has `before + period·n + after` rounds of this one.
    pub(crate) fn stretched(&self, before: usize, period: usize, after: usize) -> Self {
        let rounds = |count| self.cycle.iter().cycle().take(count * self.cycle.len()).cloned();
        let mut lasso = Self {
            prefix: self.prefix.iter().cloned().chain(rounds(before)).collect(),
            cycle: rounds(period).collect(),
            ..self.clone()
        };
        for step in self.cycle.iter().rev().cycle().take(after * self.cycle.len()) {
            lasso.nodes.push(step.around(lasso.suffix));
            lasso.suffix = lasso.nodes.len() as u32 - 1;
        }
        lasso
    }

    /// The input with so many rounds.
    pub(crate) fn sample(&self, times: usize, shape: Shape) -> Sample {
        if shape == Shape::Word {
            return Sample::Pumped(self.word(times));
        }
        let pumped = self.stretched(0, 0, times);
        let mut forest = Forest::default();
        let whole = Self { cycle: pumped.prefix.clone(), ..pumped }.stretched(0, 0, 1);
        let root = forest.copy(whole.suffix, |node| &whole.nodes[node as usize]);
        forest.sample(root, shape)
    }

    /// The same for a count of any size, unless the input would be too large to hold.
    pub(crate) fn with_rounds(&self, times: &Rational, shape: Shape) -> Option<Sample> {
        if shape == Shape::Word {
            let word = Pumped { times: times.clone(), ..self.word(0) };
            return (times.bits() < MAX_BITS / 4).then_some(Sample::Pumped(word));
        }
        let times = usize::try_from(times.to_i64()?).ok()?;
        (times.saturating_mul(self.cycle.len()) <= MOST_STEPS).then(|| self.sample(times, shape))
    }

    /// The letters or nodes that one round adds, unless they are past counting.
    pub(crate) fn cycle_size(&self) -> Option<u32> {
        let size = |node: &Node, sizes: &[u32]| {
            let below = node.children.iter().filter(|child| **child != HOLE);
            below.fold(1_u32, |size, child| size.saturating_add(sizes[*child as usize]))
        };
        let mut sizes = Vec::with_capacity(self.nodes.len());
        self.nodes.iter().for_each(|node| sizes.push(size(node, &sizes)));
        let total =
            self.cycle.iter().fold(0_u32, |total, step| total.saturating_add(size(step, &sizes)));
        (total < u32::MAX).then_some(total)
    }
}
