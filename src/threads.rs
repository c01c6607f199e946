//! Parallel loops that belong to no engine.

/// Runs `work` so that its parallel loops use the pool that it is called in, or else threads that last for this call. Rayon's
/// global pool would outlive the call, and the child of a fork would then wait for ever for threads that it does not have.
pub fn in_parallel<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    if cfg!(target_family = "wasm") || rayon::current_thread_index().is_some() {
        return work();
    }
    match rayon::ThreadPoolBuilder::new().build() {
        Ok(pool) => pool.install(work),
        Err(_) => work(),
    }
}
