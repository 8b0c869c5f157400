//! RDF/XML, which our own code looks through before and while the crate reads it.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    factheap_fuzz::load(bytes, factheap_parser::Format::RdfXml, Default::default());
});
