/** Three schedules for reducing parts to one, two at a time. */

export const FAN_INS = ['tree', 'levels', 'pipeline'] as const;
export type FanIn = (typeof FAN_INS)[number];

type Start<T> = () => Promise<T>;
type Merge<T> = (left: T, right: T) => Promise<T>;

/** A node starts as soon as its two children end. Neighbours merge, in order. */
async function tree<T>(parts: Start<T>[], merge: Merge<T>): Promise<T> {
  if (parts.length === 1) return parts[0]();
  const middle = parts.length >> 1;
  const [left, right] = await Promise.all([
    tree(parts.slice(0, middle), merge),
    tree(parts.slice(middle), merge),
  ]);
  return merge(left, right);
}

/** A barrier a level. An odd one out passes up as it is. */
async function levels<T>(parts: Start<T>[], merge: Merge<T>): Promise<T> {
  let level: T[] = await Promise.all(parts.map((start) => start()));
  while (level.length > 1) {
    const below = level;
    const pairs = below.filter((_, i) => i % 2 === 0);
    level = await Promise.all(
      pairs.map((left, i) => (2 * i + 1 < below.length ? merge(left, below[2 * i + 1]) : left)),
    );
  }
  return level[0];
}

/** Each result rejoins the queue, paired with whichever other is ready. */
function pipeline<T>(parts: Start<T>[], merge: Merge<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const waiting: T[] = [];
    let mergesLeft = parts.length - 1;
    const arrive = (result: T): void => {
      if (mergesLeft === 0) resolve(result);
      else if (waiting.length === 0) waiting.push(result);
      else {
        mergesLeft--;
        merge(waiting.pop() as T, result).then(arrive, reject);
      }
    };
    for (const start of parts) start().then(arrive, reject);
  });
}

export function fanIn<T>(schedule: FanIn, parts: Start<T>[], merge: Merge<T>): Promise<T> {
  return { tree, levels, pipeline }[schedule](parts, merge);
}
