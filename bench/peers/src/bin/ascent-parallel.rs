//! The workloads in Ascent, on all cores.

#[path = "../ascent_programs/mod.rs"]
mod programs;

use ascent::ascent_run_par as datalog;
use ascent::boxcar::Vec as Rows;

fn main() -> std::io::Result<()> {
    programs::run()
}
