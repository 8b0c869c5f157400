//! What surrounds a command: where its result goes, what it says on the side, and what stops it.

mod allocator;
mod bulk_file;
mod destination;
mod memory;
mod messages;
mod signals;
mod stats;
mod watcher;

pub use allocator::Allocator;
pub(crate) use destination::Destination;
pub(crate) use memory::resident_memory;
pub(crate) use messages::Messages;
pub(crate) use signals::Signals;
pub(crate) use stats::Stages;
pub(crate) use watcher::{Limits, Watcher};
