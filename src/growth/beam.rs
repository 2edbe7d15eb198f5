//! A beam search, in floats, for inputs on which the left leads, and for the loops in them.
//!
//! Each left state keeps the few trees of each height that do best under its shortest context. The
//! best trees of a growing height repeat what gains most, so their stretches are the loops to try.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use simatrix_backends::{Budget, Stop, Urgency};

use super::runs::with_better_runs;
use super::stretches::{repeat, returns, root};
use super::weighing::{Estimate, FloatSides, Weighed};
use crate::automaton::{Automaton, Floats, Forest, Lasso, Node, Occurrence, Smallest, State};
use crate::effort::Effort;
use crate::evidence::{Finding, Sink};

/// The height that the first and narrowest beam reaches. Each later one is twice as wide.
const FIRST_HEIGHT: usize = 48;
/// It goes higher while it has made fewer entries than this.
const ENTRIES: usize = 200_000;
const WIDEST: usize = 256;
/// So many of the best trees are searched for loops, whenever the height has grown by half.
const LEADERS: usize = 2;
/// The most loops of each kind that are taken from one tree.
const LOOPS: usize = 2;
/// A loop may come back to its state this often, unless it is seen to repeat.
const RETURNS: usize = 48;
/// A tree of more nodes than this is not weighed exactly.
const LARGEST_SAMPLE: f64 = 1e5;

/// The first beam's best loop gets runs of at most so many letters, and of so many products a round.
const FIRST_RUN: usize = 512;
const RUN_WORK: usize = 400_000;
/// Such a loop must pass the bar by this much.
const AHEAD: f64 = 2e-9;

/// What is worth telling, as logarithms.
pub(crate) struct Bars<'a> {
    /// The ratio of an input.
    pub lead: f64,
    /// What a loop gains for each letter or node.
    pub gain: &'a dyn Fn() -> f64,
    /// The rate that each letter or node is charged.
    pub charge: &'a dyn Fn() -> f64,
}

/// The entry that a tree was made from, and which child that is.
type Origin = Option<(usize, usize)>;

/// A tree in the beam of a state.
#[derive(Clone, Copy)]
struct Entry {
    tree: u32,
    state: State,
    /// The logarithm of its ratio under the state's context, counting only the left's runs through it.
    score: f64,
    from: Origin,
}

struct Beam<'a> {
    sides: FloatSides<'a>,
    smallest: Smallest<'a>,
    budget: &'a Budget,
    sink: Sink<'a>,
    bars: Bars<'a>,
    /// The proposed loop that seems to gain most.
    champion: Option<(f64, Lasso)>,
    /// Those that have yet to be told.
    proposed: Vec<(Estimate, Lasso)>,
    forest: Forest,
    trees: Vec<Weighed>,
    /// The first is the empty one. States with the same shortest context share it.
    contexts: Vec<Weighed>,
    descents: FxHashMap<(usize, Node), usize>,
    context_of: Vec<Option<usize>>,
    entries: Vec<Entry>,
    /// For each state, its best entry of any height. In a tree, those are the siblings.
    best: Vec<Option<Entry>>,
    charge: f64,
    bytes: usize,
    tried: FxHashSet<u64>,
}

impl<'a> Beam<'a> {
    /// Weighs the trees that have been added to the forest.
    fn catch_up(&mut self) -> Result<(), Stop> {
        while self.trees.len() < self.forest.len() {
            self.budget.tick(self.trees.len())?;
            let tree =
                self.sides.weigh(self.forest.node(self.trees.len() as u32), &self.trees, None);
            self.bytes += 200 + 16 * (tree.vectors[0].len() + tree.vectors[1].len());
            self.trees.push(tree);
        }
        self.budget.afford(self.bytes)
    }

    /// The context that has one more step than the one `above`.
    fn descend(&mut self, above: usize, step: Node) -> Result<usize, Stop> {
        if let Some(known) = self.descents.get(&(above, step.clone())) {
            return Ok(*known);
        }
        self.catch_up()?;
        let (trees, context) = (&self.trees, &self.contexts[above]);
        let vectors = [0, 1].map(|side| {
            self.sides.0[side]
                .descend(&context.vectors[side], &step, |tree| &trees[tree as usize].vectors[side])
        });
        self.bytes += 16 * (vectors[0].len() + vectors[1].len());
        let beside = step.children.iter().filter_map(|child| trees.get(*child as usize));
        let lead = beside.fold(context.lead, |lead, tree| lead + tree.lead);
        self.contexts.push(self.sides.normalised(vectors, lead, 0.0));
        self.descents.insert((above, step), self.contexts.len() - 1);
        Ok(self.contexts.len() - 1)
    }

