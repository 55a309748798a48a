/** Coordinates within a flat: a hull is measured on some of its axes, and the chart carries the results into space. */
import { affineSpan } from '../affine-span.js';
import { balance } from '../cloud.js';
import { quotient } from '../exact/dyadic.js';
import { Echelon, edgeRows, integerPoints } from '../exact/integer-matrix.js';
import { allAxes, type Points, pickPoints, pointCount } from '../points.js';
import { along, dot, norm, times } from '../vectors.js';

export interface Chart {
  /** Ascending. The flat is far from edge-on to them. */
  axes: number[];
  /** Orthonormal in the flat, and oriented as `axes` are. */
  basis: number[][];
  /** Volume in the flat over volume on `axes`. */
  stretch: number;
}

export function chartOf(corners: Points): Chart {
  const { dimension } = corners;
  const all = allAxes(pointCount(corners));
  const { simplex } = affineSpan(balance(pickPoints(corners, all)), all);
  const echelon = new Echelon();
  for (const edge of edgeRows(integerPoints(corners, simplex, allAxes(dimension)).integers, dimension))
    echelon.add(edge);
  const axes = echelon.pivots.toSorted((a, b) => a - b);

  // How each other coordinate changes along each of `axes`, exactly and then rounded.
  const slopes = allAxes(dimension).map((axis) =>
    axes.includes(axis) ? null : echelon.nullVector(dimension, axis),
  );
  const basis: number[][] = [];
  let stretch = 1;
  for (const axis of axes) {
    let vector = slopes.map((slope, other) =>
      slope ? quotient(-slope[axis], slope[other]) : Number(other === axis),
    );
    // Gram-Schmidt twice over is orthogonal to working precision.
    for (const unit of [...basis, ...basis]) vector = along(vector, unit, -dot(vector, unit));
    stretch *= norm(vector);
    basis.push(times(vector, 1 / norm(vector)));
  }
  return { axes, basis, stretch };
}

/**
 * Writes the unit normal, within the flat, of a facet whose unit normal on the chart's axes is `shadow`.
 * Returns the facet's true measure over its measure on those axes.
 */
export function liftNormal(
  { axes, basis, stretch }: Chart,
  shadow: Float64Array,
  out: Float64Array,
  at: number,
): number {
  const dimension = basis[0].length;
  let squared = 0;
  out.fill(0, at, at + dimension);
  for (const unit of basis) {
    let component = 0;
    for (let k = 0; k < axes.length; k++) component += unit[axes[k]] * shadow[k];
    for (let axis = 0; axis < dimension; axis++) out[at + axis] += component * unit[axis];
    squared += component * component;
  }
  for (let axis = 0; axis < dimension; axis++) out[at + axis] /= Math.sqrt(squared);
  return stretch * Math.sqrt(squared);
}
