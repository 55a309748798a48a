/** Triangles as half-edges: triangle t has 3t, 3t + 1 and 3t + 2. `corners` holds the vertex that each leaves, and `twins` its reverse. */

// These two do not branch, since which corner an edge leaves cannot be predicted.

export function nextEdge(edge: number): number {
  return edge + 1 - 3 * (((edge >>> 0) % 3) >> 1);
}

export function previousEdge(edge: number): number {
  return edge - 1 + (3 & ((((edge >>> 0) % 3) - 1) >> 31));
}

export function triangleOf(edge: number): number {
  return (edge / 3) | 0;
}

export function bond(twins: Int32Array, a: number, b: number): void {
  twins[a] = b;
  twins[b] = a;
}

export function setTriangle(corners: Int32Array, edge: number, a: number, b: number, c: number): void {
  corners[edge] = a;
  corners[edge + 1] = b;
  corners[edge + 2] = c;
}
