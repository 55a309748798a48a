import { ByteWriter, textBytes } from '../formats/byte-writer.js';
import type { Executor, Range } from '../parallel/executor.js';
import { defineTask, type Task } from '../parallel/task.js';

export interface ListTask<Data> extends Task<{ data: Data } & Range, Uint8Array[]> {
  writeRange(out: ByteWriter, data: Data, start: number, end: number): void;
}

/** A task that writes a range of a JSON array's elements, with their commas. */
export function defineListTask<Data>(
  name: string,
  write: (out: ByteWriter, data: Data, index: number) => void,
): ListTask<Data> {
  const writeRange = (out: ByteWriter, data: Data, start: number, end: number): void => {
    for (let index = start; index < end; index++) write(out.separator(index), data, index);
  };
  const task = defineTask(name, ({ data, start, end }: { data: Data } & Range) => {
    const out = new ByteWriter();
    writeRange(out, data, start, end);
    return out.finish();
  });
  return { ...task, writeRange };
}

const ELEMENTS_A_TASK = 4096;

/** The elements of an array, without its brackets, written by all workers. */
export async function encodeList<Data>(
  executor: Executor,
  task: ListTask<Data>,
  data: Data,
  count: number,
): Promise<Uint8Array[]> {
  return (await executor.mapRanges('encode', task, { data }, count, ELEMENTS_A_TASK)).flat();
}

/** Takes a document from start to end: its ASCII text, and its lists without their brackets. */
export interface Pen {
  text(text: string): void;
  list<Data>(task: ListTask<Data>, data: Data, count: number): void;
}

/** Room for a small answer, which then goes out as one chunk. */
const SHORT_BYTES = 2 ** 14;

/**
 * An encoder for the document that `compose` dictates. If the lists are long, all workers share them. Otherwise one
 * task writes everything, since a task for each would cost more than the writing.
 */
export function defineDocument<Input>(
  name: string,
  compose: (pen: Pen, input: Input) => void,
  countElements: (input: Input) => number,
): (executor: Executor, input: Input) => Promise<Uint8Array[]> {
  const whole = defineTask(name, (input: Input) => {
    const out = new ByteWriter(SHORT_BYTES);
    compose(
      { text: (text) => out.ascii(text), list: (task, data, count) => task.writeRange(out, data, 0, count) },
      input,
    );
    return out.finish();
  });
  const inPieces = async (executor: Executor, input: Input): Promise<Uint8Array[]> => {
    const pieces: (Uint8Array | Promise<Uint8Array[]>)[] = [];
    compose(
      {
        text: (text) => pieces.push(textBytes(text)),
        list: (task, data, count) => pieces.push(encodeList(executor, task, data, count)),
      },
      input,
    );
    return (await Promise.all(pieces)).flat();
  };
  return (executor, input) =>
    countElements(input) < ELEMENTS_A_TASK ? executor.run('encode', whole, input) : inPieces(executor, input);
}
