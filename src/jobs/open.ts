import type { Service } from '../operations/service.js';
import type { Jobs, Log } from './jobs.js';
import { MemoryJobs } from './memory.js';
import type { JobSettings } from './settings.js';

/** It succeeds with Redis down too. BullMQ is slow to load, so only a server that needs it does. */
export async function openJobs(settings: JobSettings, service: Service, log: Log): Promise<Jobs> {
  if (settings.redisUrl === undefined) return new MemoryJobs(settings, service, log);
  const { RedisJobs } = await import('./redis/jobs.js');
  return RedisJobs.open(settings.redisUrl, settings, log);
}
