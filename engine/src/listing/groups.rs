//! Groups the sources of one relationship by what they inherit, so that each distinct row is worked out once.

use crate::knowledge::Knowledge;
use crate::knowledge_table::{KnowledgeTable, Walk};
use crate::storage::{Key, SetMap};
use factheap_rules::Id;
use factheap_rules::builtin::ISA;
use factheap_rules::plan::{Level, Order};

/// A group is a loop of the hierarchy, mostly of one entity, and all that inherits through it alone and adds nothing.
pub(super) struct Groups<'a> {
    pub relationship: Id,
    pub irreflexive: bool,
    seeds: &'a SetMap,
    down: &'a KnowledgeTable,
    up: &'a KnowledgeTable,
    /// Whether `up` leads from a group's own seeds to all that it would inherit.
    self_contained: bool,
    /// One entity of each group's topmost loop. A group comes after those that it inherits from.
    tops: Vec<Id>,
    parents: Vec<u32>,
    parent_ends: Vec<u32>,
    /// Every source, group after group.
    pub sources: Vec<Id>,
    pub source_ends: Vec<u32>,
}

/// The targets of one group.
pub(super) struct Row<'w> {
    pub targets: &'w mut Walk,
    /// The groups whose seeds are in `targets`.
    pub groups: &'w mut Walk,
}

impl<'a> Groups<'a> {
    pub fn new(knowledge: &'a Knowledge, relationship: Id, level: Level) -> Option<Self> {
        let shape = knowledge.shapes.shape(relationship, level);
        let seeds = knowledge.tables.rows(Key::Seeds(relationship, shape.seeds))?;
        // A class's ancestors extend its parent's, so going down the hierarchy saves most of the walk up.
        let self_contained = relationship == ISA && shape.target == Order::ISA;
        let mut groups = Self {
            relationship,
            irreflexive: shape.irreflexive,
            seeds,
            down: knowledge.order(if self_contained { Order::ISA } else { shape.source }),
            up: knowledge.order(shape.target),
            self_contained,
            tops: Vec::new(),
            parents: Vec::new(),
            parent_ends: vec![0],
            sources: Vec::new(),
            source_ends: vec![0],
        };
        groups.fill();
        Some(groups)
    }

    fn fill(&mut self) {
        let (down, components) = (self.down, self.down.components());
        let (mut alone, mut numbers) = (Vec::new(), Vec::new());
        Walk::with(|heirs| {
            for (source, _) in self.seeds.iter() {
                match down.component(source[0]) {
                    None => alone.push(source[0]),
                    // Every heir has seeds of its own then.
                    Some(_) if self.self_contained => heirs.visit(source[0]),
                    Some(_) => _ = heirs.spread(down, source[0], false),
                }
            }
            Walk::with(|loops| {
                heirs.found().iter().for_each(|&id| loops.visit(components.of[id as usize]));
                numbers = loops.to_set().to_vec();
            });
        });
        // Each component's group, counted from 1.
        let mut group_of = vec![0u32; numbers.last().map_or(0, |&last| last as usize + 1)];
        let mut above = Vec::new();
        for &number in numbers.iter().rev() {
            let members = components.members(number);
            let parents = members.iter().flat_map(|&id| down.adjacent(id, true));
            above.clear();
            above.extend(parents.filter_map(|id| group_of.get(components.of[id as usize] as usize)?.checked_sub(1)));
            above.sort_unstable();
            above.dedup();
            group_of[number as usize] = match above[..] {
                [only] if !members.iter().any(|&id| self.seeds.get(&[id]).is_some()) => only + 1,
                _ => {
                    self.tops.push(members[0]);
                    self.parents.extend(&above);
                    self.parent_ends.push(self.parents.len() as u32);
                    self.tops.len() as u32
                }
            };
        }
        self.source_ends.resize(self.tops.len() + 1, 0);
        for &number in &numbers {
            self.source_ends[group_of[number as usize] as usize] += components.members(number).len() as u32;
        }
        // Each group's end starts as its beginning, and moves as the group is filled.
        let total = self.source_ends.iter_mut().fold(0, |start, end| start + std::mem::replace(end, start));
        self.sources.resize(total as usize, 0);
        for &number in numbers.iter().rev() {
            let end = &mut self.source_ends[group_of[number as usize] as usize];
            for &id in components.members(number) {
                self.sources[*end as usize] = id;
                *end += 1;
            }
        }
        alone.sort_unstable();
        self.parent_ends.resize(self.parent_ends.len() + alone.len(), self.parents.len() as u32);
        self.source_ends.extend((1..=alone.len() as u32).map(|count| total + count));
        self.tops.extend(&alone);
        self.sources.extend(alone);
    }

    fn parents(&self, group: u32) -> &[u32] {
        &self.parents[self.parent_ends[group as usize] as usize..self.parent_ends[group as usize + 1] as usize]
    }

    /// Makes `row` that of `group`. It is empty, or that of the group before.
    #[inline]
    pub fn advance(&self, group: u32, row: &mut Row) {
        if self.parents(group).last().is_none_or(|&parent| parent + 1 != group) {
            row.targets.clear();
            row.groups.clear();
        }
        let mut next = row.groups.found().len();
        row.groups.visit(group);
        while let Some(&group) = row.groups.found().get(next) {
            next += 1;
            for targets in self.down.loop_of(&self.tops[group as usize]).iter().filter_map(|&id| self.seeds.get(&[id]))
            {
                targets.for_each(|target| _ = row.targets.spread(self.up, target, true));
            }
            if !self.self_contained {
                self.parents(group).iter().for_each(|&parent| row.groups.visit(parent));
            }
        }
    }
}
