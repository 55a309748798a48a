/** How each operation is named and drawn. One that is not listed still runs, and shows its response. */
import type { Call } from '../api/request.js';
import { hullPicture } from './hull.js';
import { nearestPicture } from './nearest.js';
import { polygonsPicture } from './polygons.js';
import { type Context, type Picture, summary } from './scene.js';
import { segmentsPicture } from './segments.js';
import { solidPicture } from './solids.js';
import { triangulationPicture } from './triangulation.js';
import { voronoiPicture, wantsGeoJson } from './voronoi.js';

export interface Presenter {
  title: string;
  /** Each takes its own operation's result. */
  picture(result: never, context: Context): Picture | Promise<Picture>;
  wantsGeoJson?(call: Call): boolean;
}

const PRESENTERS: Record<string, Presenter> = {
  hull: { title: 'Hull', picture: hullPicture },
  voronoi: { title: 'Voronoi', picture: voronoiPicture, wantsGeoJson },
  triangulation: { title: 'Triangulation', picture: triangulationPicture },
  nearest: { title: 'Nearest', picture: nearestPicture },
  segmentIntersections: { title: 'Segments', picture: segmentsPicture },
  polygonBoolean: { title: 'Polygons', picture: polygonsPicture },
  solidBoolean: { title: 'Solids', picture: solidPicture },
};

export function presenterOf(id: string): Presenter {
  const picture = (): Picture => ({
    dimension: undefined,
    facts: [],
    scene: summary('The result is under Response'),
  });
  return PRESENTERS[id] ?? { title: id, picture };
}
