/** The cores and memory that this process may use, which in a container are less than the machine has. */
import { readFileSync } from 'node:fs';
import { availableParallelism, totalmem } from 'node:os';
import { posix } from 'node:path';

function read(...path: string[]): string {
  try {
    return readFileSync(posix.join(...path), 'utf8').trim();
  } catch {
    return '';
  }
}

/** Version 2 has "QUOTA PERIOD" in one file, and version 1 a file for each. No limit is "max", or -1. */
function quotaIn(folder: string): number {
  const text =
    read(folder, 'cpu.max') || `${read(folder, 'cpu.cfs_quota_us')} ${read(folder, 'cpu.cfs_period_us')}`;
  const [quota, period] = text.split(' ').map(Number);
  return quota > 0 && period > 0 ? quota / period : Infinity;
}

/**
 * The tightest CPU quota of this process's control group and those above it, in cores. A container may see its own
 * group at the top of the mount, under a path that names the host's, so folders that are missing are passed over.
 */
export function cpuQuota(root = '/'): number {
  let least = Infinity;
  for (const [, controllers, group] of read(root, 'proc/self/cgroup').matchAll(/^\d+:([^:\n]*):(\/.*)$/gm)) {
    if (controllers !== '' && !controllers.split(',').includes('cpu')) continue;
    for (const mount of controllers === '' ? [''] : [controllers, 'cpu']) {
      for (let path = posix.normalize(group); ; path = posix.dirname(path)) {
        least = Math.min(least, quotaIn(posix.join(root, 'sys/fs/cgroup', mount, path)));
        if (path === '/') break;
      }
    }
  }
  return least;
}

export function usableCores(root = '/'): number {
  return Math.min(availableParallelism(), Math.ceil(cpuQuota(root)));
}

export function usableMemory(): number {
  return Math.min(totalmem(), process.constrainedMemory() || Infinity);
}
