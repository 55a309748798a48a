/** What the routes know of jobs, wherever they are kept. */
import { Problem, type ProblemData } from '../base/problem.js';
import type { Request } from '../operations/pipeline.js';
import type { StoredBytes } from './bytes.js';

export const JOB_STATUSES = ['accepted', 'running', 'successful', 'failed', 'dismissed'] as const;

/** Times are milliseconds since 1970. */
export interface Job {
  id: string;
  operation: string;
  status: (typeof JOB_STATUSES)[number];
  progress: number;
  created: number;
  started: number | null;
  finished: number | null;
  /** Fit to show: it holds no stack. */
  problem: ProblemData | null;
}

export interface StoredAnswer extends StoredBytes {
  headers: Record<string, string>;
}

/** A request less its body. It carries the limits of the server that accepted it to whichever process runs it. */
export type StoredRequest = Omit<Request, 'body' | 'receivedAt'>;

/** A method that takes an id gives null for a job that is unknown, expired or dismissed. */
export interface Jobs {
  /** Refuses, before its body is read, a job that could not be kept. */
  checkRoom(bodyBytes: number): Promise<void>;
  /** The request's body is not read again once this settles. */
  submit(request: Request): Promise<Job>;
  find(id: string): Promise<Job | null>;
  /** Null too unless the job is successful. */
  result(id: string): Promise<StoredAnswer | null>;
  /** Stops the job and forgets it. */
  dismiss(id: string): Promise<Job | null>;
  counts(): Promise<{ waiting: number; running: number }>;
  close(): Promise<void>;
}

export type Log = Record<'info' | 'warn' | 'error', (fields: object, message: string) => void>;

export function storedRequest(request: Request, timeoutMs: number): StoredRequest {
  const { operation, query, contentType, accept, maxResults, maxBodyBytes } = request;
  return { operation, query, contentType, accept, timeoutMs, maxResults, maxBodyBytes };
}

export function newJob(id: string, operation: string, created: number): Job {
  return {
    id,
    operation,
    status: 'accepted',
    progress: 0,
    created,
    started: null,
    finished: null,
    problem: null,
  };
}

export function dismissed(job: Job): Job {
  return { ...job, status: 'dismissed', finished: job.finished ?? Date.now() };
}

export function tooManyJobs(most: number): Problem {
  return new Problem(
    'overloaded',
    `The limit of ${most} unfinished jobs is reached. Try again later, or raise the server's --max-jobs.`,
  );
}
