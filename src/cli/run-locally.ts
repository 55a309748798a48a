/** A request answered in this process, with no server. */
import { now } from '../base/clock.js';
import type { Answer } from '../operations/pipeline.js';
import type { Service } from '../operations/service.js';
import { usableCores } from '../parallel/resources.js';
import type { Workspace } from '../parallel/workspace.js';
import { progressBar, showStatus } from './progress.js';

/** A timer cannot run longer, and this is 24 days. */
export const NO_DEADLINE_MS = 2 ** 31 - 1;

/** Work that looked light and takes longer than this starts again on the workers, which also shows its progress. */
export const PATIENCE_MS = 1000;

/** On workers that last as long as the work does. */
export async function runOnWorkers(
  workers: number | undefined,
  work: (service: Service, workspace: Workspace) => Promise<Answer>,
): Promise<Answer> {
  const { Service } = await import('../operations/service.js');
  const service = new Service(Math.min(workers ?? Infinity, usableCores()));
  try {
    // The workspace is never released, since the answer lies in it.
    return await work(service, service.pool.workspace());
  } finally {
    showStatus('');
    await service.pool.close();
  }
}

/** Gives the function that keeps a line on the terminal up to date. */
export function progressLine(): (percent: number, stage: string) => void {
  const started = now();
  return (percent, stage) =>
    showStatus(`${progressBar(percent / 100)} ${stage.padEnd(7)} ${((now() - started) / 1000).toFixed(1)} s`);
}
