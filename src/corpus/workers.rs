//! Runs audits on every core, and indexes as it goes.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use crossbeam_channel::Sender;

use super::found::Route;
use super::read_ahead::ReadAhead;
use crate::audit::entry::SharedPath;
use crate::audit::{Auditor, Context, Depth, Record, Task};
use crate::corpus::index::{Shard, ShardWriter};
use crate::files::FileSystem;

/// Checks recurse as deep as a document nests, and an unoptimised build has large frames. Only what is used is backed
/// by memory.
pub const STACK_SIZE: usize = 64 << 20;

/// Results are left to gather for so long, since to be woken for each takes a core from the workers. Near the end that
/// would only delay it.
const GATHERING: Duration = Duration::from_millis(2);
const FAR_FROM_THE_END: usize = 64;

/// Sets up the threads that read files. Only the first call does anything.
pub fn start_workers() {
    _ = rayon::ThreadPoolBuilder::new()
        .stack_size(STACK_SIZE)
        .thread_name(|number| format!("worker {number}"))
        .build_global();
}

/// A worker's panic is caught and told as a finding, so a panic hook has nothing to do for it.
pub fn is_worker() -> bool {
    rayon::current_thread_index().is_some()
}

/// One file to audit.
pub struct Job {
    /// Its place in the roster.
    pub place: usize,
    pub file: SharedPath,
    pub route: Route,
    pub context: Option<Box<Context>>,
    pub depth: Depth,
    /// Whether it belongs in the index, if there is one.
    pub is_reported: bool,
    pub auditor: Arc<Auditor>,
}

/// What a worker hands back.
pub enum Output {
    /// With the number of its job.
    Record(usize, Box<Record>),
    Shard(Box<Shard>),
}

/// How the workers add to the index.
pub struct Indexing<'a> {
    /// Whether the index has a key already.
    pub has: &'a (dyn Fn(u64) -> bool + Sync),
    pub folder: Option<&'a Path>,
    /// Whether to close the first shards early, so that someone who is watching can search them.
    pub eager: bool,
}

/// Starts the jobs in order, and hands each result to `receive` on the calling thread. Its error stops the rest.
pub fn run(
    files: &dyn FileSystem,
    jobs: &[Job],
    indexing: Option<&Indexing<'_>>,
    mut receive: impl FnMut(Output) -> anyhow::Result<()>,
) -> anyhow::Result<()> {
    let next = AtomicUsize::new(0);
    let (sender, outputs) = crossbeam_channel::unbounded();
    let read_ahead = ReadAhead::new(jobs.len(), &next, |number| {
        let Job { file, route, .. } = &jobs[number];
        // What is in an archive would be unpacked twice.
        if route.obstacle().is_none() && files.archive_of(file).is_none() {
            _ = files.read_start(file, 1);
        }
    });
    std::thread::scope(|threads| {
        rayon::in_place_scope(|scope| {
            read_ahead.start(threads);
            for _ in 0..rayon::current_num_threads().min(jobs.len()) {
                let (sender, next) = (sender.clone(), &next);
                scope.spawn(move |_| {
                    if let Err(error) = work(jobs, next, indexing, &sender) {
                        _ = sender.send(Err(error));
                    }
                });
            }
            drop(sender);
            let outcome = outputs.iter().try_for_each(|output| {
                if outputs.is_empty() && next.load(Ordering::Relaxed) + FAR_FROM_THE_END < jobs.len() {
                    std::thread::sleep(GATHERING);
                }
                receive(output?)
            });
            next.store(jobs.len(), Ordering::Relaxed);
            outcome
        })
    })
}

fn work(
    jobs: &[Job],
    next: &AtomicUsize,
    indexing: Option<&Indexing<'_>>,
    sender: &Sender<anyhow::Result<Output>>,
) -> anyhow::Result<()> {
    // The receiver outlives every worker.
    let send = |output| _ = sender.send(Ok(output));
    let close = |writer: &mut ShardWriter| -> anyhow::Result<()> {
        writer
            .finish(indexing.and_then(|it| it.folder))?
            .into_iter()
            .for_each(|shard| send(Output::Shard(Box::new(shard))));
        Ok(())
    };
    let wants_content = |key| indexing.is_some_and(|indexing| !(indexing.has)(key));
    let (mut writer, started, mut close_after) = (ShardWriter::default(), Instant::now(), Duration::from_millis(400));
    let alone = Context::default();
    loop {
        let number = next.fetch_add(1, Ordering::Relaxed);
        let Some(job) = jobs.get(number) else { return close(&mut writer) };
        let context = job.context.as_deref().unwrap_or(&alone);
        let task = Task { file: &job.file, context, depth: job.depth, obstacle: job.route.obstacle() };
        let (record, content) = job.auditor.audit(&task, &|key| job.is_reported && wants_content(key));
        if let Some(content) = content {
            writer.add(record.key, content);
        }
        send(Output::Record(number, Box::new(record)));
        if writer.is_full() || indexing.is_some_and(|it| it.eager) && started.elapsed() > close_after {
            close(&mut writer)?;
            close_after = started.elapsed() * 3;
        }
    }
}
