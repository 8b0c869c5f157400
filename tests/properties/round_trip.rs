//! What is written as `fh`, TSV or CSV loads again as the same facts, however awkward the names.

use factheap::{Database, Format, Loader};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const NAME: &str = r#"([-=+@'",;|#?*_<>().\\ \t\r\n\u{a0}\u{feff}aé日0-2]|1,5|sep=|-1|# ){0,4}"#;

fn facts(database: &Database) -> Vec<[String; 3]> {
    let mut bytes = Vec::new();
    database.facts().write(Format::Json, &mut bytes).unwrap();
    let mut facts: Vec<[String; 3]> = serde_json::from_slice(&bytes).unwrap();
    facts.sort();
    facts
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 250,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn written_facts_read_back(stated in vec([NAME, NAME, NAME], 1..4)) {
        prop_assume!(!stated.iter().any(|fact| factheap_parser::is_header(fact.each_ref().map(String::as_str))));
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("stated.jsonl");
        std::fs::write(&path, stated.iter().map(|fact| serde_json::json!(fact).to_string() + "\n").collect::<String>())?;
        let database = Loader::new().file(&path).close()?;
        let mut expected = stated;
        expected.sort();
        expected.dedup();
        prop_assert_eq!(&facts(&database), &expected);

        for (format, name) in [(Format::Fh, "a.fh"), (Format::Tsv, "a.tsv"), (Format::Csv, "a.csv")] {
            let path = folder.path().join(name);
            database.facts().write(format, std::fs::File::create(&path)?)?;
            prop_assert_eq!(&facts(&Loader::new().file(&path).close()?), &expected, "{}", name);
        }
    }
}
