/** A request answered in this process, with no server. */
import { now } from '../base/clock.js';
import { MAX_TIMER_MS } from '../base/limits.js';
import { USUAL_MAX_RESULTS } from '../base/quantities.js';
import type { Answer, Request, Supervisor } from '../operations/pipeline.js';
import { runInline } from '../operations/run-inline.js';
import type { Service } from '../operations/service.js';
import type { Executor } from '../parallel/executor.js';
import { usableCores } from '../parallel/resources.js';
import type { Workspace } from '../parallel/workspace.js';
import type { Input } from './input.js';
import { showStatus } from './progress.js';

/** Work that looked light and takes longer than this starts again on the workers, which also shows its progress. */
const PATIENCE_MS = 1000;

interface Work {
  /** Whether to try it on this thread first. */
  isSmall: boolean;
  /** The most threads; by default one a core. */
  workers: number | undefined;
  inline(executor: Executor, supervisor: Supervisor): Promise<Answer | null>;
  onWorkers(service: Service, workspace: Workspace): Promise<Answer>;
}

/** What a server would add to a request that arrives now, but with no deadline. */
export function localTerms(
  query: URLSearchParams,
): Pick<Request, 'query' | 'accept' | 'receivedAt' | 'timeoutMs'> {
  return { query: String(query), accept: '', receivedAt: now(), timeoutMs: MAX_TIMER_MS };
}

export function localRequest(
  operation: string,
  input: Input,
  query: URLSearchParams,
  maxResults = USUAL_MAX_RESULTS,
): Request {
  return { operation, ...input, ...localTerms(query), maxResults };
}

/** Workers are loaded and started only for work that needs them, and last as long as it does. */
export async function runLocally({ isSmall, workers = Infinity, inline, onWorkers }: Work): Promise<Answer> {
  const light = isSmall ? await runInline(inline, PATIENCE_MS) : null;
  if (light) return light;
  const { Service } = await import('../operations/service.js');
  const service = new Service(Math.min(workers, usableCores()));
  try {
    // The workspace is never released, since the answer lies in it.
    return await onWorkers(service, service.pool.workspace());
  } finally {
    showStatus('');
    await service.pool.close();
  }
}
