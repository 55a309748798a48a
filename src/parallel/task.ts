/**
 * A unit of work that any thread can run, found there by its name. Input and output cross threads by
 * structured clone: plain data, with every large array in shared memory.
 */
export interface Task<Input, Output> {
  readonly name: string;
  readonly run: (input: Input) => Output;
}

const registry = new Map<string, Task<never, unknown>>();

/** Call it at the top level of a module that the worker entry imports. */
export function defineTask<Input, Output>(name: string, run: (input: Input) => Output): Task<Input, Output> {
  if (registry.has(name)) throw new Error(`Two tasks are named ${name}`);
  const task = { name, run };
  registry.set(name, task);
  return task;
}

export function findTask(name: string): Task<unknown, unknown> {
  const task = registry.get(name);
  if (!task) throw new Error(`No task is named ${name}`);
  return task as Task<unknown, unknown>;
}
