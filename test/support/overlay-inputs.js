/** Inputs for the overlay tests and benchmarks. */

export const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));

export const multiPolygon = (...coordinates) => ({ type: 'MultiPolygon', coordinates });

/** A closed, counter-clockwise ring from its least corner. */
export function box(minX, minY, maxX, maxY) {
  // biome-ignore format: one ring
  return [[minX, minY], [maxX, minY], [maxX, maxY], [minX, maxY], [minX, minY]];
}

/** Points from a flat list of x and y. */
export const path = (...xy) => times(xy.length / 2, (i) => [xy[2 * i], xy[2 * i + 1]]);

/** The same nesting, with `move` applied to each point. */
export function mapPoints(nested, move) {
  return typeof nested[0] === 'number' ? move(nested) : nested.map((item) => mapPoints(item, move));
}

export function rotation(angle) {
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  return ([x, y]) => [x * cos - y * sin, x * sin + y * cos];
}

/** Moves each coordinate by up to about `ulps` last places. */
export function jitter(random, ulps) {
  return (point) => point.map((value) => value * (1 + Math.round((2 * random() - 1) * ulps) * 2 ** -52));
}

export function shortSegments(random, count, length) {
  return times(count, () => {
    const [x, y, angle] = [random(), random(), 2 * Math.PI * random()];
    return path(x, y, x + length * Math.cos(angle), y + length * Math.sin(angle));
  });
}

export function wavyRing(count, waves, shift) {
  const ring = times(count, (i) => {
    const angle = (2 * Math.PI * i) / count;
    const radius = 1 + 0.05 * Math.sin(waves * angle);
    return [shift + radius * Math.cos(angle), radius * Math.sin(angle)];
  });
  return multiPolygon([[...ring, ring[0]]]);
}

/** The black squares of a board, with sides of 2 so that a shift of half a square is whole. */
export function checkerboard(side, shift) {
  const coordinates = [];
  for (let row = 0; row < side; row++) {
    for (let column = row % 2; column < side; column += 2) {
      const [x, y] = [2 * column + shift, 2 * row + shift];
      coordinates.push([box(x, y, x + 2, y + 2)]);
    }
  }
  return { type: 'MultiPolygon', coordinates };
}

/** Overlapping rectangles that stand on the x axis, between 0 and 2, as rings. Some are 1 high, and the rest lower. */
export function rectanglesInRow(random, count) {
  return times(count, (i) => box(random(), 0, 1 + random(), i % 2 ? 1 : 0.1 + 0.8 * random()));
}
