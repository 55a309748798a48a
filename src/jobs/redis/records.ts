/** Jobs as Redis holds them. docs/jobs.md gives the format. BullMQ's own jobs carry little but the id. */
import type { Redis } from 'ioredis';
import { Problem, type ProblemData } from '../../base/problem.js';
import type { Answer } from '../../operations/pipeline.js';
import { copyChunks, type StoredBytes, totalLength } from '../bytes.js';
import type { Job, StoredAnswer, StoredRequest } from '../jobs.js';
import { PREFIX } from './connection.js';
import { FORMAT_VERSION, SCRIPTS } from './scripts.js';

/** A job that no worker finishes is forgotten this long after its time limit would have passed. */
const LONGEST_WAIT_MS = 24 * 3_600_000;
/** A body whose server dies while storing it is forgotten sooner. */
const UPLOAD_MS = 600_000;

type Script = keyof typeof SCRIPTS;
type Argument = string | number | Buffer;
type Place = 'input' | 'result';

/** A job as a worker takes it up. Times are on the clock of Redis. */
export interface Try {
  /** Counts this one, and each earlier one whose worker died. */
  tries: number;
  time: number;
  created: number;
  started: number;
  request: StoredRequest;
}

/** A finished step of a flow. */
export interface StepNote {
  output: string;
  vertices: number;
  process: string;
  thread: number;
  busyMs: number;
}

/** The job has ended, or was dismissed, while this process was storing something for it. */
export class JobGone extends Error {}

function keyOf(id: string, part?: Place | 'steps'): string {
  return `${PREFIX}:job:${id}${part ? `:${part}` : ''}`;
}

function keysOf(id: string): string[] {
  return [keyOf(id), keyOf(id, 'input'), keyOf(id, 'steps'), keyOf(id, 'result')];
}

function lost(id: string, name: string): Error {
  return new Error(`Redis has lost ${name} of job ${id}`);
}

export class Records {
  constructor(private readonly redis: Redis) {
    for (const [name, lua] of Object.entries(SCRIPTS)) redis.defineCommand(name, { numberOfKeys: 4, lua });
  }

  /** Gives the time of creation. */
  async create(id: string, request: StoredRequest, body: Uint8Array, ttlMs: number): Promise<number> {
    const created = await this.call('createJob', id, UPLOAD_MS, ttlMs, JSON.stringify(request));
    await this.write(id, 'input', 'body', [body]);
    await this.change('prolongJob', id, LONGEST_WAIT_MS + request.timeoutMs);
    return Number(created);
  }

  async find(id: string): Promise<Job | null> {
    const fields = await this.fields(id);
    if (!fields) return null;
    const { request, status, progress, created, started, finished, problem } = fields;
    return {
      id,
      operation: JSON.parse(request).operation,
      status: status as Job['status'],
      progress: Number(progress),
      created: Number(created),
      started: started ? Number(started) : null,
      finished: finished ? Number(finished) : null,
      problem: problem ? JSON.parse(problem) : null,
    };
  }

  async result(id: string): Promise<StoredAnswer | null> {
    const fields = await this.fields(id);
    if (fields?.status !== 'successful') return null;
    const bytes = await this.read(id, 'result', fields.result);
    return bytes && { headers: JSON.parse(fields.headers), ...bytes };
  }

  async remove(id: string): Promise<void> {
    await this.redis.unlink(keysOf(id));
  }

  /** Counts a try at the job or at one of its steps. Null says that there is nothing left to do. */
  async begin(id: string, piece: string): Promise<Try | null> {
    const reply = (await this.call('beginTry', id, `tries:${piece}`)) as string[] | null;
    if (!reply) {
      await this.fields(id);
      return null;
    }
    const [tries, time, created, started] = reply.map(Number);
    return { tries, time, created, started, request: JSON.parse(reply[4]) };
  }

