//! The arcs of a graph in one array, grouped by the node that they leave.

use factheap_rules::Id;

#[derive(Debug, Default)]
pub(super) struct Adjacency {
    starts: Vec<u32>,
    ends: Vec<Id>,
}

impl Adjacency {
    /// Each node's arcs are sorted, so that the graph does not depend on the order in which they came.
    pub fn new(each_arc: impl Fn(&mut dyn FnMut(Id, Id))) -> Self {
        let mut graph = Self::group(each_arc);
        for bounds in graph.starts.windows(2).filter(|bounds| bounds[1] - bounds[0] > 1) {
            graph.ends[bounds[0] as usize..bounds[1] as usize].sort_unstable();
        }
        graph
    }

    fn group(each_arc: impl Fn(&mut dyn FnMut(Id, Id))) -> Self {
        // A node's count is kept two places on, so that filling leaves its start in its own place.
        let mut starts = vec![0u32; 2];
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

    pub fn reversed(&self) -> Self {
        Self::group(|arc| (0..self.nodes() as Id).for_each(|from| self.of(from).iter().for_each(|&to| arc(to, from))))
    }

    /// One more than the highest node.
    pub fn nodes(&self) -> usize {
        self.starts.len().saturating_sub(1)
    }

    pub fn arcs(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub fn of(&self, node: Id) -> &[Id] {
        match self.starts.get(node as usize..node as usize + 2) {
            Some(&[start, end]) => &self.ends[start as usize..end as usize],
            _ => &[],
        }
    }
}
