//! All paths of up to four links on WordNet: against a search from one end, and with the path map on and off.

use crate::session::load;
use crate::{Outcome, median, milliseconds, timed};
use factheap::{Path as Found, PathSearch};
use std::collections::HashMap;
use std::path::Path;
use std::time::Duration;

const LONGEST: usize = 4;
const PAIRS: usize = 1000;
const ROUNDS: usize = 5;

/// The far end, the relationship, and whether it is followed backward.
type Link = (u32, u32, bool);

/// The peer: names interned and each entity's links in one array, so that its search is only loops over integers.
struct OneWay<'a> {
    names: Vec<&'a str>,
    starts: Vec<usize>,
    links: Vec<Link>,
}

impl<'a> OneWay<'a> {
    fn new(table: &'a str) -> Outcome<Self> {
        let (mut names, mut ids, mut arcs) = (Vec::new(), HashMap::new(), Vec::new());
        for line in table.lines() {
            let cells: [&str; 3] =
                Vec::from_iter(line.split('\t')).try_into().map_err(|_| format!("no fact: {line}"))?;
            let [source, relationship, target] = cells.map(|name| {
                *ids.entry(name).or_insert_with(|| {
                    names.push(name);
                    names.len() as u32 - 1
                })
            });
            arcs.extend([(source, (target, relationship, false)), (target, (source, relationship, true))]);
        }
        arcs.sort_unstable();
        arcs.dedup();
        let starts = (0..=names.len()).map(|id| arcs.partition_point(|arc| (arc.0 as usize) < id)).collect();
        Ok(Self { names, starts, links: arcs.into_iter().map(|arc| arc.1).collect() })
    }

    fn of(&self, id: u32) -> &[Link] {
        &self.links[self.starts[id as usize]..self.starts[id as usize + 1]]
    }

    /// Gives the number of links that it followed. It copies only the paths that arrive.
    fn search(&self, [start, goal]: [u32; 2], path: &mut Vec<Link>, found: &mut Vec<Vec<Link>>) -> u64 {
        let links = self.of(path.last().map_or(start, |link| link.0));
        let mut followed = links.len() as u64;
        for &link in links {
            if link.0 == goal {
                found.push([&path[..], &[link]].concat());
            } else if path.len() + 1 < LONGEST && link.0 != start && path.iter().all(|earlier| earlier.0 != link.0) {
                path.push(link);
                followed += self.search([start, goal], path, found);
                path.pop();
            }
        }
        followed
    }

    /// Evenly spaced sources of facts, each with the end of a random walk from it, so that it has a path.
    fn pairs(&self) -> Vec<[u32; 2]> {
        let mut state = 1u64;
        let mut step = |at: u32| {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
            self.of(at)[(state >> 33) as usize % self.of(at).len()].0
        };
        let sources = Vec::from_iter((0..self.names.len() as u32).filter(|&id| self.of(id).iter().any(|link| !link.2)));
        let spaced = sources.iter().step_by((sources.len() / PAIRS).max(1));
        spaced.map(|&start| [start, (0..LONGEST).fold(start, |at, _| step(at))]).filter(|[a, b]| a != b).collect()
    }
}

/// The median time of some rounds, and the last one's result.
fn rounds<T>(mut work: impl FnMut() -> T) -> (T, Duration) {
    let times = Vec::from_iter((0..ROUNDS).map(|_| timed(&mut work).1));
    (work(), median(&times))
}

/// Each search's paths, and the links that all followed.
fn answer<'a>(searches: impl Iterator<Item = PathSearch<'a>>) -> Outcome<(Vec<Vec<Found<'a>>>, u64)> {
    let (mut answers, mut followed) = (Vec::new(), 0);
    for mut paths in searches.map(|search| search.all().max_length(LONGEST).find()) {
        answers.push(paths.by_ref().collect::<Result<_, _>>()?);
        followed += paths.links_followed();
    }
    Ok((answers, followed))
}

pub fn measure(folder: &Path) -> Outcome {
    let (database, table) = (load(folder)?, std::fs::read_to_string(folder.join("wordnet.tsv"))?);
    let peer = OneWay::new(&table)?;
    let (pairs, name) = (peer.pairs(), |id: u32| peer.names[id as usize]);
    let searches = || pairs.iter().map(|&[from, to]| database.paths(name(from), name(to)));
    let (first, indexing) = timed(|| answer(searches().take(1)));
    first?;

    let ((expected, one_way_links), one_way) = rounds(|| {
        let mut found = vec![Vec::new(); pairs.len()];
        let followed = pairs.iter().zip(&mut found).map(|(&pair, found)| peer.search(pair, &mut Vec::new(), found));
        let followed: u64 = followed.sum();
        (found, followed)
    });
    let (both, both_time) = rounds(|| answer(searches()));
    let both = both?;
    for ((found, expected), &[from, to]) in both.0.iter().zip(&expected).zip(&pairs) {
        let ours =
            found.iter().map(|path| path.links().iter().map(|it| (it.to(), it.relationship(), it.is_backward())));
        let theirs = expected.iter().map(|path| path.iter().map(|link| (name(link.0), name(link.1), link.2)));
        let mut lists = [Vec::from_iter(ours.map(Vec::from_iter)), Vec::from_iter(theirs.map(Vec::from_iter))];
        lists.iter_mut().for_each(|list| list.sort_unstable());
        if lists[0] != lists[1] {
            return Err(format!("the paths from {} to {} differ", name(from), name(to)).into());
        }
    }
    let paths: usize = expected.iter().map(Vec::len).sum();
    println!("{} pairs have {paths} paths. The first search takes {}.\n", pairs.len(), milliseconds(indexing));
    let (single, single_time) = rounds(|| answer(searches().map(|search| search.one_way().unpruned())));
    let single = single?;
    if single.0 != both.0 {
        return Err("searching from one end changes the paths".into());
    }
    println!("| Search | Links followed | Time | Times our links | Times our time |\n|---|--:|--:|--:|--:|");
    for (search, links, time) in [
        ("ours, from both ends", both.1, both_time),
        ("the same breadth-first search from one end", single.1, single_time),
        ("a bare depth-first search from one end, on integers", one_way_links, one_way),
    ] {
        let (more, slower) = (links as f64 / both.1 as f64, time.as_secs_f64() / both_time.as_secs_f64());
        println!("| {search} | {links} | {} | {more:.1} | {slower:.1} |", milliseconds(time));
    }
    println!();

    println!("| Question | Links, map off | Links, map on | Time, map off | Time, map on |\n|---|--:|--:|--:|--:|");
    let compare = |question: &str, narrow: fn(PathSearch<'_>) -> PathSearch<'_>| -> Outcome {
        let (off, off_time) = rounds(|| answer(searches().map(narrow).map(PathSearch::unpruned)));
        let (on, on_time) = rounds(|| answer(searches().map(narrow)));
        let (off, on) = (off?, on?);
        if off.0 != on.0 {
            return Err(format!("the path map changes the paths: {question}").into());
        }
        println!("| {question} | {} | {} | {} | {} |", off.1, on.1, milliseconds(off_time), milliseconds(on_time));
        Ok(())
    };
    compare("every relationship", |search| search)?;
    compare("`--skip word`", |search| search.skip("word"))?;
    compare("`--through isa --through part_of`", |search| search.through("isa").through("part_of"))?;
    println!();
    Ok(())
}
