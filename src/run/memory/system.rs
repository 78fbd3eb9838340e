//! What the system has left for this process. Only Linux tells.

use std::fs;
use std::path::Path;

/// The limits of `ulimit -v` and `ulimit -d`, each with the figure that it bounds.
const PROCESS_LIMITS: [(&str, &str); 2] =
    [("Max address space", "VmSize:"), ("Max data size", "VmData:")];

/// The bytes that can still be had: the least that the machine, any enclosing control group and
/// the process's own limits have left.
pub fn available() -> Option<usize> {
    let bytes = Host(|path: &Path| fs::read_to_string(path).ok()).available()?;
    Some(usize::try_from(bytes).unwrap_or(usize::MAX))
}

/// Holds the way to read a file.
struct Host<F>(F);

impl<F: Fn(&Path) -> Option<String>> Host<F> {
    fn available(&self) -> Option<u64> {
        let machine = self.number("/proc/meminfo", "MemAvailable:").map(|kb| kb << 10);
        let process = PROCESS_LIMITS.iter().filter_map(|(limit, used)| {
            let limit = self.number("/proc/self/limits", limit)?;
            Some(limit.saturating_sub(self.number("/proc/self/status", used)? << 10))
        });
        let groups = self.0(Path::new("/proc/self/cgroup")).unwrap_or_default();
        let groups = groups.lines().filter_map(|line| self.left_in_group(line));
        process.chain(groups).chain(machine).min()
    }

    /// Takes a line of `/proc/self/cgroup`, of either version.
    fn left_in_group(&self, line: &str) -> Option<u64> {
        let (mount, limits, used, group) = match line.splitn(3, ':').collect::<Vec<_>>()[..] {
            // Past `memory.high` a process is not killed, but slowed to a crawl.
            [_, "", group] => ("", &["memory.max", "memory.high"][..], "anon ", group),
            // Controllers that are mounted together share a folder, named for all or for each.
            [_, controllers, group] if controllers.split(',').any(|it| it == "memory") => {
                (controllers, &["memory.limit_in_bytes"][..], "total_rss ", group)
            }
            _ => return None,
        };
        let left = |group: &Path| {
            let limit =
                limits.iter().filter_map(|limit| self.number(group.join(limit), "")).min()?;
            Some(limit.saturating_sub(self.number(group.join("memory.stat"), used).unwrap_or(0)))
        };
        let mounts = [mount, "memory"].into_iter().take(if mount.contains(',') { 2 } else { 1 });
        let folders = mounts.map(|mount| format!("/sys/fs/cgroup/{mount}{group}"));
        folders.filter_map(|folder| Path::new(&folder).ancestors().filter_map(left).min()).min()
    }

    /// The number after `label`, on the first line of a file that starts so.
    fn number(&self, file: impl AsRef<Path>, label: &str) -> Option<u64> {
        let text = self.0(file.as_ref())?;
        let rest = text.lines().find_map(|line| line.strip_prefix(label))?;
        rest.split_whitespace().next()?.parse().ok()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn left(files: &[(&str, &str)]) -> Option<u64> {
        let read = |path: &Path| {
            files.iter().find(|(name, _)| path == Path::new(name)).map(|(_, text)| text.to_string())
        };
        Host(read).available()
    }

    #[test]
    fn the_tightest_limit_wins() {
        let machine = ("/proc/meminfo", "MemTotal: 90 kB\nMemAvailable: 50 kB\n");
        assert_eq!(left(&[]), None);
        assert_eq!(left(&[machine]), Some(51_200));
        let version_2 = [
            machine,
            ("/proc/self/cgroup", "0::/job/step\n"),
            ("/sys/fs/cgroup/job/step/memory.max", "max\n"),
            ("/sys/fs/cgroup/job/memory.max", "9000\n"),
            ("/sys/fs/cgroup/job/memory.stat", "anon 2000\nfile 6000\n"),
        ];
        assert_eq!(left(&version_2), Some(7000));
        let high = ("/sys/fs/cgroup/job/step/memory.high", "6000\n");
        assert_eq!(left(&[&version_2[..], &[high]].concat()), Some(6000));
        for limit in [
            "/sys/fs/cgroup/cpu,memory/job/memory.limit_in_bytes",
            "/sys/fs/cgroup/memory/job/memory.limit_in_bytes",
        ] {
            assert_eq!(
                left(&[("/proc/self/cgroup", "4:cpu,memory:/job\n"), (limit, "800\n")]),
                Some(800)
            );
        }
        let version_1 = [
            machine,
            ("/proc/self/cgroup", "5:cpu:/\n4:memory:/job\n"),
            ("/sys/fs/cgroup/memory/job/memory.limit_in_bytes", "8000\n"),
            ("/sys/fs/cgroup/memory/job/memory.stat", "rss 1\ntotal_rss 3000\n"),
        ];
        assert_eq!(left(&version_1), Some(5000));
        let ulimit = [
            machine,
            ("/proc/self/limits", "Max data size unlimited unlimited\nMax address space 4000 9000"),
            ("/proc/self/status", "VmSize:\t 3 kB\nVmData:\t 1 kB\n"),
        ];
        assert_eq!(left(&ulimit), Some(928));
    }
}
