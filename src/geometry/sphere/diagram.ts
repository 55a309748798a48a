import { checkpoint } from '../../base/cancellation.js';
import { type Lists, ListsBuilder, listCount } from '../../base/lists.js';
import { sortDistinct } from '../../base/sort.js';
import type { Measures } from '../voronoi/rings.js';

/** An unclipped spherical diagram in its one order. Everything is by site, and a duplicate or skipped site has no ring. */
export interface SphereDiagram extends Measures {
  /** The sites, as given. */
  lonLat: Float64Array;
  /** Flat [longitude, latitude], in order of first use. */
  vertices: Float64Array;
  rings: Lists;
  /** For each item of `rings`, the site beyond the arc that starts there. */
  across: Int32Array;
  duplicateOf: Int32Array;
  /** The site that has the whole sphere, and no ring; else -1. */
  lone: number;
}

/** Each list sorted, with no repeats. */
export function distinctItems(lists: Lists): Lists {
  const { offsets, items } = lists;
  const distinct = new ListsBuilder(items.length + 1);
  const kept = distinct.items;
  for (let i = 0; i < listCount(lists); i++) {
    if ((i & 0xffff) === 0) checkpoint();
    const start = kept.length;
    for (let at = offsets[i]; at < offsets[i + 1]; at++) kept.push(items[at]);
    kept.length = sortDistinct(kept.data, start, kept.length);
    distinct.close();
  }
  return distinct.share();
}
