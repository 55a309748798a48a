/** How the end of a job is told to its owner and to the log. */
import { now } from '../base/clock.js';
import { type ProblemData, toProblemData } from '../base/problem.js';
import type { Request } from '../operations/pipeline.js';
import type { Log } from './jobs.js';

/** What a job's owner is told of a failure. A fault of ours goes to the log. */
export function explain(error: unknown, jobId: string, log: Log): ProblemData {
  const problem = toProblemData(error);
  if (problem.code === 'deadline-exceeded')
    return { ...problem, detail: problem.detail.replace('--timeout-ms', '--job-timeout-ms') };
  if (problem.code !== 'internal') return problem;
  log.error({ jobId, stack: problem.detail }, 'job failed');
  return {
    ...problem,
    detail: `The job failed. The log of the process that ran it has the cause, under the job id ${jobId}.`,
  };
}

/** One line a job, with no coordinates. */
export function logEnd(
  log: Log,
  jobId: string,
  request: Pick<Request, 'operation'>,
  began: number,
  problem: ProblemData | null,
): void {
  const status = problem ? 'failed' : 'successful';
  log.info(
    { jobId, operation: request.operation, status, code: problem?.code, ms: Math.round(now() - began) },
    'job',
  );
}
