//! The `factheap` command.

fn main() {}
