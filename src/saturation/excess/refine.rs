//! Chooses the pairs to keep next: where weight times error is greatest.
//!
//! The gap between the two ends is the sum, over all edges, of their flow times their error: how far the lower ends
//! of an edge's cover are above its own. Edges that the same pairs cover are a cell, and one new pair halves that.

use std::collections::BTreeMap;

use simatrix_backends::Stop;

use super::graph::Graph;

/// A cell is split if its error is above the average over so many times as many cells.
const GENEROSITY: f64 = 3.0;
/// A level gains at most as many pairs as it has, and so many more.
const FREE_PAIRS: usize = 64;

/// Edges with their flows and errors, by the level, the class and the pairs that cover them.
type Cells = BTreeMap<(u32, usize, Vec<u32>), Vec<(usize, f64, f64)>>;

impl Graph<'_> {
    /// Puts an edge in its cell, given the `flow` of the pair that it leaves.
    fn file(&self, edge: usize, flow: f64, cells: &mut Cells) {
        let (own, target) = (&self.edges[edge], self.target(edge));
        let lead = |pair: u32| {
            target
                .class
                .lead(&self.kept[pair as usize].pair, &self.kept[pair as usize].in_the_set)
                .max(0.0)
        };
        let (flow, error) =
            (flow * own.scale, own.cover.value(target.class, lead) - target.lead(own.choice));
        if flow * error > 0.0 {
            let mut pairs = Vec::from_iter(own.cover.weights.iter().map(|own| own.0));
            pairs.sort_unstable();
            cells.entry((target.class.level, own.class, pairs)).or_default().push((
                edge,
                flow,
                flow * error,
            ));
        }
    }

    /// Keeps more pairs, from the first letters of the words to the last. Returns whether it has found any.
    pub(super) fn refine(&mut self, widening: f64) -> Result<bool, Stop> {
        let (Some(flows), before) = (self.flows()?, self.kept.len()) else { return Ok(false) };
        let (mut cells, mut room) = (Cells::new(), BTreeMap::new());
        self.file(0, 1.0, &mut cells);
        for (own, flow) in self.kept.iter().zip(flows) {
            own.edges.iter().for_each(|edge| self.file(*edge, flow, &mut cells));
            *room.entry(self.classes.all[own.class].level).or_insert(FREE_PAIRS) += 1;
        }
        let error = |cell: &[(usize, f64, f64)]| cell.iter().map(|own| own.2).sum::<f64>();
        let least = cells.values().map(|cell| error(cell)).sum::<f64>()
            / (GENEROSITY * cells.len().max(FREE_PAIRS) as f64);
        while let Some(level) = cells.last_key_value().map(|last| last.0.0) {
            let mut due = Vec::from_iter(cells.split_off(&(level, 0, Vec::new())));
            due.sort_by(|a, b| error(&b.1).total_cmp(&error(&a.1)));
            for ((_, class, _), mut cell) in due {
                // A class gets its first pair on far less, since the flow into it is not known before.
                let is_new = self.classes.all[class].kept.is_empty();
                if error(&cell) < if is_new { least * 1e-6 } else { least } {
                    continue;
                }
                let (room, count) = (room.entry(level).or_insert(FREE_PAIRS), cell.len().isqrt());
                let flow = cell.iter().map(|own| own.1).sum::<f64>() / count as f64;
                cell.sort_by(|a, b| b.2.total_cmp(&a.2));
                for (edge, own, was) in cell.into_iter().take(count.min(*room)) {
                    // The pair that was kept before it may have been its like.
                    let mut again = Cells::new();
                    self.improve(edge);
                    self.file(edge, own / self.edges[edge].scale, &mut again);
                    let weights = &self.edges[edge].cover.weights;
                    let is_as_it_was = weights.iter().all(|own| (own.0 as usize) < before);
                    if is_as_it_was
                        || again.values().map(|cell| error(cell)).sum::<f64>() > was / 4.0
                    {
                        let pair = self.keep(edge, widening)?;
                        self.kept[pair as usize]
                            .edges
                            .iter()
                            .for_each(|edge| self.file(*edge, flow, &mut cells));
                        *room -= 1;
                    }
                }
            }
        }
        Ok(self.kept.len() > before)
    }
}
