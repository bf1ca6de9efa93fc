//! Spreads independent jobs over threads, while the calling thread watches for an interrupt.

use std::ops::{ControlFlow, Range};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{channel, RecvTimeoutError};
use std::time::{Duration, Instant};

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::numerics::memory;

/// Below this many cells, starting threads costs more than it saves.
const BATCH_CELLS: usize = 1 << 15;
const WATCH_EVERY: Duration = Duration::from_millis(20);
/// What Rust gives a new thread.
const STACK_BYTES: usize = 2 << 20;

/// The [`Watcher`] stopped the work. Results may be partly written.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize, thiserror::Error)]
#[error("interrupted")]
pub struct Interrupted;

/// Lets a long task give up early.
#[derive(Debug, Default)]
pub struct Stop(AtomicBool);

impl Stop {
    pub(crate) fn check(&self) -> Result<(), Interrupted> {
        if self.0.load(Relaxed) {
            Err(Interrupted)
        } else {
            Ok(())
        }
    }
}

/// Stops the other tasks if its own unwinds, as it does when memory runs out.
struct StopOnUnwind<'a>(&'a Stop);

impl Drop for StopOnUnwind<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0 .0.store(true, Relaxed);
        }
    }
}

/// A pool of `threads`, or of fewer if the system refuses so many. There is one per call, because rayon's global pool
/// hangs in a forked child.
fn start_pool(threads: usize) -> Option<ThreadPool> {
    std::iter::successors(Some(threads.max(1)), |&threads| (threads > 1).then_some(threads / 2))
        .filter(|threads| memory::has_room(threads * STACK_BYTES))
        .find_map(|threads| ThreadPoolBuilder::new().num_threads(threads).build().ok())
}

/// Called on the calling thread, at once and then often, with the share of the tasks that are done.
/// `Break` stops the work.
pub type Watcher<'a> = &'a dyn Fn(f64) -> ControlFlow<()>;

/// How a call may use threads. No result depends on their number.
#[derive(Clone, Copy)]
pub struct Workers<'a> {
    /// The most threads to start. Small jobs start none, and 0 counts as 1.
    pub threads: usize,
    /// Hears of the progress of all but small jobs, and may stop them.
    pub watcher: Watcher<'a>,
}

impl Workers<'_> {
    /// Up to `threads` threads, whose work nothing interrupts.
    pub fn unwatched(threads: usize) -> Workers<'static> {
        Workers { threads, watcher: &|_| ControlFlow::Continue(()) }
    }

    /// Runs `job` on every task, whose work comes to about `cells` cheap operations in all.
    ///
    /// Results, and the error if there are several, follow the order of the tasks, whatever the threads do.
    pub fn run<T: Send, R: Send, E: Send + From<Interrupted>>(
        &self,
        cells: usize,
        tasks: Vec<T>,
        job: impl Fn(T, &Stop) -> Result<R, E> + Sync,
    ) -> Result<Vec<R>, E> {
        Workers { threads: self.threads.min(tasks.len()), ..*self }.run_in_pool(cells, tasks, job)
    }

    /// Runs one `job` of many short phases, each of which the same [`Team`] shares out.
    pub(crate) fn run_together<R: Send, E: Send + From<Interrupted>>(
        &self,
        cells: usize,
        job: impl FnOnce(Team) -> Result<R, E> + Send,
    ) -> Result<R, E> {
        let results = self.run_in_pool(cells, vec![job], |job, stop| job(Team::here(stop)));
        Ok(results?.remove(0))
    }

    /// As [`Self::run`], where a task may share its own phases out among the threads that have no task.
    pub(crate) fn run_in_teams<T: Send, R: Send, E: Send + From<Interrupted>>(
        &self,
        cells: usize,
        tasks: Vec<T>,
        job: impl Fn(T, Team) -> Result<R, E> + Sync,
    ) -> Result<Vec<R>, E> {
        self.run_in_pool(cells, tasks, |task, stop| job(task, Team::here(stop)))
    }

    fn run_in_pool<T: Send, R: Send, E: Send + From<Interrupted>>(
        &self,
        cells: usize,
        tasks: Vec<T>,
        job: impl Fn(T, &Stop) -> Result<R, E> + Sync,
    ) -> Result<Vec<R>, E> {
        let stop = Stop::default();
        if cells <= BATCH_CELLS {
            return tasks.into_iter().map(|task| job(task, &stop)).collect();
        }
        let Some(pool) = start_pool(self.threads) else {
            return self.run_without_threads(tasks, |task| job(task, &stop));
        };
        let (total, done) = (tasks.len(), AtomicUsize::new(0));
        let counted = |task| {
            stop.check()?;
            let _guard = StopOnUnwind(&stop);
            let result = job(task, &stop);
            done.fetch_add(1, Relaxed);
            result
        };
        let (sender, receiver) = channel::<Vec<Result<R, E>>>();
        let results = pool.in_place_scope(|scope| {
            scope.spawn(|_| {
                let sender = sender;
                // The receiver outlives the scope, so sending cannot fail.
                let _ = sender.send(tasks.into_par_iter().with_max_len(1).map(&counted).collect());
            });
            let mut wait = Duration::ZERO;
            loop {
                match receiver.recv_timeout(std::mem::replace(&mut wait, WATCH_EVERY)) {
                    Ok(results) => break results,
                    // A task panicked; the scope passes that on.
                    Err(RecvTimeoutError::Disconnected) => break Vec::new(),
                    Err(RecvTimeoutError::Timeout) if stop.check().is_ok() => {
                        let verdict = (self.watcher)(done.load(Relaxed) as f64 / total as f64);
                        stop.0.fetch_or(verdict.is_break(), Relaxed);
                    }
                    Err(RecvTimeoutError::Timeout) => {}
                }
            }
        });
        stop.check()?;
        results.into_iter().collect()
    }

    /// The calling thread does the work, and so can watch only between tasks.
    fn run_without_threads<T, R, E: From<Interrupted>>(
        &self,
        tasks: Vec<T>,
        job: impl Fn(T) -> Result<R, E>,
    ) -> Result<Vec<R>, E> {
        let (total, mut next_watch) = (tasks.len(), Instant::now());
        memory::try_collect(tasks.into_iter().enumerate().map(|(done, task)| {
            if Instant::now() >= next_watch {
                if (self.watcher)(done as f64 / total as f64).is_break() {
                    return Err(Interrupted.into());
                }
                next_watch = Instant::now() + WATCH_EVERY;
            }
            job(task)
        }))
    }

    /// Fills `N` result columns item by item: item `i` owns the next `rows[i]` rows of each.
    ///
    /// `job` gets scratch space that it shares with neighbouring items, the item, its rows, and a list for
    /// whatever it has to report. The lists are returned as one, in the order of the items.
    pub(crate) fn fill<const N: usize, S: Default, Note: Send, E: Send + From<Interrupted>>(
        &self,
        rows: &[usize],
        columns: [&mut [f64]; N],
        job: impl Fn(&mut S, usize, [&mut [f64]; N], &mut Vec<Note>) -> Result<(), E> + Sync,
    ) -> Result<Vec<Note>, E> {
        self.fill_costly(1, rows, columns, job)
    }

    /// As [`Self::fill`], where one row takes about `cost` cheap operations.
    pub(crate) fn fill_costly<const N: usize, S: Default, Note: Send, E: Send + From<Interrupted>>(
        &self,
        cost: usize,
        rows: &[usize],
        mut columns: [&mut [f64]; N],
        job: impl Fn(&mut S, usize, [&mut [f64]; N], &mut Vec<Note>) -> Result<(), E> + Sync,
    ) -> Result<Vec<Note>, E> {
        let tasks = batches(rows, BATCH_CELLS / cost.max(1))
            .map(|items| (take_rows(&mut columns, rows[items.clone()].iter().sum()), items))
            .collect();
        let cells = rows.iter().sum::<usize>().saturating_mul(cost);
        let notes = self.run(cells, tasks, |(mut columns, items), stop| {
            let (mut scratch, mut notes) = (S::default(), Vec::new());
            for item in items {
                stop.check()?;
                job(&mut scratch, item, take_rows(&mut columns, rows[item]), &mut notes)?;
            }
            Ok::<_, E>(notes)
        })?;
        Ok(memory::collect(notes.into_iter().flatten()))
    }
}

