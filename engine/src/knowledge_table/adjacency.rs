//! The arcs of a graph in one array, grouped by the node that they leave.

use factheap_rules::Id;
use prefetch_index::prefetch_index;

#[derive(Debug, Default)]
pub(super) struct Adjacency {
    starts: Vec<u32>,
    ends: Vec<Id>,
}

impl Adjacency {
    /// Each node's arcs are sorted, so that the graph does not depend on the order in which they came.
    pub fn new(each_arc: impl Fn(&mut dyn FnMut(Id, Id))) -> Self {
        let mut graph = Self::group(0, each_arc);
        for bounds in graph.starts.windows(2).filter(|bounds| bounds[1] - bounds[0] > 1) {
            graph.ends[bounds[0] as usize..bounds[1] as usize].sort_unstable();
        }
        graph
    }

    /// Each node's arcs are in the order in which they came. There are at least so many `nodes`.
    pub fn group(nodes: usize, each_arc: impl Fn(&mut dyn FnMut(Id, Id))) -> Self {
        // A node's count is kept two places on, so that filling leaves its start in its own place.
        let mut starts = vec![0u32; nodes + 2];
        each_arc(&mut |from, to| {
            let needed = from.max(to) as usize + 3;
            if starts.len() < needed {
                starts.resize(needed, 0);
            }
            starts[from as usize + 2] += 1;
        });
        let mut total = 0;
        for start in &mut starts {
            total += *start;
            *start = total;
        }
        let mut ends = vec![0; total as usize];
        each_arc(&mut |from, to| {
            let next = &mut starts[from as usize + 1];
            ends[*next as usize] = to;
            *next += 1;
        });
        starts.pop();
        Self { starts, ends }
    }

    /// A graph that is to be made by [`Adjacency::push_node`].
    pub fn with_room(nodes: usize, arcs: usize) -> Self {
        let mut starts = Vec::with_capacity(nodes + 1);
        starts.push(0);
        Self { starts, ends: Vec::with_capacity(arcs) }
    }

    #[inline]
    pub fn push_node(&mut self, ends: impl Iterator<Item = Id>) {
        self.ends.extend(ends);
        self.starts.push(self.ends.len() as u32);
    }

    pub fn reversed(&self) -> Self {
        Self::group(self.nodes(), |arc| (0..self.nodes() as Id).for_each(|from| self.of(from).iter().for_each(|&to| arc(to, from))))
    }

    /// One more than the highest node.
    pub fn nodes(&self) -> usize {
        self.starts.len().saturating_sub(1)
    }

    pub fn arcs(&self) -> usize {
        self.ends.len()
    }

    /// For a loop that is about to read the arcs of `queue`: asks memory for those of nodes some way ahead.
    #[inline(always)]
    pub fn prefetch_among(&self, queue: &[Id]) {
        if let Some(&[.., soon]) = queue.first_chunk::<8>() {
            prefetch_index(&self.ends, self.starts.get(soon as usize).map_or(0, |&start| start as usize));
            prefetch_index(&self.starts, queue[16.min(queue.len() - 1)] as usize);
        }
    }

    #[inline]
    pub fn of(&self, node: Id) -> &[Id] {
        match self.starts.get(node as usize..node as usize + 2) {
            Some(&[start, end]) => &self.ends[start as usize..end as usize],
            _ => &[],
        }
    }
}
