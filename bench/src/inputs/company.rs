//! A company: trees of roles and skills, and people who each have a role, a team, a salary, a skill and a boss.

use super::random::Random;
use super::{Inputs, Made};
use anyhow::Result;

const ROLES: usize = 121;
const INNER_ROLES: usize = 40;
const SKILLS: usize = 781;

pub fn make(inputs: &Inputs) -> Result<Made> {
    let people = 200_000 * inputs.scale;
    let teams = people / 100;
    let (mut random, mut facts) = (Random(1), String::new());
    row!(facts, "role0\tisa\temployee");
    (1..ROLES).for_each(|role| row!(facts, "role{role}\tisa\trole{}", (role - 1) / 3));
    (1..SKILLS).for_each(|skill| row!(facts, "skill{skill}\tisa\tskill{}", (skill - 1) / 5));
    (0..ROLES).for_each(|role| row!(facts, "role{role}\tneeds\tskill{}", random.below(SKILLS)));
    (0..teams).for_each(|team| row!(facts, "team{team}\tin\tteam"));

    let mut salaries: Vec<i64> = Vec::with_capacity(people);
    for person in 0..people {
        let boss = person.checked_sub(1).map(|before| before / 8);
        // About one person in a thousand earns more than their boss, which the check reports.
        let salary = boss.map_or(220_000, |boss| salaries[boss] + 20 - random.below(20_000) as i64);
        salaries.push(salary);
        row!(facts, "p{person}\tin\trole{}", INNER_ROLES + random.below(ROLES - INNER_ROLES));
        row!(facts, "p{person}\tworks_for\tteam{}", random.below(teams));
        row!(facts, "p{person}\tearns\t{salary}");
        row!(facts, "p{person}\tknows\tskill{}", random.below(SKILLS));
        if let Some(boss) = boss {
            row!(facts, "p{person}\treports_to\tp{boss}");
        }
        if person % 50 == 49 {
            row!(facts, "p{person}\tsynonym\talias{person}");
        }
    }
    inputs.table("company", &facts)?;
    Ok(Made::standard_if(inputs.scale == 1))
}
