/** Points whose coordinates the page holds. */
export interface Cloud {
  dimension: number;
  /** NaN where a point's place is unknown. */
  coordinates: Float64Array;
}

export function cloudOf(rows: number[][]): Cloud {
  const dimension = rows[0]?.length ?? 2;
  const coordinates = new Float64Array(rows.length * dimension);
  for (let i = 0; i < rows.length; i++) coordinates.set(rows[i], i * dimension);
  return { dimension, coordinates };
}

export function pointAt({ dimension, coordinates }: Cloud, i: number): number[] {
  return Array.from(coordinates.subarray(i * dimension, (i + 1) * dimension));
}

export function countOf({ dimension, coordinates }: Cloud): number {
  return coordinates.length / dimension;
}

/** The least of each coordinate, then the greatest. NaN is passed over. */
export function boundsOf(coordinates: ArrayLike<number>, dimension: number): number[] {
  const bounds = Array.from({ length: 2 * dimension }, (_, i): number =>
    i < dimension ? Infinity : -Infinity,
  );
  for (let at = 0; at < coordinates.length; at++) {
    const axis = at % dimension;
    if (coordinates[at] < bounds[axis]) bounds[axis] = coordinates[at];
    if (coordinates[at] > bounds[dimension + axis]) bounds[dimension + axis] = coordinates[at];
  }
  return bounds;
}