/// The threads of one [`Workers::run_together`].
#[derive(Debug, Clone, Copy)]
pub(crate) struct Team<'a> {
    pub stop: &'a Stop,
    has_pool: bool,
}

impl<'a> Team<'a> {
    fn here(stop: &'a Stop) -> Self {
        Team { stop, has_pool: rayon::current_thread_index().is_some() }
    }

    /// Runs `job` on every item, which takes about `cost` cheap operations. Of several errors, the first item's wins.
    pub(crate) fn each<T: Send, E: Send + From<Interrupted>>(
        &self,
        items: &mut [T],
        cost: usize,
        job: impl Fn(&mut T) -> Result<(), E> + Sync,
    ) -> Result<(), E> {
        let size = (BATCH_CELLS / cost.max(1)).max(1);
        let run_batch = |batch: &mut [T]| {
            self.stop.check()?;
            batch.iter_mut().try_for_each(&job)
        };
        if self.has_pool && items.len() > size {
            items.par_chunks_mut(size).with_max_len(1).map(run_batch).reduce(|| Ok(()), Result::and)
        } else {
            items.chunks_mut(size).try_for_each(run_batch)
        }
    }
}

/// Cuts the first `rows` rows off every column.
pub(crate) fn take_rows<'a, const N: usize>(
    columns: &mut [&'a mut [f64]; N],
    rows: usize,
) -> [&'a mut [f64]; N] {
    std::array::from_fn(|i| take_head(&mut columns[i], rows))
}

/// [`take_rows`] for a number of columns that the input decides.
pub(crate) fn take_rows_of_list<'a>(columns: &mut [&'a mut [f64]], rows: usize) -> Vec<&'a mut [f64]> {
    memory::collect(columns.iter_mut().map(|column| take_head(column, rows)))
}

#[inline]
fn take_head<'a>(column: &mut &'a mut [f64], rows: usize) -> &'a mut [f64] {
    let (head, tail) = std::mem::take(column).split_at_mut(rows);
    *column = tail;
    head
}

/// Runs of items that hold about `limit` rows each.
fn batches(rows: &[usize], limit: usize) -> impl Iterator<Item = Range<usize>> + '_ {
    let mut end = 0;
    std::iter::from_fn(move || {
        let (start, mut size) = (end, 0);
        while end < rows.len() && size <= limit {
            size += rows[end];
            end += 1;
        }
        (start < end).then_some(start..end)
    })
}