    /// The shortest context of a state.
    fn context(&mut self, state: State) -> Result<usize, Stop> {
        let (left, mut missing, mut state) = (self.sides.0[0].automaton, Vec::new(), state);
        while let Some(place) =
            self.smallest.access(state).filter(|_| self.context_of[state.index()].is_none())
        {
            missing.push((state, place));
            state = left.rules()[place.rule as usize].state;
        }
        let mut context = *self.context_of[state.index()].get_or_insert(0);
        for (state, place) in missing.into_iter().rev() {
            self.budget.check()?;
            if let Some(step) = self.smallest.step(place, &mut self.forest) {
                context = self.descend(context, step)?;
            }
            self.context_of[state.index()] = Some(context);
        }
        Ok(context)
    }

    /// `rights` remembers what the right weighs this tree under each context.
    fn score(
        &mut self,
        state: State,
        tree: &Weighed,
        rights: &mut FxHashMap<usize, Option<f64>>,
    ) -> Result<f64, Stop> {
        let index = self.context(state)?;
        let context = &self.contexts[index];
        let own = tree.vectors[0].binary_search_by_key(&state, |entry| entry.0);
        let left = own
            .ok()
            .and_then(|at| self.sides.0[0].dot(&context.vectors[0], &tree.vectors[0][at..=at]));
        let right = *rights
            .entry(index)
            .or_insert_with(|| self.sides.0[1].dot(&context.vectors[1], &tree.vectors[1]));
        Ok(left.map_or(f64::MIN, |left| {
            right.map_or(f64::MAX, |right| context.lead + tree.lead + left - right)
        }))
    }

    /// An entry, and those that it was made from.
    fn line(&self, entry: Entry) -> impl Iterator<Item = Entry> {
        std::iter::successors(Some(entry), |entry| Some(self.entries[entry.from?.0]))
    }

    fn merit(&self, entry: &Entry) -> f64 {
        entry.score - self.charge * self.trees[entry.tree as usize].size
    }

    /// The nodes that have an entry of `generation` as a child, each with the places and the origins that make it.
    fn parents(
        &mut self,
        generation: std::ops::Range<usize>,
    ) -> FxHashMap<Node, Vec<(&'a [Occurrence], Origin)>> {
        let (left, mut parents) = (self.sides.0[0].automaton, FxHashMap::<_, Vec<_>>::default());
        // Of several origins for one state the best comes first, so that a line of entries is a good run.
        let mut order = Vec::from_iter(generation);
        order.sort_by(|a, b| self.entries[*b].score.total_cmp(&self.entries[*a].score));
        for index in order {
            let entry = &self.entries[index];
            for places in left.places_by_node(entry.state) {
                let (rule, position) =
                    (&left.rules()[places[0].rule as usize], places[0].position as usize);
                let child = |(at, state): (usize, &State)| {
                    if at == position {
                        Some(entry.tree)
                    } else {
                        Some(self.best[state.index()]?.tree)
                    }
                };
                if let Some(children) = rule.children.iter().enumerate().map(child).collect() {
                    parents
                        .entry(Node { symbol: rule.symbol, children })
                        .or_default()
                        .push((places, Some((index, position))));
                }
            }
        }
        parents
    }

