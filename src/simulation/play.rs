//! Challenger's winning strategy, in terms of the automata.

use simatrix_backends::exact::Challenge;
use simatrix_formats::Rational;

use super::constraints::Constraints;
use super::search::Absence;
use crate::automaton::{Forest, Lasso, Pumped, Sample, Shape, Smallest, Symbol};
use crate::evidence::{Direction, Finding};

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
        let play = play
            .map(|play| if self.direction == Direction::Backward { play.reversed() } else { play })
            .map(|play| match play {
                Sample::Pumped(pumped) => Finding::Loop(Lasso::of_word(&pumped)),
                word => Finding::Input(word),
            });
        Absence::Strategy { moves: moves.collect(), play }
    }

    /// The word that Challenger spells from the `lost` row on, when Simulator never has a choice.
    fn play(&self, lost: usize, rows: &[usize]) -> Option<Sample> {
        let (mut word, mut seen_at, mut row) = (Vec::new(), vec![None; rows.len()], lost);
        while let Some(x) = self.problem.unscaled().row(row).large.variables().first() {
            if let Some(start) = seen_at[x.index()].replace(word.len()) {
                let mut forest = Forest::default();
                let ending =
                    Smallest::of(&self.sides.0).tree(self.pairs[x.index()].0, &mut forest)?;
                let Sample::Word(suffix) = forest.sample(ending, Shape::Word) else { return None };
                return Some(Sample::Pumped(Pumped {
                    cycle: word.split_off(start),
                    prefix: word,
                    times: Rational::ZERO,
                    suffix,
                }));
            }
            row = rows[x.index()];
            word.extend(self.symbols[row].filter(|symbol| *symbol != Symbol::END));
        }
        Some(Sample::Word(word))
    }
}
