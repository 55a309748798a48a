const BATCH = 16_384;

/** Planar shapes in flat arrays, each a few paths and a bounding box. */
export class Shapes {
  readonly xy: number[] = [];
  /** Where each path starts in `xy`, and where the last ends. */
  readonly paths = [0];
  /** Where each shape starts in `paths`, and where the last ends. */
  readonly starts = [0];
  /** minX, minY, maxX and maxY of each shape. */
  readonly boxes: number[] = [];

  static of(shapes: Iterable<number[][][]>): Shapes {
    const all = new Shapes();
    for (const paths of shapes) all.add(paths);
    return all;
  }

  /** Lets the page answer its user between batches. */
  static async gather<T>(items: T[], pathsOf: (item: T) => number[][][]): Promise<Shapes> {
    const all = new Shapes();
    for (const item of items) {
      all.add(pathsOf(item));
      if (all.count % BATCH === 0) await new Promise((resolve) => setTimeout(resolve));
    }
    return all;
  }

  get count(): number {
    return this.starts.length - 1;
  }

  add(paths: number[][][]): void {
    let minX = Infinity;
    let minY = Infinity;
    let maxX = -Infinity;
    let maxY = -Infinity;
    for (const path of paths) {
      for (const point of path) {
        this.xy.push(point[0], point[1]);
        minX = Math.min(minX, point[0]);
        minY = Math.min(minY, point[1]);
        maxX = Math.max(maxX, point[0]);
        maxY = Math.max(maxY, point[1]);
      }
      this.paths.push(this.xy.length);
    }
    this.starts.push(this.paths.length - 1);
    this.boxes.push(minX, minY, maxX, maxY);
  }

  /** By the even-odd rule. */
  contains(shape: number, x: number, y: number): boolean {
    const { xy, paths, starts, boxes } = this;
    const box = 4 * shape;
    if (!(x >= boxes[box] && y >= boxes[box + 1] && x <= boxes[box + 2] && y <= boxes[box + 3])) return false;
    let inside = false;
    for (let path = starts[shape]; path < starts[shape + 1]; path++) {
      for (let a = paths[path + 1] - 2, b = paths[path]; b < paths[path + 1]; a = b, b += 2) {
        if (xy[a + 1] > y === xy[b + 1] > y) continue;
        if (x < xy[a] + ((y - xy[a + 1]) / (xy[b + 1] - xy[a + 1])) * (xy[b] - xy[a])) inside = !inside;
      }
    }
    return inside;
  }
}

/** Every list of positions in GeoJSON, or in nested arrays. */
export function pathsIn(value: unknown): number[][][] {
  if (Array.isArray(value)) return typeof value[0]?.[0] === 'number' ? [value] : value.flatMap(pathsIn);
  if (typeof value !== 'object' || value === null) return [];
  const members = value as Record<string, unknown>;
  return pathsIn(
    members.coordinates ?? members.geometry ?? members.geometries ?? members.features ?? members.segments,
  );
}
