//! How many workers the process has memory for.
//!
//! Under `ulimit -v` a thread may well start, and then take the address space that the next allocation needs, which
//! aborts the process. So the limits are asked beforehand.

/// For each limit: its name in `limits`, what counts towards it in `status`, and what a worker may take of that. The
/// allocator of glibc maps 128 MiB to make a thread's arena; the rest is for a stack and the longest blocks.
const LIMITS: [(&str, &str, u64); 2] =
    [("Max address space", "VmSize:", (128 + 16) << 20), ("Max data size", "VmData:", 16 << 20)];

/// `None` if no limit is known.
pub(super) fn affordable_workers() -> Option<usize> {
    let limits = read("/proc/self/limits")?;
    let workers_within = |(name, usage, each)| {
        let limit = number_after(name, &limits)?;
        let used = number_after(usage, &read("/proc/self/status")?)? << 10;
        usize::try_from(limit.saturating_sub(used) / each).ok()
    };
    LIMITS.into_iter().filter_map(workers_within).min()
}

fn read(path: &str) -> Option<String> {
    let bytes = cfg!(target_os = "linux").then(|| std::fs::read(path).ok())??;
    // The status has the program's name, which the kernel cuts at 15 bytes, in mid-character too.
    Some(String::from_utf8_lossy(&bytes).into_owned())
}

fn number_after(name: &str, table: &str) -> Option<u64> {
    table.lines().find_map(|line| line.strip_prefix(name))?.split_whitespace().next()?.parse().ok()
}
