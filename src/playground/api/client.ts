/** Talks to the service, and turns every failure into words. */
import { bodyOf, type Call, routeOf } from './request.js';

export class Failure extends Error {
  constructor(
    message: string,
    /** The problem's code, where the service answered with one. */
    readonly code = '',
    readonly pointer = '',
    readonly line = 0,
  ) {
    super(message);
  }
}

export interface Timing {
  totalMs: number;
  decodeMs: number;
  computeMs: number;
  encodeMs: number;
  workers: number;
  phases: { name: string; wallMs: number; busyMs: number; tasks: number; counts: Record<string, unknown> }[];
  trace?: { phase: string; worker: number; startMs: number; endMs: number }[];
}

/** What ends every JSON and GeoJSON result. */
export interface Result {
  method: string;
  warnings: { code: string; message: string }[];
  timing: Timing;
}

async function failureOf(response: Response): Promise<Failure> {
  const problem: { detail?: string; code?: string; pointer?: string; line?: number } | null = await response
    .json()
    .catch(() => null);
  if (!problem?.detail)
    return new Failure(`The server answered ${response.status} ${response.statusText}, and gave no reason.`);
  return new Failure(problem.detail, problem.code, problem.pointer, problem.line);
}

export class Client {
  /** Held in memory only. */
  key = '';

  constructor(readonly base: string) {}

  async get(path: string, signal?: AbortSignal): Promise<Response> {
    return this.send(path, { signal }, '*/*');
  }

  async post(call: Call, signal?: AbortSignal, accept = 'application/json'): Promise<Response> {
    return this.send(routeOf(call), { method: 'POST', body: bodyOf(call), signal }, accept);
  }

  private async send(path: string, init: RequestInit, accept: string): Promise<Response> {
    const headers = { accept, ...(this.key && { authorization: `Bearer ${this.key}` }) };
    const response = await fetch(new URL(path, this.base), { ...init, headers }).catch((error: unknown) => {
      if (init.signal?.aborted) throw error;
      throw new Failure(
        'The request did not get through. Check that the server is running, and choose a file again if it has changed on disk.',
      );
    });
    if (!response.ok) throw await failureOf(response);
    return response;
  }
}