    /// Adds the next generation: for each state, the `width` best parents of this one.
    fn grow(&mut self, generation: std::ops::Range<usize>, width: usize) -> Result<(), Stop> {
        let (mut nodes, mut offers) = (Vec::new(), Vec::new());
        let (left, mut last_offer) = (self.sides.0[0].automaton, vec![usize::MAX; self.best.len()]);
        let leaves = left
            .alphabet()
            .symbols()
            .filter(|symbol| generation.end == 0 && !left.leaf(*symbol).is_empty());
        let leaves = leaves.map(|symbol| (Node { symbol, children: [][..].into() }, Vec::new()));
        for (node, origins) in self.parents(generation.clone()).into_iter().chain(leaves) {
            self.budget.check()?;
            let (tree, mut rights) =
                (self.sides.weigh(&node, &self.trees, None), FxHashMap::default());
            let of_a_leaf = left.leaf(node.symbol).iter().map(|entry| (entry.0, None));
            let heads = origins.iter().flat_map(|(places, from)| {
                places.iter().map(|place| (left.rules()[place.rule as usize].state, *from))
            });
            let is_first = |own: &(State, Origin)| {
                std::mem::replace(&mut last_offer[own.0.index()], nodes.len()) != nodes.len()
            };
            for (state, from) in of_a_leaf.chain(heads).filter(is_first) {
                let score = self.score(state, &tree, &mut rights)?;
                let entry = Entry { tree: nodes.len() as u32, state, score, from };
                offers.push((score - self.charge * tree.size, entry));
            }
            nodes.push(node);
        }
        offers.sort_by(|a, b| a.1.state.cmp(&b.1.state).then(b.0.total_cmp(&a.0)));
        for (merit, mut entry) in offers
            .chunk_by(|a, b| a.1.state == b.1.state)
            .flat_map(|run| run.iter().take(width).copied())
        {
            let node = &nodes[entry.tree as usize];
            entry.tree = self.forest.add(node.symbol, &node.children);
            self.catch_up()?;
            if self.best[entry.state.index()].is_none_or(|best| merit > self.merit(&best)) {
                self.best[entry.state.index()] = Some(entry);
            }
            self.entries.push(entry);
            self.bytes += size_of::<Entry>();
        }
        Ok(())
    }

    /// Reports the input of an entry, if its ratio is the highest so far.
    fn report(&mut self, entry: Entry) -> Result<(), Stop> {
        if entry.score > self.bars.lead && self.trees[entry.tree as usize].size < LARGEST_SAMPLE {
            self.bars.lead = entry.score;
            if let Some(whole) = self.smallest.around(entry.state, entry.tree, &mut self.forest) {
                (self.sink)(Finding::Input(
                    self.forest.sample(whole, self.sides.0[0].automaton.alphabet().shape()),
                ));
            }
        }
        self.catch_up()
    }

    /// Proposes the `steps` between two entries as a loop, unless one like it was proposed before.
    fn propose(&mut self, steps: &[Node], top: Entry, bottom: Entry) -> Result<bool, Stop> {
        let cycle = root(steps);
        let support = |side: &Floats| Vec::from_iter(side.iter().map(|entry| entry.0));
        let states = |weighed: &Weighed| weighed.vectors.each_ref().map(support);
        // The sum of the hashes of neighbouring steps is the same for every rotation.
        let necklace =
            cycle.iter().zip(cycle.iter().cycle().skip(1)).zip(cycle.iter().cycle().skip(2));
        let necklace = necklace.fold(0_u64, |sum, steps| {
            sum.wrapping_add(FxBuildHasher.hash_one(steps).rotate_left(29).wrapping_pow(3))
        });
        let ends = (
            self.context_of[top.state.index()].map(|context| states(&self.contexts[context])),
            states(&self.trees[bottom.tree as usize]),
        );
        if !self.tried.insert(FxBuildHasher.hash_one((necklace, ends))) {
            return Ok(false);
        }
        if let Some(lasso) = self.smallest.lasso(top.state, (cycle, bottom.tree), &mut self.forest)
        {
            let gain = self.sides.estimate(&lasso, (self.bars.gain)(), self.budget)?;
            if self.champion.as_ref().is_none_or(|best| gain.near > best.0) {
                self.champion = Some((gain.near, lasso.clone()));
            }
            self.proposed.push((gain, lasso));
        }
        self.catch_up().map(|()| true)
    }

    /// Proposes loops from the line of entries below one: stretches that repeat, and those between
    /// visits to one state that gain most for their size.
    fn find_loops(&mut self, leader: Entry) -> Result<(), Stop> {
        let line = Vec::from_iter(self.line(leader));
        let step = |entry: &Entry| Some(self.forest.node(entry.tree).opened(entry.from?.1));
        let steps = Vec::from_iter(line.iter().filter_map(step));
        let size = |entry: &Entry| self.trees[entry.tree as usize].size;
        let gain = |own: &std::ops::Range<usize>| {
            let (top, bottom) = (&line[own.start], &line[own.end]);
            (top.score - bottom.score) / (size(top) - size(bottom))
        };
        let returning = returns(line.iter().map(|entry| entry.state), RETURNS);
        let returning =
            self.budget.gather(returning.map(|own| (gain(&own), own.start, own.len())))?;
        let mut repeating = Vec::new();
        for period in 1..=steps.len() / 2 {
            self.budget.tick_before(period, steps.len())?;
            let found = repeat(&steps, period);
            repeating.extend(
                found.map(|own| ((own.len() - period) as f64, own.end - 2 * period, period)),
            );
        }
        for mut stretches in [repeating, returning] {
            stretches.sort_by(|a, b| b.0.total_cmp(&a.0).then(a.2.cmp(&b.2)).then(b.1.cmp(&a.1)));
            let mut proposed = 0;
            for (_, at, length) in stretches.into_iter().take(8 * LOOPS) {
                if proposed < LOOPS {
                    let (top, bottom) = (line[at], line[at + length]);
                    proposed += usize::from(self.propose(&steps[at..at + length], top, bottom)?);
                }
            }
        }
        Ok(())
    }

