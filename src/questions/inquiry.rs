//! What the methods of one search share: the facts, the options, and the sides in the forms that they need.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use simatrix_backends::{Budget, Stop};

use super::Options;
use super::plan::Stage;
use crate::evidence::Terms;
use crate::knowledge::Knowledge;
use crate::sides::{Shared, Sides};

/// The sides that some lanes work on: whether they are as they were read, and their terms.
type View = ((bool, Terms), Arc<Shared<Sides>>);

/// The sides on so many terms are kept for other lanes.
const KEPT_VIEWS: usize = 4;

/// One of the two inclusions that make an equivalence.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Half {
    Direct,
    Converse,
}

pub(super) struct Inquiry<'a> {
    pub knowledge: Knowledge<'a>,
    pub options: &'a Options,
    pub half: Option<Half>,
    pub normalised: OnceLock<Sides>,
    pub views: Mutex<Vec<View>>,
}

impl Inquiry<'_> {
    /// The sides that a lane of this `stage` gets for these `terms`.
    pub(super) fn sides(
        &self,
        stage: Stage,
        terms: &Terms,
        budget: &Budget,
    ) -> std::result::Result<Arc<Sides>, Stop> {
        let key = (stage == Stage::AsRead, terms.clone());
        let mut views = self.views.lock().unwrap_or_else(PoisonError::into_inner);
        let known = views.iter().position(|view| view.0 == key).map(|at| views.remove(at));
        let view = known.map_or_else(Arc::default, |view| view.1);
        views.insert(0, (key, Arc::clone(&view)));
        views.truncate(KEPT_VIEWS);
        drop(views);
        view.get(budget, || match self.normalised.get() {
            Some(sides) => sides.on(terms, budget),
            None => Sides::as_read(self.knowledge.question.sides()).on(terms, budget),
        })
    }
}
