/** A request on the pool with its progress in view. Both stores run their jobs through here, and the command line its large work. */
import type { HullFarm } from '../methods/hull/partition.js';
import { findOperation } from '../operations/catalogue.js';
import type { Context, Operation } from '../operations/operation.js';
import type { CommonOptions } from '../operations/options.js';
import { type Answer, type Request, runPipeline } from '../operations/pipeline.js';
import type { OnCancel, Service } from '../operations/service.js';
import type { Timeline } from '../parallel/timeline.js';
import { type Tally, WatchedExecutor } from '../parallel/watched-executor.js';
import type { Workspace } from '../parallel/workspace.js';
import { Progress, type Stage } from './progress.js';

const READ_EVERY_MS = 100;

export interface RunOptions {
  signal?: AbortSignal;
  onProgress?(percent: number, stage: Stage): void;
  /** Time since the request arrived that does not count toward its deadline. */
  waitedMs?: number;
  /** Makes the farm for a partitioned hull, which accounts for its work in the timeline and the tally. */
  farm?(timeline: Timeline, tally: Tally): HullFarm;
}

export function whenAborted(signal: AbortSignal | undefined): OnCancel {
  return (cancel) => (signal?.aborted ? cancel() : signal?.addEventListener('abort', cancel));
}

/** The same operation, with each step's context passed through `enter`. */
function staged(
  operation: Operation,
  enter: (stage: Stage, context: Context<CommonOptions>) => Context<CommonOptions>,
): Operation {
  return {
    ...operation,
    decode: (context, data) => operation.decode(enter('decode', context), data),
    compute: (context, input) => operation.compute(enter('compute', context), input),
    encoders(input, options) {
      const encoders = { ...operation.encoders(input, options) };
      for (const [format, encode] of Object.entries(encoders))
        encoders[format as keyof typeof encoders] = (context, ...rest) =>
          encode(enter('encode', context), ...rest);
      return encoders;
    },
  };
}

/** As `Service.answer`, for a body that lies in the workspace, and with no wait for a seat. */
export async function runRequest(
  service: Service,
  request: Request,
  workspace: Workspace,
  { signal, onProgress, waitedMs = 0, farm }: RunOptions = {},
): Promise<Answer> {
  const progress = new Progress();
  const report = (): void => onProgress?.(progress.read(), progress.stage);
  const operation = staged(findOperation(request.operation), (stage, context) => {
    progress.enter(stage);
    report();
    return {
      ...context,
      executor: new WatchedExecutor(context.executor, progress.tally),
      farm: farm?.(context.executor.timeline, progress.tally),
    };
  });
  const timer = setInterval(report, READ_EVERY_MS);
  try {
    return await service.runJob(
      (executor, supervisor) =>
        runPipeline(operation, request, executor, {
          ...supervisor,
          limit: (workers, deadline) => supervisor.limit(workers, deadline + waitedMs),
        }),
      workspace,
      whenAborted(signal),
    );
  } finally {
    clearInterval(timer);
  }
}

/** Lends `work` a workspace. */
export async function withWorkspace<T>(
  service: Service,
  work: (workspace: Workspace) => Promise<T>,
): Promise<T> {
  const workspace = service.pool.workspace();
  try {
    return await work(workspace);
  } finally {
    workspace.release();
  }
}
