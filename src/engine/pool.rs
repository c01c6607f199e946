//! An engine's threads, which have ended by the time that it has been dropped.
//!
//! Mesa's OpenGL cleans up after each thread that has used it. If the process exits meanwhile, that corrupts the heap.

use std::{
    sync::Mutex,
    thread::{self, JoinHandle},
};

use rayon::{ThreadPool, ThreadPoolBuildError, ThreadPoolBuilder};

use crate::lock::lock;

/// Its fields are dropped in order: the first tells the threads to end, and the second waits for them.
pub struct Pool {
    pub threads: ThreadPool,
    _handles: Handles,
}

struct Handles(Mutex<Vec<JoinHandle<()>>>);

impl Pool {
    pub fn new(count: usize) -> Result<Self, ThreadPoolBuildError> {
        let mut handles = Vec::new();
        let spawn = |worker: rayon::ThreadBuilder| {
            handles.push(thread::Builder::new().spawn(|| worker.run())?);
            Ok(())
        };
        let threads = ThreadPoolBuilder::new().num_threads(count).spawn_handler(spawn).build()?;
        Ok(Self { threads, _handles: Handles(Mutex::new(handles)) })
    }
}

impl Drop for Handles {
    fn drop(&mut self) {
        for handle in lock(&self.0).drain(..).filter(|handle| handle.thread().id() != thread::current().id())
        {
            // A task's panic has reached its caller already.
            let _ = handle.join();
        }
    }
}
