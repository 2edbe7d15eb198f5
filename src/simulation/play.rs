//! Challenger's winning strategy, in terms of the automata.

use simatrix_backends::exact::Challenge;
use simatrix_formats::Rational;

use super::constraints::Constraints;
use super::search::Absence;
use crate::automaton::{Automaton, Forest, Lasso, Pumped, Sample, Shape, Smallest, State, Symbol};
use crate::evidence::{Direction, Finding};

/// A `word` whose letters from `start` on lead from `state` back to it, with an ending that `left` accepts there.
pub(super) fn pumped(
    left: &Automaton,
    (mut word, start): (Vec<Symbol>, usize),
    state: State,
) -> Option<Pumped> {
    let mut forest = Forest::default();
    let ending = Smallest::of(left).tree(state, &mut forest)?;
    let Sample::Word(suffix) = forest.sample(ending, Shape::Word) else { return None };
    Some(Pumped { cycle: word.split_off(start), prefix: word, times: Rational::ZERO, suffix })
}

/// What a play in the game of this `direction` proposes.
pub(super) fn finding(play: Sample, direction: Direction) -> Finding {
    match if direction == Direction::Backward { play.reversed() } else { play } {
        Sample::Pumped(pumped) => Finding::Loop(Lasso::of_word(&pumped)),
        word => Finding::Input(word),
    }
}

impl Constraints {
    pub(super) fn explain(&self, Challenge { lost, rows }: &Challenge) -> Absence {
        let moves = self
            .pairs
            .iter()
            .zip(rows)
            .filter_map(|((p, q), row)| Some((*p, *q, (*self.symbols.get(*row)?)?)));
        let play = (!self.sides.0.is_tree() && self.sides.1.is_deterministic())
            .then(|| self.play(*lost, rows))
            .flatten();
        let play = play.map(|play| finding(play, self.direction));
        Absence::Strategy { moves: moves.collect(), play }
    }

    /// The word that Challenger spells from the `lost` row on, when Simulator never has a choice.
    fn play(&self, lost: usize, rows: &[usize]) -> Option<Sample> {
        let (mut word, mut seen_at, mut row) = (Vec::new(), vec![None; rows.len()], lost);
        while let Some(x) = self.problem.unscaled().row(row).large.variables().first() {
            if let Some(start) = seen_at[x.index()].replace(word.len()) {
                return pumped(&self.sides.0, (word, start), self.pairs[x.index()].0)
                    .map(Sample::Pumped);
            }
            row = rows[x.index()];
            word.extend(self.symbols[row].filter(|symbol| *symbol != Symbol::END));
        }
        Some(Sample::Word(word))
    }
}
