//! Covering over the Booleans: the antichain algorithm (De Wulf, Doyen, Henzinger and Raskin).
//! A pair is one left state and a set of right states, and a smaller set covers a larger.

use rustc_hash::FxHashMap;
use simatrix_backends::Stop;
use simatrix_formats::Rational;

use super::kept::{Cover, Kept};
use crate::automaton::{Automaton, Lists, Node, State, Vector};

#[inline]
fn has(set: &[u64], state: u32) -> bool {
    set[state as usize / 64] >> (state % 64) & 1 == 1
}

/// Different sets of states, numbered.
struct Sets {
    width: usize,
    words: Vec<u64>,
    sizes: Vec<u32>,
    known: FxHashMap<Box<[u64]>, u32>,
}

impl Sets {
    #[inline]
    fn get(&self, set: u32) -> &[u64] {
        &self.words[set as usize * self.width..][..self.width]
    }

    fn intern(&mut self, bits: &[u64]) -> u32 {
        self.known.get(bits).copied().unwrap_or_else(|| {
            self.words.extend_from_slice(bits);
            self.sizes.push(bits.iter().map(|word| word.count_ones()).sum());
            self.known.insert(bits.into(), self.sizes.len() as u32 - 1);
            self.sizes.len() as u32 - 1
        })
    }

    #[inline]
    fn is_subset(&self, small: u32, large: u32) -> bool {
        small == large
            || self.sizes[small as usize] < self.sizes[large as usize]
                && self.get(small).iter().zip(self.get(large)).all(|(a, b)| a & !b == 0)
    }
}

pub(super) struct Antichain {
    /// For each symbol, the right's rules one after another: the head, then the children.
    rules: Lists<u32>,
    sets: Sets,
    /// The right's initial states.
    initial: Vec<u64>,
    /// The set that a symbol makes of sets.
    images: FxHashMap<Node, u32>,
    set_of_pair: Vec<u32>,
    /// For each left state, its least sets with their pairs.
    least: Vec<Vec<(u32, u32)>>,
}

impl Antichain {
    pub(super) fn new(left: &Automaton, right: &Automaton) -> Self {
        let cells = right.rules().iter().flat_map(|rule| {
            [&rule.state]
                .into_iter()
                .chain(&rule.children)
                .map(|state| (rule.symbol.index(), state.0))
        });
        let (words, sizes, known) = Default::default();
        let sets = Sets { width: right.state_count().div_ceil(64), words, sizes, known };
        let (rules, least) =
            (Lists::group(right.alphabet().len(), cells), vec![Vec::new(); left.state_count()]);
        let mut initial = vec![0; sets.width];
        for (state, _) in right.initial() {
            initial[state.index() / 64] |= 1 << (state.0 % 64);
        }
        Self { rules, sets, initial, images: FxHashMap::default(), set_of_pair: Vec::new(), least }
    }

    fn size(&self, pair: u32) -> usize {
        self.sets.sizes[self.set_of_pair[pair as usize] as usize] as usize
    }

    fn image(&mut self, node: &Node, kept: &mut Kept) -> u32 {
        let over_sets = Node {
            symbol: node.symbol,
            children: node.children.iter().map(|pair| self.set_of_pair[*pair as usize]).collect(),
        };
        *self.images.entry(over_sets).or_insert_with_key(|node| {
            let (below, mut bits): (Vec<_>, _) = (
                node.children.iter().map(|set| self.sets.get(*set)).collect(),
                vec![0; self.sets.width],
            );
            let rules = self.rules.get(node.symbol.index());
            let mut add = |head: u32, applies: bool| {
                bits[head as usize / 64] |= u64::from(applies) << (head % 64)
            };
            match below[..] {
                [only] => rules.chunks_exact(2).for_each(|rule| add(rule[0], has(only, rule[1]))),
                [first, second] => rules
                    .chunks_exact(3)
                    .for_each(|rule| add(rule[0], has(first, rule[1]) & has(second, rule[2]))),
                _ => rules.chunks_exact(1 + below.len()).for_each(|rule| {
                    add(rule[0], below.iter().zip(&rule[1..]).all(|(set, child)| has(set, *child)))
                }),
            }
            let (known, set) = (self.sets.sizes.len(), self.sets.intern(&bits));
            kept.bytes += 2 * size_of::<Node>()
                + (self.sets.sizes.len() - known) * 2 * size_of_val(&bits[..]);
            set
        })
    }
}

impl Cover for Antichain {
    fn cover(
        &mut self,
        kept: &mut Kept,
        node: &Node,
        left: &[(State, Rational)],
        mut weigh: impl FnMut(u32, Rational),
    ) -> Result<(), Stop> {
        let set = self.image(node, kept);
        for (state, _) in left {
            let least = &mut self.least[state.index()];
            let covering = least
                .iter()
                .find(|(small, _)| self.sets.is_subset(*small, set))
                .map(|entry| entry.1);
            let pair = covering.unwrap_or_else(|| {
                let pair = kept.keep(vec![(*state, Rational::ONE)], node);
                for (_, old) in least.extract_if(.., |(large, _)| self.sets.is_subset(set, *large))
                {
                    kept.retire(old, [(pair, Rational::ONE)]);
                }
                least.push((set, pair));
                self.set_of_pair.push(set);
                pair
            });
            weigh(pair, Rational::ONE);
        }
        Ok(())
    }

    fn right(&self, pair: u32) -> Vector {
        let mut vector = Vec::with_capacity(self.size(pair));
        for (mut word, at) in
            self.sets.get(self.set_of_pair[pair as usize]).iter().copied().zip(0..)
        {
            while word != 0 {
                vector.push((State(64 * at + word.trailing_zeros()), Rational::ONE));
                word &= word - 1;
            }
        }
        vector
    }

    fn at_root(&self, pair: u32, _: &Automaton) -> Option<Option<Rational>> {
        let set = self.sets.get(self.set_of_pair[pair as usize]);
        let accepts = set.iter().zip(&self.initial).any(|(own, initial)| own & initial != 0);
        (self.size(pair) > 0).then(|| accepts.then_some(Rational::ONE))
    }

    /// Small sets cover the most.
    fn rank(&self, pair: u32) -> Option<usize> {
        Some(self.size(pair))
    }
}
