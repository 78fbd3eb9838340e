//! Refusing work before the system refuses it, since the system's way is an abort or a kill.

use std::fs;
use std::hint::black_box;
use std::path::Path;

use crate::error::{Error, Result};

/// How much may be allocated between two looks at the system.
const STRIDE: u64 = 2 << 20;

/// Asks the system instead of keeping accounts, so that frees, fragmentation and other processes
/// all count.
#[derive(Default)]
pub struct Memory {
    credit: u64,
}

impl Memory {
    /// To be called before allocating `count` values of `size` bytes.
    pub fn claim(&mut self, count: usize, size: usize) -> Result<()> {
        let bytes = (count as u64).saturating_mul(size as u64);
        if bytes > self.credit {
            self.credit = bytes.saturating_add(STRIDE);
            // The second half is for the allocator's overhead, and for pages not yet touched.
            if !has_room_for(self.credit.saturating_mul(2)) {
                return Err(Error::GaveUp(
                    "the problem is too large for the memory available".into(),
                ));
            }
        }
        self.credit -= bytes;
        Ok(())
    }

    /// Makes room for `more` values, at least doubling a vector that is full.
    pub fn reserve<T>(&mut self, values: &mut Vec<T>, more: usize) -> Result<()> {
        if values.capacity() - values.len() < more {
            let more = more.max(values.len());
            self.claim(values.len() + more, size_of::<T>())?;
            values.reserve_exact(more);
        }
        Ok(())
    }
}

pub fn has_room_for(bytes: u64) -> bool {
    let read = |path: &Path| fs::read_to_string(path).ok();
    // A trial allocation finds `ulimit`s, but overcommit hides every other limit from it.
    physical_room(read).is_none_or(|room| bytes <= room)
        && usize::try_from(bytes)
            .is_ok_and(|bytes| black_box(&mut Vec::<u8>::new()).try_reserve_exact(bytes).is_ok())
}

/// The least that the machine or any enclosing control group has left, where Linux tells.
fn physical_room(read: impl Fn(&Path) -> Option<String>) -> Option<u64> {
    let field = |path: &Path, name: &str| -> Option<u64> {
        let text = read(path)?;
        text.split_whitespace().skip_while(|&word| word != name).nth(1)?.parse().ok()
    };
    let mut rooms =
        Vec::from_iter(field(Path::new("/proc/meminfo"), "MemAvailable:").map(|kb| kb << 10));
    for line in read(Path::new("/proc/self/cgroup")).unwrap_or_default().lines() {
        let (mount, limit, used, group) = match line.splitn(3, ':').collect::<Vec<_>>()[..] {
            [_, "", group] => ("", "memory.max", "anon", group),
            [_, "memory", group] => ("/memory", "memory.limit_in_bytes", "total_rss", group),
            _ => continue,
        };
        let group = format!("/sys/fs/cgroup{mount}{group}");
        rooms.extend(Path::new(&group).ancestors().filter_map(|group| {
            let limit: u64 = read(&group.join(limit))?.trim().parse().ok()?;
            Some(limit.saturating_sub(field(&group.join("memory.stat"), used).unwrap_or(0)))
        }));
    }
    rooms.into_iter().min()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn room(files: &[(&str, &str)]) -> Option<u64> {
        physical_room(|path| {
            files.iter().find(|(name, _)| path == Path::new(name)).map(|(_, text)| text.to_string())
        })
    }

    #[test]
    fn the_tightest_limit_wins() {
        let machine = ("/proc/meminfo", "MemTotal: 90 kB\nMemAvailable: 50 kB\n");
        assert_eq!(room(&[]), None);
        assert_eq!(room(&[machine]), Some(51_200));
        let version_2 = [
            machine,
            ("/proc/self/cgroup", "0::/job/step\n"),
            ("/sys/fs/cgroup/job/step/memory.max", "max\n"),
            ("/sys/fs/cgroup/job/memory.max", "9000\n"),
            ("/sys/fs/cgroup/job/memory.stat", "anon 2000\nfile 6000\n"),
        ];
        assert_eq!(room(&version_2), Some(7000));
        let version_1 = [
            machine,
            ("/proc/self/cgroup", "5:cpu:/\n4:memory:/job\n"),
            ("/sys/fs/cgroup/memory/job/memory.limit_in_bytes", "8000\n"),
            ("/sys/fs/cgroup/memory/job/memory.stat", "rss 1\ntotal_rss 3000\n"),
        ];
        assert_eq!(room(&version_1), Some(5000));
    }
}
