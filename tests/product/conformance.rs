//! Runs each transcript `tests/conformance/NAME.t` in that folder. Lines of standard output may come in any order.

use crate::folder::{Ran, command, files_in, project};
use crate::transcript::{Case, cases};

#[test]
fn every_case_passes() {
    let folder = project("tests/conformance");
    let (mut count, mut failures) = (0, Vec::new());
    for path in files_in(&folder, ".t") {
        let text = std::fs::read_to_string(&path).unwrap();
        for Case { command: line, mut lines, status } in cases(text.lines()) {
            let ran = Ran::from(command(&folder, line.strip_prefix("factheap ").unwrap()).output().unwrap());
            let mut printed: Vec<_> = ran.out.lines().collect();
            printed.sort_unstable();
            lines.sort_unstable();
            if printed != lines || ran.status != Some(status) {
                failures.push(format!("$ {line}\nexpected {lines:?} [{status}]\n{ran:?}"));
            }
            count += 1;
        }
    }
    assert!(count > 0, "no cases in {}", folder.display());
    assert!(failures.is_empty(), "{} of {count} cases fail:\n\n{}", failures.len(), failures.join("\n\n"));
}
