//! The one worklist solver. An analysis gives it a lattice of facts, and a function that carries a fact through a block.

use super::{BlockId, Graph};
use std::collections::BTreeSet;

/// Facts that can only grow, and only so far.
pub trait Lattice: Clone {
    /// Makes it hold for `other` too, and says whether that changed it.
    fn join(&mut self, other: &Self) -> bool;
}

/// The facts that have reached each block so far, and the blocks that have yet to be looked at with them.
pub struct Worklist<F> {
    facts: Vec<Option<F>>,
    pending: BTreeSet<BlockId>,
}

impl<F: Lattice> Worklist<F> {
    fn new(graph: &Graph) -> Self {
        Worklist { facts: vec![None; graph.blocks.len()], pending: BTreeSet::new() }
    }

    pub fn send(&mut self, block: BlockId, fact: F) {
        let has_changed = match &mut self.facts[block.index()] {
            Some(known) => known.join(&fact),
            unreached => {
                *unreached = Some(fact);
                true
            }
        };
        if has_changed {
            self.pending.insert(block);
        }
    }
}

/// Gives the fact at the start of each block that is reached. `transfer` gets a block and that fact, and sends facts on
/// along the edges that it finds can be taken. Its last call for a block has the final fact.
pub fn forward<F: Lattice>(
    graph: &Graph,
    at_entry: F,
    mut transfer: impl FnMut(BlockId, F, &mut Worklist<F>),
) -> Vec<Option<F>> {
    let mut worklist = Worklist::new(graph);
    worklist.send(BlockId::ENTRY, at_entry);
    // In the order of the text, a block outside loops is looked at once.
    while let Some(block) = worklist.pending.pop_first() {
        if let Some(fact) = worklist.facts[block.index()].clone() {
            transfer(block, fact, &mut worklist);
        }
    }
    worklist.facts
}

/// Gives the fact at the end of each block. `transfer` turns that into the fact at its start, which flows to each block
/// from which `is_taken` says that the edge can be taken.
pub fn backward<F: Lattice>(
    graph: &Graph,
    at_end: impl Fn(BlockId) -> F,
    is_taken: impl Fn(BlockId, BlockId) -> bool,
    mut transfer: impl FnMut(BlockId, F) -> F,
) -> Vec<F> {
    let mut edges = Vec::new();
    let mut worklist = Worklist::new(graph);
    for from in graph.block_ids() {
        edges.extend(graph[from].terminator.successors().filter(|&to| is_taken(from, to)).map(|to| (to, from)));
        worklist.send(from, at_end(from));
    }
    edges.sort_unstable();
    while let Some(block) = worklist.pending.pop_last() {
        let Some(fact) = worklist.facts[block.index()].clone() else { continue };
        let at_start = transfer(block, fact);
        let first = edges.partition_point(|&(to, _)| to < block);
        for &(_, from) in edges[first..].iter().take_while(|&&(to, _)| to == block) {
            worklist.send(from, at_start.clone());
        }
    }
    worklist.facts.into_iter().flatten().collect()
}
