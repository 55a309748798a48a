/** Traces the boundary of the covered faces into valid polygons, in one canonical order. */
import { checkpoint } from '../../base/cancellation.js';
import { IntList } from '../../base/growable.js';
import { groupByKey, ListsBuilder } from '../../base/lists.js';
import { sequence, sharedFloats, sharedInts } from '../../base/memory.js';
import { sortByKey } from '../../base/sort.js';
import { orient2At } from '../exact/predicates.js';
import { type Classes, type Faces, rootOf } from './classify.js';
import { type Graph, NONE } from './graph.js';
import { precedes, samePoint } from './meeting.js';
import type { Polygons } from './polygons.js';

/** Simple rings with the covered side on their left, as unclosed lists of points, and the region that each bounds. */
interface Loops {
  points: ListsBuilder;
  regions: IntList;
}

/**
 * A walk takes the sharpest left turn at each node, so it never passes between polygons that touch at a corner.
 * Where it comes back to a node, a hole touches the shell or another hole, and the loop is taken off as a ring.
 */
function traceLoops(graph: Graph, { faceOf }: Faces, { covered, regions }: Classes): Loops {
  const { xy, tails, nodes, stars, clockwise } = graph;
  const loops = { points: new ListsBuilder(xy.length >> 1), regions: new IntList() };
  const walked = new Uint8Array(tails.length);
  const walk = new IntList();
  /** Where on the walk each node was left, plus one. */
  const places = new Int32Array(stars.offsets.length);
  for (let seed = 0; seed < tails.length; seed++) {
    if ((seed & 0xffff) === 0) checkpoint();
    if (walked[seed] || clockwise[seed] < 0 || covered[faceOf[seed]] <= covered[faceOf[seed ^ 1]]) continue;
    for (let dart = seed; !walked[dart]; ) {
      walked[dart] = 1;
      walk.push(dart);
      places[nodes[dart]] = walk.length;
      const place = places[nodes[dart ^ 1]] - 1;
      if (place >= 0) {
        for (let i = place; i < walk.length; i++) {
          const step = walk.data[i];
          places[nodes[step]] = 0;
          for (let p = tails[step]; p !== tails[step ^ 1]; p += 1 - 2 * (step & 1)) loops.points.push(p);
        }
        loops.points.close();
        loops.regions.push(rootOf(regions, faceOf[dart]));
        walk.length = place;
      }
      dart = clockwise[dart ^ 1];
      while (covered[faceOf[dart ^ 1]]) dart = clockwise[dart];
    }
  }
  return loops;
}

/** Rings are closed and start at their least point. Polygons, and the holes of each, are sorted by their first two points. */
export function tracePolygons(graph: Graph, faces: Faces, classes: Classes): Polygons {
  const { xy } = graph;
  const { points, regions } = traceLoops(graph, faces, classes);
  const { count } = points;
  const offsets = points.offsets.data;
  const items = points.items.data;

  const starts = new Int32Array(count);
  const seconds = new Int32Array(count);
  const isShell = new Uint8Array(count);
  const keys = new Float64Array(count);
  for (let loop = 0; loop < count; loop++) {
    const first = offsets[loop];
    const last = offsets[loop + 1] - 1;
    let least = first;
    for (let i = first + 1; i <= last; i++) if (precedes(xy, items[i], items[least])) least = i;
    starts[loop] = least;
    seconds[loop] = items[least === last ? first : least + 1];
    isShell[loop] = +(
      orient2At(xy, items[least === first ? last : least - 1], items[least], seconds[loop]) > 0
    );
    keys[loop] = xy[2 * items[least]];
  }
  const order = sequence(0, count);
  sortByKey(keys, order, (a, b) => {
    const p = items[starts[a]];
    const q = items[starts[b]];
    return (samePoint(xy, p, q) ? precedes(xy, seconds[a], seconds[b]) : precedes(xy, p, q)) ? -1 : 1;
  });

  // A region has one shell. Sorting by polygon, with the shells ahead of all holes, puts each ring in its place.
  const polygonOf = new Int32Array(classes.regions.length).fill(NONE);
  const ranked = new IntList(count);
  for (let i = 0; i < count; i++) {
    if (!isShell[order[i]]) continue;
    polygonOf[regions.data[order[i]]] = ranked.length;
    ranked.push(order[i]);
  }
  const polygonCount = ranked.length;
  for (let i = 0; i < count; i++) if (!isShell[order[i]]) ranked.push(order[i]);
  const owners = ranked.view().map((loop) => polygonOf[regions.data[loop]]);
  const polygons = groupByKey(owners, polygonCount);

  const ringOffsets = sharedInts(count + 1);
  const out = sharedFloats(2 * (points.items.length + count));
  for (let ring = 0, to = 0; ring < count; ring++) {
    const loop = ranked.data[polygons.items[ring]];
    const first = offsets[loop];
    const end = offsets[loop + 1];
    for (let i = starts[loop], left = end - first; left >= 0; left--, i = i + 1 === end ? first : i + 1) {
      out[to++] = xy[2 * items[i]];
      out[to++] = xy[2 * items[i] + 1];
    }
    ringOffsets[ring + 1] = to / 2;
  }
  return { xy: out, ringOffsets, polygonOffsets: polygons.offsets };
}