  /** Takes back a try that its worker outlived. */
  async pardon(id: string, piece: string): Promise<void> {
    await this.call('pardonTry', id, `tries:${piece}`);
  }

  /** Says whether the job is still wanted. */
  async report(id: string, percent: number): Promise<boolean> {
    return (await this.call('reportProgress', id, percent)) !== null;
  }

  async noteStep(id: string, note: StepNote): Promise<void> {
    await this.change('noteStep', id, JSON.stringify(note));
  }

  /** The steps that have ended, in order, less the first `skip`. */
  async steps(id: string, skip: number): Promise<(StepNote & { ended: number })[]> {
    const lines = await this.redis.lrange(keyOf(id, 'steps'), skip, -1);
    return lines.map((line) => ({
      ...JSON.parse(line.slice(line.indexOf(' '))),
      ended: Number.parseInt(line, 10),
    }));
  }

  /** Each try stores its result under a name of its own, so that two at once cannot mix their chunks. */
  async succeed(id: string, name: string, { chunks, headers }: Answer): Promise<void> {
    await this.write(id, 'result', name, chunks);
    await this.change(
      'finishJob',
      id,
      'successful',
      'progress',
      100,
      'result',
      name,
      'headers',
      JSON.stringify(headers),
    );
  }

  /** Says whether this is what ended the job. */
  async fail(id: string, problem: ProblemData): Promise<boolean> {
    return (await this.call('finishJob', id, 'failed', 'problem', JSON.stringify(problem))) !== null;
  }

  /** A chunk at a time, so that neither Redis nor the event loop is held up. The length goes with the last. */
  async write(id: string, place: Place, name: string, parts: readonly Uint8Array[]): Promise<void> {
    const length = totalLength(parts);
    if (length === 0) await this.change('storeFields', id, place, name, 0);
    let index = 0;
    let sent = 0;
    for (const chunk of copyChunks(parts)) {
      sent += chunk.length;
      await this.change(
        'storeFields',
        id,
        place,
        `${name}:${index++}`,
        chunk,
        ...(sent === length ? [name, length] : []),
      );
    }
  }

  /** For what an unfinished job must have. */
  async input(id: string, name: string): Promise<StoredBytes> {
    const bytes = await this.read(id, 'input', name);
    if (!bytes) throw lost(id, name);
    return bytes;
  }

  /** Chunks are fetched as they are asked for. */
  private async read(id: string, place: Place, name: string): Promise<StoredBytes | null> {
    const { redis } = this;
    const key = keyOf(id, place);
    const [stated, first] = await redis.hmgetBuffer(key, name, `${name}:0`);
    if (!stated) return null;
    const length = Number(stated.toString());
    async function* chunks(): AsyncGenerator<Uint8Array> {
      for (let index = 0, at = 0; at < length; index++) {
        const chunk = index === 0 ? first : await redis.hgetBuffer(key, `${name}:${index}`);
        if (!chunk) throw lost(id, name);
        at += chunk.length;
        yield chunk;
      }
    }
    return { length, chunks: chunks() };
  }

  /** Refuses a record of a later format. */
  private async fields(id: string): Promise<Record<string, string> | null> {
    const fields = await this.redis.hgetall(keyOf(id));
    if (fields.version === undefined) return null;
    if (Number(fields.version) === FORMAT_VERSION) return fields;
    throw new Problem(
      'queue-unavailable',
      `Job ${id} is stored in format ${fields.version}, and this Facetry reads format ${FORMAT_VERSION}. Upgrade every server and worker.`,
    );
  }

  private call(script: Script, id: string, ...values: Argument[]): Promise<unknown> {
    const commands = this.redis as unknown as Record<Script, (...values: Argument[]) => Promise<unknown>>;
    return commands[script](...keysOf(id), ...values);
  }

  private async change(script: Script, id: string, ...values: Argument[]): Promise<void> {
    if ((await this.call(script, id, ...values)) === null) throw new JobGone(`Job ${id} has ended`);
  }
}
