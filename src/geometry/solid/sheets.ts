/** A sheet is the faces that meet in one plane. They are split together, so where they overlap there is one piece for all. */
import { checkpoint } from '../../base/cancellation.js';
import { IntList } from '../../base/growable.js';
import { groupByKey, type Lists } from '../../base/lists.js';
import { joinInts, sharedBytes, sharedInts } from '../../base/memory.js';
import { findRoot } from '../../base/union-find.js';
import { type Contacts, CUT_POINT } from './intersect.js';
import type { Surface } from './surface.js';

export interface Sheets {
  /** Whether each triangle is in a touched sheet, and so gives way to pieces. */
  cut: Uint8Array;
  /** The disjoint sets of faces. A sheet's least triangle stands for its plane, and its pieces face as that does. */
  sets: Int32Array;
  /** The ascending triangles of each touched sheet. */
  members: Lists;
  cutPoints: Int32Array;
  /** The cut-points of each, as twice their number, plus one where the second face is the sheet's own. */
  marks: Lists;
}

/** Sorts triangles and cut-points by sheet. */
export function gatherSheets(
  { faces }: Surface,
  { sheets: sets, touched }: Contacts,
  found: Int32Array[],
): Sheets {
  const cut = sharedBytes(faces.length);
  const numbers = sharedInts(faces.length);
  const triangles = new IntList();
  const keys = new IntList();
  let count = 0;
  for (let triangle = 0; triangle < faces.length; triangle++) {
    if (!touched[faces[triangle]]) continue;
    const root = findRoot(sets, faces[triangle]);
    numbers[triangle] = root === triangle ? count++ : numbers[root];
    cut[triangle] = 1;
    triangles.push(triangle);
    keys.push(numbers[triangle]);
  }
  const members = groupByKey(keys.view(), count);
  for (let at = 0; at < members.items.length; at++) members.items[at] = triangles.data[members.items[at]];
  checkpoint();
  const cutPoints = joinInts(found);
  const owners = sharedInts((2 * cutPoints.length) / CUT_POINT);
  for (let mark = 0; mark < owners.length; mark++)
    owners[mark] = numbers[cutPoints[CUT_POINT * (mark >> 1) + (mark & 1)]];
  return { cut, sets, members, cutPoints, marks: groupByKey(owners, count) };
}