    fn run(&mut self, width: usize, tallest: usize) -> Result<(), Stop> {
        self.entries.clear();
        self.best.fill(None);
        let (mut generation, mut next_look, mut unreported) = (0..0, 2, None::<Entry>);
        for height in 0..=tallest {
            self.charge = (self.bars.charge)();
            self.grow(generation.clone(), width)?;
            generation = generation.end..self.entries.len();
            let mut leaders = self.entries[generation.clone()].to_vec();
            let all = leaders.iter().copied().chain(unreported);
            unreported = all.max_by(|a, b| a.score.total_cmp(&b.score));
            let is_spent =
                height >= FIRST_HEIGHT * width && self.entries.len() > ENTRIES * width * width;
            let is_last = height == tallest || is_spent || generation.is_empty();
            if height == next_look || is_last {
                next_look += next_look / 2;
                unreported.take().map_or(Ok(()), |entry| self.report(entry))?;
                // Those that gained most of late show a loop that a head start elsewhere would hide.
                let earlier =
                    |entry: &Entry| self.line(*entry).take(1 + height / 2).last().unwrap_or(*entry);
                let recent =
                    |entry: &Entry| (self.merit(entry) - self.merit(&earlier(entry)), *entry);
                let rising = leaders.iter().map(recent).max_by(|a, b| a.0.total_cmp(&b.0));
                leaders.sort_by(|a, b| self.merit(b).total_cmp(&self.merit(a)));
                for leader in leaders.into_iter().take(LEADERS).chain(rising.map(|best| best.1)) {
                    self.find_loops(leader)?;
                }
                // The best raises the bar for the others.
                self.proposed.sort_by(|a, b| b.0.near.total_cmp(&a.0.near));
                let passing =
                    self.proposed.drain(..).filter(|own| own.0.most >= (self.bars.gain)());
                passing.for_each(|own| (self.sink)(Finding::Loop(own.1)));
            }
            if is_last {
                break;
            }
        }
        Ok(())
    }
}

/// Tells `sink` of loops, and of ever better inputs. The left must be trimmed.
pub(crate) fn search_loops(
    (left, right): (&Automaton, &Automaton),
    bars: Bars<'_>,
    sink: Sink<'_>,
    budget: &Budget,
    effort: &mut Effort,
) -> Result<(), Stop> {
    let mut beam = Beam {
        sides: FloatSides::of([left, right]),
        smallest: Smallest::within(left, budget)?,
        budget,
        sink,
        bars,
        champion: None,
        proposed: Vec::new(),
        forest: Forest::default(),
        trees: Vec::new(),
        contexts: Vec::new(),
        descents: FxHashMap::default(),
        context_of: vec![None; left.state_count()],
        entries: Vec::new(),
        best: vec![None; left.state_count()],
        charge: 0.0,
        bytes: 0,
        tried: FxHashSet::default(),
    };
    beam.contexts.push(beam.sides.roots());
    // A shortest cycle may visit every state, and must be seen twice.
    let tallest = 4 * FIRST_HEIGHT + 3 * left.state_count();
    for width in (0..).map(|power| 1 << power).take_while(|width| *width <= WIDEST) {
        effort.count("width", width);
        if width > 2 {
            budget.urge(Urgency::Patient);
        }
        beam.run(width, tallest)?;
        if let Some((_, lasso)) = beam.champion.as_ref().filter(|_| !left.is_tree()) {
            let longest = width.min(16)
                * FIRST_RUN.min(RUN_WORK / (left.rules().len() + right.rules().len()));
            let bar = (beam.bars.gain)() + AHEAD;
            if let Some(better) = with_better_runs(&mut beam.sides, lasso, (bar, longest), budget)?
            {
                sink(Finding::Loop(better));
            }
        }
    }
    Ok(())
}
