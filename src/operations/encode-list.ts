import { ByteWriter } from '../formats/byte-writer.js';
import type { Executor, Range } from '../parallel/executor.js';
import { defineTask, type Task } from '../parallel/task.js';

export type ListTask<Data> = Task<{ data: Data } & Range, Uint8Array[]>;

/** A task that writes a range of a JSON array's elements, with their commas. */
export function defineListTask<Data>(
  name: string,
  write: (out: ByteWriter, data: Data, index: number) => void,
): ListTask<Data> {
  return defineTask(name, ({ data, start, end }: { data: Data } & Range) => {
    const out = new ByteWriter();
    for (let index = start; index < end; index++) write(out.separator(index), data, index);
    return out.finish();
  });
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
