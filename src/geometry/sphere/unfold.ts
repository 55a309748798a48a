/**
 * A cell can be thinner than the ground between an arc and its straight pieces, and then its outline may cross itself.
 * The cure is to bend the piece, in both its cells, until it clears each point that it has cut off. The bends are
 * at round longitudes, which a whole bundle of thin cells then shares, and as a last resort at the point's own.
 */
import { checkpoint } from '../../base/cancellation.js';
import { checkResultSize } from '../../base/problem.js';
import { sortLexicographically } from '../hull/partitioners.js';
import { presentIds } from '../points.js';
import { RIM } from '../voronoi/diagram.js';
import { GreatCircle, NO_STRAY, roundestBetween } from './arc-pen.js';
import type { SphereDiagram } from './diagram.js';
import { FoldFinder } from './folds.js';
import { arcKey, Outliner, type Stops } from './outline.js';
import type { Region } from './region.js';

const circle = new GreatCircle();

/** The longitudes at which the piece from p to q must bend to clear a point that lies between it and its arc. */
function bendsToClear(xy: Float64Array, point: number, p: number, q: number): number[] {
  const [x, y] = [xy[2 * point], xy[2 * point + 1]];
  const [west, east] = xy[2 * p] < xy[2 * q] ? [2 * p, 2 * q] : [2 * q, 2 * p];
  let [x0, y0, x1, y1] = [xy[west], xy[west + 1], xy[east], xy[east + 1]];
  const onArc = circle.through(x0, y0, x1, y1).latitudeAt(x);
  const bends: number[] = [];
  while (x0 < x && x < x1) {
    const straight = y0 + ((x - x0) / (x1 - x0)) * (y1 - y0);
    if ((y - straight) * (y - onArc) > 0) break;
    const round = roundestBetween(x0, x1);
    const bend = round > x0 && Math.abs(straight - onArc) > NO_STRAY ? round : x;
    bends.push(bend);
    if (bend < x) [x0, y0] = [bend, circle.latitudeAt(bend)];
    else [x1, y1] = [bend, circle.latitudeAt(bend)];
  }
  return bends;
}

/** Adds a bend to an arc, and says whether it is new. */
function addStop(stops: Stops, key: number, bend: number): boolean {
  const list = stops.get(key) ?? [];
  const before = list.findLastIndex((stop) => stop <= bend);
  if (list[before] === bend) return false;
  list.splice(before + 1, 0, bend);
  stops.set(key, list);
  return true;
}

/**
 * The bends that mend the given cells, and those that this spoils in turn. A fold that is only rounding stays.
 * Bundles of thin cells come from sites in a row, so sweeps to and fro over the sites carry a bend through a whole bundle.
 */
export function unfold(
  diagram: SphereDiagram,
  region: Region | null,
  folded: number[],
  limit: number,
): Stops {
  const stops: Stops = new Map();
  const outliner = new Outliner(diagram, region, stops);
  const finder = new FoldFinder();
  const sites = { coordinates: diagram.lonLat, dimension: 2 };
  const present = presentIds(sites);
  const order = sortLexicographically(sites, present).map((place) => present[place]);
  const waiting = new Uint8Array(diagram.areas.length);
  for (const site of folded) waiting[site] = 1;
  let count = 0;
  for (; waiting.includes(1); order.reverse()) {
    for (const site of order) {
      if (!waiting[site]) continue;
      checkpoint();
      waiting[site] = 0;
      const outline = outliner.draw(site);
      const folds = finder.isValid(outline) ? [] : finder.folds.view();
      for (let at = 0; at < folds.length; at += 3) {
        const other = outline.beyond[folds[at + 1]];
        if (other === RIM) continue;
        for (const bend of bendsToClear(outline.xy, folds[at], folds[at + 1], folds[at + 2])) {
          if (!addStop(stops, arcKey(diagram, site, other), bend)) continue;
          waiting[site] = waiting[other] = 1;
          checkResultSize(++count, limit, 'vertices on the map');
        }
      }
    }
  }
  return stops;
}
