/** Where a result goes. A file is replaced whole or not at all. */
import { randomUUID } from 'node:crypto';
import {
  accessSync,
  chmodSync,
  constants,
  createWriteStream,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
} from 'node:fs';
import { dirname, extname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { UsageError } from './flags.js';
import { STANDARD } from './input.js';
import { reasonOf } from './system-error.js';

const BINARY_FORMATS = ['stl', 'f64'];
/** Such a path stands for a file that the shell has open, which a rename would leave behind. */
const DESCRIPTOR = /^\/dev\/(std|fd\/)/;
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** The work was done, and could not be saved. */
export class OutputError extends Error {}

/** The format that a file's extension stands for. Standard output, devices and pipes take JSON. */
export function formatOf(path: string, formats: readonly string[]): string {
  const extension = extname(path).slice(1).toLowerCase();
  if (formats.includes(extension)) return extension;
  if (extension === '') return 'json';
  const known = formats.map((format) => `.${format}`).join(', ');
  throw new UsageError(
    `This command does not write .${extension} files, only ${known}. With --format, the file may have any name.`,
  );
}

function isReplaceable(path: string, stats: Stats): boolean {
  return stats.isFile() && !DESCRIPTOR.test(path);
}

/** Refuses, before any work is done, a place that the result cannot go. */
export function checkOutput(path: string, format: string): void {
  if (path === STANDARD) {
    if (process.stdout.isTTY && BINARY_FORMATS.includes(format))
      throw new UsageError(`${format} is binary, and would garble the terminal. Give -o FILE, or a pipe.`);
    return;
  }
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (stats?.isDirectory() || /[\\/]$/.test(path)) throw new Error('it is a directory');
    if (stats) accessSync(path, constants.W_OK);
    if (!stats || isReplaceable(path, stats))
      accessSync(dirname(stats ? realpathSync(path) : path), constants.W_OK);
  } catch (error) {
    throw new UsageError(`Cannot write ${path}: ${reasonOf(error)}.`);
  }
}

/** Writes beside the file and renames, so that neither a full disk nor Ctrl-C harms what was there. */
async function replaceFile(path: string, chunks: Uint8Array[], mode: number | undefined): Promise<void> {
  const draft = join(dirname(path), `.facetry-${randomUUID()}`);
  const cleanUp = (signal?: NodeJS.Signals): void => {
    rmSync(draft, { force: true });
    for (const name of SIGNALS) process.off(name, cleanUp);
    if (signal) process.kill(process.pid, signal);
  };
  for (const name of SIGNALS) process.on(name, cleanUp);
  try {
    await pipeline(chunks, createWriteStream(draft, { fd: openSync(draft, 'wx', mode) }));
    if (mode !== undefined) chmodSync(draft, mode);
    renameSync(draft, path);
  } finally {
    cleanUp();
  }
}

async function writeStandard(chunks: Uint8Array[]): Promise<void> {
  // Each write's callback hears of a failure too.
  process.stdout.on('error', () => {});
  for (const chunk of chunks) {
    await new Promise<void>((resolve, reject) =>
      process.stdout.write(chunk, (error) => (error ? reject(error) : resolve())),
    );
  }
}

export async function writeOutput(path: string, format: string, result: Uint8Array[]): Promise<void> {
  const chunks = result.filter(({ length }) => length > 0);
  if (!BINARY_FORMATS.includes(format) && chunks.at(-1)?.at(-1) !== 0x0a) chunks.push(Buffer.from('\n'));
  try {
    if (path === STANDARD) return await writeStandard(chunks);
    const stats = statSync(path, { throwIfNoEntry: false });
    if (!stats) await replaceFile(path, chunks, undefined);
    else if (isReplaceable(path, stats)) await replaceFile(realpathSync(path), chunks, stats.mode & 0o777);
    else await pipeline(chunks, createWriteStream(path));
  } catch (error) {
    // A reader such as `head` has had all that it wants.
    if ((error as NodeJS.ErrnoException).code === 'EPIPE') return;
    throw new OutputError(
      `Cannot write ${path === STANDARD ? 'standard output' : path}: ${reasonOf(error)}.`,
    );
  }
}
