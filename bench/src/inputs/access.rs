//! The permissions of a document service with many customers.
//!
//! Organizations and their projects have sizes from a power law. Each organization has a tree of groups, some of them
//! popular, and a few guests from other organizations. A project is a tree of resources, granted to a few groups.

use super::random::Random;
use super::{Inputs, Made};
use anyhow::Result;
use std::collections::BTreeMap;
use std::ops::Range;

const ORGANIZATIONS: usize = 60;
const ROLES: [&str; 4] = ["viewer", "editor", "commenter", "admin"];
const LEAF_KINDS: [&str; 4] = ["document", "sheet", "archive", "secret"];

#[derive(Default)]
struct Tables(BTreeMap<&'static str, String>);

impl Tables {
    fn of(&mut self, name: &'static str) -> &mut String {
        self.0.entry(name).or_default()
    }
}

struct Service {
    random: Random,
    tables: Tables,
    /// The users of each organization.
    staff: Vec<Range<usize>>,
    groups: usize,
    resources: usize,
}

pub fn make(inputs: &Inputs) -> Result<Made> {
    let mut service = Service { random: Random(6), tables: Tables::default(), staff: vec![], groups: 0, resources: 0 };
    for _ in 0..ORGANIZATIONS {
        let first = service.staff.last().map_or(0, |users| users.end);
        service.staff.push(first..first + service.random.size(100, 5));
    }
    (0..ORGANIZATIONS).for_each(|organization| service.add_organization(organization));
    for role in ROLES {
        for kind in LEAF_KINDS.into_iter().chain(["folder"]) {
            let inside = match (role, kind) {
                ("admin", _) => role,
                (_, "secret") => continue,
                (_, "archive") => "viewer",
                _ => role,
            };
            row!(service.tables.of("passes"), "{role}\t{kind}\t{inside}");
        }
    }
    for (name, text) in &service.tables.0 {
        inputs.table(&format!("access-{name}"), text)?;
    }
    Ok(Made::Standard)
}

impl Service {
    fn add_organization(&mut self, organization: usize) {
        let (random, tables) = (&mut self.random, &mut self.tables);
        let (users, partner) = (self.staff[organization].clone(), random.skewed(ORGANIZATIONS));
        let groups = self.groups..self.groups + users.len() / 8;
        self.groups = groups.end;
        for (rank, group) in groups.clone().enumerate() {
            row!(tables.of("admits"), "g{group}\torg{organization}");
            if partner != organization && random.percent(20) {
                row!(tables.of("admits"), "g{group}\torg{partner}");
            }
            if rank > 0 {
                row!(tables.of("subgroup"), "g{group}\tg{}", groups.start + random.skewed(rank));
            }
        }
        for user in users.clone() {
            row!(tables.of("works_for"), "u{user}\torg{organization}");
            row!(tables.of("status"), "u{user}\t{}", if random.percent(90) { "active" } else { "suspended" });
            for _ in 0..=random.skewed(3) {
                row!(tables.of("joined"), "u{user}\tg{}", groups.start + random.skewed(groups.len()));
            }
            if random.percent(15) {
                let (role, deputy) = (random.pick(&ROLES), users.start + random.below(users.len()));
                row!(tables.of("delegates"), "u{user}\t{role}\tu{deputy}");
            }
        }
        for _ in 0..users.len() / 20 {
            let guest = self.staff[partner].start + random.below(self.staff[partner].len());
            row!(tables.of("joined"), "u{guest}\tg{}", groups.start + random.below(groups.len()));
        }
        for _ in 0..groups.len() {
            self.add_project(organization, partner, &groups);
        }
    }

    fn add_project(&mut self, organization: usize, partner: usize, groups: &Range<usize>) {
        let (random, tables, project) = (&mut self.random, &mut self.tables, self.resources);
        self.resources += random.size(4, 6);
        row!(tables.of("shared_with"), "r{project}\torg{organization}");
        if partner != organization && random.percent(25) {
            row!(tables.of("shared_with"), "r{project}\torg{partner}");
        }
        row!(tables.of("owner"), "r{project}\tg{}", groups.start + random.skewed(groups.len()));
        for _ in 0..=random.skewed(4) {
            let (group, role) = (groups.start + random.below(groups.len()), ROLES[random.skewed(ROLES.len())]);
            row!(tables.of("grant"), "g{group}\t{role}\tr{project}");
            if random.percent(15) {
                row!(tables.of("enrols"), "r{project}\t{role}\tg{}", groups.start + random.below(groups.len()));
            }
        }
        let mut folders = vec![project];
        for resource in project + 1..self.resources {
            row!(tables.of("contains"), "r{}\tr{resource}", random.pick(&folders));
            let kind = if random.percent(25) { "folder" } else { LEAF_KINDS[random.skewed(LEAF_KINDS.len())] };
            row!(tables.of("kind"), "r{resource}\t{kind}");
            folders.extend((kind == "folder").then_some(resource));
        }
    }
}
