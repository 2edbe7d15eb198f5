//! Sorts nodes into groups by their inductive signatures.
//!
//! A signature is a list of steps, each a label and a number [`packed`] into one word. A node joins the
//! latest group that it has an inert step to, if that group has all its other steps too: that inert step
//! then loses nothing. Any other node joins the group with the same signature.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};

use crate::algorithms::transform::weak::refinement::packed;
use crate::automaton::Lists;

/// The label of a step that may be inert. It is followed by the group of its target.
pub(super) const INERT: u32 = u32::MAX;

/// Groups, numbered as they are found.
#[derive(Default)]
pub(super) struct Groups {
    /// The number of nodes in each group.
    sizes: Vec<usize>,
    /// The signature of each group's first node, sorted. They are stored end to end to save allocations.
    signatures: Lists<u64>,
    /// Finds a group by its signature.
    index: HashTable<HashedGroup>,
    hasher: DefaultHashBuilder,
}

struct HashedGroup {
    hash: u64,
    group: u32,
}

impl Groups {
    pub(super) fn clear(&mut self) {
        self.sizes.clear();
        self.signatures.clear();
        // Clearing a large table for each small block would take quadratic time.
        self.index = HashTable::new();
    }

    pub(super) fn sizes(&self) -> &[usize] {
        &self.sizes
    }

    /// Adds a node with this `signature`, which need not be sorted, and returns its group. The `latest`
    /// group is the highest that one of its inert steps leads to.
    #[inline]
    pub(super) fn add(&mut self, signature: &mut Vec<u64>, latest: Option<u32>) -> u32 {
        let group = match latest {
            Some(latest) if self.absorbs(latest, signature) => latest,
            _ => self.with_signature(signature),
        };
        self.sizes[group as usize] += 1;
        group
    }

    /// Whether `group` has every step of `signature`, apart from the inert step to `group` itself.
    fn absorbs(&self, group: u32, signature: &[u64]) -> bool {
        let group_signature = self.signatures.get(group as usize);
        let step_to_group = packed(INERT, group);
        signature
            .iter()
            .all(|step| *step == step_to_group || group_signature.binary_search(step).is_ok())
    }

    /// The group with the same steps as `signature`, which is added if it is new. This sorts `signature`.
    fn with_signature(&mut self, signature: &mut Vec<u64>) -> u32 {
        signature.sort_unstable();
        signature.dedup();
        let hash = self.hasher.hash_one(&*signature);
        let unused = self.sizes.len() as u32;
        let is_same = |known: &HashedGroup| self.signatures.get(known.group as usize) == *signature;
        let entry = self.index.entry(hash, is_same, |known| known.hash);
        let group = entry.or_insert(HashedGroup { hash, group: unused }).get().group;
        if group == unused {
            self.signatures.push(signature.iter().copied());
            self.sizes.push(0);
        }
        group
    }
}
