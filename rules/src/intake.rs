//! Rows of names to rows of ids. For a large input, one thread reads while another interns.

use crate::Id;
use crate::symbols::{Symbols, Texts};
use std::sync::{Mutex, PoisonError, mpsc};
use std::thread;

/// The names that are handed over at a time.
const BATCH: usize = 1 << 13;
/// An input of fewer bytes is not worth a second thread.
const LARGE: usize = 1 << 18;

/// Rows, all of one width.
struct Batch {
    names: Texts,
    lines: Vec<u32>,
}

/// Takes rows of names from a reader.
pub(crate) struct Intake<'a> {
    batch: Batch,
    deliver: &'a mut dyn FnMut(Batch),
}

impl Intake<'_> {
    /// Adds a row, as wide as those before it.
    #[inline]
    pub fn row(&mut self, names: &[impl AsRef<str>], line: u32) {
        names.iter().for_each(|name| self.batch.names.push(name.as_ref()));
        self.batch.lines.push(line);
        if self.batch.names.len() >= BATCH {
            self.flush();
        }
    }

    fn flush(&mut self) {
        let empty = Batch {
            names: Texts::with_room(self.batch.names.len(), self.batch.names.bytes() * 9 / 8),
            lines: Vec::with_capacity(self.batch.lines.len()),
        };
        if !self.batch.lines.is_empty() {
            (self.deliver)(std::mem::replace(&mut self.batch, empty));
        }
    }
}

/// Interns the rows that `read` finds in an input of `bytes` bytes. `keep` gets their cells and lines, in order.
pub(crate) fn intern_rows(
    symbols: &mut Symbols,
    bytes: usize,
    read: impl FnOnce(&mut Intake<'_>),
    mut keep: impl FnMut(&[Id], &[u32]) + Send,
) {
    let batch = Batch { names: Texts::with_room(0, 0), lines: Vec::new() };
    let mut ids = Vec::new();
    let intern = Mutex::new(|batch: Batch| {
        symbols.intern_all(&batch.names, &mut ids);
        keep(&ids, &batch.lines);
    });
    let intern = |batch| intern.lock().unwrap_or_else(PoisonError::into_inner)(batch);
    thread::scope(|scope| {
        let (sender, receiver) = mpsc::sync_channel(16);
        let is_shared = bytes >= LARGE
            && rayon::current_num_threads() > 1
            && thread::Builder::new().spawn_scoped(scope, || receiver.into_iter().for_each(intern)).is_ok();
        // Sending fails only if the other thread has panicked, which the scope passes on.
        let deliver = &mut |batch| if is_shared { drop(sender.send(batch)) } else { intern(batch) };
        let mut intake = Intake { batch, deliver };
        read(&mut intake);
        intake.flush();
    });
}
