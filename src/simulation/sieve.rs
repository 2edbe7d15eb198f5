//! A bit for each pair of states, cleared once the right state cannot simulate the left one.
//!
//! This is the textbook refinement of the greatest simulation. It is quadratic, but decides 64 pairs
//! in a machine word, so it beats storing pairs where very many of them fail only after several steps.
//! Each child of a tree's rule is answered by itself, which keeps some pairs too many, and never too few.

use simatrix_backends::{Budget, Stop};

use crate::automaton::{Alphabet, Automaton, Lists, State};

const WORD: usize = u64::BITS as usize;
/// The words that are transposed side by side.
const LANES: usize = 4;
/// The left states whose predecessors are refined together.
const BLOCK: usize = LANES * WORD;
/// The operations that transposing takes for each word.
const TRANSPOSING: usize = 8;
/// Rounds go on while they clear one in so many of the pairs.
const WORTHWHILE: usize = 8;

/// A set of the states of a block.
type Lanes = [u64; LANES];

/// A rule and one of its children. A leaf has one child here, which is an extra state.
#[derive(Clone, Copy, Default)]
struct Step {
    /// A number for the symbol and the child's position.
    label: usize,
    from: usize,
    to: usize,
}

/// The steps of `automaton`, by label.
fn steps(automaton: &Automaton, alphabet: &Alphabet, budget: &Budget) -> Result<Lists<Step>, Stop> {
    let (mut first_labels, mut steps) = (vec![0], Vec::new());
    for symbol in alphabet.symbols() {
        first_labels.push(first_labels[symbol.index()] + alphabet.arity(symbol).max(1));
    }
    budget.each(automaton.rules(), |rule| {
        steps.extend((0..rule.children.len().max(1)).map(|position| Step {
            label: first_labels[rule.symbol.index()] + position,
            from: rule.state.index(),
            to: rule.children.get(position).map_or(automaton.state_count(), |child| child.index()),
        }));
    })?;
    Lists::group_by_within(first_labels[alphabet.len()], steps, |step| step.label, budget)
}

/// Mirrors the square of bits in each lane along its diagonal.
fn transpose(square: &mut [Lanes]) {
    let (mut half, mut mask) = (WORD / 2, u64::MAX >> (WORD / 2));
    while half > 0 {
        for part in square.chunks_exact_mut(2 * half) {
            let (upper, lower) = part.split_at_mut(half);
            for (a, b) in upper.as_flattened_mut().iter_mut().zip(lower.as_flattened_mut()) {
                let difference = (*a >> half ^ *b) & mask;
                (*a, *b) = (*a ^ difference << half, *b ^ difference);
            }
        }
        half /= 2;
        mask ^= mask << half;
    }
}

/// For each right state, which of the block's `rows` have it.
fn to_columns(rows: &[u64], columns: &mut [Lanes]) {
    let width = columns.len() / WORD;
    for (word, square) in columns.chunks_exact_mut(WORD).enumerate() {
        for row in 0..BLOCK {
            square[row % WORD][row / WORD] = rows[row * width + word];
        }
        transpose(square);
    }
}

/// The inverse of [`to_columns`]. It overwrites the `columns`.
fn to_rows(columns: &mut [Lanes], rows: &mut [u64]) {
    let width = columns.len() / WORD;
    for (word, square) in columns.chunks_exact_mut(WORD).enumerate() {
        transpose(square);
        for row in 0..BLOCK {
            rows[row * width + word] = square[row % WORD][row / WORD];
        }
    }
}

pub(super) struct Sieve {
    /// The words of a row.
    width: usize,
    /// For each left state, the right states that may simulate it.
    rows: Vec<u64>,
    /// By the block that they lead to, and then by label.
    left: Lists<Step>,
    /// By label.
    right: Lists<Step>,
}

impl Sieve {
    /// The blocks, and the words of a row.
    fn shape(left: &Automaton, right: &Automaton) -> (usize, usize) {
        (left.state_count() / BLOCK + 1, right.state_count() / WORD + 1)
    }

    pub(super) fn bytes(left: &Automaton, right: &Automaton) -> usize {
        let (blocks, width) = Self::shape(left, right);
        let steps = left.rules().len() + right.rules().len();
        (blocks * BLOCK * size_of::<u64>()).saturating_mul(width) + steps * size_of::<Step>()
    }

    /// About how many operations on words a round takes.
    pub(super) fn cost(left: &Automaton, right: &Automaton) -> usize {
        let (blocks, width) = Self::shape(left, right);
        let labelled_blocks = left.rules().len().min(blocks * left.alphabet().len());
        (labelled_blocks * BLOCK * TRANSPOSING + left.rules().len())
            .saturating_mul(width)
            .saturating_add(right.rules().len() * blocks * LANES)
    }

    /// With every pair.
    pub(super) fn new(left: &Automaton, right: &Automaton, budget: &Budget) -> Result<Self, Stop> {
        let (blocks, width) = Self::shape(left, right);
        let used = (left.state_count() + 1) * width;
        let words = (0..blocks * BLOCK * width).map(|at| if at < used { u64::MAX } else { 0 });
        let alphabet = std::cmp::max_by_key(left.alphabet(), right.alphabet(), |own| own.len());
        let by_label = steps(left, alphabet, budget)?.into_items();
        Ok(Self {
            width,
            rows: budget.gather(words)?,
            left: Lists::group_by_within(blocks, by_label, |step| step.to / BLOCK, budget)?,
            right: steps(right, alphabet, budget)?,
        })
    }

    #[inline]
    pub(super) fn has(&self, p: State, q: State) -> bool {
        self.rows[p.index() * self.width + q.index() / WORD] >> (q.index() % WORD) & 1 == 1
    }

    fn count(&self) -> usize {
        self.rows.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// Takes rounds until no more than `few` pairs are left, or one achieves little.
    pub(super) fn refine(&mut self, few: usize, budget: &Budget) -> Result<(), Stop> {
        let mut count = self.count();
        while count > few {
            self.round(budget)?;
            let before = std::mem::replace(&mut count, self.count());
            if before - count <= before / WORTHWHILE {
                break;
            }
        }
        Ok(())
    }

    /// Keeps, for each step of the left, the right states that have an answer to it.
    fn round(&mut self, budget: &Budget) -> Result<(), Stop> {
        let width = self.width;
        let mut simulated = vec![Lanes::default(); width * WORD];
        let (mut answered, mut answering) = (simulated.clone(), vec![0; BLOCK * width]);
        for block in 0..self.left.len() {
            to_columns(&self.rows[block * BLOCK * width..], &mut simulated);
            for steps in self.left.get(block).chunk_by(|a, b| a.label == b.label) {
                budget.check()?;
                answered.fill(Lanes::default());
                for answer in self.right.get(steps[0].label) {
                    let lanes = answered[answer.from].iter_mut().zip(simulated[answer.to]);
                    lanes.for_each(|(own, more)| *own |= more);
                }
                to_rows(&mut answered, &mut answering);
                for step in steps {
                    let row = &mut self.rows[step.from * width..][..width];
                    let words = row.iter_mut().zip(&answering[step.to % BLOCK * width..]);
                    words.for_each(|(own, kept)| *own &= kept);
                }
            }
        }
        Ok(())
    }
}
